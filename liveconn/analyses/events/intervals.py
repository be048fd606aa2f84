"""Stretches of a trial, and means over them."""

from typing import NamedTuple, Self

import numpy as np

from liveconn.core.arrays import Bools, Floats

ROUNDING = 1e-9  # a time or a frequency this close to a limit lies on it


class Interval(NamedTuple):
    """A stretch of a trial, in milliseconds after the stimulus. Both ends belong to it."""

    start_ms: int
    end_ms: int

    @classmethod
    def of_seconds(cls, seconds: tuple[float, float]) -> Self:
        """Return the interval between two times in seconds."""
        start, end = seconds
        return cls(round(1000 * start), round(1000 * end))

    @property
    def start(self) -> float:
        """The start in seconds."""
        return self.start_ms / 1000

    @property
    def end(self) -> float:
        """The end in seconds."""
        return self.end_ms / 1000

    @property
    def text(self) -> str:
        """Such as "−200 to 0 ms", with a true minus sign."""
        return f"{self.start_ms} to {self.end_ms} ms".replace("-", "−")

    def covers(self, other: "Interval") -> bool:
        """Return whether all of another interval lies in this one."""
        return self.start_ms <= other.start_ms and other.end_ms <= self.end_ms

    def holds(self, times: Floats) -> Bools:
        """Return which of the times, in seconds, stand for the interval."""
        return within(times, self.start, self.end)


def within(axis: Floats, low: float, high: float) -> Bools:
    """Flag the times or frequencies from `low` to `high`, or the nearest if none lies there."""
    is_inside = (axis >= low - ROUNDING) & (axis <= high + ROUNDING)
    if not is_inside.any():
        is_inside[np.abs(axis - (low + high) / 2).argmin()] = True
    return is_inside


def mean_during(values: Floats, times: Floats, interval: Interval) -> Floats:
    """Return the mean of (times, ...) values over an interval. `times` is in seconds."""
    return np.asarray(values[interval.holds(times)].mean(axis=0, dtype=float))


def less_baseline(values: Floats, times: Floats, baseline: Interval) -> Floats:
    """Return (times, ...) values less their mean over the baseline. `times` is in seconds."""
    return np.asarray(values - values[baseline.holds(times)].mean(axis=0))
