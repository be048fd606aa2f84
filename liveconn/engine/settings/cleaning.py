"""The settings of adaptive cleaning and of independent components."""

from typing import Annotated, Literal

from pydantic import Field

from liveconn.core.toml_settings import CheckedSettings
from liveconn.engine.declaration import Names, Scope, Setting
from liveconn.engine.settings.panels import CLEANING_PANEL


class CleaningSettings(CheckedSettings):
    """What is taken out of the EEG, or put in its place, before every analysis."""

    clean: Annotated[
        Literal["off", "asr"],
        Setting(
            title="Adaptive cleaning",
            choice_titles={"off": "Off", "asr": "On (ASR)"},
            help="Artefact subspace reconstruction before every analysis. It learns from the "
            "baseline, and the recording stays raw.",
            panel=CLEANING_PANEL,
            scope=Scope.SIGNAL,
            is_compared=True,
        ),
    ] = "off"
    clean_limit: Annotated[
        float,
        Field(ge=3, le=100),
        Setting(
            title="Limit of cleaning",
            help="Cleaning begins at so many standard deviations of the baseline's size. A lower "
            "limit removes more, of the brain's activity too.",
            panel=CLEANING_PANEL,
            scope=Scope.SIGNAL,
            placeholder="SD",
            is_compared=True,
        ),
    ] = 20.0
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
    sources: Annotated[
        str | None,
        Setting(
            title="Table of sources",
            help="A table of liveconn cluster. The person's six sources are analysed in place of "
            "the channels, with their coupling.",
            panel=CLEANING_PANEL,
            scope=Scope.SIGNAL,
            placeholder="FILE.csv",
            is_compared=True,
            is_path=True,
            is_personal=True,
        ),
    ] = None

    @property
    def gives_components(self) -> bool:
        """Whether independent components take the place of the channels."""
        return self.ica_mode == "components" or bool(self.sources)
