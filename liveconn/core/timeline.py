"""A timeline relates time stamps to sample numbers, and finds the gaps.

The result depends on the stamps alone, not on how they are cut into chunks or when they arrive.
"""

import bisect
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from liveconn.core.arrays import Floats
from liveconn.core.ring import Ring

PAUSE_SECONDS = 1.0  # after a longer step in the stamps, filters start afresh
# A jump in the stamps is judged by this much after it and before it.
LOOK_AHEAD_SECONDS = 0.5
_LOOK_BACK_SECONDS = 2.0
# Samples are settled a block at a time, and the largest few jumps of each block are examined.
_BLOCK_SECONDS = 0.1
_MAX_JUMPS_A_BLOCK = 3
_MIN_JUMP_SAMPLES = 0.5
# A gap must exceed the usual spread of the lateness by this factor.
_JITTER_FACTOR = 3.0
# It must also exceed half of the whole range of the lateness in this many blocks before it.
_BURST_BLOCKS = 3
# Near either end there is too little to judge the jitter by, so only longer gaps count.
_MIN_GAP_AT_ENDS_SECONDS = 0.1
_MIN_RESET_SECONDS = 0.25
# A time is turned into a sample number by a line through this much of the stamps before it.
_FIT_SECONDS = 10.0
_MAX_GAPS_LISTED = 10_000


@dataclass(frozen=True)
class Gap:
    """A break in the samples."""

    sample: int  # the number of the first sample after it
    time: float  # where it begins, in seconds from the first sample
    duration: float  # in seconds; negative where the sender's clock went back
    n_lost: int


class Timeline:
    """The stamps of a stream's last `seconds`, and the gaps in all of it.

    A sample's lateness is its stamp less its number over the rate. Jitter raises the lateness for a
    moment, and lost samples raise it for good. So a jump in the stamps is a gap only if the
    lateness stays up for `LOOK_AHEAD_SECONDS`, by more than the jitter before it.
    """

    def __init__(self, sfreq: float, seconds: float) -> None:
        self.sfreq = sfreq
        self.first_stamp = 0.0
        self.settled = 0  # every gap before this sample is known
        self.gaps: list[Gap] = []
        self.n_gaps = 0
        self.n_lost = 0
        self._stamps = Ring(round((seconds + _FIT_SECONDS) * sfreq))
        self._recent_gaps: list[Gap] = []  # those among the stamps that are held
        self._block_samples = max(1, round(_BLOCK_SECONDS * sfreq))
        self.seam = 0  # the first sample of the latest of several joined files
        self._look_ahead_samples = round(LOOK_AHEAD_SECONDS * sfreq)

    @property
    def n_samples(self) -> int:
        """The number of samples so far."""
        return self._stamps.stop

    @property
    def last_stamp(self) -> float:
        """The stamp of the latest sample, or 0 before the first."""
        return self.stamp(self.n_samples - 1) if self.n_samples else 0.0

    @property
    def settled_stamp(self) -> float:
        """The latest time whose `position` can be told."""
        return self.stamp(self.settled - 1) if self.settled else -np.inf

    def stamp(self, sample: int) -> float:
        """Return the stamp of a sample that is still held."""
        return float(self._stamps.read(sample, sample + 1)[0])

    def extend(self, stamps: Floats) -> None:
        """Add the stamps of the next samples, at most a few seconds of them at a time."""
        if len(stamps) and not self.n_samples:
            self.first_stamp = float(stamps[0])
        self._stamps.extend(stamps)
        while self.settled + self._block_samples + self._look_ahead_samples <= self.n_samples:
            self._settle(self.settled + self._block_samples)

    def finish(self) -> None:
        """Settle the last samples, since no more will come."""
        while self.settled < self.n_samples:
            self._settle(min(self.n_samples, self.settled + self._block_samples))

    def add_seam(self) -> None:
        """Break the samples here, because those of another file follow.

        `has_gap` and `unbroken` treat a seam as a gap, but it is not listed and nothing is lost.
        """
        self.finish()
        self.seam = self.n_samples
        time = self.last_stamp + 1 / self.sfreq - self.first_stamp
        self._recent_gaps.append(Gap(sample=self.seam, time=time, duration=0.0, n_lost=0))

    def has_gap(self, start: int, stop: int) -> bool:
        """Return whether samples are missing between those from `start` up to `stop`."""
        return any(start < gap.sample < stop for gap in self._recent_gaps)

    def unbroken(self, sample: int) -> tuple[int, int]:
        """Return the start and stop of the settled stretch without a gap that holds a sample."""
        breaks = [gap.sample for gap in self._recent_gaps]
        start = max((edge for edge in breaks if edge <= sample), default=0)
        stop = min((edge for edge in breaks if edge > sample), default=self.settled)
        return start, stop

    def position(self, time: float) -> float | None:
        """Return the fractional sample number of a time on the stamps' clock.

        The result is None if the time lies in a gap, or outside the settled samples that are held.
        """
        breaks = [gap.sample for gap in self._recent_gaps]
        stretches = list(pairwise([self._stamps.start, *breaks, self.settled]))
        # After a clock was set back, a time may occur twice. The later stretch is meant.
        for start, stop in reversed(stretches):
            start = max(start, self._stamps.start)
            if start >= stop:
                continue
            position = _position_among(self._stamps.read(start, stop), time, self.sfreq)
            if position is not None:
                return start + position
        return None

    def _settle(self, stop: int) -> None:
        """Find the gaps before the sample `stop`."""
        start = max(self.seam + 1, self.settled)
        self.settled = stop
        steps = np.diff(self._stamps.read(start - 1, stop))
        jumps = np.abs(steps * self.sfreq - 1)  # in samples
        largest = np.argsort(-jumps, kind="stable")[:_MAX_JUMPS_A_BLOCK]
        for index in sorted(largest):
            if jumps[index] > _MIN_JUMP_SAMPLES:
                self._examine_jump(start + int(index))
        while self._recent_gaps and self._recent_gaps[0].sample < self._stamps.start:
            del self._recent_gaps[0]

    def _examine_jump(self, sample: int) -> None:
        """Add a gap before a sample, if the lateness stays changed from there on."""
        before, after = self._lateness_around(sample)
        low, median, high = np.percentile(before, [10, 50, 90])

        is_near_an_end = min(len(before), len(after)) < self._look_ahead_samples
        min_gap = _MIN_GAP_AT_ENDS_SECONDS if is_near_an_end else _MIN_JUMP_SAMPLES / self.sfreq
        burst_range = np.ptp(before[-_BURST_BLOCKS * self._block_samples :])
        threshold = max(min_gap, _JITTER_FACTOR * (high - low), burst_range / 2)

        # A sender that stalled delivers its backlog at more than twice the rate, and loses nothing.
        seconds_after = len(after) / self.sfreq
        is_catching_up = after[0] - after[-1] > seconds_after / 2
        if after.min() - median > threshold and not is_catching_up:
            self._add_gap(sample, duration=float(after.min() - low))
        elif median - after.max() > max(threshold, _MIN_RESET_SECONDS):
            self._add_gap(sample, duration=float(np.median(after) - median))

    def _lateness_around(self, sample: int) -> tuple[Floats, Floats]:
        """Return the lateness in seconds before a sample and from it on, less the known gaps."""
        start = max(self.seam, sample - round(_LOOK_BACK_SECONDS * self.sfreq))
        stop = min(self.n_samples, sample + self._look_ahead_samples)
        stamps = self._stamps.read(start, stop)
        lateness = stamps - stamps[0] - np.arange(len(stamps)) / self.sfreq
        for gap in self._recent_gaps:
            lateness[max(0, gap.sample - start) :] -= gap.duration
        return lateness[: sample - start], lateness[sample - start :]

    def _add_gap(self, sample: int, duration: float) -> None:
        gap = Gap(
            sample=sample,
            time=self.stamp(sample - 1) + 1 / self.sfreq - self.first_stamp,
            duration=duration,
            n_lost=max(0, round(duration * self.sfreq)),
        )
        self._recent_gaps.append(gap)
        self.n_gaps += 1
        self.n_lost += gap.n_lost
        if len(self.gaps) < _MAX_GAPS_LISTED:
            self.gaps.append(gap)


