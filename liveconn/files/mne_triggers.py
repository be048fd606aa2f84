"""This module gets a trigger channel's codes back, whatever unit and gain its file gave them."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from liveconn.core.arrays import Floats, Ints
from liveconn.core.notes import Notes
from liveconn.core.triggers import MAX_CODE, are_whole
from liveconn.core.units import MICROVOLTS_A_VOLT, microvolts_in
from liveconn.files.edf_header import EdfHeader, EdfSignal

_FACTORS_FROM_VOLTS = (1.0, 1e6, 1e3, 1e9)
_MAX_ANALOG_STEP_SHARE = 0.5  # a channel that changes at more of its samples holds no codes
_MAX_FINE_STEP = 0.3  # with coarser steps, values may lie near whole numbers by chance
_MAX_OFFSET_BY_ROUNDING = 100  # in counts; a header has only eight characters for a number
_BIOSEMI_EPOCH_BIT = 1 << 16


@dataclass(frozen=True)
class Levels:
    """A channel that seldom changes, as the rows at which it does and its values from there."""

    rows: Ints
    values: Floats

    @classmethod
    def of(cls, samples: Floats | Ints, rows_a_sample: float = 1.0) -> Self:
        """Return the levels of a channel, which may be slower than the file's rows."""
        starts = np.concatenate([[0], np.flatnonzero(np.diff(samples)) + 1])
        rows = np.round(starts * rows_a_sample).astype(np.int64)
        return cls(rows, samples[starts].astype(float))

    def read(self, start: int, stop: int) -> Floats:
        """Return the values of some rows."""
        return self.values[np.searchsorted(self.rows, np.arange(start, stop), side="right") - 1]

    def biosemi_restarts(self) -> list[int]:
        """Return the rows at which a BioSemi's status says that a new stretch begins."""
        is_high = self.values.astype(np.int64) & _BIOSEMI_EPOCH_BIT > 0
        return [int(row) for row in self.rows[1:][is_high[1:] & ~is_high[:-1]]]


def edf_codes(header: EdfHeader, signal: EdfSignal, n_rows: int, notes: Notes) -> Levels:
    """Return the codes of a signal: its values if those are whole, and else its stored counts."""
    counts = header.counts(signal)
    levels = Levels.of(counts, rows_a_sample=n_rows / len(counts))
    values = levels.values * signal.gain + signal.offset
    step = abs(signal.gain)
    is_status = signal.label.upper() == "STATUS"
    if is_status and signal.unit.lower() == "boolean":  # BioSemi's, whatever its range says
        return levels
    codes = np.round(values)
    if are_whole(values).all():
        return Levels(levels.rows, _unsigned(codes))

    # Some programs cut a value off in storing it, and others round it.
    is_fine = step < _MAX_FINE_STEP
    tolerance = 0.999 * step if is_fine else 0.501 * step
    are_distinct = len(np.unique(codes)) == len(np.unique(values))
    are_near = bool(np.all(np.abs(values - codes) <= tolerance))
    if are_distinct and are_near and (is_fine or (step < 1 and not is_status)):
        if not is_fine:
            notes.add(f"The values of the trigger channel {signal.label} are rounded to its codes.")
        return Levels(levels.rows, _unsigned(codes))
    if len(levels.rows) > _MAX_ANALOG_STEP_SHARE * len(counts):
        return Levels(levels.rows, values)
    notes.add(
        f"The values of the trigger channel {signal.label} are not whole, so the steps in which "
        "they are stored are taken as its codes."
    )
    zero_count = -signal.offset / signal.gain
    codes = levels.values - (round(zero_count) if abs(zero_count) > _MAX_OFFSET_BY_ROUNDING else 0)
    return Levels(levels.rows, _unsigned(codes))


def raw_codes(raw: Any, column: int) -> Levels:
    """Return the codes of a channel of an `mne.io.Raw`, which may have converted them to volts."""
    levels = Levels.of(raw.get_data(picks=[column])[0])
    channel = raw.info["chs"][column]
    factors = [*_FACTORS_FROM_VOLTS, 1 / (channel["cal"] * channel["range"])]
    header_microvolts = microvolts_in(getattr(raw, "_orig_units", {}).get(channel["ch_name"], ""))
    if header_microvolts and raw.get_channel_types([column]) != ["stim"]:
        factors.insert(0, MICROVOLTS_A_VOLT / header_microvolts)
    for factor in factors:
        codes = levels.values * factor
        if are_whole(codes).all() and np.abs(np.round(codes)).max() <= MAX_CODE:
            return Levels(levels.rows, np.round(codes))
    return levels


def _unsigned(codes: Floats) -> Floats:
    """Undo the sign that 16 bits give the codes from 32768 on. A -1 still stands for no event."""
    return np.where((codes < -1) & (codes >= -(MAX_CODE + 1) / 2), codes + MAX_CODE + 1, codes)
