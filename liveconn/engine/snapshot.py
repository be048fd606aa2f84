"""The state of a run at one moment. Nothing in it changes afterwards."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import TypeVar

from liveconn.core.arrays import Floats
from liveconn.core.signals import Marker
from liveconn.engine.cleaning_status import CleaningStatus
from liveconn.engine.quality import Quality
from liveconn.engine.settings import Settings
from liveconn.engine.signal_log import RecordedSignal

RECENT_SECONDS = 20.0  # how far back a snapshot's markers and histories reach

ResultT = TypeVar("ResultT")


@dataclass(frozen=True, eq=False)
class Traces:
    """The last seconds of the analysed EEG, filtered, at a rate that is enough to draw it."""

    channels: tuple[str, ...]
    sfreq: float
    samples: Floats  # (samples, channels) in µV, up to the newest


@dataclass(frozen=True, eq=False, kw_only=True)
class Snapshot:
    """What the window, the terminal and the outlets show."""

    time: float  # seconds since the run's first sample
    stamp: float  # of the newest sample
    sfreq: float
    settings: Settings
    quality: dict[str, Quality]  # of every recorded channel
    bad: tuple[str, ...]  # `settings.bad`, spelt and ordered as in `quality`
    bridged: tuple[tuple[str, str], ...]  # just now, bad channels included
    recorded: RecordedSignal
    cleaning: CleaningStatus | None = None  # None while adaptive cleaning is off
    traces: Traces
    markers: tuple[Marker, ...]  # the recent ones; their times count from the newest sample
    results: Mapping[str, object]  # by the analysis's name, for those that have any
    marker_counts: Mapping[str, int] = field(default_factory=dict)  # by label, in the whole run

    def bridges_without(self, bad: Collection[str]) -> list[tuple[str, str]]:
        """Return the bridges of which neither channel is among the bad ones."""
        return [(a, b) for a, b in self.bridged if a not in bad and b not in bad]

    def of_type(self, kind: type[ResultT]) -> ResultT | None:
        """Return the result of this class, or None if no analysis has one."""
        for result in self.results.values():
            if isinstance(result, kind):
                return result
        return None
