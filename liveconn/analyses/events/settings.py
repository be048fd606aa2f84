"""The settings of the event-related results."""

from typing import Annotated, Self

from pydantic import Field, field_validator, model_validator

from liveconn.analyses.events.intervals import Interval
from liveconn.analyses.events.plans import EXAMPLES, Plan, parse_plan
from liveconn.analyses.events.published import ERP_BASELINE, WAVELET_BASELINE
from liveconn.core.errors import LiveconnError
from liveconn.engine.declaration import SPLIT_AT_COMMAS, Assignments, Range, Setting
from liveconn.engine.settings import Settings
from liveconn.engine.settings.epoch import EpochSettings
from liveconn.engine.settings.panels import TRIALS_PANEL

_BEFORE_BASELINE_MS = 100  # of the epoch, as with the published epoch and baseline
_MAX_PLANS = 12
_SMOOTHING_SECONDS = 0.25
LONG_EPOCH_SECONDS = 3.0


class EventSettings(EpochSettings):
    """How trials are filtered and measured."""

    epoch_baseline: Annotated[
        tuple[float, float] | None,
        SPLIT_AT_COMMAS,
        Setting(
            title="Baseline of the epoch",
            help="The stretch whose mean is taken off. By default it is "
            f"{ERP_BASELINE.start:g},{ERP_BASELINE.end:g} for ERPs. For amplitudes it runs from "
            f"{_BEFORE_BASELINE_MS / 1000:g} s after the epoch's start "
            f"to {WAVELET_BASELINE.end:g}.",
            panel=TRIALS_PANEL,
            placeholder="START,END",
            unit="s",
            is_compared=True,
        ),
    ] = None
    planned: Annotated[
        Assignments,
        Setting(
            title="Planned measures",
            help=f"A measure to test, in place of the task's own, such as {EXAMPLES}.",
            panel=TRIALS_PANEL,
            placeholder="NAME=MEASURE",
            is_compared=True,
        ),
    ] = ()
    erp_filter: Annotated[
        Range,
        Setting(
            title="ERP filter",
            help="The band of the ERPs' zero-phase filter.",
            panel=TRIALS_PANEL,
            placeholder="LOW-HIGH",
            unit="Hz",
            is_compared=True,
        ),
    ] = "0.5-30"
    event_memory: Annotated[
        float,
        Field(ge=0.25, le=2),
        Setting(
            title="Smoothing within trials",
            help="The memory of coherence within trials.",
            panel=TRIALS_PANEL,
            unit="s",
            is_compared=True,
        ),
    ] = 0.5

    @property
    def wants_events(self) -> bool:
        """Whether markers may begin trials."""
        return self.protocol != "rest" and not self.is_rhythmic

    @property
    def within_trials(self) -> Settings:
        """The settings of the estimator that follows coherence within trials."""
        return self.changed(memory=self.event_memory, measure="coherence")

    @property
    def epoch_interval(self) -> Interval:
        """The epoch in milliseconds."""
        return Interval.of_seconds(self.epoch_seconds)

    @property
    def erp_baseline(self) -> Interval:
        """The baseline of ERPs. The published one is cut to the epoch."""
        if self.epoch_baseline:
            return Interval.of_seconds(self.epoch_baseline)
        return Interval(max(ERP_BASELINE.start_ms, self.epoch_interval.start_ms), 0)

    @property
    def wavelet_baseline(self) -> Interval:
        """The baseline of amplitudes.

        The published one holds only two cycles of alpha, so it grows with an epoch that begins
        earlier. An epoch that is too short for it gives the first half of its time before 0.
        """
        if self.epoch_baseline:
            return Interval.of_seconds(self.epoch_baseline)
        start_ms = self.epoch_interval.start_ms
        if start_ms > WAVELET_BASELINE.start_ms:
            return Interval(start_ms, start_ms // 2)
        earliest_ms = min(WAVELET_BASELINE.start_ms, start_ms + _BEFORE_BASELINE_MS)
        return Interval(earliest_ms, WAVELET_BASELINE.end_ms)

    @property
    def amplitude_smoothing(self) -> float:
        """The seconds over which total amplitude is smoothed. A long epoch is for slow changes."""
        start, end = self.epoch_seconds
        return _SMOOTHING_SECONDS if end - start > LONG_EPOCH_SECONDS else 0.0

    @property
    def plans(self) -> list[Plan]:
        """The user's planned measures."""
        return [parse_plan(text) for text in self.planned]

    @field_validator("planned")
    @classmethod
    def _tidy_plans(cls, texts: tuple[str, ...]) -> tuple[str, ...]:
        plans = [parse_plan(text) for text in texts]
        if len(plans) > _MAX_PLANS or len({plan.name for plan in plans}) < len(plans):
            raise LiveconnError(
                f"Give at most {_MAX_PLANS} measures in --planned, each with a name of its own."
            )
        return tuple(str(plan) for plan in plans)  # so that a group can compare them as text

    @model_validator(mode="after")
    def _check_within_epoch(self) -> Self:
        epoch = self.epoch_interval
        if self.epoch_baseline is None and epoch.start_ms == 0:
            raise LiveconnError(
                "An epoch that begins at the marker has no baseline; begin --epoch earlier, "
                "or give --epoch-baseline."
            )
        if self.epoch_baseline:
            start, end = self.epoch_baseline
            if not epoch.start <= start < end <= epoch.end:
                raise LiveconnError(
                    f"A baseline from {start:g} to {end:g} s is no stretch of the epoch; give an "
                    f"--epoch-baseline between {epoch.start:g} and {epoch.end:g}, "
                    "or a longer --epoch."
                )
        for plan in self.plans:
            if not epoch.covers(plan.interval):
                raise LiveconnError(
                    f"The planned measure '{plan.name}' reaches beyond the epoch of {epoch.text}; "
                    "give a longer --epoch, or a shorter time in --planned."
                )
        return self
