"""This module gives a recording the events of a table, such as the events.tsv of BIDS."""

import bisect
import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from liveconn.core.bad_spans import marks_bad_span
from liveconn.core.errors import LiveconnError
from liveconn.core.notes import Notes
from liveconn.core.signals import Chunk, Marker, SourceOptions
from liveconn.core.text import counted
from liveconn.core.text_cells import is_unknown, number, read_small_table
from liveconn.files.source import Source

NO_TABLE = "none"

_UNIT = r"([ _]?[(\[]?(?P<unit>ms|s|secs?|seconds)[)\]]?)?"
_ONSET_TITLE = re.compile(rf"(onset|start|time){_UNIT}")
_DURATION_TITLE = re.compile(rf"(duration|length){_UNIT}")
_LABEL_TITLES = ("trial_type", "label", "description", "condition", "event", "marker", "type")
_VALUE_TITLES = ("value", "code", "trigger")
_MAX_QUOTED_LENGTH = 60
_SAME_EVENT_SAMPLES = 1.5
_MIN_DURATION_SAMPLES = 1.5


class _Seconds(NamedTuple):
    """A column of times."""

    column: int
    unit: float  # in seconds


class _Columns(NamedTuple):
    onset: _Seconds
    duration: _Seconds | None
    label: int
    value: int | None


def read_events(path: Path, notes: Notes) -> list[Marker]:
    """Return a table's events in order, with their times in seconds from the first sample.

    As in MNE-BIDS, a label that comes with several values becomes `label/value`.
    """
    rows = read_small_table(path)
    n_above, columns = _find_columns(rows, path.name)
    header = rows[n_above - 1] if n_above else None
    rows = [row for row in rows[n_above:] if row != header]
    values_of = defaultdict(set)
    for row in rows:
        values_of[_cell(row, columns.label)].add(_cell(row, columns.value))
    events = []
    for row in rows:
        label = _cell(row, columns.label)
        value = _cell(row, columns.value)
        if value and (not label or len(values_of[label]) > 1):
            label = f"{label}/{value}" if label else value
        onset = _seconds(row, columns.onset, path.name)
        duration = _seconds(row, columns.duration, path.name) if columns.duration else 0.0
        if label and math.isfinite(onset):
            events.append(Marker(onset, label, duration if 0 < duration < math.inf else 0.0))
    if len(events) < len(rows):
        n_left_out = counted(len(rows) - len(events), "row")
        notes.add(f"Left out: {n_left_out} of {path.name} without an onset or a label.")
    return sorted(events, key=lambda event: event.time)


def with_events(
    source: Source, events: Sequence[Marker], name: str, options: SourceOptions, notes: Notes
) -> Source:
    """Return a source with a table's events. Each replaces a marker of the file at its time."""
    sample_seconds = 1 / (options.sfreq or source.description.sfreq or 1.0)
    first_stamp = _first_stamp(source) if source.stamp_of is None else 0.0
    placed = [
        Marker(
            source.stamp_of(event.time) if source.stamp_of else first_stamp + event.time,
            event.label,
            event.duration if event.duration >= _MIN_DURATION_SAMPLES * sample_seconds else 0.0,
        )
        for event in events
    ]
    times = [event.time for event in placed]
    notes.add(
        f"{counted(len(events), 'marker')} from {name} replace any of the recording's own at "
        f"the same times; to leave the table out, set --events to {NO_TABLE}."
    )

    def is_replaced(marker: Marker) -> bool:
        tolerance = _SAME_EVENT_SAMPLES * sample_seconds
        start = bisect.bisect_left(times, marker.time - tolerance)
        rivals = placed[start : bisect.bisect_right(times, marker.time + tolerance)]
        if any(rival.label == marker.label for rival in rivals):
            return True
        if marks_bad_span(marker):
            return False
        is_needed = options.is_in_use(marker.label)
        return any(not is_needed or options.is_in_use(rival.label) for rival in rivals)

    def chunks() -> Iterator[Chunk]:
        n_sent = 0
        chunk = None
        for chunk in source.chunks():
            n_due = n_sent
            if len(chunk.stamps):
                n_due = max(n_sent, bisect.bisect(times, chunk.stamps[-1] + sample_seconds / 2))
            markers = [marker for marker in chunk.markers if not is_replaced(marker)]
            markers += placed[n_sent:n_due]
            n_sent = n_due
            yield replace(chunk, markers=tuple(sorted(markers, key=lambda each: each.time)))
        if chunk and n_sent < len(placed):
            notes.add(
                f"{name} has {counted(len(placed) - n_sent, 'event')} after the recording's end; "
                "check that its onsets are seconds from the first sample."
            )
            late = tuple(placed[n_sent:])
            yield Chunk(chunk.description, chunk.samples[:0], chunk.stamps[:0], late)

    has_durations = source.has_durations or any(event.duration for event in placed)
    return replace(source, chunks=chunks, has_durations=has_durations)


def _first_stamp(source: Source) -> float:
    for chunk in source.chunks():
        known = chunk.stamps[np.isfinite(chunk.stamps)]
        if len(known):
            return float(known[0])
    return 0.0


def _find_columns(rows: list[list[str]], file_name: str) -> tuple[int, _Columns]:
    """Return the number of rows above the first event, and what the columns hold."""
    for index, row in enumerate(rows):
        titles = [re.sub("^trial[ -]?type$", "trial_type", cell.lower()) for cell in row]
        onset = _seconds_column(titles, _ONSET_TITLE)
        if onset is None:
            continue
        duration = _seconds_column(titles, _DURATION_TITLE)
        named = [titles.index(each) for each in (*_LABEL_TITLES, *_VALUE_TITLES) if each in titles]
        times = {each.column for each in (onset, duration) if each}
        others = [column for column, title in enumerate(titles) if title and column not in times]
        if not named and len(others) != 1:
            break
        label = named[0] if named else others[0]
        value = titles.index("value") if "value" in titles and titles[label] != "value" else None
        return index + 1, _Columns(onset, duration, label, value)
    is_pair = [len(row) == 2 and _number(row[0]) is not None for row in rows]
    if rows and all(is_pair):
        return 0, _Columns(_Seconds(0, 1.0), duration=None, label=1, value=None)
    raise LiveconnError(
        f"{file_name} does not say which columns hold the events; give it a header with the "
        "titles onset (in seconds) and label."
    )


def _seconds_column(titles: list[str], pattern: re.Pattern[str]) -> _Seconds | None:
    """Return the column that fits. Of several, the one that BIDS names is meant."""
    matches = [(column, pattern.fullmatch(title)) for column, title in enumerate(titles)]
    fitting = [(column, match) for column, match in matches if match]
    if not fitting:
        return None
    column, match = min(fitting, key=lambda each: each[1][1] not in ("onset", "duration"))
    return _Seconds(column, 1e-3 if match["unit"] == "ms" else 1.0)


def _cell(row: list[str], column: int | None) -> str:
    if column is None or column >= len(row) or is_unknown(row[column]):
        return ""
    return row[column]


def _seconds(row: list[str], seconds: _Seconds, file_name: str) -> float:
    value = _number(_cell(row, seconds.column))
    if value is None:
        quoted = " ".join(row)[:_MAX_QUOTED_LENGTH]
        raise LiveconnError(
            f"The row '{quoted}' of {file_name} has no number of seconds; mend or remove it."
        )
    return value * seconds.unit


def _number(cell: str) -> float | None:
    return number(cell, has_decimal_comma=cell.rfind(",") > cell.rfind("."))
