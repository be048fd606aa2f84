"""A table's rate and gaps are found from its column of times, which may be rounded or jittered."""

import re

import numpy as np

from liveconn.core.arrays import Floats
from liveconn.core.errors import LiveconnError
from liveconn.core.limits import MAX_SFREQ, MIN_SFREQ
from liveconn.core.notes import Notes
from liveconn.core.timeline import gaps_in
from liveconn.files.pauses import of_unknown_length

_MILLISECOND = 1e-3
_TIME_UNITS = (1.0, _MILLISECOND, 1e-6, 1e-9)  # in seconds
_TITLE_IN_MILLISECONDS = re.compile(r"[\W_](ms|msec|milliseconds)\W?$")
_MIN_UNIX_TIME = 1e9

# These four are relative differences.
_WHOLE_RATE_WITHIN = 1e-3
_NOTED_RATE_WITHIN = 0.01
_SAME_RATE_WITHIN = 0.05
_SAME_STEP_WITHIN = 0.02

# A step is measured over a span of rows, which is at most this long and this share of the table.
_MAX_SPAN_ROWS = 500
_MIN_SPANS_A_TABLE = 8
# Over shorter spans, jitter does not average out, and steps may differ by more.
_MIN_STEADY_SPAN_ROWS = 100
_JITTER_OF_ONE_STEP = 0.5

# Times that go back by this many steps, and to the first one, have begun again.
_MIN_RESTART_STEPS = 15
# Times are coarse if so many rows share each, as when a spreadsheet has cut them to seconds.
_MIN_ROWS_A_COARSE_TIME = 25


def rate_and_pauses(
    times: Floats,
    *,
    column_title: str,
    stated_sfreq: float | None,
    usual_sfreq: float | None,
    file_name: str,
    notes: Notes,
) -> tuple[float, dict[int, float]]:
    """Return a table's rate in Hz, and the seconds of each of its gaps by the row after it.

    `times` has one value for each row, in an unknown unit, and NaN where it is missing. A
    `stated_sfreq` outranks the times. If they disagree with it, they give no gaps either. A
    `usual_sfreq` holds unless they disagree with it.
    """
    times, restarts = _without_restarts(_interpolated(times))
    breaks = of_unknown_length(restarts, file_name, notes)
    times, resolution = _refined(times)
    step = _typical_step(times)
    unit = _time_unit(times, step, column_title)
    if unit is None:
        sfreq = stated_sfreq or _assumed_rate(usual_sfreq, column_title, file_name, notes)
        return float(sfreq), breaks

    measured_sfreq = 1 / (step * unit)
    sfreq = _rounded_rate(measured_sfreq)
    if stated_sfreq:
        sfreq = float(stated_sfreq)
    elif usual_sfreq and _agree(measured_sfreq, usual_sfreq):
        sfreq = usual_sfreq
    elif resolution:
        notes.add(
            f"The times in {file_name} change only every {resolution * unit:g} s, so its rate of "
            f"{sfreq:.5g} Hz is the number of rows between them; --sfreq settles it."
        )
    if not _agree(measured_sfreq, sfreq) or not MIN_SFREQ <= sfreq <= MAX_SFREQ:
        notes.add(
            f"The times in {file_name} imply {measured_sfreq:.5g} Hz, not {sfreq:g} Hz, "
            "and are ignored."
        )
        return sfreq, breaks
    if abs(measured_sfreq / sfreq - 1) > _NOTED_RATE_WITHIN:
        notes.add(
            f"The times in {file_name} imply {measured_sfreq:.4g} Hz, but {sfreq:g} Hz is used; "
            "--sfreq gives another rate."
        )
    gaps = gaps_in((times - times[0]) * unit, sfreq)
    shortest = resolution * unit / 4  # coarse times cannot show a shorter gap
    return sfreq, {
        gap.sample: gap.duration for gap in gaps if abs(gap.duration) > shortest
    } | breaks


def _agree(measured_sfreq: float, sfreq: float) -> bool:
    return abs(measured_sfreq / sfreq - 1) <= _SAME_RATE_WITHIN


def _assumed_rate(
    usual_sfreq: float | None, column_title: str, file_name: str, notes: Notes
) -> float:
    if usual_sfreq:
        notes.add(
            f"{file_name} gives no rate, so its maker's usual {usual_sfreq:g} Hz is assumed; "
            "--sfreq settles it."
        )
        return usual_sfreq
    if column_title:
        raise LiveconnError(
            f"The column '{column_title}' of {file_name} gives no sampling rate of EEG; check that "
            "every sample was saved, and give the rate with --sfreq."
        )
    raise LiveconnError(f"{file_name} has no time column; give the rate with --sfreq.")


