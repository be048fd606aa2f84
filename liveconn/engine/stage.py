"""What the pipeline gives an analysis, and what it asks of one."""

from dataclasses import dataclass

from liveconn.core.arrays import Floats
from liveconn.core.notes import Notes
from liveconn.core.ring import Ring
from liveconn.core.signals import Marker
from liveconn.core.timeline import Timeline
from liveconn.engine.preprocessing import Block
from liveconn.engine.quality import QualityMeter
from liveconn.engine.settings import Settings

TICK_SECONDS = 0.1
HISTORY_SECONDS = 30.0


@dataclass(frozen=True)
class Context:
    settings: Settings
    sfreq: float
    channels: tuple[str, ...]
    positions: Floats
    timeline: Timeline
    history: Ring  # the referenced EEG and then the EOG, by sample number
    quality: QualityMeter
    notes: Notes
    is_watched: bool  # whether anyone looks at snapshots

    @property
    def tick_samples(self) -> int:
        return max(1, round(TICK_SECONDS * self.sfreq))


class Stage:
    """An analysis. Decisions fall at ticks, which count samples, so that chunks and clocks change nothing."""

    def feed(self, block: Block) -> None:
        """Samples that do not cross a tick."""

    def add_marker(self, marker: Marker) -> None:
        """May come before its samples or after them."""

    def tick(self) -> None:
        """Every TICK_SECONDS of samples."""

    def finish(self) -> None:
        """No more samples will come."""

    def result(self) -> object | None:
        """An immutable account of the run so far; None while there is nothing to tell."""
