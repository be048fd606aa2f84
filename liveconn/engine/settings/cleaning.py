"""The settings of adaptive cleaning and of independent components."""

from typing import Annotated, Literal

from liveconn.core.toml_settings import CheckedSettings
from liveconn.engine.declaration import Names, Scope, Setting
from liveconn.engine.settings.panels import CLEANING_PANEL


class CleaningSettings(CheckedSettings):
    """What is taken out of the EEG, or put in its place, before every analysis."""

    ica: Annotated[
        str | None,
        Setting(
            title="ICA file",
            help="An MNE ICA, which is applied before every analysis.",
            panel=CLEANING_PANEL,
            scope=Scope.SIGNAL,
            placeholder="FILE.fif",
            is_compared=True,
            is_path=True,
            is_personal=True,
        ),
    ] = None
    ica_mode: Annotated[
        Literal["remove", "components"],
        Setting(
            title="Use of components",
            choice_titles={"remove": "Remove some", "components": "Analyse them"},
            help="Whether to remove components, or to analyse them in place of the channels.",
            panel=CLEANING_PANEL,
            scope=Scope.SIGNAL,
            is_compared=True,
            is_personal=True,
        ),
    ] = "remove"
    ica_remove: Annotated[
        Names,
        Setting(
            title="Components to remove",
            help="The components to remove. By default they are those that the file marks.",
            panel=CLEANING_PANEL,
            scope=Scope.SIGNAL,
            placeholder="0,3",
            is_personal=True,
        ),
    ] = ()

    @property
    def gives_components(self) -> bool:
        """Whether independent components take the place of the channels."""
        return self.ica_mode == "components"
