"""What `liveconn group` asks of an analysis. This module does not load matplotlib.

The command offers each stored run to each `GroupAnalysis`, which makes a `Member` of a run that it
can use. The members that share their conditions and settings form a `Cohort`, and the analysis
turns that into a `GroupResult`. What such analyses share is in `group_scores`, `group_tables` and
`group_maps`, and for measures in frequency bands in `group_bands`.
"""

import csv
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Generator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Generic, TypeVar

from liveconn.core.csv_tables import uncell
from liveconn.engine.settings import Settings
from liveconn.output.section import Section

DataT = TypeVar("DataT")
StoredSettingsT = TypeVar("StoredSettingsT", bound=Settings)


@dataclass(frozen=True, eq=False)
class StoredRun:
    """A run's output folder, with the contents of its summary.json."""

    name: str  # unique in the group
    folder: Path
    summary: dict[str, Any]

    def rows(self, file: str, part: int) -> list[dict[str, str]]:
        """Return the rows that a table has for one part of the run, as text by column."""
        return [row for row in self._all_rows(file) if row["part"] == str(part)]

    def fullest_part(self, file: str, amount_column: str) -> tuple[int, list[dict[str, str]]]:
        """Return the number and the rows of the part whose largest amount of data is greatest."""
        by_part = defaultdict(list)
        for row in self._all_rows(file):
            by_part[int(row["part"])].append(row)
        return max(
            by_part.items(), key=lambda item: max(float(row[amount_column]) for row in item[1])
        )

    def has_rows(self, file: str) -> bool:
        """Return whether the run has this table, with more than its header."""
        if not (self.folder / file).is_file():
            return False
        with closing(self._all_rows(file)) as rows:
            return next(rows, None) is not None

    def settings_in(self, part: int, settings_class: type[Settings] = Settings) -> Settings:
        """Return the shared settings, or an analysis's, as they were in one part of the run."""
        values = dict(self.summary["settings"])
        for entry in self.summary["parts"]:
            if entry["part"] <= part:
                values |= entry["changes"]
        return stored_settings(settings_class, values)

    @property
    def compares_trials(self) -> bool:
        """Whether the run ended with trials of two or more conditions."""
        entries = self.summary["events"]
        return bool(entries) and len(entries[-1]["conditions"]) > 1

    @property
    def compares_states(self) -> bool:
        """Whether the run has two or more states. The first release knew of none."""
        return bool(self.summary.get("states"))

    def _all_rows(self, file: str) -> Generator[dict[str, str], None, None]:
        with (self.folder / file).open(encoding="utf-8-sig", newline="") as table:
            for row in csv.DictReader(table, restval=""):
                yield {column: uncell(text) for column, text in row.items() if column}


def stored_settings(
    settings_class: type[StoredSettingsT], values: Mapping[str, Any]
) -> StoredSettingsT:
    """Return one analysis's settings from a summary's values, which hold every analysis's."""
    own = {name: value for name, value in values.items() if name in settings_class.model_fields}
    return settings_class.checked(own)


@dataclass(frozen=True, eq=False, kw_only=True)
class Member(Generic[DataT]):
    """One person's run, as one analysis reads it.

    Attributes
    ----------
    name
        The name of the stored run.
    settings
        The settings with which the results were made. Members must agree on those that the
        analysis uses and that are declared `is_compared`.
    data
        Whatever the analysis needs of the run.
    conditions
        The conditions that have results. The first two are compared by default.
    traits
        Anything else on which members must agree, such as the task, as text by its name.
    """

    name: str
    settings: Settings
    data: DataT
    conditions: tuple[str, ...] = ()
    traits: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Cohort(Generic[DataT]):
    """Two or more members that may be pooled.

    Attributes
    ----------
    members
        The people, in the order of the command's arguments.
    conditions
        Conditions that every member has. The second is subtracted from the first. There are none
        if the analysis compares no conditions.
    between
        At most one factor that varies between people: its name, and each member's group. Where
        another analysis has more members, a group may have fewer than two here.
    """

    members: Sequence[Member[DataT]]
    conditions: tuple[str, ...]
    between: Mapping[str, list[str]]

    @property
    def groups(self) -> list[str]:
        """Each member's group, which is "" if there is no factor between people."""
        return next(iter(self.between.values()), [""] * len(self.members))

    @property
    def comparison(self) -> str:
        """The comparison in words, such as "target minus standard", or "" if there is none."""
        return " minus ".join(self.conditions[:2])


@dataclass(frozen=True)
class GroupTable:
    """A CSV file of the group's folder. Analyses that share one have their rows joined in it."""

    file: str
    row_class: Any  # a `NamedTuple` class, whose fields are the columns

    @property
    def columns(self) -> tuple[str, ...]:
        """The header of the file."""
        return tuple(self.row_class._fields)


@dataclass(frozen=True, kw_only=True)
class GroupResult:
    """What one analysis adds to the group's folder.

    Attributes
    ----------
    tables
        The rows of each table. A table without rows gets no file.
    findings
        What was found, in sentences for the terminal, group.json and the report.
    heading
        What stands above the findings in the report. It differs from other analyses' headings.
    topic
        What the terminal says that the findings are of, if the cohort's comparison would mislead.
    notes
        What the user should know of these runs. The notes go wherever the findings go.
    cautions
        How to read the results. These sentences follow the notes in the report only.
    sections
        The report's figures and tables.
    methods
        A paragraph for the report's methods.
    """

    tables: Mapping[GroupTable, Sequence[tuple[object, ...]]]
    findings: Sequence[str]
    heading: str
    topic: str = ""
    notes: Sequence[str] = ()
    cautions: Sequence[str] = ()
    sections: Sequence[Section] = ()
    methods: str = ""


class GroupAnalysis(ABC, Generic[DataT]):
    """The statistics of one kind of result across people.

    Attributes
    ----------
    subject
        A plural noun for what is analysed, such as "trials". It completes sentences such as
        "p3 has no trials of target".
    absence
        Why `read` passes over a run, and the remedy. It follows "p3 is left out: ".
    compares_conditions
        Whether the members must share two conditions, which the option --conditions may name.
    fewest_conditions
        1 if the analysis can also do without a second condition.
    released_tables, released_figures
        The tables and the names of the figures in a folder whose group.json lists no files.
    """

    subject: str
    absence: str
    compares_conditions: bool
    fewest_conditions: int = 2
    released_tables: Sequence[GroupTable] = ()
    released_figures: Sequence[str] = ()

    @abstractmethod
    def read(self, run: StoredRun) -> Member[DataT] | None:
        """Return the run as a member, or None if it has no results of this kind.

        Read and check here all that `analyse` needs. The error that a missing or damaged file
        raises then costs only this run. A `LiveconnError` gives a reason of its own.
        """

    @abstractmethod
    def analyse(self, cohort: Cohort[DataT]) -> GroupResult:
        """Return the statistics of the cohort."""

    def lack_of(self, conditions: str) -> str:
        """Say that a run lacks some conditions. This follows "p3 is left out: "."""
        return f"it has no {self.subject} of {conditions}."

    def further_conditions(self, shared: Sequence[str]) -> Sequence[str]:
        """Choose what joins the default comparison, among the other conditions that all have."""
        return ()
