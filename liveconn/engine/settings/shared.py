"""The settings that several analyses share."""

import math
import re
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, field_validator, model_validator

from liveconn.core.bands import Band, parse_bands
from liveconn.core.errors import LiveconnError
from liveconn.core.labels import WHOLE_RUN
from liveconn.core.limits import MAX_BANDS
from liveconn.core.toml_settings import CheckedSettings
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
from liveconn.engine.settings.panels import ANALYSIS_PANEL, RHYTHM_PANEL, STATES_PANEL, TRIALS_PANEL
from liveconn.estimators.arma.order import DEFAULT_ORDER, checked_order
from liveconn.scalp.references import ReferenceName

ARTEFACT_MICROVOLTS = 150.0  # a window within this level is never left out by default

NO_CHANNEL = "none"  # as the setting `bad`, it outranks the marks of a recording


class SharedSettings(CheckedSettings):
    """The kind of experiment, its markers, and how the signal is measured."""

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
        return self


def _parse_stim_frequency(text: str) -> tuple[str, float]:
    """Split `lamp=8` into a condition and a rate in Hz. A bare rate has the condition ""."""
    match = re.fullmatch(r"(?:(.+)=)?\s*(\d*\.?\d+)\s*(?:Hz)?", text.strip(), re.IGNORECASE)
    if not match or float(match[2]) == 0:
        raise LiveconnError(
            f"'{text}' is no stimulus frequency; give HZ or CONDITION=HZ, as in 8 or lamp=8."
        )
    condition = match[1] or ""
    return condition.strip(), float(match[2])
