"""Tables are written so that pandas, R and a spreadsheet all read each cell as what it is."""

import csv
import math
import re
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from liveconn.core.text import printable

_FORMULA = re.compile(r"\s*[=+\-@]")
_NUMBER = re.compile(r"[+-]?\d+(\.\d+)?")
# Numbers from this size on get more digits, so that a time late in a run keeps its fraction.
_LARGE_NUMBER = 100


def cell(value: object) -> str:
    """Return a value as the text of a cell.

    None and NaN give an empty cell. Text that a spreadsheet would run as a formula gets an
    apostrophe in front.
    """
    if isinstance(value, str):
        return _text_cell(value)
    if isinstance(value, (float, np.floating)):
        return _number_cell(float(value))
    if isinstance(value, (bool, np.bool_)):
        return "true" if value else "false"
    if value is None:
        return ""
    return _text_cell(str(value))


def uncell(text: str) -> str:
    """Return the text that a cell stands for, without the apostrophe that `cell` may have added."""
    if text.startswith("'") and _FORMULA.match(text[1:]):
        return text[1:]
    return text


def write_rows(path: Path, columns: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    """Write a CSV file in UTF-8, with the names of the columns as its first line."""
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(map(cell, columns))
        # A table may have millions of cells, and nearly all are of these plain types.
        quick: dict[type, Callable[[Any], str]] = {str: _text_cell, float: _number_cell, int: str}
        writer.writerows([quick.get(type(value), cell)(value) for value in row] for row in rows)


def _number_cell(number: float) -> str:
    if math.isnan(number):
        return ""
    if abs(number) >= _LARGE_NUMBER:
        return f"{number:.10g}"
    return f"{number:.7g}"


@lru_cache(maxsize=4096)
def _text_cell(value: str) -> str:
    text = printable(value)
    if _FORMULA.match(text) and not _NUMBER.fullmatch(text):
        return f"'{text}"
    return text
