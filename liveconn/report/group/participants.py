"""Reads the user's table that assigns each run to a group."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from liveconn.core.errors import LiveconnError
from liveconn.core.text import listed
from liveconn.core.text_cells import is_unknown, read_small_table
from liveconn.files.bids.trees import PARTICIPANTS

_MIN_GROUPS = 2
_MIN_GROUP_SIZE = 2
_NAME_TITLE = re.compile(
    r"(participant|subject|person|run|folder)s?([ _]?(id|name))?|id|name", re.IGNORECASE
)
_BIDS_PARTICIPANT = re.compile(r"\bsub-[a-zA-Z0-9]+")


class BetweenFactor(NamedTuple):
    """A factor that varies between people, such as their sex."""

    title: str
    groups: dict[str, str]  # by the name of the run


def read_between_factor(table: Path, names: Sequence[str], title: str | None) -> BetweenFactor:
    """Return the group of each of the named runs, or raise `LiveconnError`.

    Any column may hold the runs' names. `title` is that of the factor's column, in either case. It
    may be None if the table has only one other column. A BIDS tree stands for its own table.
    """
    if table.is_dir():
        table = table / PARTICIPANTS
    rows = read_small_table(table)
    spellings = {spelling for name in names for spelling in _spellings_of(name)}
    is_of_run = [not spellings.isdisjoint(map(str.casefold, row)) for row in rows]
    if not any(is_of_run) or is_of_run[0]:
        raise LiveconnError(
            f"{table.name} needs a header, and a row for each of {listed(names)}; add them."
        )
    first_row = is_of_run.index(True)
    header = _header(rows[:first_row], title)
    rows = [row + [""] * len(header) for row in rows[first_row:]]
    name_column = _name_column(header, rows, spellings, table.name)
    columns = [index for index, cell in enumerate(header) if cell and index != name_column]
    if title:
        columns = [index for index in columns if header[index].casefold() == title.casefold()]
    if len(columns) != 1:
        raise LiveconnError(
            f"{table.name} has the columns {listed(header)}; name the factor with --between."
        )
    (group_column,) = columns

    assigned = [(row[name_column].casefold(), row[group_column]) for row in rows]
    groups = _groups_of(names, assigned, table.name)
    missing = [name for name in names if name not in groups]
    if missing:
        raise LiveconnError(
            f"{table.name} gives no {header[group_column]} for {listed(missing)}; add it, or "
            "leave those runs out."
        )
    factor = BetweenFactor(header[group_column], groups)
    _check_sizes(factor)
    return factor


def table_beside(folders: Sequence[Path]) -> Path | None:
    """Return the participants' table that the analysis of a BIDS tree has left with its runs."""
    first = folders[0].resolve()
    candidates = (folder / PARTICIPANTS for folder in (first, *first.parents[:2]))
    return next((path for path in candidates if path.is_file()), None)


def _spellings_of(name: str) -> list[str]:
    """A run that is named as in BIDS, such as sub-01_task-rest, also answers to its participant."""
    participant = _BIDS_PARTICIPANT.search(name)
    return [name.casefold(), *([participant[0].casefold()] if participant else [])]


def _header(rows_above: list[list[str]], title: str | None) -> list[str]:
    """Choose the header among the rows above the first run, which may also be other people's."""
    if not title:
        return rows_above[0]
    for row in rows_above:
        if title.casefold() in map(str.casefold, row):
            return row
    return rows_above[-1]


def _name_column(header: list[str], rows: list[list[str]], names: set[str], file_name: str) -> int:
    """Return the column of the runs' own names. Another may name whom each is matched to."""
    holding = [
        column
        for column in range(len(header))
        if any(row[column].casefold() in names for row in rows)
    ]
    titled = [column for column in holding if _NAME_TITLE.fullmatch(header[column])]
    candidates = titled or holding
    cells = {tuple(row[column] for row in rows) for column in candidates}
    if len(cells) != 1:
        raise LiveconnError(
            f"It is unclear which column of {file_name} names the runs; call that one participant, "
            "and no other."
        )
    return candidates[0]


def _groups_of(
    names: Sequence[str], assigned: list[tuple[str, str]], file_name: str
) -> dict[str, str]:
    """Return the group of each run that has one. Groups that differ in letter case are one."""
    first_spelling: dict[str, str] = {}
    groups_by_name = defaultdict(set)
    for name, group in assigned:
        if not is_unknown(group):
            key = " ".join(group.casefold().split())
            groups_by_name[name].add(first_spelling.setdefault(key, group))
    groups = {}
    for name in names:
        found = next(filter(None, map(groups_by_name.get, _spellings_of(name))), set())
        if len(found) > 1:
            raise LiveconnError(
                f"{file_name} lists {name} as {listed(sorted(found))}; give each run one row."
            )
        if found:
            [groups[name]] = found
    return groups


def _check_sizes(factor: BetweenFactor) -> None:
    sizes = Counter(factor.groups.values())
    if len(sizes) < _MIN_GROUPS or min(sizes.values()) < _MIN_GROUP_SIZE:
        groups = listed(f"{group} ({size})" for group, size in sizes.items())
        raise LiveconnError(
            f"{factor.title} has the groups {groups}; it needs two or more, of two or more people."
        )
