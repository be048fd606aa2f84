"""The settings of phase-amplitude coupling."""

from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from liveconn.engine.declaration import Names, Range, Setting
from liveconn.engine.settings.epoch import EpochSettings
from stimulus.profiles import profile_of

DEFAULT_CHANNEL = "Fz"
DEFAULT_PHASE_HZ = "3-29"
DEFAULT_AMPLITUDE_HZ = "15-100"
DEFAULT_TRIAL_SECONDS = 1.0
DEFAULT_CONTINUOUS_SECONDS = 4.0

_PANEL = "Phase-amplitude coupling"


class Span(NamedTuple):
    """The stretch of EEG that is measured at a time."""

    start: float  # seconds after the trial's marker
    seconds: float
    counts_from_cue: bool = False  # whether a cue, where there is one, stands for the marker

    @property
    def phrase(self) -> str:
        """Where it begins, to follow its length in a sentence."""
        if not self.start:
            return ""
        return f" from {-self.start:g} s before each trial"


class PacSettings(EpochSettings):
    """Where coupling is looked for. Giving channels or a range switches the analysis on."""

    pac_channels: Annotated[
        Names,
        Setting(
            title="Coupling channels",
            help="The channels, or A:B from the phase of A to the amplitude of B. "
            f"By default it is {DEFAULT_CHANNEL}, or with --sources from each frontal one.",
            panel=_PANEL,
            placeholder="A,B",
        ),
    ] = ()
    pac_phase: Annotated[
        Range | None,
        Setting(
            title="Range of slow rhythms",
            help=f"The range of phase frequencies. By default it is {DEFAULT_PHASE_HZ}.",
            panel=_PANEL,
            placeholder="LOW-HIGH",
            unit="Hz",
        ),
    ] = None
    pac_amplitude: Annotated[
        Range | None,
        Setting(
            title="Range of fast rhythms",
            help=f"The range of amplitude frequencies. By default it is {DEFAULT_AMPLITUDE_HZ}.",
            panel=_PANEL,
            placeholder="LOW-HIGH",
            unit="Hz",
        ),
    ] = None
    pac_width: Annotated[
        Literal["narrow", "wide"],
        Setting(
            title="Width of fast bands",
            choice_titles={"narrow": "Narrow", "wide": "Wide, for biphasic coupling"},
            help="Wide amplitude bands also show an amplitude that rises twice in each slow cycle.",
            panel=_PANEL,
            is_compared=True,
        ),
    ] = "narrow"
    surrogates: Annotated[
        int,
        Field(ge=50, le=1000),
        Setting(
            title="Shuffles",
            help="The number of surrogates for the test.",
            panel=_PANEL,
            placeholder="N",
        ),
    ] = 200

    @property
    def wants_pac(self) -> bool:
        """Whether any setting asks for coupling."""
        is_named = bool(self.pac_channels or self.pac_phase or self.pac_amplitude or self.sources)
        return self.protocol == "pac" or self.pac_width == "wide" or is_named

    @property
    def continuous_span(self) -> Span:
        """The stretches into which the signal is cut while there are no trials."""
        return Span(start=0.0, seconds=self.window or DEFAULT_CONTINUOUS_SECONDS)

    def trial_span(self, task: str) -> Span:
        """Return a trial's stretch: that of --window, or else of --epoch, or else the task's."""
        if self.window is not None:
            return Span(start=0.0, seconds=self.window)
        epoch = self.epoch or profile_of(task).coupling_epoch
        if epoch is None:
            return Span(start=0.0, seconds=DEFAULT_TRIAL_SECONDS)
        start, end = epoch
        return Span(start, seconds=round(end - start, 6), counts_from_cue=self.epoch is None)
