"""Pairs of wide bands, such as theta-gamma. Each stands for the mean of its cells."""

from typing import NamedTuple

import numpy as np

from liveconn.core.arrays import Bools, Floats, Ints
from liveconn.core.bands import Band

_DELTA = Band("delta", 2, 4)
_THETA = Band("theta", 4, 8)
_BETA = Band("beta", 13, 30)
_GAMMA = Band("gamma", 30, 100)
_PAIRS = ((_DELTA, _BETA), (_DELTA, _GAMMA), (_THETA, _BETA), (_THETA, _GAMMA), (_BETA, _GAMMA))


class BandPair(NamedTuple):
    """A band of slow rhythms and one of fast rhythms, with the indices of their cells."""

    phase: Band
    amplitude: Band
    cells: Ints

    @property
    def name(self) -> str:
        """Such as "theta-gamma"."""
        return f"{self.phase.name}-{self.amplitude.name}"


def band_pairs(centres: Floats) -> list[BandPair]:
    """Return the pairs that have any cell, given each cell's two centres in Hz as (cells, 2)."""
    phase_hz, amplitude_hz = centres.T
    pairs = []
    for phase, amplitude in _PAIRS:
        cells = np.flatnonzero(_is_within(phase_hz, phase) & _is_within(amplitude_hz, amplitude))
        if len(cells):
            pairs.append(BandPair(phase, amplitude, cells))
    return pairs


def _is_within(freqs: Floats, band: Band) -> Bools:
    """A centre on the edge between two bands belongs to the upper one."""
    is_below_top = freqs <= band.high if band is _GAMMA else freqs < band.high
    return np.asarray((freqs >= band.low) & is_below_top)
