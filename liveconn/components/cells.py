"""What the tables of components and of sources share. A person may have saved either anew."""

import os
from pathlib import Path

from liveconn.core.csv_tables import uncell
from liveconn.core.errors import LiveconnError
from liveconn.core.text import listed
from liveconn.core.text_cells import number, read_small_table

FORMAT_VERSION = 1


def named_rows(path: Path, needed: tuple[str, ...], remedy: str) -> list[dict[str, str]]:
    """Return a table's rows by the titles of their columns, or raise `LiveconnError`."""
    if not path.is_file():
        raise LiveconnError(f"There is no file {path}; {remedy}.")
    rows = [[uncell(text) for text in row] for row in read_small_table(path)]
    titled = [["_".join(text.casefold().split()) for text in row] for row in rows]
    start = next((index for index, row in enumerate(titled) if needed[0] in row), 0)
    header = titled[start] if rows else []
    faulty = [title for title in needed if header.count(title) != 1]
    if faulty:
        raise LiveconnError(f"{path.name} needs one column each of {listed(faulty)}; {remedy}.")
    named = []
    for row, titles in zip(rows[start + 1 :], titled[start + 1 :], strict=True):
        if titles == header:
            continue
        if any(row[len(header) :]):
            raise LiveconnError(f"A row of {path.name} has more cells than titles; {remedy}.")
        named.append(dict(zip(header, row + [""] * len(header), strict=False)))
    if not named:
        raise LiveconnError(f"{path.name} has no rows below its titles; {remedy}.")
    versions = {row.get("format_version") or str(FORMAT_VERSION) for row in named}
    if any(number(text, has_decimal_comma="," in text) != FORMAT_VERSION for text in versions):
        raise LiveconnError(
            f"{path.name} has another format_version than {FORMAT_VERSION}; upgrade liveconn, or "
            f"{remedy}."
        )
    return named


def component_number(text: str) -> int | None:
    """Return the number in a text such as 3, IC3 or 3.0, or None if it holds none."""
    value = number(text.upper().removeprefix("IC"), has_decimal_comma="," in text)
    if value is None or not value.is_integer() or value < 0:
        return None
    return int(value)


def path_as_cell(path: Path, table: Path) -> str:
    """Return a path as seen from a table, so that a study's folder can be moved whole."""
    try:
        return Path(os.path.relpath(path.resolve(), table.resolve().parent)).as_posix()
    except ValueError:  # it lies on another drive
        return path.resolve().as_posix()


def path_in_cell(text: str, table: Path) -> Path:
    """Return the path that a cell of a table names."""
    return table.parent / text.replace("\\", "/")
