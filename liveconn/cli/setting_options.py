"""The command-line options that are generated from the settings."""

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, TypeAlias

import typer

from liveconn.analyses.settings import declarations, load_settings
from liveconn.engine.declaration import Declaration
from liveconn.engine.settings.panels import ANALYSIS_PANEL

Command: TypeAlias = Callable[..., None]

_NOT_GIVEN: tuple[object, ...] = (None, [], ())


def with_settings(
    command: Command, panels: tuple[str, ...] = (), also: tuple[str, ...] = ()
) -> Command:
    """Replace a command's parameter `settings` by the options of these panels, or of all.

    `also` names single settings of other panels.
    """
    offered = [
        declaration
        for declaration in declarations().values()
        if not panels or declaration.setting.panel in panels or declaration.name in also
    ]

    @functools.wraps(command)
    def run(config: Path | None, **arguments: Any) -> None:
        values = {declaration.name: arguments.pop(declaration.name) for declaration in offered}
        overrides = {name: value for name, value in values.items() if value not in _NOT_GIVEN}
        command(settings=load_settings(config, overrides), **arguments)

    own = inspect.signature(command).parameters
    parameters = [parameter for name, parameter in own.items() if name != "settings"]
    parameters.append(_config_parameter())
    parameters += [_setting_parameter(declaration) for declaration in offered]
    # Typer reads the options from these two.
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def _config_parameter() -> inspect.Parameter:
    option = typer.Option(
        metavar="FILE.toml",
        help="A settings file, or the summary.json of an earlier run. Options outrank it.",
        rich_help_panel=ANALYSIS_PANEL,
    )
    return _parameter("config", Path, option)


def _setting_parameter(declaration: Declaration) -> inspect.Parameter:
    text = declaration.description
    if declaration.default_text:
        text += f" The default is {declaration.default_text}."
    option = typer.Option(
        declaration.option,
        metavar=declaration.placeholder,
        help=text,
        rich_help_panel=declaration.setting.panel,
    )
    return _parameter(declaration.name, declaration.option_type, option)


def _parameter(name: str, kind: Any, option: Any) -> inspect.Parameter:
    # The default is None, so that an option that is not given leaves the settings file its say.
    annotation: Any = Annotated[kind | None, option]
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation
    )
