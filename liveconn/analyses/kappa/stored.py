"""A run's responses to rhythmic stimulation, as they are read from its output folder."""

import math
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from liveconn.analyses.kappa.driving import channel_by_side
from liveconn.analyses.kappa.settings import DEFAULT_WINDOW_SECONDS
from liveconn.estimators.kappa.statistics import ALPHA, windows_for_a_verdict
from liveconn.output.group import StoredRun

_MAX_HARMONICS = 10  # stimuli without a rate are tested at more frequencies than this


class StoredResponse(NamedTuple):
    """One person's response in one rhythmic condition."""

    condition: str
    rate_hz: float
    responds: bool | None  # None if the windows were too few to tell
    n_windows: int
    window_seconds: float
    kappa2_left: float
    kappa2_right: float


def read_responses(run: StoredRun) -> tuple[int, list[StoredResponse]]:
    """Return the part that has the most windows, and its rhythmic conditions."""
    entries = run.summary["responses"]
    n_windows: dict[int, int] = defaultdict(int)
    for entry in entries:
        n_windows[entry["part"]] += entry["n_windows"]
    part = max(n_windows, key=lambda number: n_windows[number])

    # The table lists the conditions in the summary's order, but spells them in printable letters.
    rows_by_condition = defaultdict(list)
    for row in run.rows("kappa.csv", part):
        rows_by_condition[row["condition"]].append(row)
    own_entries = [entry for entry in entries if entry["part"] == part]
    # The first release's summary has one length of window for the whole run.
    window_seconds = run.settings_in(part).window or DEFAULT_WINDOW_SECONDS
    responses = [
        _response(entry, rows, entry.get("window_s", window_seconds))
        for entry, rows in zip(own_entries, rows_by_condition.values(), strict=True)
        if entry.get("has_rate", len({row["frequency_hz"] for row in rows}) <= _MAX_HARMONICS)
    ]
    return part, responses


def _response(
    entry: dict[str, Any], rows: list[dict[str, str]], window_seconds: float
) -> StoredResponse:
    at_fundamental = {row["channel"]: row for row in reversed(rows)}  # which comes first
    n_usable = int(np.median([int(row["n_windows"]) for row in at_fundamental.values()]))
    had_enough = n_usable >= windows_for_a_verdict(math.log(len(rows) / ALPHA))
    responds = entry["detected_after_s"] is not None
    kappa2 = {
        side: float(at_fundamental[channel]["kappa2"] or "nan")
        for side, channel in channel_by_side(list(at_fundamental)).items()
    }
    return StoredResponse(
        condition=entry["condition"],
        rate_hz=entry["frequency_hz"],
        responds=responds if entry.get("has_verdict", responds or had_enough) else None,
        n_windows=n_usable,
        window_seconds=window_seconds,
        kappa2_left=kappa2.get("left", math.nan),
        kappa2_right=kappa2.get("right", math.nan),
    )