def _without_restarts(times: Floats) -> tuple[Floats, list[int]]:
    """Return times that go on where they began again, as in epochs, and the rows where they did."""
    steps = np.diff(times)
    if not (steps > 0).any():
        return times, []
    usual = np.median(steps[steps > 0])
    is_far_back = (steps <= -_MIN_RESTART_STEPS * usual) & (times[1:] <= times[0] + usual)
    is_restart = is_far_back | ((steps < 0) & (times[1:] == times[0]))
    if not is_restart.any():
        return times, []
    mended = np.where(is_restart, steps[~is_restart].mean(), steps)
    rows = np.flatnonzero(is_restart) + 1
    return times[0] + np.concatenate([[0.0], np.cumsum(mended)]), rows.tolist()


def _refined(times: Floats) -> tuple[Floats, float]:
    """Spread the rows that share a coarse time over it. Also return how coarse it was, or 0."""
    starts = np.flatnonzero(np.diff(times)) + 1
    if len(times) < _MIN_ROWS_A_COARSE_TIME * (len(starts) + 1):
        return times, 0.0
    if len(starts) < 2:
        return times[:0], 0.0  # not one of the times is there with all its rows
    n_rows = np.diff(starts)
    ticks = np.diff(times[starts])
    resolution = float(np.quantile(ticks, 0.5, method="lower"))
    usual_rows = np.quantile(n_rows, 0.5, method="lower")
    is_whole = (ticks <= 1.5 * resolution) & (np.abs(n_rows / usual_rows - 1) <= 0.25)
    if not resolution > 0 or not is_whole.any():
        return times[:0], 0.0
    step = ticks[is_whole].sum() / n_rows[is_whole].sum()
    # Rows count on from the first with their time. At the start and after a gap some of those are
    # missing, so the rest count back from the next time.
    follows_gap = np.append(times[starts[:-1]] - times[starts[:-1] - 1] > 1.5 * resolution, False)
    anchor_of_time = np.append(starts[0], np.where(follows_gap, np.roll(starts, -1), starts))
    rows = np.arange(len(times))
    anchors = anchor_of_time[np.searchsorted(starts, rows, side="right")]
    return times[anchors] + (rows - anchors) * step, resolution


def _interpolated(times: Floats) -> Floats:
    """Return the times with the missing ones filled in, or no times unless most are known."""
    known = np.flatnonzero(np.isfinite(times))
    if len(known) <= len(times) / 2:
        return times[:0]
    return np.asarray(np.interp(np.arange(len(times)), known, times[known]))


def _typical_step(times: Floats) -> float:
    """Return the usual difference between one time and the next, or 0 if there is none.

    It is measured over long spans, so that rounding cancels. Only spans near the median count,
    which leaves out those with a gap.
    """
    if len(times) < 2:
        return 0.0
    span = min(_MAX_SPAN_ROWS, max(1, len(times) // _MIN_SPANS_A_TABLE))
    steps = (times[span:] - times[:-span]) / span
    median = np.quantile(steps, 0.5, method="lower")
    tolerance = _SAME_STEP_WITHIN
    if span < _MIN_STEADY_SPAN_ROWS:
        tolerance = _JITTER_OF_ONE_STEP / span**0.5
    # Times that are rounded so much that some repeat make a span longer or shorter by one tick.
    single_steps = np.diff(times)
    tick = single_steps[single_steps > 0].min(initial=np.inf) if 0 in single_steps else 0.0
    is_typical = np.abs(steps - median) <= max(tolerance * abs(median), 1.01 * tick / span)
    return float(steps[is_typical].mean())


def _time_unit(times: Floats, step: float, column_title: str) -> float | None:
    """Return the seconds in the unit of the times that gives a rate of EEG, if any does."""
    if not step > 0:
        return None
    is_in_milliseconds = bool(_TITLE_IN_MILLISECONDS.search(column_title.lower()))
    may_be_counter = step == 1 and not is_in_milliseconds and times[0] <= _MIN_UNIX_TIME
    if may_be_counter:
        return None
    units = (_MILLISECOND,) if is_in_milliseconds else _TIME_UNITS
    for unit in units:
        if MIN_SFREQ <= 1 / (step * unit) <= MAX_SFREQ:
            return unit
    return None


def _rounded_rate(sfreq: float) -> float:
    whole = float(round(sfreq))
    return whole if abs(whole / sfreq - 1) < _WHOLE_RATE_WITHIN else sfreq
