"""The settings of an analysis. Each is a command-line option and a key of a settings file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, field_validator

from liveconn.core.bands import Band, parse_bands
from liveconn.core.errors import LiveconnError
from liveconn.core.limits import MAX_BANDS
from liveconn.core.signals import SourceOptions
from liveconn.core.toml_settings import CheckedSettings, read_toml
from liveconn.core.units import parse_unit
from liveconn.scalp.references import ReferenceName


def _split(value: Any) -> Any:
    return [item.strip() for item in value.split(",") if item.strip()] if isinstance(value, str) else value


def _joined(value: Any) -> Any:
    return ",".join(map(str, value)) if isinstance(value, list | tuple) else value


def _assignments(value: Any) -> Any:
    """A table is as good as a list of NAME=VALUE, and a text as good as a list of one."""
    if isinstance(value, Mapping):
        value = {name: "-".join(map(str, v)) if isinstance(v, list | tuple) else v for name, v in value.items()}
        return [f"{name}={item}" for name, item in value.items()]
    return [value] if isinstance(value, str) else value


Names = Annotated[tuple[str, ...], BeforeValidator(_split)]
Assignments = Annotated[tuple[str, ...], BeforeValidator(_assignments)]


class Settings(CheckedSettings):
    band: Assignments = ()
    pairs: Annotated[str, BeforeValidator(_joined), Field(pattern=r"\w")] = "local"
    reference: ReferenceName = "as-recorded"
    estimator: Literal["arma", "arma-published"] = "arma"
    memory: float = Field(default=2.0, ge=0.25, le=30)
    mains: Literal["auto", "50", "60"] = "auto"

    stream: str | None = None
    markers: Assignments = ()
    channels: Names = ()
    montage: str | None = None
    unit: str | None = None
    sfreq: float | None = Field(default=None, gt=0)

    @classmethod
    def load(cls, config: Path | None, overrides: Mapping[str, Any]) -> Self:
        """The overrides outrank the file. A montage file is looked for beside the settings file too."""
        values = read_toml(config) if config else {}
        if config and (beside := config.parent / str(values.get("montage"))).is_file():
            values["montage"] = str(beside)
        return cls.checked(values | dict(overrides))

    @property
    def bands(self) -> tuple[Band, ...]:
        """A later band replaces an earlier one of its name."""
        named = {band.name: band for text in self.band or ["default"] for band in parse_bands(text)}
        return tuple(named.values())

    @property
    def source_options(self) -> SourceOptions:
        return SourceOptions(self.stream, self.markers, self.channels, self.montage, self.unit, self.sfreq)

    @field_validator("band")
    @classmethod
    def _check_bands(cls, texts: tuple[str, ...]) -> tuple[str, ...]:
        if len({band.name for text in texts for band in parse_bands(text)}) > MAX_BANDS:
            raise LiveconnError(f"There are more bands than the limit of {MAX_BANDS}; give fewer.")
        return texts

    @field_validator("mains", mode="before")
    @classmethod
    def _mains_as_text(cls, value: Any) -> Any:
        return f"{value:g}" if isinstance(value, int | float) else value

    @field_validator("unit")
    @classmethod
    def _check_unit(cls, unit: str | None) -> str | None:
        if unit is not None:
            parse_unit(unit)
        return unit
