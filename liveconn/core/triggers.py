"""This module turns a trigger channel into markers."""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from liveconn.core.arrays import Bools, Floats, Ints
from liveconn.core.notes import Notes
from liveconn.core.signals import Marker
from liveconn.core.units import MICROVOLTS_A_VOLT

MAX_CODE = 0xFFFF
_UPPER_LINES = 0xFF00
_MAX_EXACT_INTEGER = 2**53  # of a 64-bit float
_RELATIVE_ROUNDING = 3e-7  # a few steps of a 32-bit float
_NO_EVENT = (0, -1)  # several amplifiers send -1 while nothing changes
_BIOSEMI_LABELS = ("STATUS", "TRIG1")

# The lines of a port switch up to this far apart, or one sample, and pass through a few levels.
_SKEW_SECONDS = 0.001
_MAX_PASSING_LEVELS = 2
_MAX_PULSE_SECONDS = 0.25  # a code that lasts longer is held

_SAME_EVENT_SECONDS = 0.01
_MAX_COMPARED_MARKERS = 4096


def are_whole(values: Floats) -> Bools:
    """Return which values are whole numbers, but for the rounding of a 32-bit float."""
    with np.errstate(invalid="ignore"):
        is_near = np.abs(values - np.round(values)) <= _RELATIVE_ROUNDING * np.abs(values)
    return np.asarray(is_near & (np.abs(values) < _MAX_EXACT_INTEGER))


@dataclass
class _Level:
    """A stretch of samples with one code."""

    code: int
    stamp: float  # of its first sample
    n_samples: int


class TriggerDecoder:
    """A decoder of one trigger channel, for which a change to another code is a marker.

    A code is known only once it has outlasted the skew of the port's lines, so a marker may come
    a few samples after its own.
    """

    def __init__(self, label: str, sfreq: float, notes: Notes) -> None:
        self._label = label
        self._notes = notes
        self._skew_samples = max(1, int(_SKEW_SECONDS * sfreq))
        self._steady: _Level | None = None  # the last level that is dealt with
        self._pending: list[_Level] = []
        self._idle_lines = 0  # the bits of inputs that nothing drives
        self._resting_code = 0

    @property
    def pending_stamp(self) -> float:
        """The earliest time for which a marker may still come from the samples so far."""
        return self._pending[0].stamp if self._pending else math.inf

    def decode(self, values: Floats, stamps: Floats) -> list[Marker]:
        """Return the markers in the channel's next values. Both arrays are (samples,)."""
        if not len(values):
            return []
        codes = self._codes_of(np.asarray(values, float))
        starts = [0, *(np.flatnonzero(np.diff(codes)) + 1)]
        markers = []
        for start, stop in zip(starts, [*starts[1:], len(codes)], strict=True):
            markers += self._take(_Level(int(codes[start]), float(stamps[start]), stop - start))
        return markers

    def flush(self) -> list[Marker]:
        """Return the markers of the last few samples, since no more will come."""
        levels = self._pending
        self._pending = []
        return self._settle(levels)

    def _codes_of(self, values: Floats) -> Ints:
        # A program that takes the channel for EEG in microvolts sends its codes in volts.
        with np.errstate(over="ignore"):
            from_volts = values * MICROVOLTS_A_VOLT
        is_in_volts = are_whole(from_volts) & (np.round(np.abs(from_volts)) <= MAX_CODE)
        values = np.where(is_in_volts, from_volts, values)
        is_code = are_whole(values)
        if np.isfinite(values[~is_code]).any():
            self._notes.add(
                f"The trigger channel {self._label} has values that are not whole numbers, and "
                "these give no markers; send the codes as they are."
            )
        codes: Ints = np.round(np.where(is_code, values, 0)).astype(np.int64)
        if self._label.upper() in _BIOSEMI_LABELS:
            codes &= MAX_CODE  # the higher bits report on the amplifier
        return codes

    def _take(self, level: _Level) -> list[Marker]:
        steady = self._steady
        if steady is None:
            self._begin_with(level)
            return []
        latest = self._pending[-1] if self._pending else steady
        if level.code == latest.code:
            latest.n_samples += level.n_samples
        else:
            self._pending.append(level)

        markers = []
        while len(self._pending) > _MAX_PASSING_LEVELS + 1:
            markers += self._settle([self._pending.pop(0)])
        if self._pending and self._pending[-1].n_samples > self._skew_samples:
            self._drop_passing_levels()
            markers += self.flush()
        return markers

    def _begin_with(self, level: _Level) -> None:
        self._steady = level
        has_idle_lines = _UPPER_LINES <= level.code < MAX_CODE
        self._idle_lines = _UPPER_LINES if has_idle_lines else 0
        self._resting_code = level.code & ~self._idle_lines

    def _drop_passing_levels(self) -> None:
        """Drop short levels in which each line is as it was before, or as it is after them."""
        assert self._steady is not None
        *short, after = self._pending
        before = self._steady
        if not short or before.n_samples <= self._skew_samples:
            return
        changing_lines = before.code ^ after.code
        if all((level.code ^ before.code) & ~changing_lines == 0 for level in short):
            after.stamp = short[0].stamp  # the event began when the first line switched
            self._pending = [after]

    def _settle(self, levels: list[_Level]) -> list[Marker]:
        markers = []
        for level in levels:
            code = self._without_idle_lines(level.code)
            if code in _NO_EVENT:
                self._resting_code = 0
            elif self._is_back_at_rest(code, level.stamp):
                self._notes.add(
                    f"The trigger channel {self._label} rests at {code}, so a return to that code "
                    "is no marker."
                )
            else:
                markers.append(Marker(level.stamp, str(code)))
            self._steady = level
        return markers

    def _without_idle_lines(self, code: int) -> int:
        if code & self._idle_lines != self._idle_lines:
            self._idle_lines = 0  # something drives them after all
        if self._idle_lines:
            self._notes.add(
                f"The upper eight lines of the trigger channel {self._label} stay high, so they "
                "are left out of its codes."
            )
        return code & ~self._idle_lines

    def _is_back_at_rest(self, code: int, stamp: float) -> bool:
        """Return whether a port that was never at 0 ends a pulse, or has all lines high again."""
        assert self._steady is not None
        ends_pulse = stamp - self._steady.stamp <= _MAX_PULSE_SECONDS
        return code == self._resting_code and (ends_pulse or code in (0xFF, MAX_CODE))


