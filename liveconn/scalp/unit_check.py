"""This module judges by the size of the EEG whether its unit can be right."""

import numpy as np

from liveconn.core.arrays import Floats
from liveconn.core.notes import Notes
from liveconn.core.units import MICROVOLTS_A_VOLT

BLOCK_SECONDS = 0.25
_MIN_JUDGED_SAMPLES = 8
# An amplifier may swing wildly at first, so a mere doubt waits for the median of so many blocks.
_N_BLOCKS_FOR_DOUBT = 20
# These are standard deviations. Another unit is taken only if it gives a convincing one.
_MIN_PLAUSIBLE_MICROVOLTS = 0.2
_MAX_PLAUSIBLE_MICROVOLTS = 5000.0
_MAX_CONVINCING_MICROVOLTS = 500.0


class UnitCheck:
    """Mends a mix-up of volts and microvolts by the first block that varies, and notes any doubt.

    Attributes
    ----------
    scales : ndarray, shape (channels,)
        The microvolts in a value of 1. The EEG comes first.
    """

    def __init__(self, scales: Floats, may_change: bool, notes: Notes) -> None:
        self.scales = scales
        self._may_change = may_change
        self._notes = notes
        self._spreads: list[float] = []

    @property
    def is_settled(self) -> bool:
        """Whether the scales are final."""
        return bool(self._spreads)

    @property
    def is_done(self) -> bool:
        """Whether it needs no more blocks."""
        return len(self._spreads) >= _N_BLOCKS_FOR_DOUBT

    def judge(self, eeg: Floats) -> None:
        """Take the next block of (samples, EEG channels), as the source sent it."""
        spread = self._median_spread(eeg)
        if spread is None:
            return
        if not self.is_settled and self._may_change:
            factor = self._mending_factor(spread)
            self.scales = self.scales * factor
            spread *= factor
        self._spreads.append(spread)
        if self.is_done:
            self.conclude()

    def conclude(self) -> None:
        """Note it if the blocks so far are implausible."""
        if not self._spreads:
            return
        spread = float(np.median(self._spreads))
        if not _is_plausible(spread):
            self._notes.add(
                f"{_doubt(spread)}; amplitudes and rejection rest on that unit, and --unit sets "
                "another."
            )

    def _mending_factor(self, spread: float) -> float:
        if _is_plausible(spread):
            return 1.0
        remedy = "--unit settles it"
        if _is_convincing(spread * MICROVOLTS_A_VOLT):
            self._notes.add(f"{_doubt(spread)}, so the values are taken as volts; {remedy}.")
            return MICROVOLTS_A_VOLT
        claims_volts = self.scales[0] == MICROVOLTS_A_VOLT
        if claims_volts and _is_convincing(spread / MICROVOLTS_A_VOLT):
            self._notes.add(f"{_doubt(spread)}, so the values are taken as microvolts; {remedy}.")
            return 1 / MICROVOLTS_A_VOLT
        return 1.0

    def _median_spread(self, eeg: Floats) -> float | None:
        """Return the median standard deviation in µV of the channels that vary, if any do."""
        eeg = eeg.astype(float)
        with np.errstate(over="ignore", invalid="ignore"):
            # A block may begin with the zeros of an amplifier that is not yet running.
            moves = np.flatnonzero((np.abs(np.diff(eeg, axis=0)) > 0).any(axis=1))
            if not len(moves) or len(eeg) - moves[0] < _MIN_JUDGED_SAMPLES:
                return None
            eeg = eeg[moves[0] + 1 :] if moves[0] else eeg
            spreads = eeg.std(axis=0) * np.abs(self.scales[: eeg.shape[1]])
            varies = np.isfinite(spreads) & (np.ptp(eeg, axis=0) != 0)
        return float(np.median(spreads[varies])) if varies.any() else None


def _doubt(spread: float) -> str:
    return f"The EEG varies by {spread:.2g} µV in the unit given, which is implausible"


def _is_plausible(spread: float) -> bool:
    return _MIN_PLAUSIBLE_MICROVOLTS <= spread <= _MAX_PLAUSIBLE_MICROVOLTS


def _is_convincing(spread: float) -> bool:
    return _MIN_PLAUSIBLE_MICROVOLTS <= spread <= _MAX_CONVINCING_MICROVOLTS