def gaps_in(stamps: Floats, sfreq: float) -> list[Gap]:
    """Return the gaps in the stamps of a whole recording."""
    timeline = Timeline(sfreq, seconds=_LOOK_BACK_SECONDS)
    rows_a_second = round(sfreq)
    for start in range(0, len(stamps), rows_a_second):
        timeline.extend(stamps[start : start + rows_a_second])
    timeline.finish()
    return timeline.gaps


def _position_among(stamps: Floats, time: float, sfreq: float) -> float | None:
    """Return the fractional index of a time among stamps without a gap, or None if it is outside.

    The lateness is fitted by a line through the medians of its two halves, so that bursts of wrong
    stamps do not move the result.
    """
    nearest = min(bisect.bisect_left(stamps, time), len(stamps) - 1)
    first = max(0, nearest - round(_FIT_SECONDS * sfreq))
    indices = np.arange(first, nearest + 1)
    lateness = stamps[indices] - stamps[nearest] - (indices - nearest) / sfreq

    n_early = len(indices) // 2
    n_late = len(indices) - n_early
    late_median = np.median(lateness[n_early:])
    drift = 0.0  # in seconds a sample
    if n_early > sfreq:  # with less than a second in each half, the slope would be mostly jitter
        early_median = np.median(lateness[:n_early])
        drift = (late_median - early_median) / (len(indices) / 2)
    lateness_at_nearest = late_median + drift * (n_late - 1) / 2

    seconds_a_sample = 1 / sfreq + drift
    position = nearest + (time - stamps[nearest] - lateness_at_nearest) / seconds_a_sample
    return float(position) if -0.5 <= position < len(stamps) else None
