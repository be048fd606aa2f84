"""A source is a recording that is read a piece at a time, so that its length does not matter."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from datetime import datetime

import numpy as np

from liveconn.core.arrays import Floats
from liveconn.core.labels import bad_channels_of
from liveconn.core.signals import Chunk, Description, Marker

_VALUES_A_PIECE = 500_000


@dataclass(frozen=True)
class Source:
    """An opened recording. Each call of `chunks` reads it from the start."""

    description: Description  # of the first chunk
    n_samples: int
    chunks: Callable[[], Iterator[Chunk]]
    _: KW_ONLY
    has_durations: bool = False  # whether any marker has one
    changes_description: bool = False  # whether later chunks have another rate or other channels
    marked_bad: tuple[str, ...] = ()  # the channels in its last marker of bad channels
    bad_columns: tuple[int, ...] = ()  # the channels that its header calls bad
    started: datetime | None = None  # when it was recorded, if its header says
    # Turns the onset of an event into a stamp, if that is not the first stamp plus the onset.
    stamp_of: Callable[[float], float] | None = None


def last_marked_bad(markers: Sequence[Marker]) -> tuple[str, ...]:
    """Return the channels that the last marker of bad channels names. The markers are in order."""
    for marker in reversed(markers):
        names = bad_channels_of(marker.label)
        if names is not None:
            return names
    return ()


def in_pieces(
    description: Description,
    n_samples: int,
    read: Callable[[int, int], tuple[Floats, Floats]],
    markers: Sequence[Marker],
) -> Source:
    """Return a source whose samples and stamps come from `read(start, stop)`.

    Each marker comes with the piece in which it falls, and those after the end with the last.
    """
    samples_a_piece = max(1, _VALUES_A_PIECE // len(description.channels))
    ordered = tuple(sorted(markers, key=lambda marker: marker.time))
    times = np.array([marker.time for marker in ordered])

    def chunks() -> Iterator[Chunk]:
        n_sent = 0
        for start in range(0, n_samples, samples_a_piece):
            stop = min(n_samples, start + samples_a_piece)
            samples, stamps = read(start, stop)
            n_due = int(np.searchsorted(times, stamps[-1], side="right"))
            if stop == n_samples:
                n_due = len(ordered)
            yield Chunk(description, samples, stamps, ordered[n_sent:n_due])
            n_sent = max(n_sent, n_due)

    has_durations = any(marker.duration for marker in markers)
    return Source(
        description,
        n_samples,
        chunks,
        has_durations=has_durations,
        marked_bad=last_marked_bad(ordered),
    )
