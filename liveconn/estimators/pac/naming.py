"""Finds the frequencies of the two rhythms behind a patch of significant cells.

MI and its z are ratios, so they are large wherever a band holds any modulated power and little
else. A band far from the fast rhythm can hold one side band and a trace of the rhythm itself, and
then beats deeply. The *swing* of a band's power over the slow cycle, in µV², has no such fault.
Noise adds to the power and not to its swing, which is largest where the band holds the fast rhythm
with both side bands.
"""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from liveconn.core.arrays import Bools, Floats

_PLATEAU_SHARE = 0.5  # of the largest swing


class Patch(NamedTuple):
    """Neighbouring cells that are significant, and the cell that names their coupling."""

    cells: Bools  # (amplitude, phase)
    row: int
    column: int


def clearest_patch(z: Floats, swings: Floats, threshold: float) -> Patch | None:
    """Return the patch around the largest z, or None if no cell passes the threshold.

    Parameters
    ----------
    z, swings : ndarray, shape (amplitude bands, phase bands)
        Each cell's z, and the swing of its power. Both are NaN where there is no cell.
    threshold : float
        The z that a significant cell passes.
    """
    is_significant = z > threshold
    if not is_significant.any():
        return None
    patches, _ = ndimage.label(is_significant, structure=np.ones((3, 3)))
    cells = patches == patches.flat[np.nanargmax(z)]
    within = np.where(cells, swings, 0)
    column = int(within.max(axis=0).argmax())

    # Several bands in a row may hold the whole signal, and the rhythm lies in their middle.
    profile = np.nan_to_num(swings[:, column])
    top = int(within[:, column].argmax())
    floor = _PLATEAU_SHARE * profile[top]
    runs, _ = ndimage.label(profile >= floor)
    weights = np.where(runs == runs[top], profile - floor, 0)
    middle = np.average(np.arange(len(weights)), weights=weights) if weights.any() else top
    rows = np.flatnonzero(cells[:, column])
    row = rows[np.abs(rows - middle).argmin()] if len(rows) else top
    return Patch(cells, row=int(row), column=column)
