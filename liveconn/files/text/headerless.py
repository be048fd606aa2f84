"""This module makes up the titles of a table that has no header."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from liveconn.core.arrays import Floats
from liveconn.core.decoding import read_text
from liveconn.core.errors import LiveconnError
from liveconn.core.makers import BOARDS, NEUROELECTRICS_CHANNELS, Board
from liveconn.core.notes import Notes
from liveconn.core.text import listed
from liveconn.files.text.layout import TextLayout
from liveconn.files.text.preamble import stated_rate

_UNUSED = "not used"
_MIN_UNIX_TIME = 1e9
_MIN_ROWS_TO_JUDGE = 8
_MIN_SHARE_OF_STEPS = 0.9  # a counter wraps, and may skip
_MAX_COUNTER_STEP = 2  # a board that halves its rate counts in twos
_MAX_FURTHER_EASY_COLUMNS = 4  # for motion and an external input
_INFO_CHANNEL = re.compile(r"^\s*Channel \d+:[ \t]*(.*?)\s*$", re.MULTILINE | re.IGNORECASE)
_INFO_RATE = re.compile(r"EEG sampling rate.*", re.IGNORECASE)


class MadeUpHeader(NamedTuple):
    """The titles of a table's columns, and what else its kind tells."""

    titles: list[str]
    unit: str = ""
    sfreq: float | None = None  # in Hz, unless the times say otherwise


def made_up_header(path: Path, layout: TextLayout, notes: Notes) -> MadeUpHeader:
    """Return titles for the columns, from the kind of file or from their first numbers."""
    numbers = layout.first_numbers
    if path.suffix.lower() == ".easy":
        return _neuroelectrics(path, layout.n_columns, notes)
    if layout.maker.name == "OpenBCI":
        n_eeg = _n_openbci_channels(layout)
        eeg = [f"EXG Channel {index}" for index in range(n_eeg)]
        return MadeUpHeader([_UNUSED, *eeg, *[_UNUSED] * layout.n_columns][: layout.n_columns])
    for board in BOARDS:
        if _is_of(board, numbers):
            notes.add(
                f"{path.name} has no header, and is read as the table of the board {board.name}, "
                f"with {len(board.eeg)} channels of EEG beside a counter and other columns."
            )
            return MadeUpHeader(_titles_of(board), unit="uV", sfreq=board.sfreq)
    return MadeUpHeader(_titles_by_looks(path, numbers, notes))


def _neuroelectrics(path: Path, n_columns: int, notes: Notes) -> MadeUpHeader:
    """An .easy file ends its rows with a trigger and the time. Its .info file has the names."""
    info_file = path.with_suffix(".info")
    info = read_text(info_file) if info_file.is_file() else ""
    names = _INFO_CHANNEL.findall(info)
    n_signals = n_columns - 2
    if not names:
        notes.add(f"The names of the channels are unknown, since {info_file.name} gives none.")
        n_eeg = max((n for n in NEUROELECTRICS_CHANNELS if n <= n_signals), default=n_signals)
        names = [f"Ch{index + 1}" for index in range(n_eeg)]
    if not 0 <= n_signals - len(names) <= _MAX_FURTHER_EASY_COLUMNS or not names:
        raise LiveconnError(
            f"{path.name} has {n_columns} columns, which do not fit {len(names)} channels with a "
            f"trigger and a time; put the recording's own {info_file.name} beside it."
        )
    rate_line = _INFO_RATE.search(info)
    titles = [*names, *[_UNUSED] * (n_signals - len(names)), "marker", "timestamp"]
    return MadeUpHeader(titles, unit="nV", sfreq=stated_rate(rate_line[0]) if rate_line else None)


def _n_openbci_channels(layout: TextLayout) -> int:
    """Old OpenBCI files have a counter, the EEG, and then perhaps motion and time."""
    stated = re.search(r"channels\W+(\d+)", layout.preamble, re.IGNORECASE)
    if stated:
        return int(stated[1])
    if layout.n_columns > 16:
        return 16  # a Cyton with a Daisy
    ends_in_time = not layout.is_numeric[-1] or _is_unix_time(layout.first_numbers[:, -1])
    if layout.n_columns > 9 or (layout.n_columns == 9 and not ends_in_time):
        return 8  # a Cyton
    return 4  # a Ganglion


def _is_of(board: Board, numbers: Floats) -> bool:
    if numbers.shape[1] != board.n_columns or not _counts(numbers[:, board.counter]):
        return False
    return board.time is None or _is_unix_time(numbers[:, board.time])


def _titles_of(board: Board) -> list[str]:
    titles = [_UNUSED] * board.n_columns
    for number, column in enumerate(board.eeg, start=1):
        titles[column] = f"Ch{number}"
    if board.time is not None:
        titles[board.time] = "timestamp"
    if board.marker is not None:
        titles[board.marker] = "marker"
    return titles


def _titles_by_looks(path: Path, numbers: Floats, notes: Notes) -> list[str]:
    """Number the columns, apart from those that count or tell the time."""
    titles = []
    findings = []
    for column, values in enumerate(numbers.T):
        title = f"Ch{column + 1}"
        if _is_unix_time(values) or (_rises_steadily(values) and not _counts(values)):
            title = "timestamp"
            findings.append(f"column {column + 1} as the time")
        elif _counts(values):
            title = "counter"
            findings.append(f"column {column + 1} as a counter")
        titles.append(title)
    if len(findings) == len(titles):
        return [f"Ch{column + 1}" for column in range(len(titles))]
    if findings:
        notes.add(
            f"{path.name} has no header, so liveconn takes {listed(findings)}; a row of titles "
            "settles it."
        )
    return titles


def _steps(values: Floats) -> Floats:
    known = values[np.isfinite(values)]
    return np.diff(known) if len(known) >= _MIN_ROWS_TO_JUDGE else np.array([np.nan])


def _counts(values: Floats) -> bool:
    steps = _steps(values)
    # A Ganglion gives two samples the same count.
    is_counting = np.isin(steps, range(_MAX_COUNTER_STEP + 1))
    return bool(is_counting.mean() >= _MIN_SHARE_OF_STEPS and np.mean(steps > 0) >= 0.4)


def _rises_steadily(values: Floats) -> bool:
    steps = _steps(values)
    usual = np.median(steps)
    return bool((steps > 0).all() and np.mean(np.abs(steps - usual) <= usual / 3) >= 0.99)


def _is_unix_time(values: Floats) -> bool:
    known = values[np.isfinite(values)]
    return bool(len(known) and known.min() > _MIN_UNIX_TIME and np.ptp(known) < 1e-3 * known.min())
