"""This module holds a source's sampling rate against its time stamps."""

from collections import deque

import numpy as np

from liveconn.core.arrays import Floats
from liveconn.core.notes import Notes

_WINDOW_SECONDS = 2.0
_N_WINDOWS = 4
_MIN_WINDOWS_AT_END = 2
_PAUSE_SECONDS = 1.0  # a longer step is a pause, and says nothing of the rate
_SAME_RATE_WITHIN = 0.02  # relative; 250 and 256 Hz differ by a little more


class RateCheck:
    """Notes it once if the stamps steadily show another rate than `sfreq`.

    The rate is not changed, because a stream that keeps losing samples has the same stamps.
    """

    def __init__(self, sfreq: float, notes: Notes) -> None:
        self._sfreq = sfreq
        self._notes = notes
        self._n_steps = max(1, round(_WINDOW_SECONDS * sfreq))
        self._stamps: list[Floats] = []
        self._n_stamps = 0
        self._mean_steps: deque[float] = deque(maxlen=_N_WINDOWS)
        self._has_noted = False

    def feed(self, stamps: Floats) -> None:
        """Take the stamps of the next samples."""
        if self._has_noted or not len(stamps):
            return
        self._stamps.append(stamps)
        self._n_stamps += len(stamps)
        if self._n_stamps <= self._n_steps:
            return
        rest = np.concatenate(self._stamps)
        while len(rest) > self._n_steps:
            self._add_window(rest[: self._n_steps + 1])
            rest = rest[self._n_steps :]
        self._stamps = [rest]
        self._n_stamps = len(rest)

    def conclude(self) -> None:
        """Judge a source that has ended, however short it was."""
        if len(self._mean_steps) >= _MIN_WINDOWS_AT_END:
            self._judge()

    def _add_window(self, stamps: Floats) -> None:
        with np.errstate(invalid="ignore", over="ignore"):
            steps = np.diff(stamps)
        steps = steps[np.abs(steps) <= _PAUSE_SECONDS]
        if len(steps) and steps.mean() > 0:
            self._mean_steps.append(float(steps.mean()))
        if len(self._mean_steps) == _N_WINDOWS:
            self._judge()

    def _judge(self) -> None:
        ratios = np.array(self._mean_steps) * self._sfreq
        misfit = abs(ratios.mean() - 1)
        if self._has_noted or misfit <= _SAME_RATE_WITHIN or np.ptp(ratios) > misfit / 2:
            return
        self._has_noted = True
        measured = float(f"{self._sfreq / ratios.mean():.3g}")
        self._notes.add(
            f"The time stamps show {measured:g} samples a second, but the rate is taken as "
            f"{self._sfreq:g} Hz. Unless samples are being lost, every frequency is wrong; give "
            "the true rate with --sfreq."
        )
