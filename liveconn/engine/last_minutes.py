"""The last minutes of EEG as recorded, from which the window can have components fitted."""

from collections import deque
from dataclasses import dataclass

import numpy as np
from scipy import signal

from liveconn.core.arrays import Floats
from liveconn.estimators.filters import RestartingFilter
from liveconn.scalp.layout import Layout

MAX_MINUTES = 5
_KEPT_SFREQ = 250.0  # faster signals are thinned to no less than this
_BAND_HZ = (0.1, 100.0)  # that is kept in thinning
_PIECE_SECONDS = 1.0


@dataclass(frozen=True, eq=False, kw_only=True)
class LastMinutes:
    """Every EEG channel, bad ones too. Successive snapshots share the pieces."""

    layout: Layout
    sfreq: float  # of the pieces
    pieces: tuple[Floats, ...]  # each (samples, channels) in µV, with NaN for a missing sample

    @property
    def seconds(self) -> float:
        """The length of all pieces."""
        return sum(map(len, self.pieces)) / self.sfreq


class MinutesLog:
    """Keeps the last `MAX_MINUTES` of a segment."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._step = max(1, int(layout.sfreq // _KEPT_SFREQ))
        self._filter: RestartingFilter | None = None
        if self._step > 1:
            sections = signal.butter(4, _BAND_HZ, "bandpass", fs=layout.sfreq, output="sos")
            self._filter = RestartingFilter(sections, len(layout.channels))
        self._piece_samples = self._step * round(_PIECE_SECONDS * layout.sfreq / self._step)
        self._pieces: deque[Floats] = deque(maxlen=round(60 * MAX_MINUTES / _PIECE_SECONDS))
        self._newest: list[Floats] = []
        self._n_newest = 0
        self._now = self._gathered()

    def feed(self, raw: Floats) -> None:
        """Take less than a second of (samples, channels) in µV."""
        self._newest.append(raw)
        self._n_newest += len(raw)
        if self._n_newest < self._piece_samples:
            return
        piece, rest = np.split(np.concatenate(self._newest), [self._piece_samples])
        if self._filter:
            piece = self._filter.apply(piece)
        with np.errstate(over="ignore"):
            self._pieces.append(piece[:: self._step].astype(np.float32))
        self._newest = [rest]
        self._n_newest = len(rest)
        self._now = self._gathered()

    def now(self) -> LastMinutes:
        """Return what a snapshot holds."""
        return self._now

    def _gathered(self) -> LastMinutes:
        sfreq = self._layout.sfreq / self._step
        return LastMinutes(layout=self._layout, sfreq=sfreq, pieces=tuple(self._pieces))
