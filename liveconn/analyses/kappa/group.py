"""How many people respond at each rate of rhythmic stimulation."""

from collections import defaultdict
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy import stats

from liveconn.analyses.kappa.stored import StoredResponse, read_responses
from liveconn.core.text import counted, listed
from liveconn.estimators.kappa.frequency_search import REACH
from liveconn.estimators.kappa.statistics import ALPHA
from liveconn.output.group import Cohort, GroupAnalysis, GroupResult, GroupTable, Member, StoredRun
from liveconn.output.group_scores import across_people
from liveconn.output.section import Drawing, Section

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_HEADING = "Response to rhythmic stimulation"
_METHODS = (
    "A person counted as responding at a rate if the sequential test of κ² (Miranda de Sá et al. "
    f"2001) had established a response at any channel, which chance does in at most {ALPHA:.0%}. "
    "A person with too few windows for a verdict was not counted. The share of responders has "
    "Clopper and Pearson's 95% limits."
)


class PersonRow(NamedTuple):
    """One person at one rate. `responds` is empty where the windows were too few."""

    participant: str
    group: str
    rate_hz: float
    condition: str
    responds: bool | None
    n_windows: int
    kappa2_left: float
    kappa2_right: float


class RateRow(NamedTuple):
    """The people at one rate. A row with an empty `group` is of everyone."""

    group: str
    rate_hz: float
    n_responding: int
    n: int  # with a verdict
    n_without_verdict: int
    share: float
    share_low: float
    share_high: float
    kappa2_left: float
    kappa2_left_error: float
    kappa2_right: float
    kappa2_right_error: float


PEOPLE = GroupTable("kappa_participants.csv", PersonRow)
RATES = GroupTable("kappa_responders.csv", RateRow)


class KappaGroupAnalysis(GroupAnalysis[list[StoredResponse]]):
    """Counts the responders at each rate, and averages κ² on each side."""

    subject = "responses to flicker"
    absence = "it has no rhythmic stimulation."
    compares_conditions = False

    def read(self, run: StoredRun) -> Member[list[StoredResponse]] | None:
        if not run.summary.get("responses"):
            return None
        part, responses = read_responses(run)
        if not responses:
            return None
        lengths = sorted({response.window_seconds for response in responses})
        return Member(
            name=run.name,
            settings=run.settings_in(part),
            data=responses,
            traits={"window": listed(f"{seconds:g} s" for seconds in lengths)},
        )

    def analyse(self, cohort: Cohort[list[StoredResponse]]) -> GroupResult:
        people = _person_rows(cohort)
        everyone = _rate_rows(people, group="")
        by_group = []
        for group in sorted(set(cohort.groups) - {""}):
            by_group += _rate_rows([row for row in people if row.group == group], group)
        caption = (
            "The share of people who respond at each rate, with 95% limits, and their mean κ² over "
            "the back of the head, with one standard error."
        )
        drawing = Drawing("responders", caption, partial(_figure, everyone))
        return GroupResult(
            tables={PEOPLE: people, RATES: everyone + by_group},
            findings=[_sentence(row) for row in everyone + by_group],
            heading=_HEADING,
            sections=[Section(title=_HEADING, figures=[drawing])],
            methods=_METHODS,
        )


def _person_rows(cohort: Cohort[list[StoredResponse]]) -> list[PersonRow]:
    """Give each person one row a rate. Of several conditions, that with most windows counts."""
    all_rates = [response.rate_hz for member in cohort.members for response in member.data]
    nominal = _nominal_rates(all_rates)
    rows = []
    for member, group in zip(cohort.members, cohort.groups, strict=True):
        fewest_first = sorted(member.data, key=lambda response: response.n_windows)
        by_rate = {nominal[response.rate_hz]: response for response in fewest_first}
        for rate, response in sorted(by_rate.items()):
            row = PersonRow(
                participant=member.name,
                group=group,
                rate_hz=rate,
                condition=response.condition,
                responds=response.responds,
                n_windows=response.n_windows,
                kappa2_left=response.kappa2_left,
                kappa2_right=response.kappa2_right,
            )
            rows.append(row)
    return rows


def _nominal_rates(rates: list[float]) -> dict[float, float]:
    """Give one name to rates that differ only as lamps and screens do, such as 7.99 and 8.07 Hz."""
    alike: list[list[float]] = []
    for rate in sorted(rates):
        if not alike or rate > alike[-1][0] * (1 + REACH):
            alike.append([])
        alike[-1].append(rate)
    return {rate: round(float(np.median(same)), 1) for same in alike for rate in same}


def _rate_rows(people: list[PersonRow], group: str) -> list[RateRow]:
    by_rate = defaultdict(list)
    for row in people:
        by_rate[row.rate_hz].append(row)
    return [_rate_row(by_rate[rate], rate, group) for rate in sorted(by_rate)]


def _rate_row(people: list[PersonRow], rate: float, group: str) -> RateRow:
    judged = [row for row in people if row.responds is not None]
    n_responding = sum(bool(row.responds) for row in judged)
    share = low = high = np.nan
    if judged:
        share = n_responding / len(judged)
        low, high = stats.binomtest(n_responding, len(judged)).proportion_ci()
    # κ² is about 1 / M in noise, so a person with very few windows would raise the mean.
    sides = np.reshape([(row.kappa2_left, row.kappa2_right) for row in judged], (-1, 2))
    kappa2 = across_people(sides)
    return RateRow(
        group=group,
        rate_hz=rate,
        n_responding=n_responding,
        n=len(judged),
        n_without_verdict=len(people) - len(judged),
        share=share,
        share_low=low,
        share_high=high,
        kappa2_left=kappa2.mean[0],
        kappa2_left_error=kappa2.standard_error[0],
        kappa2_right=kappa2.mean[1],
        kappa2_right_error=kappa2.standard_error[1],
    )


def _sentence(row: RateRow) -> str:
    subject = f"{row.rate_hz:g} Hz, {row.group}" if row.group else f"{row.rate_hz:g} Hz"
    if not row.n:
        return f"{subject}: nobody had enough windows for a verdict."
    sentence = f"{subject}: a response in {row.n_responding} of {counted(row.n, 'participant')}"
    if row.n_without_verdict:
        sentence += f"; {row.n_without_verdict} more had too few windows for a verdict"
    return f"{sentence}."


def _figure(rows: list[RateRow]) -> "Figure":
    from liveconn.output.drawing import COLOURS, panels

    figure, ((share_axes, kappa_axes),) = panels(rows=1, columns=2, row_height=2.5)
    rates = [row.rate_hz for row in rows]
    limits = np.transpose([(row.share - row.share_low, row.share_high - row.share) for row in rows])
    share_axes.errorbar(rates, [row.share for row in rows], limits, fmt="ko-", capsize=3)
    share_axes.set(xlabel="flash rate (Hz)", ylabel="share who respond", ylim=(-0.03, 1.03))
    sides = {
        "left": [(row.kappa2_left, row.kappa2_left_error) for row in rows],
        "right": [(row.kappa2_right, row.kappa2_right_error) for row in rows],
    }
    for (side, points), colour in zip(sides.items(), COLOURS, strict=False):
        means, errors = np.transpose(points)
        kappa_axes.errorbar(rates, means, errors, fmt="o-", color=colour, capsize=3, label=side)
    kappa_axes.set(xlabel="flash rate (Hz)", ylabel="κ²", ylim=(0, 1.03))
    kappa_axes.legend()
    return figure
