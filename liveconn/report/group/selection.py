"""Chooses the runs and the conditions of each analysis, and says which runs are left out."""

import csv
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from pathlib import Path
from typing import Any, NamedTuple
from zipfile import BadZipFile

from liveconn.analyses import ANALYSES
from liveconn.analyses.base import Analysis
from liveconn.core.errors import LiveconnError
from liveconn.core.text import listed
from liveconn.output.group import GroupAnalysis, Member
from liveconn.report.group.comparability import differences_from_most
from liveconn.report.group.runs import named_folders, read_run

_MIN_MEMBERS = 2
_N_COMPARED_CONDITIONS = 2
_MAX_REASONS_IN_ERROR = 4
# A `LiveconnError` is a `ValueError`. The others come from missing or damaged files.
_READ_ERRORS = (OSError, EOFError, ValueError, LookupError, TypeError, BadZipFile, csv.Error)


@dataclass(eq=False, kw_only=True)
class Selection:
    """The runs and the conditions of one analysis. They are narrowed step by step."""

    analysis: Analysis[Any]
    statistics: GroupAnalysis[Any]
    members: list[Member[Any]] = field(default_factory=list)
    conditions: tuple[str, ...] = ()
    n_read: int = 0  # the runs that have such results, before any is left out

    @property
    def is_usable(self) -> bool:
        """Whether enough runs and conditions are left."""
        if len(self.members) < _MIN_MEMBERS:
            return False
        if not self.statistics.compares_conditions:
            return True
        are_distinct = len(set(self.conditions)) == len(self.conditions)
        return are_distinct and len(self.conditions) >= self.statistics.fewest_conditions


class Gathering(NamedTuple):
    """What can be made of the folders."""

    selections: list[Selection]  # the usable ones, in the order of the analyses
    names: list[str]  # of the runs that any of them uses
    notes: list[str]


class _Cause(Enum):
    UNREADABLE = auto()
    ABSENT = auto()  # the run has no results of the analysis's kind
    CONDITIONS = auto()
    SETTINGS = auto()


class _Objection(NamedTuple):
    """What speaks against using a run."""

    name: str
    selection: Selection | None  # None if it holds for every analysis
    cause: _Cause
    reason: str


def gather(folders: Sequence[Path], wanted: Sequence[str], pools_anyway: bool) -> Gathering:
    """Read the runs, and choose those of each analysis. Raise `LiveconnError` if none has enough.

    `wanted` are the conditions that the user named, if any. With `pools_anyway`, runs whose
    settings differ are kept.
    """
    selections = _empty_selections()
    named = named_folders(folders)
    objections = []
    for name, folder in named:
        objections += _offer_run(name, folder, selections)
    for selection in selections:
        selection.n_read = len(selection.members)
        objections += _keep_those_with_conditions(selection, wanted)
        objections += _keep_those_comparable(selection, pools_anyway)
        if not wanted:
            _add_further_conditions(selection)

    usable = [selection for selection in selections if selection.is_usable]
    used = {member.name for selection in usable for member in selection.members}
    objections = _without_idle_absences(objections, selections, used)
    sentences = [
        _sentence(objection, is_used=objection.name in used, pools_anyway=pools_anyway)
        for objection in objections
        if _matters(objection, usable, is_used=objection.name in used, n_runs=len(named))
    ]
    notes = list(dict.fromkeys(sentences))  # several analyses may have the same objection
    if not usable:
        raise _no_group_error(notes)
    if wanted and not any(selection.conditions for selection in usable):
        notes.append(
            f"{listed(wanted)} cannot be compared; give two conditions that the runs have."
        )
    return Gathering(usable, [name for name, _ in named if name in used], notes)


def _empty_selections() -> list[Selection]:
    selections = []
    for analysis in ANALYSES:
        statistics = analysis.group()
        if statistics is not None:
            selections.append(Selection(analysis=analysis, statistics=statistics))
    return selections


