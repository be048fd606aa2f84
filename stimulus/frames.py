"""Counting a display's refreshes from the times of its buffer swaps."""

import math
from collections.abc import Sequence
from typing import Self

import numpy as np

# A system that reports a refresh rate outside this range does not know it.
_MIN_REFRESH_HZ = 20
_MAX_REFRESH_HZ = 1000
_DEFAULT_REFRESH_HZ = 60.0
# Swaps count as waiting for the display if their intervals meet both limits, as shares of a frame.
_MAX_INTERVAL_ERROR = 0.03  # of the median, against the reported rate
_MAX_INTERVAL_SPREAD = 0.15  # between the quartiles
# The grid of refreshes moves by this share of each swap's distance from it.
_GRID_GAIN = 0.05
# A swap may be stamped this share of a frame early. Stamps are often late, and hardly ever early.
_EARLY_FRAMES = 0.25
_MAX_DROP_SECONDS = 1.0  # without a swap for longer, the window was hidden or the display asleep


class FrameClock:
    """The number and the time of the frame that is on the screen.

    A late swap counts for all the refreshes that it took, so that durations and flicker keep
    their pace when frames are dropped.
    """

    def __init__(self, refresh: float, is_locked: bool) -> None:
        self.refresh = refresh  # Hz
        self.is_locked = is_locked  # whether swaps wait for the display
        self.number = 0  # refreshes since the first swap
        self.n_dropped = 0
        self.stamp = 0.0  # the time of the last swap
        self._grid_time: float | None = None  # the time of the last refresh, free of jitter

    @classmethod
    def measured(cls, swaps: Sequence[float], reported: float) -> Self:
        """Return the clock of a display, given the times of swaps made as fast as they would go.

        `reported` is the refresh rate in Hz that the system states. It is used as it is, unless
        the swaps are steady and near it.
        """
        if not _MIN_REFRESH_HZ <= reported <= _MAX_REFRESH_HZ:
            reported = _DEFAULT_REFRESH_HZ
        intervals = np.diff(swaps)
        lower_quartile, median, upper_quartile = np.percentile(intervals, [25, 50, 75])
        is_near_reported = abs(median * reported - 1) <= _MAX_INTERVAL_ERROR
        is_steady = upper_quartile - lower_quartile <= _MAX_INTERVAL_SPREAD * median
        if not (is_near_reported and is_steady):
            return cls(reported, is_locked=False)
        # A line through the swaps' times against their frame numbers is not misled by drops.
        frame_numbers = np.append(0, np.rint(intervals / median).cumsum())
        elapsed = np.subtract(swaps, swaps[0])
        frame_seconds, _ = np.polyfit(frame_numbers, elapsed, 1)
        return cls(float(1 / frame_seconds), is_locked=True)

    @property
    def next_due(self) -> float:
        """The time at which the next swap should happen."""
        last_refresh = 0.0 if self._grid_time is None else self._grid_time
        return last_refresh + 1 / self.refresh

    def frames_in(self, seconds: float) -> float:
        """Return a duration in whole frames. Only zero gives none, and infinity stays infinite."""
        if math.isinf(seconds):
            return math.inf
        if seconds <= 0:
            return 0
        return max(1, round(seconds * self.refresh))

    def has_stood_still(self, stamp: float) -> bool:
        """Return whether a swap at this time comes too late to count as dropped frames."""
        return self._grid_time is not None and stamp - self.stamp > _MAX_DROP_SECONDS

    def resume(self, stamp: float) -> None:
        """Let the swap at this time count as the very next frame."""
        self._grid_time = stamp - 1 / self.refresh

    def swapped(self, stamp: float) -> None:
        """Count a swap that happened at this time."""
        self.stamp = stamp
        if self._grid_time is None:
            self._grid_time = stamp
            return
        elapsed_frames = (stamp - self._grid_time) * self.refresh
        n_refreshes = max(0, math.floor(elapsed_frames + _EARLY_FRAMES))
        self.number += n_refreshes
        # A swap that took no refresh takes back a drop: the swap before was only stamped late.
        self.n_dropped += n_refreshes - 1
        self._grid_time += n_refreshes / self.refresh
        if self.is_locked:
            lateness = min(stamp - self._grid_time, _EARLY_FRAMES / self.refresh)
            self._grid_time += _GRID_GAIN * lateness
