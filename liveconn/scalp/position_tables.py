"""This module reads tables of electrode positions, as points or as angles."""

import json
import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from liveconn.core.arrays import Floats
from liveconn.core.decoding import read_text
from liveconn.core.errors import LiveconnError
from liveconn.core.text_cells import number, read_small_table

_SUFFIXES = (".csv", ".tsv", ".txt")
_NAME_TITLE = re.compile(r"((ch|chan|channel|electrode)[ _]?)?(name|label)s?|site")
_LOOSE_NAME_TITLE = re.compile(r"channels?|electrodes?")  # may also head a column of numbers
_UNIT_IN_TITLE = re.compile(r" ?[(\[].*")
_N_PLAIN_COLUMNS = 4  # a name, x, y and z
_MAX_QUOTED_LENGTH = 60
_X_TO_NOSE_SYSTEMS = ("CTF", "EEGLAB", "EEGLAB-HJ", "4DBti", "KitYokogawa")  # in BIDS's words


def _from_vertex(theta: float, phi: float) -> Floats:
    """BESA's and BrainVision's angles in degrees: from the vertex, and from the right ear."""
    down, around = np.radians([theta, phi])
    return np.array([np.sin(down) * np.cos(around), np.sin(down) * np.sin(around), np.cos(down)])


def _from_above(theta: float, radius: float) -> Floats:
    """EEGLAB's flat view: degrees from the nose to the right, and a radius of 0.5 at the ears."""
    return _from_vertex(180 * radius, 90 - theta)


def _from_axes(x: float, y: float, z: float) -> Floats:
    return np.array([x, y, z])


_POINT_BY_TITLES: dict[tuple[str, ...], Callable[..., Floats]] = {
    ("x", "y", "z"): _from_axes,
    ("theta", "phi"): _from_vertex,
    ("theta", "radius"): _from_above,
}


class _Columns(NamedTuple):
    name: int
    values: list[int]
    to_point: Callable[..., Floats]


def read_position_table(path: Path) -> dict[str, Floats]:
    """Return the points of a table by name, or {} for another kind of file.

    Each row has a name and x, y and z in that order, unless a header names the columns.
    """
    if path.suffix.lower() not in _SUFFIXES or not path.is_file():
        return {}
    rows = read_small_table(path)
    has_decimal_comma = _has_decimal_comma(rows)
    columns = _Columns(name=0, values=[1, 2, 3], to_point=_from_axes)
    electrodes: dict[str, Floats] = {}
    has_header = False
    for index, row in enumerate(rows):
        named = None if electrodes else _columns_named_in(row, below=rows[index + 1 :])
        if named:
            columns = named
            has_header = True
            continue
        if len(row) > max(columns.name, *columns.values):
            values = [number(row[column], has_decimal_comma) for column in columns.values]
            if None not in values:
                _refuse_repeat(row[columns.name], electrodes, path.name)
                with np.errstate(invalid="ignore"):
                    electrodes[row[columns.name]] = columns.to_point(*values)
                continue
        # Text above the first point is a title, unless it looks like a damaged point.
        has_numbers = any(re.search(r"\d", cell) for cell in row[1:])
        if electrodes or (has_header and has_numbers) or _looks_like_point(row):
            quoted = " ".join(row)[:_MAX_QUOTED_LENGTH]
            raise LiveconnError(
                f"The row '{quoted}' of {path.name} has no x, y and z; mend or remove it."
            )
    return electrodes


def _refuse_repeat(name: str, electrodes: dict[str, Floats], file_name: str) -> None:
    if name in electrodes:
        raise LiveconnError(
            f"{file_name} has two electrodes called '{name}'; give each row a name of its own."
        )


def states_x_to_nose(table: Path) -> bool:
    """Return whether the coordsystem.json beside a BIDS table names axes with x to the nose."""
    sidecar = table.with_name(table.name.replace("electrodes.tsv", "coordsystem.json"))
    if sidecar == table or not sidecar.is_file():
        return False
    try:
        return json.loads(read_text(sidecar))["EEGCoordinateSystem"] in _X_TO_NOSE_SYSTEMS
    except (ValueError, KeyError, TypeError):
        return False


def _columns_named_in(row: list[str], below: list[list[str]]) -> _Columns | None:
    titles = [_UNIT_IN_TITLE.sub("", cell.lower()) for cell in row]
    for wanted, to_point in _POINT_BY_TITLES.items():
        if set(wanted) <= set(titles):
            values = [titles.index(title) for title in wanted]
            return _Columns(_name_column(titles, values, below), values, to_point)
    return None


def _name_column(titles: list[str], value_columns: list[int], below: list[list[str]]) -> int:
    """Return the column whose title means a name, or else the first with text in it."""
    for pattern in (_NAME_TITLE, _LOOSE_NAME_TITLE):
        for column, title in enumerate(titles):
            if pattern.fullmatch(title):
                return column
    others = [column for column in range(len(titles) + 1) if column not in value_columns]
    first_row = below[0] if below else []
    with_text = [
        column
        for column in others
        if column < len(first_row) and number(first_row[column], has_decimal_comma=True) is None
    ]
    return (with_text or others)[0]


def _has_decimal_comma(rows: list[list[str]]) -> bool:
    cells_with_comma = [cell for row in rows for cell in row[1:] if "," in cell]
    return any(number(cell, has_decimal_comma=True) is not None for cell in cells_with_comma)


def _looks_like_point(row: list[str]) -> bool:
    return len(row) >= _N_PLAIN_COLUMNS and any(re.search(r"\d\.\d", cell) for cell in row)
