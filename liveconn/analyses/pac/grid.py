"""The arrangement of a comodulogram's cells as a picture."""

import numpy as np

from liveconn.core.arrays import Bools, Floats
from liveconn.estimators.pac.band_pairs import band_pairs
from liveconn.estimators.pac.filters import AMPLITUDE_STEP_HZ, PHASE_STEP_HZ

_CENTRE_DECIMALS = 6  # centres that differ only by rounding belong to one row or column


class Grid:
    """Cells in columns of phase frequency and rows of amplitude frequency.

    Attributes
    ----------
    centres : ndarray, shape (cells, 2)
        Each cell's phase and amplitude frequency in Hz.
    phase_hz, amplitude_hz
        The frequencies of the columns and of the rows.
    band_pairs
        The pairs of wide bands that have any cell.
    """

    def __init__(self, centres: Floats) -> None:
        self.centres = centres.round(_CENTRE_DECIMALS)
        self.phase_hz, self._columns = np.unique(self.centres[:, 0], return_inverse=True)
        self.amplitude_hz, self._rows = np.unique(self.centres[:, 1], return_inverse=True)
        self.band_pairs = band_pairs(self.centres)

    @property
    def phase_extent(self) -> tuple[float, float]:
        """The picture's left and right edge in Hz."""
        return _extent(self.phase_hz, PHASE_STEP_HZ)

    @property
    def amplitude_extent(self) -> tuple[float, float]:
        """The picture's lower and upper edge in Hz."""
        return _extent(self.amplitude_hz, AMPLITUDE_STEP_HZ)

    def image(self, values: Floats) -> Floats:
        """Arrange one value for each cell as (amplitude, phase), with NaN where no cell is."""
        image = np.full((len(self.amplitude_hz), len(self.phase_hz)), np.nan)
        image[self._rows, self._columns] = values
        return image

    def cells_of(self, is_chosen: Bools) -> Bools:
        """Turn a mask of the picture, (amplitude, phase), into one of the cells."""
        return np.asarray(is_chosen[self._rows, self._columns])

    def cell_at(self, row: int, column: int) -> int:
        """Return the index of the cell at a place in the picture."""
        return int(((self._rows == row) & (self._columns == column)).argmax())

    def label(self, cell: int) -> str:
        """Return a cell's name, such as 7 Hz × 40 Hz."""
        phase_hz, amplitude_hz = self.centres[cell]
        return f"{phase_hz:g} Hz × {amplitude_hz:g} Hz"

    def reach(self, is_chosen: Bools) -> str:
        """Return the frequencies that some cells span, such as 5–9 Hz × 30–55 Hz."""
        phase_hz, amplitude_hz = self.centres[is_chosen].T
        return f"{_span(phase_hz)} Hz × {_span(amplitude_hz)} Hz"


def _extent(centres: Floats, step: float) -> tuple[float, float]:
    return centres[0] - step / 2, centres[-1] + step / 2


def _span(freqs: Floats) -> str:
    low = freqs.min()
    high = freqs.max()
    return f"{low:g}" if low == high else f"{low:g}–{high:g}"
