"""The table of sources, which gives each person one component in each region."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from liveconn.components.cells import (
    FORMAT_VERSION,
    component_number,
    named_rows,
    path_as_cell,
    path_in_cell,
)
from liveconn.core.csv_tables import write_rows
from liveconn.core.errors import LiveconnError
from liveconn.core.text import listed, printable
from liveconn.core.text_cells import is_unknown
from liveconn.scalp.regions import SOURCE_REGIONS

_NEEDED = ("participant", *SOURCE_REGIONS, "ica_file")
_REMEDY = "correct it, or write it anew with liveconn cluster"
_NO_COMPONENT = ("-", "none")


@dataclass(frozen=True, kw_only=True)
class Person:
    """One row of the table."""

    name: str
    ica_file: Path
    recording: Path | None  # to which the ICA was fitted
    components: dict[str, int]  # by region, without those that the person lacks

    @property
    def lacking(self) -> list[str]:
        """The regions without a component."""
        return [region for region in SOURCE_REGIONS if region not in self.components]


def write_sources(people: Sequence[Person], path: Path) -> None:
    """Write the table, with its paths as seen from its own folder."""
    rows = [
        (
            person.name,
            *(person.components.get(region) for region in SOURCE_REGIONS),
            path_as_cell(person.ica_file, path),
            path_as_cell(person.recording, path) if person.recording else "",
            FORMAT_VERSION,
        )
        for person in people
    ]
    write_rows(path, (*_NEEDED, "recording", "format_version"), rows)


def read_sources(path: Path) -> list[Person]:
    """Return the people of a table, or raise `LiveconnError`."""
    people = [_person_of(row, path) for row in named_rows(path, _NEEDED, _REMEDY)]
    names = Counter(person.name.casefold() for person in people)
    files = Counter(person.ica_file.resolve() for person in people)
    for person in people:
        if names[person.name.casefold()] > 1 or files[person.ica_file.resolve()] > 1:
            raise LiveconnError(
                f"The name or the ICA file of {printable(person.name)} stands twice in "
                f"{path.name}; {_REMEDY}."
            )
    return people


def person_with(ica_file: Path, table: Path) -> Person:
    """Return the person whose ICA this is, or raise `LiveconnError`."""
    for person in read_sources(table):
        if person.ica_file.resolve() == ica_file.resolve():
            return person
    raise LiveconnError(
        f"{table.name} has no row for {ica_file}; give --ica one of its files, or add a row."
    )


def person_in(recordings: Sequence[Path], table: Path) -> Person | None:
    """Return whose recordings these are, or None if nothing tells.

    A recording is a person's if the ICA was fitted to it. Otherwise its name begins with the
    person's, as p1_task.edf does with p1 and p10.edf does not, or its folder has that name.
    """
    people = read_sources(table)
    found = {}
    for recording in map(Path.resolve, recordings):
        fitted = [
            each for each in people if each.recording and each.recording.resolve() == recording
        ]
        for person in fitted or [each for each in people if _is_named_for(recording, each.name)]:
            found[person.name] = person
    if len(found) > 1:
        raise LiveconnError(
            f"{recordings[0].name} could belong to {listed(map(printable, found), last='or')} in "
            f"{table.name}; give each person a name of their own, and join no two people."
        )
    return next(iter(found.values()), None)


def _is_named_for(recording: Path, name: str) -> bool:
    begins_with_name = re.match(rf"{re.escape(name)}(?![^\W_])", recording.stem, re.IGNORECASE)
    return bool(begins_with_name) or recording.parent.name.casefold() == name.casefold()


def _person_of(row: dict[str, str], path: Path) -> Person:
    name = row["participant"]
    if not name or not row["ica_file"]:
        raise LiveconnError(f"A row of {path.name} lacks its participant or ICA file; {_REMEDY}.")
    components: dict[str, int] = {}
    for region in SOURCE_REGIONS:
        text = row[region]
        if is_unknown(text) or text.casefold() in _NO_COMPONENT:
            continue
        number = component_number(text)
        if number is None or number in components.values():
            raise LiveconnError(
                f"{path.name} gives {printable(name)} '{printable(text)}' for {region}; give the "
                "number of a component that no other region has, or leave the cell empty."
            )
        components[region] = number
    recording = row.get("recording")
    return Person(
        name=name,
        ica_file=path_in_cell(row["ica_file"], path),
        recording=path_in_cell(recording, path) if recording else None,
        components=components,
    )
