"""The settings of the source and of the signal, and those that several analyses share.

An analysis declares its own in a subclass. `liveconn.analyses.settings` joins them all.
"""

import math
import re
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import AfterValidator, Field, field_validator, model_validator

from liveconn.core.bands import Band, parse_bands
from liveconn.core.errors import LiveconnError
from liveconn.core.labels import WHOLE_RUN
from liveconn.core.limits import MAX_BANDS
from liveconn.core.signals import SourceOptions
from liveconn.core.toml_settings import CheckedSettings
from liveconn.core.units import parse_unit
from liveconn.engine.conditions import Patterns, exactly_named
from liveconn.engine.declaration import (
    JOIN_WITH_COMMAS,
    SPLIT_AT_COMMAS,
    Assignments,
    Names,
    Scope,
    Setting,
    range_as_text,
)
from liveconn.estimators.arma.order import DEFAULT_ORDER, checked_order
from liveconn.scalp.references import ReferenceName

ANALYSIS_PANEL = "Analysis"
STATES_PANEL = "Baseline and states"
TRIALS_PANEL = "Trials"
RHYTHM_PANEL = "Rhythmic stimulation"
COMPONENTS_PANEL = "Independent components"
SOURCE_PANEL = "Sources that do not say, or say it wrongly"

ARTEFACT_MICROVOLTS = 150.0  # a window within this level is never left out by default

NO_CHANNEL = "none"  # as the setting `bad`, it outranks the marks of a recording


