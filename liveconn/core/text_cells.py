"""This module reads the cells and numbers of tables, as spreadsheets in any country save them."""

import csv
import math
import re
import unicodedata
from pathlib import Path

from liveconn.core.decoding import read_text

DELIMITERS = (",", ";", "\t", "|", " ")
# Commas and spaces come last, since they also occur within cells.
_DELIMITERS_BY_CERTAINTY = ("\t", ";", "|", ",", " ")
_COMMENT_MARKS = ("#", "%", "//")
# A row of empty cells has only these. \x1a ends a DOS file.
_EMPTY_ROW_CHARACTERS = ' \t\r\n,;|"\x1a\u00a0\ufeff'
# This removes the spaces and apostrophes that group digits, and replaces the typographic minus.
_TO_PLAIN_NUMBER = str.maketrans(
    {"\u00a0": None, "\u202f": None, " ": None, "'": None, "−": "-", "\x1a": None}
)
_WORDS_FOR_UNKNOWN = {"", "na", "n/a", "nan", "null"}
# A spreadsheet's word for a failed cell, in several languages, is no comment.
_FAILED_CELL = re.compile(r"#(N/[ADB]\b|NV\b|NUM!|DIV/0!|VALUE!|REF!|WERT!|ZAHL!)", re.IGNORECASE)
_GROUPED_BY_COMMAS = re.compile(r"[+-]?\d{1,3}(,\d{3})+(\.\d*)?")  # 1,234.5
_GROUPED_BY_POINTS = re.compile(r"[+-]?\d{1,3}(\.\d{3})+(,\d*)?")  # 1.234,5


def is_blank(line: str) -> bool:
    """Return whether a line is empty, a row of empty cells, or a comment."""
    if not line.strip(_EMPTY_ROW_CHARACTERS):
        return True
    text = line.lstrip()
    return text.startswith(_COMMENT_MARKS) and not _FAILED_CELL.match(text)


def is_row_of_empty_cells(line: str, delimiter: str) -> bool:
    """Return whether a line has cells with nothing in them, which an empty line has not."""
    has_cells = '""' in line or (delimiter in line and delimiter != " ")
    return has_cells and not line.strip(_EMPTY_ROW_CHARACTERS)


def is_unknown(cell: str) -> bool:
    """Return whether a cell is empty, or says that its value is not known."""
    text = cell.strip()
    return text.lower() in _WORDS_FOR_UNKNOWN or bool(_FAILED_CELL.fullmatch(text))


def cells_of(line: str, delimiter: str) -> list[str]:
    """Return the cells of a line. As a delimiter, a space stands for any run of white space."""
    if '"' in line:
        reader = csv.reader([line.strip("\r\n")], delimiter=delimiter, skipinitialspace=True)
        try:
            return next(reader)
        except csv.Error:
            return [line]
    if delimiter == " ":
        return line.split()
    return line.rstrip("\r\n").split(delimiter)


def number(cell: str, has_decimal_comma: bool) -> float | None:
    """Return the number in a cell, NaN if the cell is empty or says "NA", and None for text."""
    text = cell.strip().translate(_TO_PLAIN_NUMBER)
    if is_unknown(text) or text.lower() == "none":
        return math.nan
    if has_decimal_comma:
        # A spreadsheet leaves a decimal point as it is in a column that it takes for text.
        has_lone_point = text.count(".") == 1 and "," not in text
        if "." in text and not has_lone_point:
            if not _GROUPED_BY_POINTS.fullmatch(text):
                return None
            text = text.replace(".", "")
        text = text.replace(",", ".")
    elif "," in text:
        if not _GROUPED_BY_COMMAS.fullmatch(text):
            return None
        text = text.replace(",", "")
    try:
        return float(text)
    except ValueError:
        return None


def read_small_table(path: Path) -> list[list[str]]:
    """Return the rows of a table that have more than one filled cell, which leaves out titles.

    The first delimiter that cuts more than half of the lines is taken. With none, there is no row.
    """
    text = unicodedata.normalize("NFC", read_text(path))
    lines = [line for line in text.split("\n") if not is_blank(line)]
    for delimiter in _DELIMITERS_BY_CERTAINTY:
        rows = []
        for line in lines:
            cells = [cell.strip() for cell in cells_of(line, delimiter)]
            n_filled = len(cells) - cells.count("")
            if n_filled > 1:
                rows.append(cells)
        if len(rows) > len(lines) / 2:
            return rows
    return []
