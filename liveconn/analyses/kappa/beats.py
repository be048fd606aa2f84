"""Finds the beat in the markers of single flashes."""

from collections import deque
from typing import NamedTuple

import numpy as np

from liveconn.core.arrays import Floats
from liveconn.core.signals import Marker
from liveconn.estimators.kappa.frequency_search import REACH

_MIN_FLASHES = 4  # fewer do not show whether their beat is steady
_MAX_OFF_BEAT = 0.25  # intervals between a flash and the beat that it belongs to
_MIN_INTERVAL_SECONDS = 1e-9  # keeps a division finite where markers share a stamp
_MAX_RECENT_MARKERS = 64
_MAX_LABEL_DELAY_SECONDS = 0.5  # a train's label may be written after its first flashes
_MAX_FLASH_DELAY_SECONDS = 3.0  # or before them
_SECONDS_TO_LOCK = 0.8  # which is before the first window is over


class Beat(NamedTuple):
    """Evenly spaced flashes."""

    first: float  # seconds from the window's start
    interval: float  # seconds


class FlashFinder:
    """Remembers the latest markers, to find those among them that mark each flash of a train."""

    def __init__(self) -> None:
        self._recent: deque[Marker] = deque(maxlen=_MAX_RECENT_MARKERS)

    def add(self, marker: Marker) -> None:
        """Take a marker that begins no train of a known rate."""
        self._recent.append(marker)

    def flashes(self, label: str, rate: float, onset: float) -> list[float]:
        """Return the times of a label since about `onset`, if they keep this rate, or else none."""
        earliest = onset - _MAX_LABEL_DELAY_SECONDS
        times = [
            each.time for each in self._recent if each.label == label and each.time >= earliest
        ]
        is_off_beat = np.abs(np.diff(times) * rate - 1) >= _MAX_OFF_BEAT
        if is_off_beat.any():
            times = times[np.flatnonzero(is_off_beat)[-1] + 1 :]
        # A key that is pressed twice must not pass for flashes, but slow ones are few.
        n_needed = np.clip(round(rate * _SECONDS_TO_LOCK), 2, _MIN_FLASHES + 1)
        begins_with_train = times and times[0] < onset + _MAX_FLASH_DELAY_SECONDS
        return times if begins_with_train and len(times) >= n_needed else []


def steady_beat(flashes: Floats) -> Beat | None:
    """Fit a beat to the times of flashes, or return None if they keep none. Some may be missing."""
    if len(flashes) < _MIN_FLASHES:
        return None
    typical_interval = max(_MIN_INTERVAL_SECONDS, float(np.median(np.diff(flashes))))
    beat_numbers = np.rint(np.diff(flashes, prepend=0) / typical_interval).cumsum()
    if beat_numbers[-1] == 0:
        return None
    interval, first = np.polyfit(beat_numbers, flashes, deg=1)
    off_beat = np.abs(flashes - first - beat_numbers * interval)
    if off_beat.max() >= _MAX_OFF_BEAT * interval:
        return None
    return Beat(first=first, interval=interval)


def agrees(beat: Beat, frequency: float | None) -> bool:
    """Return whether a beat could be the stimulus of this rate, and not, say, every tenth flash."""
    return frequency is None or abs(frequency * beat.interval - 1) <= REACH
