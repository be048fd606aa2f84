"""Pauses turn the rows of a file, which lie end to end, into time stamps with gaps."""

from collections.abc import Iterable, Mapping

import numpy as np

from liveconn.core.arrays import Floats
from liveconn.core.notes import Notes
from liveconn.core.text import counted

UNKNOWN_SECONDS = 2.0  # longer than the pause after which the pipeline's filters start afresh


class Pauses:
    """The seconds that passed before some rows, besides the step from one sample to the next."""

    def __init__(self, sfreq: float, seconds_by_row: Mapping[int, float]) -> None:
        self._sfreq = sfreq
        self._rows = np.array(sorted(seconds_by_row))
        lengths = [seconds_by_row[row] for row in sorted(seconds_by_row)]
        self._seconds_passed = np.cumsum([0.0, *lengths])  # by the number of pauses

    def times_of(self, rows: Floats) -> Floats:
        """Return the stamps of rows, which may be fractional. The first row has the stamp 0."""
        # A marker that rounds to the first row after a pause belongs after the pause.
        n_before = np.searchsorted(self._rows, rows + 0.5, side="right")
        return np.asarray(rows / self._sfreq + self._seconds_passed[n_before])

    def time_of(self, row: float) -> float:
        """Return the stamp of one row."""
        return float(self.times_of(np.array([row]))[0])


def of_unknown_length(rows: Iterable[int], name: str, notes: Notes) -> dict[int, float]:
    """Return a pause before each of the rows, and note the length that is assumed."""
    pauses = dict.fromkeys(rows, UNKNOWN_SECONDS)
    if pauses:
        notes.add(
            f"{name} has {counted(len(pauses), 'break')} of unknown length, each of which counts "
            f"as a gap of {UNKNOWN_SECONDS:g} s."
        )
    return pauses
