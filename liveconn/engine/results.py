"""What a finished run hands to the tables and the report."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any, Generic, TypeVar

from liveconn.core.arrays import Floats
from liveconn.core.timeline import Gap
from liveconn.engine.bad_channels import bad_channels
from liveconn.engine.cleaning_status import CleaningStatus
from liveconn.engine.settings import Settings
from liveconn.scalp.layout import Layout

ResultT = TypeVar("ResultT")


@dataclass(frozen=True, eq=False, kw_only=True)
class Segment:
    """A stretch of a run with one sampling rate and one set of channels."""

    name: str  # of the source
    layout: Layout
    start: float  # seconds from the run's first sample
    duration: float  # seconds
    n_samples: int
    gaps: tuple[Gap, ...]
    n_gaps: int
    n_lost: int
    quality: Floats  # (channels, states): shares of the time
    mains: float | None  # Hz
    bridged: tuple[tuple[str, str], ...] = ()  # for most of the time, or for a minute
    cleaning: CleaningStatus | None = None  # if adaptive cleaning was on at its end


@dataclass(frozen=True, kw_only=True)
class Part:
    """A stretch of a run with one set of settings.

    A new part begins with a change of settings, a reset or a new segment.
    """

    number: int  # from 1
    start: float  # seconds from the run's first sample
    segment: int  # an index into `Results.segments`
    cause: str
    changes: dict[str, Any]
    settings: Settings


@dataclass(frozen=True, kw_only=True)
class JoinedFile:
    """One of several recordings that were analysed as one run."""

    name: str  # as the user gave it
    marker: str  # the label at its first sample
    start: float  # seconds from the run's first sample
    duration: float  # seconds
    n_samples: int


@dataclass(frozen=True)
class Outcome(Generic[ResultT]):
    """The result of one stage, with the part in which that stage began."""

    analysis: str
    part: Part
    result: ResultT


@dataclass(frozen=True, kw_only=True)
class Results:
    """Everything that a run found."""

    settings: Settings  # of the first part
    segments: tuple[Segment, ...]
    parts: tuple[Part, ...]
    outcomes: tuple[Outcome[Any], ...]  # in the order of their parts
    markers: dict[str, int]  # how often each label came
    notes: tuple[str, ...]
    joined: tuple[JoinedFile, ...] = ()  # empty unless files were joined
    started: datetime | None = None  # when the recording began, if that is known

    @property
    def bad(self) -> tuple[str, ...]:
        """The channels that were marked bad in any part."""
        return tuple(dict.fromkeys(name for part in self.parts for name in self.bad_in(part)))

    @property
    def bridged(self) -> tuple[tuple[str, str], ...]:
        """The pairs of channels that were bridged in any segment."""
        return tuple(dict.fromkeys(pair for segment in self.segments for pair in segment.bridged))

    def bad_in(self, part: Part) -> tuple[str, ...]:
        """Return the channels that were marked bad in one part."""
        return bad_channels(self.segments[part.segment].layout, part.settings, allows_unknown=True)

    def of_analysis(self, name: str) -> list[Outcome[Any]]:
        """Return the outcomes of one analysis."""
        return [outcome for outcome in self.outcomes if outcome.analysis == name]

    def of_type(self, kind: type[ResultT]) -> list[tuple[Part, ResultT]]:
        """Return the results of one class, each after its part."""
        return [
            (outcome.part, outcome.result)
            for outcome in self.outcomes
            if isinstance(outcome.result, kind)
        ]