class TriggerMerger:
    """The markers of trigger channels, joined with those of marker streams.

    Some amplifiers send each trigger as a marker too. The trigger is the one that is kept, so a
    marker waits until the samples have passed its time.
    """

    def __init__(self, labels_by_column: dict[int, str], sfreq: float, notes: Notes) -> None:
        self._decoders = {
            column: TriggerDecoder(label, sfreq, notes)
            for column, label in labels_by_column.items()
        }
        self._recent_triggers: deque[Marker] = deque(maxlen=_MAX_COMPARED_MARKERS)
        self._waiting: list[Marker] = []
        self._last_stamp = -math.inf

    def merge(
        self, samples: Floats, stamps: Floats, markers: Sequence[Marker]
    ) -> tuple[Marker, ...]:
        """Return the triggers in the samples and the markers that are due, in order of time."""
        triggers = []
        for column, decoder in self._decoders.items():
            triggers += decoder.decode(samples[:, column], stamps)
        if len(stamps):
            self._last_stamp = stamps[-1]
        self._waiting.extend(markers)
        undecided = (decoder.pending_stamp for decoder in self._decoders.values())
        horizon = min(self._last_stamp, *undecided) - _SAME_EVENT_SECONDS
        if len(self._waiting) > _MAX_COMPARED_MARKERS:
            horizon = math.inf
        return self._joined(triggers, horizon)

    def flush(self) -> tuple[Marker, ...]:
        """Return the last triggers, and the waiting markers that repeat no trigger."""
        triggers = [marker for decoder in self._decoders.values() for marker in decoder.flush()]
        return self._joined(triggers, math.inf)

    def _joined(self, triggers: list[Marker], horizon: float) -> tuple[Marker, ...]:
        self._recent_triggers.extend(triggers)
        merged = triggers + self._release_until(horizon)
        return tuple(sorted(merged, key=lambda marker: marker.time))

    def _release_until(self, horizon: float) -> list[Marker]:
        due = []
        still_waiting = []
        for marker in self._waiting:
            # A span that is marked bad must be known before its samples, and repeats no trigger.
            is_span = marker.duration > 0 and not marker.label.isdigit()
            if marker.time <= horizon or is_span:
                due.append(marker)
            else:
                still_waiting.append(marker)
        self._waiting = still_waiting
        if not due:
            return []
        triggered = {(trigger.label, _time_bin(trigger)) for trigger in self._recent_triggers}
        released = []
        for marker in due:
            nearby = {(marker.label, _time_bin(marker) + step) for step in (-1, 0, 1)}
            if nearby.isdisjoint(triggered):
                released.append(marker)
        return released


def _time_bin(marker: Marker) -> int:
    return round(marker.time / _SAME_EVENT_SECONDS)
