"""This module reads the markers in the columns of a table."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from liveconn.core.notes import Notes
from liveconn.core.signals import Marker
from liveconn.core.text_cells import number
from liveconn.core.triggers import TriggerDecoder
from liveconn.files.pauses import Pauses
from liveconn.files.text.columns import Columns
from liveconn.files.text.layout import TextLayout
from liveconn.files.text.rows import Piece

_PORT_TITLE = re.compile("trigger|stim|.*hardware", re.IGNORECASE)
# A program that prints every cell as a float writes the code 3 in one of these ways.
_PRINTED_NUMBER = re.compile(r"-?(\d+[.,](0*|\d{4,})|\d[.,]\d+[eE][+-]\d+)")
_CODE = re.compile(r"0|-?[1-9]\d{0,9}")
_WORDS_FOR_NO_MARKER = {"nan", "na", "n/a", "#n/a", "null"}
_RESTING_LABELS = ("", "0", "-1", "none")


class TableMarkers:
    """A reader of all the markers of a table, which must be given its pieces in order."""

    def __init__(
        self, layout: TextLayout, columns: Columns, sfreq: float, pauses: Pauses, notes: Notes
    ) -> None:
        self._columns = columns
        self._sfreq = sfreq
        self._pauses = pauses
        self._readers = {
            column: _MarkerColumn(title, [row[column] for row in layout.first_rows], sfreq, notes)
            for column, title in columns.markers.items()
        }

    def of(self, piece: Piece, is_last: bool) -> tuple[Marker, ...]:
        """Return the markers that are known after a piece, in order of time."""
        found = [(piece.start + row, label) for row, label in piece.events]
        markers = []
        for column, reader in self._readers.items():
            if self._columns.event_times is None:
                found += reader.read(piece.cells[column], piece.start, is_last)
            else:
                markers += self._dated_events(piece, column, self._columns.event_times)
        markers += [Marker(self._pauses.time_of(row), label) for row, label in found]
        return tuple(sorted(markers, key=lambda marker: (marker.time, marker.label)))

    def _dated_events(self, piece: Piece, column: int, date_column: int) -> list[Marker]:
        """Return OpenViBE's events. A cell holds several, with colons between them."""
        duration_column = self._columns.event_durations
        markers = []
        for row, cell in enumerate(piece.cells[column]):
            if not cell.strip():
                continue
            stamp = self._pauses.time_of(piece.start + row)
            dates = piece.cells[date_column][row].split(":")
            durations = piece.cells[duration_column][row].split(":") if duration_column else []
            for index, label in enumerate(cell.split(":")):
                delay = _number_at(dates, index) - piece.times[row]
                marker = Marker(stamp + float(np.nan_to_num(delay)), _label_in(label))
                duration = float(np.nan_to_num(_number_at(durations, index)))
                markers.append(replace(marker, duration=max(0.0, duration)))
        return markers


class _MarkerColumn:
    """One column of labels. A label that fills several rows in a row is one marker.

    A column of a trigger port's codes is decoded as any other trigger channel is.
    """

    def __init__(self, title: str, first_cells: Sequence[str], sfreq: float, notes: Notes) -> None:
        labels = Counter(map(_label_in, first_cells))
        usual = labels.most_common(1)[0][0] if labels else ""
        # Among empty cells a 0 is a marker. Elsewhere it stands for none, as the usual cell does.
        self._no_markers = {""} if usual == "" else {"", "0"}
        if usual.lower() in _RESTING_LABELS:
            self._no_markers.add(usual)
        self._last_label = ""
        self._sfreq = sfreq
        self._port: TriggerDecoder | None = None
        if _PORT_TITLE.match(title) and _CODE.fullmatch(usual):
            self._port = TriggerDecoder(title, sfreq, notes)
            if usual == "0":  # so that a code in the very first row counts
                self._port.decode(np.zeros(1), np.array([-1 / sfreq]))

    def read(self, cells: Sequence[str], start: int, is_last: bool) -> list[tuple[int, str]]:
        """Return the row and the label of each marker. The cells begin at the row `start`."""
        label_of = {cell: _label_in(cell) for cell in set(cells)}
        labels = [label_of[cell] for cell in cells]
        found = []
        if self._port:
            code_of = {label: int(label) for label in label_of.values() if _CODE.fullmatch(label)}
            codes = np.array([code_of.get(label, 0) for label in labels], float)
            triggers = self._port.decode(codes, (start + np.arange(len(codes))) / self._sfreq)
            triggers += self._port.flush() if is_last else []
            found = [(round(each.time * self._sfreq), each.label) for each in triggers]
            labels = ["" if label in code_of else label for label in labels]
        for row, label in enumerate(labels, start):
            if label != self._last_label and label not in self._no_markers:
                found.append((row, label))
            self._last_label = label
        return found


def _label_in(cell: str) -> str:
    """Return the label in a cell, as it was typed."""
    text = cell.strip()
    if text.lower() in _WORDS_FOR_NO_MARKER:
        return ""
    if _PRINTED_NUMBER.fullmatch(text):
        return f"{float(text.replace(',', '.')) + 0.0:.15g}"
    return text


def _number_at(cells: list[str], index: int) -> float:
    value = number(cells[index], has_decimal_comma=True) if index < len(cells) else None
    return math.nan if value is None else value
