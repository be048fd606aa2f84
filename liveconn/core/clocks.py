"""Puts the EEG and its markers on one clock. Live runs and XDF files share this arithmetic."""

from liveconn.core.arrays import Floats

RESET_SECONDS = 0.25  # drift cannot move an offset this far between two measurements
_SAME_CLOCK_SECONDS = 3e-4  # within the error of measuring a computer's offset from itself


class RunClock:
    """The EEG sender's clock, shifted once to the recording computer's, and again whenever it is reset.

    Adding each new offset to the EEG's stamps would turn the offsets' noise into false gaps, so the drift
    between the clocks is taken out of the markers instead. An offset is what to add to a sender's stamp.
    """

    def __init__(self) -> None:
        self._shift = 0.0
        self._eeg_offset: float | None = None

    @property
    def has_begun(self) -> bool:
        return self._eeg_offset is not None

    def eeg_times(self, stamps: Floats, offset: float) -> Floats:
        offset = _snapped(offset)
        if self._eeg_offset is None or abs(offset - self._eeg_offset) > RESET_SECONDS:
            self._shift = offset
        self._eeg_offset = offset
        return stamps + self._shift

    def marker_time(self, stamp: float, offset: float) -> float:
        return stamp + (_snapped(offset) - (self._eeg_offset or 0.0) + self._shift)


def _snapped(offset: float) -> float:
    return 0.0 if abs(offset) < _SAME_CLOCK_SECONDS else offset
