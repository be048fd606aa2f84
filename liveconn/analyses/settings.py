"""The settings of all analyses together, from options, keywords and files."""

import json
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from liveconn.analyses import ANALYSES
from liveconn.core.decoding import read_text
from liveconn.core.errors import LiveconnError
from liveconn.core.toml_settings import read_toml
from liveconn.engine.declaration import Declaration, declarations_of
from liveconn.engine.settings import Settings


def settings_class() -> type[Settings]:
    """Return the class that has the shared settings and those of every analysis."""
    own_classes: list[type[Settings]] = [analysis.settings_class for analysis in ANALYSES]
    distinct = dict.fromkeys(own for own in own_classes if own is not Settings)
    return _joined(*distinct)


@cache
def _joined(*classes: type[Settings]) -> type[Settings]:
    # Pydantic lists the fields of the last base first.
    bases: list[type] = [*classes[::-1], Settings]
    return type("AllSettings", tuple(bases), {"__module__": __name__})


def declarations() -> dict[str, Declaration]:
    """Return the declaration of every setting, by name."""
    return declarations_of(settings_class())


def checked_settings(values: Mapping[str, Any]) -> Settings:
    """Return the settings with these values, or raise `LiveconnError`."""
    return settings_class().checked(values)


def load_settings(config: Path | None, overrides: Mapping[str, Any]) -> Settings:
    """Return the settings of a TOML file or of a run's summary.json, and the overrides on top."""
    values = _read_config(config) if config else {}
    return checked_settings(values | dict(overrides))


def _read_config(config: Path) -> dict[str, Any]:
    values = _read_summary(config) if config.suffix.lower() == ".json" else read_toml(config)
    _refuse_settings_in_tables(values, config.name)
    for name, declaration in declarations().items():
        if declaration.setting.is_path and values.get(name):
            beside = config.parent / str(values[name])
            if beside.is_file():
                values[name] = str(beside)
    return values


def _refuse_settings_in_tables(values: Mapping[str, Any], file_name: str) -> None:
    """In TOML, a line that is added at the end of a file belongs to the last [table] above it."""
    for table, entries in values.items():
        for key, value in entries.items() if isinstance(entries, dict) else ():
            if _is_meant_as_setting(key.replace("-", "_"), value, table):
                raise LiveconnError(
                    f"The setting {key} stands below [{table}] in {file_name}, which makes it one "
                    "of that table's names; move it above the first [table]."
                )


def _is_meant_as_setting(name: str, value: Any, table: str) -> bool:
    """A condition or a state may well have a plain word for its name, such as `baseline`."""
    field = settings_class().model_fields.get(name)
    if field is None:
        return False
    is_choice = get_origin(field.annotation) is Literal and str(value) in get_args(field.annotation)
    return "_" in name or table == "band" or is_choice


def _read_summary(path: Path) -> dict[str, Any]:
    try:
        return dict(json.loads(read_text(path))["settings"])
    except (ValueError, KeyError, TypeError, RecursionError):
        raise LiveconnError(
            f"{path.name} holds no settings; give a TOML file, or the summary.json of a run."
        ) from None
