"""Runs each analysis's statistics on its cohort."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from liveconn.estimators.statistics.group_tests import FEWEST_PEOPLE
from liveconn.output.group import Cohort, GroupResult
from liveconn.report.group.participants import BetweenFactor
from liveconn.report.group.selection import Gathering, Selection

NO_FINDINGS = "No planned test applies to these runs; see the tables."


class Contribution(NamedTuple):
    """One analysis's share of a group's results."""

    subject: str
    cohort: Cohort[Any]
    result: GroupResult
    may_lead: bool  # whether its comparison may give the report its title


@dataclass(frozen=True)
class Group:
    """The results of every analysis that could use the runs."""

    names: list[str]  # of the runs that any analysis used
    contributions: list[Contribution]
    notes: list[str]

    @property
    def leading(self) -> Contribution:
        """The last contribution that compares conditions, or else the first of all."""
        comparing = [each for each in self.contributions if each.may_lead]
        return comparing[-1] if comparing else self.contributions[0]

    @property
    def findings(self) -> list[str]:
        """The findings of all analyses."""
        return [line for each in self.contributions for line in each.result.findings]

    @property
    def lines(self) -> list[str]:
        """What the command prints."""
        lines = []
        for subject, cohort, result, _ in self.contributions:
            topic = result.topic or cohort.comparison or subject
            lines.append(f"{len(cohort.members)} participants, {topic}:")
            lines += result.findings or [NO_FINDINGS]
        return lines + self.notes


def analyse_group(gathering: Gathering, factor: BetweenFactor | None) -> Group:
    """Return the results of all the gathering's analyses."""
    contributions = []
    notes = list(gathering.notes)
    for selection in gathering.selections:
        cohort = _cohort(selection, factor)
        result = selection.statistics.analyse(cohort)
        may_lead = bool(cohort.conditions) and selection.statistics.fewest_conditions > 1
        contributions.append(Contribution(selection.statistics.subject, cohort, result, may_lead))
        notes += result.notes
        if len(cohort.members) < FEWEST_PEOPLE:
            notes.append(f"Tests need at least {FEWEST_PEOPLE} people.")
    distinct_notes = list(dict.fromkeys(notes))
    return Group(gathering.names, contributions, distinct_notes)


def _cohort(selection: Selection, factor: BetweenFactor | None) -> Cohort[Any]:
    between = {}
    if factor:
        between[factor.title] = [factor.groups[member.name] for member in selection.members]
    return Cohort(selection.members, selection.conditions, between)
