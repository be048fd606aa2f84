"""This module finds the pauses and joins in the formats that MNE reads end to end."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime
from itertools import pairwise
from pathlib import Path

import numpy as np

from liveconn.core.errors import LiveconnError
from liveconn.core.signals import Marker
from liveconn.files.edf_header import EdfHeader

# Those of EEGLAB, of MNE's joined recordings, of BrainVision and of GDF.
_BREAK_LABEL = re.compile(r"((bad|edge)[ _])?boundary|new segment(/.*)?|32766", re.IGNORECASE)
_MARKER_FILE = re.compile(r"^MarkerFile=(.+?)\s*$", re.MULTILINE)
_DATED_SEGMENT = re.compile(r"^Mk\d+=New Segment,[^,]*,(\d+),[^,]*,[^,]*,(\d{20})", re.MULTILINE)
_ROW_ROUNDING = 1e-3
# A shorter time between two dates is no measure of the pause.
_MIN_DATED_SECONDS = 0.1


def break_rows(markers: Iterable[Marker], sfreq: float) -> set[int]:
    """Return the first row after each marker of a break. EEGLAB puts those between two rows."""
    breaks = (marker for marker in markers if _BREAK_LABEL.fullmatch(marker.label))
    return {int(np.floor(marker.time * sfreq + 0.5 + _ROW_ROUNDING)) for marker in breaks}


def edf_pauses(header: EdfHeader, sfreq: float, name: str) -> dict[int, float]:
    """Return the seconds of each pause between the records of an EDF+ file, by the row after it."""
    times = header.record_times()
    rows_a_record = round(header.record_seconds * sfreq)
    half_a_sample = 0.5 / sfreq
    if times is not None:
        lengths = np.diff(times) - header.record_seconds
        if not (lengths < -half_a_sample).any():
            records = np.flatnonzero(lengths > half_a_sample)
            return {int(record + 1) * rows_a_record: float(lengths[record]) for record in records}
    if header.is_discontinuous:
        raise LiveconnError(
            f"{name} is discontinuous, but the times of its records are missing or out of order; "
            "export it again, one file for each stretch."
        )
    return {}


def brainvision_pauses(header_file: Path, sfreq: float) -> dict[int, float]:
    """Return the seconds of each pause that the dates of two segments tell, by the row after it."""
    named = _MARKER_FILE.search(header_file.read_text("latin1"))
    candidates = [header_file.with_suffix(".vmrk")]
    if named:
        candidates.insert(0, header_file.parent / named[1])
    marker_file = next((path for path in candidates if path.is_file()), None)
    if marker_file is None:
        return {}
    segments = []
    for position, date in _DATED_SEGMENT.findall(marker_file.read_text("latin1")):
        with suppress(ValueError):
            segments.append((int(position) - 1, datetime.strptime(date, "%Y%m%d%H%M%S%f")))
    pauses = {}
    for (earlier_row, earlier_date), (row, date) in pairwise(segments):
        seconds = (date - earlier_date).total_seconds() - (row - earlier_row) / sfreq
        if seconds >= _MIN_DATED_SECONDS:
            pauses[row] = seconds
    return pauses