class Settings(CheckedSettings):
    """Checked settings that never change. Each is an option and a key of a settings file."""

    protocol: Annotated[
        Literal["auto", "rest", "photic", "stroop", "oddball", "pac"],
        Setting(
            title="Kind of experiment",
            choice_titles={
                "auto": "Automatic",
                "rest": "Rest",
                "photic": "Flicker",
                "stroop": "Stroop",
                "oddball": "Oddball",
                "pac": "Phase-amplitude coupling",
            },
            help="The kind of experiment. By default the markers tell.",
            panel=ANALYSIS_PANEL,
        ),
    ] = "auto"
    band: Annotated[
        Assignments,
        Setting(
            title="Bands",
            help="A band in place of the standard ones. The word 'default' keeps those too.",
            panel=ANALYSIS_PANEL,
            placeholder="NAME=LOW-HIGH",
            unit="Hz",
            is_compared=True,
        ),
    ] = ()
    pairs: Annotated[
        str,
        JOIN_WITH_COMMAS,
        Field(pattern=r"\w"),
        Setting(
            title="Pairs",
            choice_titles={"local": "Nearby", "all": "All"},
            help="The pairs of channels: nearby ones (local), all, or a list such as F3-Pz,O1-O2.",
            panel=ANALYSIS_PANEL,
            placeholder="PAIRS",
            suggestions=("local", "all"),
        ),
    ] = "local"
    reference: Annotated[
        ReferenceName,
        Setting(
            title="Reference",
            choice_titles={
                "as-recorded": "As recorded",
                "average": "Average",
                "linked-ears": "Linked ears",
                "laplacian": "Laplacian",
            },
            help="The reference of the EEG.",
            panel=ANALYSIS_PANEL,
            scope=Scope.SIGNAL,
            is_compared=True,
        ),
    ] = "as-recorded"
    bad: Annotated[
        Names,
        Setting(
            title="Bad channels",
            help="Channels to leave out of the reference and of every analysis. They are still "
            f"recorded. By default they are those that a recording marks; {NO_CHANNEL} uses all.",
            panel=ANALYSIS_PANEL,
            scope=Scope.SIGNAL,
            placeholder="A,B,...",
            is_personal=True,
        ),
    ] = ()
    estimator: Annotated[
        Literal["arma", "arma-published", "filterbank"],
        Setting(
            title="Coherence method",
            choice_titles={
                "arma": "Adaptive model",
                "arma-published": "Adaptive model, exactly as published",
                "filterbank": "Filter bank",
            },
            help="How coherence is followed in time.",
            panel=ANALYSIS_PANEL,
            is_compared=True,
        ),
    ] = "arma"
    measure: Annotated[
        Literal["coherence", "imaginary", "plv", "wpli"],
        Setting(
            title="Connectivity measure",
            choice_titles={
                "coherence": "Coherence",
                "imaginary": "Imaginary coherence",
                "plv": "Phase locking (PLV)",
                "wpli": "Phase lag (wPLI)",
            },
            help="The measure of connectivity; all but coherence need the filter bank.",
            panel=ANALYSIS_PANEL,
        ),
    ] = "coherence"
    order: Annotated[
        tuple[int, int],
        SPLIT_AT_COMMAS,
        AfterValidator(checked_order),
        Setting(
            title="Model order",
            help="The order of the ARMA models. The command liveconn order suggests one.",
            panel=ANALYSIS_PANEL,
            placeholder="P,Q",
            is_compared=True,
        ),
    ] = DEFAULT_ORDER
    memory: Annotated[
        float,
        Field(ge=0.25, le=30),
        Setting(
            title="Smoothing time",
            help="The time over which the maps forget. A shorter one is quicker and noisier.",
            panel=ANALYSIS_PANEL,
            unit="s",
            suggestions=("0.5", "1", "2", "4", "8"),
        ),
    ] = 2.0
    mains: Annotated[
        Literal["auto", "50", "60"],
        Setting(
            title="Mains frequency",
            choice_titles={"auto": "50 and 60"},
            help="The mains frequency. By default both are filtered out.",
            panel=ANALYSIS_PANEL,
            scope=Scope.SIGNAL,
            unit="Hz",
            placeholder="HZ",
        ),
    ] = "auto"
    reject: Annotated[
        float | None,
        Field(ge=0),
        Setting(
            title="Artefact limit",
            help="Leave out EEG beyond this level; 0 keeps all, and 90 is the published rule for "
            "trials. By default each channel is judged against its own signal.",
            panel=ANALYSIS_PANEL,
            unit="µV",
            placeholder="µV",
            is_compared=True,
        ),
    ] = None
    svg: Annotated[
        bool,
        Setting(
            title="SVG figures",
            help="Save the report's figures as SVG too.",
            panel=ANALYSIS_PANEL,
            scope=Scope.OUTPUT,
        ),
    ] = False

    state: Annotated[
        Assignments,
        Setting(
            title="State markers",
            help="The marker at which a state begins. The state lasts for the marker's duration, "
            "or else until the next state's marker. A * stands for any text.",
            panel=STATES_PANEL,
            placeholder="NAME=MARKER",
        ),
    ] = ()

    event: Annotated[
        Assignments,
        Setting(
            title="Condition markers",
            help="The marker of a condition. A * stands for any text.",
            panel=TRIALS_PANEL,
            placeholder="CONDITION=MARKER",
        ),
    ] = ()
    response: Annotated[
        Assignments,
        Setting(
            title="Answer markers",
            help="The marker of an answer. The outcome is correct or incorrect.",
            panel=TRIALS_PANEL,
            placeholder="[OUTCOME=]MARKER",
        ),
    ] = ()
    stim_freq: Annotated[
        Assignments,
        Setting(
            title="Stimulus rate",
            help="The stimulus rate. Without --event, the windows run freely.",
            panel=RHYTHM_PANEL,
            placeholder="[CONDITION=]HZ",
            unit="Hz",
        ),
    ] = ()
    window: Annotated[
        float | None,
        Field(ge=0.1, le=20),
        Setting(
            title="Window length",
            help="The length of a window for κ², and of a stretch for coupling. "
            "By default each chooses its own.",
            panel=RHYTHM_PANEL,
            unit="s",
        ),
    ] = None

    ica: Annotated[
        str | None,
        Setting(
            title="ICA file",
            help="An MNE ICA, which is applied before every analysis.",
            panel=COMPONENTS_PANEL,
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
            panel=COMPONENTS_PANEL,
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
            panel=COMPONENTS_PANEL,
            scope=Scope.SIGNAL,
            placeholder="0,3",
            is_personal=True,
        ),
    ] = ()

    stream: Annotated[
        str | None,
        Setting(
            title="EEG stream",
            help="The EEG stream, where there are several.",
            panel=SOURCE_PANEL,
            scope=Scope.FIXED,
            placeholder="NAME",
            is_personal=True,
        ),
    ] = None
    markers: Annotated[
        Assignments,
        Setting(
            title="Marker streams",
            help="A marker stream. By default all are read.",
            panel=SOURCE_PANEL,
            scope=Scope.SOURCE,
            placeholder="NAME",
            is_personal=True,
        ),
    ] = ()
    events: Annotated[
        str | None,
        Setting(
            title="Table of events",
            help="A table of onsets in seconds and labels, for a recording's markers. By default "
            "it is the events.tsv of a BIDS tree; none ignores that.",
            panel=SOURCE_PANEL,
            scope=Scope.FIXED,
            placeholder="FILE",
            is_path=True,
            is_personal=True,
        ),
    ] = None
    channels: Annotated[
        Names,
        Setting(
            title="Channels",
            help="Select channels, name them in order, or rename them as OLD=NEW.",
            panel=SOURCE_PANEL,
            scope=Scope.SOURCE,
            placeholder="A,B,...",
            is_personal=True,
        ),
    ] = ()
    montage: Annotated[
        str | None,
        Setting(
            title="Cap layout",
            help="One of MNE's caps, such as biosemi64, or a file of positions.",
            panel=SOURCE_PANEL,
            scope=Scope.SOURCE,
            placeholder="CAP|FILE",
            is_path=True,
            is_personal=True,
        ),
    ] = None
    unit: Annotated[
        str | None,
        Setting(
            title="Unit",
            help="The unit of the values: V, mV, uV, or a multiple such as 0.1uV.",
            panel=SOURCE_PANEL,
            scope=Scope.SOURCE,
            placeholder="UNIT",
            is_personal=True,
        ),
    ] = None
    sfreq: Annotated[
        float | None,
        Field(gt=0),
        Setting(
            title="Sampling rate",
            help="The true sampling rate.",
            panel=SOURCE_PANEL,
            scope=Scope.SOURCE,
            unit="Hz",
            is_personal=True,
        ),
    ] = None

    @property
    def bands(self) -> tuple[Band, ...]:
        """The bands in force. A later band replaces an earlier one of the same name."""
        by_name = {}
        for text in self.band or ["default"]:
            for band in parse_bands(text):
                by_name[band.name] = band
        return tuple(by_name.values())

    @property
    def bad_names(self) -> tuple[str, ...]:
        """The bad channels as they were spelt, without the word that stands for none."""
        return tuple(name for name in self.bad if name.lower() != NO_CHANNEL)

    @property
    def is_rhythmic(self) -> bool:
        """Whether other programs' markers begin trains of stimuli, and not trials."""
        if self.protocol == "auto":
            return bool(self.stim_frequencies.keys() - self.flicker_conditions)
        return self.protocol == "photic"

    @property
    def flicker_conditions(self) -> set[str]:
        """The conditions with an exact label and a rate of their own: trains, beside any trials."""
        return exactly_named(self.event) & self.stim_frequencies.keys()

    @property
    def stim_frequencies(self) -> dict[str, float]:
        """The stimulus rates in Hz by condition. The rate for all conditions has the name ""."""
        return dict(map(_parse_stim_frequency, self.stim_freq))

    @property
    def mains_frequencies(self) -> tuple[float, ...]:
        """The frequencies to filter out, in Hz."""
        if self.mains == "auto":
            return (50.0, 60.0)
        return (float(self.mains),)

    @property
    def source_options(self) -> SourceOptions:
        """The settings that the readers of streams and files need."""
        return SourceOptions(
            stream=self.stream,
            markers=self.markers,
            channels=self.channels,
            montage=self.montage,
            unit=self.unit,
            sfreq=self.sfreq,
            events=self.events,
            is_in_use=self.names_label,
        )

    def names_label(self, label: str) -> bool:
        """Return whether a rule for events, answers or states fits a marker's label."""
        rules = (self.event, self.response, self.state)
        return any(Patterns(texts).index_of(label) is not None for texts in rules if texts)

    def stim_frequency(self, condition: str) -> float | None:
        """Return the stimulus rate of a condition in Hz, or None if none was given."""
        frequencies = self.stim_frequencies
        return frequencies.get(condition, frequencies.get(""))

    def rejection_level(self, default: float) -> float:
        """Return the level in µV beyond which EEG is left out."""
        if self.reject is None:
            return default
        return math.inf if self.reject == 0 else self.reject

    def differences(self, other: "Settings") -> set[str]:
        """Return the names of the settings that mean something else in `other`."""
        names = {
            name for name in type(self).model_fields if getattr(self, name) != getattr(other, name)
        }
        if self.bands == other.bands:
            names.discard("band")  # the same bands can be spelt in several ways
        return names

    @field_validator("band", mode="before")
    @classmethod
    def _band_edges_as_text(cls, value: Any) -> Any:
        if isinstance(value, Mapping):
            return {name: range_as_text(edges) for name, edges in value.items()}
        return value

    @field_validator("band")
    @classmethod
    def _check_bands(cls, texts: tuple[str, ...]) -> tuple[str, ...]:
        names = {band.name for text in texts for band in parse_bands(text)}
        if len(names) > MAX_BANDS:
            raise LiveconnError(f"There are more bands than the limit of {MAX_BANDS}; give fewer.")
        return texts

    @field_validator("state")
    @classmethod
    def _check_states(cls, texts: tuple[str, ...]) -> tuple[str, ...]:
        if any(text.partition("=")[0].strip() == WHOLE_RUN for text in texts):
            raise LiveconnError(
                f"'{WHOLE_RUN}' stands for the whole run; give the state another name in --state."
            )
        return texts

    @field_validator("stim_freq")
    @classmethod
    def _check_stim_frequencies(cls, texts: tuple[str, ...]) -> tuple[str, ...]:
        for text in texts:
            _parse_stim_frequency(text)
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

    @model_validator(mode="before")
    @classmethod
    def _measure_brings_its_estimator(cls, values: dict[str, Any]) -> dict[str, Any]:
        if values.get("measure", "coherence") == "coherence":
            return values
        return {"estimator": "filterbank"} | values

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        if self.measure != "coherence" and self.estimator != "filterbank":
            raise LiveconnError(
                f"Only the filter bank gives {self.measure}; use --estimator filterbank."
            )
        if not self.ica and (self.ica_remove or self.ica_mode == "components"):
            raise LiveconnError("There are no components to use; give their file with --ica.")
        if self.ica_mode == "components" and self.reference != "as-recorded":
            raise LiveconnError(
                "Components have no reference; use --reference as-recorded with them."
            )
        return self


SettingsT_co = TypeVar("SettingsT_co", bound=Settings, covariant=True)


def _parse_stim_frequency(text: str) -> tuple[str, float]:
    """Split `lamp=8` into a condition and a rate in Hz. A bare rate has the condition ""."""
    match = re.fullmatch(r"(?:(.+)=)?\s*(\d*\.?\d+)\s*(?:Hz)?", text.strip(), re.IGNORECASE)
    if not match or float(match[2]) == 0:
        raise LiveconnError(
            f"'{text}' is no stimulus frequency; give HZ or CONDITION=HZ, as in 8 or lamp=8."
        )
    condition = match[1] or ""
    return condition.strip(), float(match[2])