def _offer_run(name: str, folder: Path, selections: list[Selection]) -> list[_Objection]:
    """Add a run to each selection whose analysis can read it."""
    try:
        run = read_run(name, folder)
    except _READ_ERRORS as error:
        return [_Objection(name, None, _Cause.UNREADABLE, _reason_of(error))]
    objections = []
    for selection in selections:
        try:
            member = selection.statistics.read(run)
        except _READ_ERRORS as error:
            objections.append(_Objection(name, selection, _Cause.UNREADABLE, _reason_of(error)))
            continue
        if member is None:
            reason = selection.statistics.absence
            objections.append(_Objection(name, selection, _Cause.ABSENT, reason))
        else:
            selection.members.append(member)
    return objections


def _reason_of(error: Exception) -> str:
    if isinstance(error, LiveconnError):
        return str(error)
    return f"its results cannot be read ({error}); analyse it again."


def _keep_those_with_conditions(selection: Selection, wanted: Sequence[str]) -> list[_Objection]:
    """Settle on the wanted conditions, or else on the commonest pair."""
    if not selection.statistics.compares_conditions or not selection.members:
        return []
    if wanted:
        selection.conditions = tuple(wanted)
    else:
        pairs = Counter(member.conditions[:_N_COMPARED_CONDITIONS] for member in selection.members)
        [(selection.conditions, _)] = pairs.most_common(1)
    objections = []
    for member in list(selection.members):
        lacking = [name for name in selection.conditions if name not in member.conditions]
        if lacking:
            selection.members.remove(member)
            reason = selection.statistics.lack_of(listed(lacking))
            objections.append(_Objection(member.name, selection, _Cause.CONDITIONS, reason))
    return objections


def _keep_those_comparable(selection: Selection, pools_anyway: bool) -> list[_Objection]:
    members = list(selection.members)
    differences = differences_from_most(members, selection.analysis)
    objections = []
    for member, phrases in zip(members, differences, strict=True):
        if not phrases:
            continue
        if not pools_anyway:
            selection.members.remove(member)
        reason = f"its {listed(phrases)}."
        objections.append(_Objection(member.name, selection, _Cause.SETTINGS, reason))
    return objections


def _add_further_conditions(selection: Selection) -> None:
    if not selection.is_usable or not selection.conditions:
        return
    shared = [name for name in selection.members[0].conditions if name not in selection.conditions]
    for member in selection.members:
        shared = [name for name in shared if name in member.conditions]
    selection.conditions += tuple(selection.statistics.further_conditions(shared))


def _without_idle_absences(
    objections: list[_Objection], selections: list[Selection], used: set[str]
) -> list[_Objection]:
    """Do not list all that an unused run lacks, if there is a better reason for leaving it out."""
    explained = {each.name for each in objections if each.cause is not _Cause.ABSENT}
    if not used:
        explained |= {member.name for selection in selections for member in selection.members}
    explained -= used
    return [
        each for each in objections if not (each.cause is _Cause.ABSENT and each.name in explained)
    ]


def _matters(objection: _Objection, usable: list[Selection], *, is_used: bool, n_runs: int) -> bool:
    """Return whether the user should hear of it, given that few runs suit every analysis."""
    selection = objection.selection
    if selection is None:
        return True
    if objection.cause is _Cause.ABSENT:
        if selection not in usable:
            return not usable
        is_the_exception = selection.n_read > n_runs / 2
        return is_the_exception or not is_used
    if objection.cause is _Cause.CONDITIONS and selection not in usable:
        # The conditions that the user named may belong to another analysis.
        return not (is_used and any(other.conditions for other in usable))
    return True


def _sentence(objection: _Objection, *, is_used: bool, pools_anyway: bool) -> str:
    left_out = f"{objection.name} is left out"
    if is_used and objection.selection:
        left_out += f" of the statistics of {objection.selection.statistics.subject}"
    if objection.cause is not _Cause.SETTINGS:
        return f"{left_out}: {objection.reason}"
    if pools_anyway:
        return f"{objection.name} is pooled as asked, though {objection.reason}"
    return f"{left_out} (--pool keeps it): {objection.reason}"


def _no_group_error(notes: list[str]) -> LiveconnError:
    remedy = "Give the output folders of liveconn analyze or monitor."
    if notes:
        remedy = " ".join(notes[:_MAX_REASONS_IN_ERROR])
    return LiveconnError(
        "A group needs two or more runs that share their settings, and runs with trials must "
        f"share two conditions. {remedy}"
    )
