"""This module reads the rows of a table, a piece at a time."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import datetime
from itertools import compress, islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from liveconn.core.arrays import Floats
from liveconn.core.errors import LiveconnError
from liveconn.core.notes import Notes
from liveconn.core.text import counted
from liveconn.core.text_cells import cells_of, is_blank, is_row_of_empty_cells, is_unknown, number
from liveconn.files.text.columns import Columns
from liveconn.files.text.layout import TextLayout

_CELLS_A_PIECE = 200_000
_MAX_QUOTED_LENGTH = 40
# Dates count from here, since a nearer origin than 1970 keeps more digits of a second.
_DATE_ORIGIN = datetime(2000, 1, 1)
_DATE_FOR_TIMES_OF_DAY = "2000-01-02"


class _Row(NamedTuple):
    line_number: int  # from 1
    cells: list[str]


class Piece(NamedTuple):
    """Consecutive rows of samples."""

    start: int  # the number of samples before it
    samples: Floats  # (rows, channels)
    times: Floats  # (rows,), in the file's own unit; NaN where it has none
    cells: list[Sequence[str]]  # by column
    events: list[tuple[int, str]]  # from rows of their own: the row that follows, and the label


class Table:
    """The rows of a text file whose columns are known."""

    def __init__(self, path: Path, layout: TextLayout, columns: Columns, notes: Notes) -> None:
        self._path = path
        self._layout = layout
        self._columns = columns
        self._notes = notes
        # With times, a row that was lost shows as a gap, and one that a spreadsheet added does not.
        self._counts_empty_rows = columns.time is None and not layout.is_double_spaced
        # Some boards add their motion to a few of the rows.
        self._allows_more_cells = layout.maker.name == "OpenBCI" and not layout.titles

    def pieces(self) -> Iterator[Piece]:
        """Read the file from its start."""
        all_rows = self._rows()
        rows_a_piece = max(1, _CELLS_A_PIECE // self._layout.n_columns)
        start = 0
        while rows := list(islice(all_rows, rows_a_piece)):
            rows, events = self._without_event_rows(rows)
            by_column: list[Sequence[str]] = list(zip(*(row.cells for row in rows), strict=False))
            by_column = by_column or [()] * self._layout.n_columns
            signals = [self._numbers(by_column, column, rows) for column in self._columns.signals]
            times = self._times(by_column, rows)
            yield Piece(start, np.column_stack(signals), times, by_column, events)
            start += len(rows)

    def _rows(self) -> Iterator[_Row]:
        """Yield the rows of samples, padded to the full width. Only the last may be incomplete."""
        layout = self._layout
        incomplete_line_number = None
        n_empty = 0
        n_missing = 0
        with self._path.open(encoding=layout.encoding, errors="replace") as file:
            lines = islice(file, layout.first_line, None)
            for line_number, line in enumerate(lines, start=layout.first_line + 1):
                if is_blank(line):
                    if self._counts_empty_rows and is_row_of_empty_cells(line, layout.delimiter):
                        n_empty += 1
                    continue
                if incomplete_line_number is not None:
                    raise self._width_error(incomplete_line_number)
                cells = cells_of(line, layout.delimiter)
                has_more = any(cell.strip() for cell in cells[layout.n_columns :])
                if has_more and not self._allows_more_cells:
                    raise self._width_error(line_number)
                if len(cells) <= self._columns.strict[-1]:
                    incomplete_line_number = line_number
                elif not self._repeats_header(cells):
                    yield from [_Row(line_number, [""] * layout.n_columns)] * n_empty
                    n_missing += n_empty
                    yield _Row(line_number, cells + [""] * (layout.n_columns - len(cells)))
                n_empty = 0
        if incomplete_line_number is not None:
            self._notes.add(f"The last line of {self._path.name} is incomplete and is left out.")
        if n_missing:
            self._notes.add(
                f"{self._path.name} has {counted(n_missing, 'empty row')} among its samples. Each "
                "counts as a missing sample; remove those that are none."
            )

    def _without_event_rows(self, rows: list[_Row]) -> tuple[list[_Row], list[tuple[int, str]]]:
        """Take out the rows that hold a time and an event's name, but no sample."""
        columns = self._columns
        if columns.time is None or not columns.markers:
            return rows, []
        kept: list[_Row] = []
        events = []
        for row in rows:
            # In a run of lost samples, a row with a marker is one of them.
            if self._lacks_sample(row) and not (kept and self._lacks_sample(kept[-1])):
                cells = [row.cells[column].strip() for column in columns.markers]
                labels = [cell for cell in cells if number(cell, has_decimal_comma=True) is None]
                events += [(len(kept), label) for label in labels]
                if labels:
                    continue
            kept.append(row)
        return kept, events

    def _lacks_sample(self, row: _Row) -> bool:
        return not any(row.cells[column].strip() for column in self._columns.strict)

    def _repeats_header(self, cells: list[str]) -> bool:
        """Return whether a row is the header again, as in files that were joined end to end."""
        titles = self._layout.titles
        if not titles or not titles[0] or cells[0].strip() != titles[0]:
            return False
        return not titles[0].isdigit()

    def _width_error(self, line_number: int) -> LiveconnError:
        return LiveconnError(
            f"Line {line_number} of {self._path.name} does not have "
            f"{self._layout.n_columns} columns; mend or remove it."
        )

    def _numbers(self, by_column: list[Sequence[str]], column: int, rows: list[_Row]) -> Floats:
        cells = by_column[column]
        has_decimal_comma = self._layout.has_decimal_comma
        if not has_decimal_comma:
            # Most files hold only plain numbers, which this reads several times as fast.
            with suppress(ValueError):
                return np.array(list(map(float, cells)))
        values = [number(cell, has_decimal_comma) if cell else math.nan for cell in cells]
        if None in values and (column in self._columns.strict or column == self._columns.time):
            raise self._cell_error(rows[values.index(None)], column, wanted="a number")
        return np.array(values, float)

    def _times(self, by_column: list[Sequence[str]], rows: list[_Row]) -> Floats:
        column = self._columns.time
        if column is None:
            return np.full(len(rows), np.nan)
        if self._layout.is_numeric[column]:
            return self._numbers(by_column, column, rows)
        seconds = np.array([_seconds_of_date(cell) for cell in by_column[column]])
        # Among good dates, such a row is no sample, but perhaps a spreadsheet's total.
        if np.isfinite(seconds).any():
            for row in compress(rows, np.isnan(seconds)):
                if not is_unknown(row.cells[column]):
                    raise self._cell_error(row, column, wanted="a time")
        return seconds

    def _cell_error(self, row: _Row, column: int, wanted: str) -> LiveconnError:
        quoted = row.cells[column].strip()[:_MAX_QUOTED_LENGTH]
        return LiveconnError(
            f"Line {row.line_number} of {self._path.name} has '{quoted}' where {wanted} should be; "
            "mend or remove it."
        )


def _seconds_of_date(cell: str) -> float:
    """Return a date with a time, or a time of day, in seconds. Other text gives NaN."""
    text = cell.strip()
    for date_and_time in (text, f"{_DATE_FOR_TIMES_OF_DAY} {text}"):
        with suppress(ValueError):
            moment = datetime.fromisoformat(date_and_time).replace(tzinfo=None)
            return (moment - _DATE_ORIGIN).total_seconds()
    return math.nan
