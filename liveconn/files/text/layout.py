"""This module finds the table in a text file: its delimiter, decimal mark, header and first row."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from liveconn.core.arrays import Floats
from liveconn.core.decoding import encoding_of
from liveconn.core.errors import LiveconnError
from liveconn.core.makers import Maker, maker_of
from liveconn.core.text_cells import DELIMITERS, cells_of, is_blank, number
from liveconn.core.units import microvolts_in
from liveconn.files.text.preamble import stated_titles

_HEAD_BYTES = 1_000_000
_HEAD_LINES = 400
_LINES_TO_JUDGE_DELIMITER = 50
_NUMBER_WITH_MARK = re.compile(r"[-+−\d., \u00a0\u202f']*(?P<last_mark>[.,])[\deE+-]+")
_GROUPED_BY_SPACES = re.compile(r"\d[ \u00a0\u202f]\d{3}")
# A cell such as "Sample Rate = 250" or "Device:" begins a setting, not a header.
_SETTING = re.compile(r"[=:]( |$)")
MARKER_TITLE = re.compile(r"marker|trigger|event|stim|annotation|label", re.IGNORECASE)


@dataclass(frozen=True, kw_only=True)
class TextLayout:
    """How to read the table in a text file."""

    encoding: str
    delimiter: str
    has_decimal_comma: bool
    first_line: int  # the index of the first line of numbers
    preamble: str  # all text before that line
    maker: Maker
    titles: tuple[str, ...]  # one for each column; empty without a header
    is_numeric: tuple[bool, ...]  # one for each column
    usual_width: int  # the cells in most rows; only a row with a marker may have more
    first_rows: list[list[str]]  # with a cell for each column
    is_double_spaced: bool  # whether an empty row follows each row

    @property
    def n_columns(self) -> int:
        """The number of cells in a whole row."""
        return len(self.is_numeric)

    @cached_property
    def is_empty(self) -> tuple[bool, ...]:
        """For each column, whether the first rows give it too few numbers to tell, and no text."""
        return tuple(
            not numeric and _count_numbers(cells, self.has_decimal_comma) == len(cells)
            for numeric, *cells in zip(self.is_numeric, *self.first_rows, strict=True)
        )

    @cached_property
    def first_numbers(self) -> Floats:
        """The first rows as (rows, columns), with NaN for all that is no number."""
        rows = [[number(cell, self.has_decimal_comma) for cell in row] for row in self.first_rows]
        return np.array(rows, float).reshape(-1, self.n_columns)


class _Dialect(NamedTuple):
    """A delimiter, and what comes of cutting some lines at it."""

    delimiter: str
    has_decimal_comma: bool
    share_of_numbers: float  # rounded, so that the number of cells decides a near tie
    n_cells: int


def find_layout(path: Path) -> TextLayout:
    """Return the layout of a file, judged by its first lines."""
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
    encoding = encoding_of(head)
    lines = re.split(r"\r\n|\r|\n", head.decode(encoding, "replace"))
    if len(head) == _HEAD_BYTES:
        lines.pop()  # it may be cut off
    lines = lines[:_HEAD_LINES]

    # The second half of the lines is most likely past any titles.
    filled_lines = [line for line in lines if not is_blank(line)]
    body = filled_lines[len(filled_lines) // 2 :]
    dialects = [_dialect(body, delimiter) for delimiter in DELIMITERS]
    if any(_GROUPED_BY_SPACES.search(line) and "\t" in line for line in body):
        dialects = [each for each in dialects if each.delimiter != " "]
    dialect = max(dialects, key=lambda dialect: (dialect.share_of_numbers, dialect.n_cells))
    is_numeric = _numeric_columns(body, dialect)
    if not any(is_numeric) or "\0" in "".join(body):
        raise LiveconnError(
            f"{path.name} holds no table of numbers; "
            "give one row a sample and one column a channel."
        )

    first_line = _first_line_of_numbers(lines, dialect, _dense_columns(body, dialect, is_numeric))
    preamble = "\n".join(lines[:first_line])
    maker = maker_of(preamble)
    titles = _titles(lines[:first_line], dialect.delimiter, is_numeric, maker, path.name)
    if not titles and all(line.endswith(dialect.delimiter) for line in body):
        # A delimiter at the end of every row begins no further column.
        is_numeric = is_numeric if is_numeric[-1] else is_numeric[:-1]
    n_columns = max(len(is_numeric), len(titles))
    are_filled = [not is_blank(line) for line in lines[first_line:]]
    rows = [cells_of(line, dialect.delimiter) for line in compress(lines[first_line:], are_filled)]
    return TextLayout(
        encoding=encoding,
        delimiter=dialect.delimiter,
        has_decimal_comma=dialect.has_decimal_comma,
        first_line=first_line,
        preamble=preamble,
        maker=maker,
        titles=titles,
        is_numeric=is_numeric + (False,) * (n_columns - len(is_numeric)),
        usual_width=len(is_numeric),
        first_rows=[(row + [""] * n_columns)[:n_columns] for row in rows],
        is_double_spaced=not any(a and b for a, b in pairwise(are_filled)),
    )


def _dialect(lines: list[str], delimiter: str) -> _Dialect:
    cells = []
    for line in lines[:_LINES_TO_JUDGE_DELIMITER]:
        cells += _filled(cells_of(line, delimiter))
    matches = [_NUMBER_WITH_MARK.fullmatch(cell) for cell in cells]
    last_marks = Counter(match["last_mark"] for match in matches if match)
    has_decimal_comma = last_marks[","] > last_marks["."]
    share_of_numbers = _count_numbers(cells, has_decimal_comma) / max(1, len(cells))
    return _Dialect(
        delimiter=delimiter,
        has_decimal_comma=has_decimal_comma,
        share_of_numbers=round(share_of_numbers, 2),
        n_cells=len(cells),
    )


def _numeric_columns(lines: list[str], dialect: _Dialect) -> tuple[bool, ...]:
    """Return for each column whether most of its filled cells are numbers.

    Only the rows of the commonest width count.
    """
    rows = [cells_of(line, dialect.delimiter) for line in lines]
    if not rows:
        return ()
    widths = Counter(len(row) for row in rows)
    width, _ = widths.most_common(1)[0]
    is_numeric = []
    for column in range(width):
        cells = _filled([row[column] for row in rows if len(row) == width])
        is_numeric.append(_count_numbers(cells, dialect.has_decimal_comma) > len(cells) / 2)
    return tuple(is_numeric)


def _dense_columns(lines: list[str], dialect: _Dialect, is_numeric: tuple[bool, ...]) -> list[int]:
    """Return the numeric columns that most rows fill. Others hold markers or slower signals."""
    rows = [cells_of(line, dialect.delimiter) for line in lines]
    numeric = list(compress(range(len(is_numeric)), is_numeric))
    dense = [
        column
        for column in numeric
        if len(_filled([row[column] for row in rows if len(row) > column])) > len(rows) / 2
    ]
    return dense or numeric


def _first_line_of_numbers(lines: list[str], dialect: _Dialect, dense: list[int]) -> int:
    """Return the index of the first line of samples, of which some may be missing."""
    first_whole = 0
    first_partial = None
    for index, line in enumerate(lines):
        if is_blank(line):
            continue
        row = cells_of(line, dialect.delimiter)
        cells = _filled([row[column] for column in dense if column < len(row)])
        n_numbers = _count_numbers(cells, dialect.has_decimal_comma)
        if _numbers_the_columns(row, lines[index + 1 :], dialect.delimiter):
            first_partial = None
        elif n_numbers > len(dense) / 2:
            first_whole = index
            break
        elif n_numbers < len(_filled(row)) or len(row) <= dense[-1]:
            first_partial = None
        elif first_partial is None and index:
            first_partial = index
    return first_whole if first_partial is None else first_partial


def _numbers_the_columns(row: list[str], lines_below: list[str], delimiter: str) -> bool:
    """Return whether a row is a header such as `time,1,2` or `0,1,2`, above other numbers."""
    numbers = [int(cell) for cell in _filled(row) if cell.isascii() and cell.isdigit()]
    if not numbers or numbers[0] > 1 or numbers != [*range(numbers[0], numbers[-1] + 1)]:
        return False
    others = [cell for cell in _filled(row) if not cell.isdigit()]
    if any(number(cell, has_decimal_comma=True) is not None for cell in others):
        return False
    next_line = next((line for line in lines_below if not is_blank(line)), "")
    below = cells_of(next_line, delimiter) or [""]
    pairs = zip(row, below, strict=False)
    has_fractions_below = any(
        title.strip().isdigit() and re.search(r"\d[.,]\d", cell) for title, cell in pairs
    )
    begins_with_title = row[0].strip() in others and number(below[0], False) is not None
    return begins_with_title or (has_fractions_below and len(numbers) > 1)


def _titles(
    preamble: list[str], delimiter: str, is_numeric: tuple[bool, ...], maker: Maker, file_name: str
) -> tuple[str, ...]:
    """Return the cells of the last line above the numbers that names their columns, if any does.

    A row of units below it is joined to it, as in "Fp1 (uV)".
    """
    n_needed = 1 + max(column for column, numeric in enumerate(is_numeric) if numeric)
    min_titles = max(1, sum(is_numeric) - 1)  # a column of row numbers often has none
    stated = stated_titles("\n".join(preamble))
    if len(stated) >= n_needed:
        return _with_units(stated, [], n_columns=len(is_numeric))
    units: list[str] = []
    for line in reversed(preamble):
        uncommented = line.lstrip("#%/\ufeff")
        cells = [" ".join(cell.split()) for cell in cells_of(uncommented, delimiter)]
        n_titles = len(_filled(cells))
        is_header_of_maker = maker.appends_markers and maker_of(line) is maker
        if is_header_of_maker and not any(map(MARKER_TITLE.match, cells)):
            cells = [*_without_empty_end(cells), "Marker"]
        if len(cells) >= n_needed and n_titles >= min_titles and not _SETTING.search(cells[0]):
            bare_cells = [cell.strip("()[]-–") for cell in cells]
            if not units and _are_units(bare_cells):
                units = bare_cells
                continue
            # A title with a space in it would shift all that follow.
            further = _filled(cells[len(is_numeric) :])
            if delimiter != " " or all(map(MARKER_TITLE.match, further)):
                return _with_units(_without_empty_end(cells), units, n_columns=len(is_numeric))
        if n_titles > 1 and not is_blank(line):
            raise LiveconnError(
                f"The header of {file_name} names {n_titles} columns and its rows have {n_needed}; "
                "give each column a name, and use another delimiter if the numbers have decimal "
                "commas or the names have spaces."
            )
    return ()


def _without_empty_end(cells: list[str]) -> list[str]:
    n_kept = max((index + 1 for index, cell in enumerate(cells) if cell), default=0)
    return cells[:n_kept]


def _are_units(cells: list[str]) -> bool:
    """Return whether most cells are empty or a unit of voltage."""
    n_units = sum(not cell or microvolts_in(cell) is not None for cell in cells)
    return n_units > len(cells) / 2


def _with_units(cells: list[str], units: list[str], n_columns: int) -> tuple[str, ...]:
    titles = [""] * max(n_columns, len(cells))
    for column, cell in enumerate(cells):
        has_unit = column < len(units) and units[column]
        titles[column] = f"{cell} ({units[column]})" if has_unit else cell
    return tuple(titles)


def _filled(cells: Sequence[str]) -> list[str]:
    return [cell.strip() for cell in cells if cell.strip()]


def _count_numbers(cells: Sequence[str], has_decimal_comma: bool) -> int:
    return sum(number(cell, has_decimal_comma) is not None for cell in cells)
