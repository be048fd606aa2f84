"""The tests that a task's publications predict, as sentences and as the report's tables."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from liveconn.analyses.events.families import PLANNED
from liveconn.analyses.events.focus import first_present
from liveconn.analyses.events.group.stored import ScoresByMeasure, TrialCohort
from liveconn.analyses.events.group.tables import AnovaRow, PeakTimeRow
from liveconn.analyses.events.result import OF_PAIRS
from liveconn.core.text import counted
from liveconn.output.group_scores import Scores
from liveconn.output.group_tables import ALPHA, PairedTestRow, SumTestRow, bonferroni
from liveconn.output.section import Listing
from stimulus.paradigms.profile import REACTION_TIME, Focus, PlannedTest, Profile
from stimulus.profiles import profile_of


class TrialTests(NamedTuple):
    """The rows of all of a group's tests."""

    paired: list[PairedTestRow]
    sums: list[SumTestRow]
    peak_times: list[PeakTimeRow]
    anova: list[AnovaRow]


def plans_of(cohort: TrialCohort, scores: ScoresByMeasure) -> list[PlannedTest]:
    """Return the tests of the user's planned measures, or else the task's, fitted to the cap."""
    first = cohort.members[0].data
    if first.settings.plans:
        own = [
            PlannedTest(
                family=PLANNED.name,
                measure=plan.name,
                site="all",
                title=f"{plan.name} ({plan.description})",
            )
            for plan in first.settings.plans
        ]
        return [REACTION_TIME, *own]
    profile = profile_of(first.task)
    plans = [plan for plan in profile.planned_tests if (plan.family, plan.measure) in scores]
    if any(member.data.is_of_first_release for member in cohort.members):
        plans = [plan for plan in plans if not plan.measure.endswith("_peak_time")]
    return [_on_this_cap(plan, scores[plan.family, plan.measure], profile) for plan in plans]


def _on_this_cap(plan: PlannedTest, scores: Scores, profile: Profile) -> PlannedTest:
    """Move a test whose region the cap lacks to a channel of the task's focus, or to all sites."""
    if plan.family in OF_PAIRS or plan.site in scores.sites:
        return plan
    index = first_present(profile.focus[plan.family], scores.sites)
    if len(scores.sites) == 1:
        index = 0
    return replace(plan, site="all" if index is None else scores.sites[index])


def planned_findings(plans: Sequence[PlannedTest], tests: TrialTests) -> list[str]:
    """Return a sentence for each planned test that has a result. They are corrected together."""
    rows: dict[tuple[str, str, str], PairedTestRow | SumTestRow] = {}
    # A region of channels has a mean of its own, but a set of pairs needs the sum test.
    for summed in tests.sums:
        rows[summed.family, summed.measure, summed.sites] = summed
    for paired in tests.paired:
        rows[paired.family, paired.measure, paired.site] = paired
    keys = {plan: (plan.family, plan.measure, plan.site) for plan in plans}
    found = {plan: rows[key] for plan, key in keys.items() if key in rows}
    n_tests = sum(math.isfinite(row.p) for row in found.values())
    sentences = []
    for plan, row in found.items():
        if math.isfinite(row.p):
            sentences.append(_finding(plan, row, n_tests))
        elif isinstance(row, PairedTestRow) and math.isfinite(row.difference):
            sentences.append(f"{_subject(plan)}: {row.difference:+.2g} {row.unit}, with no test.")
    return sentences


def _subject(plan: PlannedTest) -> str:
    return plan.title if plan.site == "all" else f"{plan.title}, {plan.site}"


def _finding(plan: PlannedTest, row: PairedTestRow | SumTestRow, n_tests: int) -> str:
    p_corrected = bonferroni(row.p, n_tests)
    if p_corrected > ALPHA:
        verdict = "no difference beyond chance"
    elif row.t > 0:
        verdict = "higher"
    else:
        verdict = "lower"
    if isinstance(row, PairedTestRow):
        size = f"{row.difference:+.2g} {row.unit}"
    else:
        size = (
            f"sum test of {counted(row.n_sites, 'pair' if row.family in OF_PAIRS else 'channel')}"
        )
    test = f"t({row.n - 1}) = {row.t:.1f}, corrected p = {p_corrected:.2g}"
    return f"{_subject(plan)}: {verdict} ({size}; {test})."


def planned_listings(profile: Profile, tests: TrialTests) -> list[Listing]:
    """Return the report's tables, which hold the measures of the planned tests only."""
    titles = {(plan.family, plan.measure): plan.title for plan in profile.planned_tests}
    return [
        _sum_listing(tests.sums, titles),
        _peak_time_listing(tests.peak_times, profile.focus["coherence"]),
        _anova_listing(tests.anova, titles),
    ]


def _sum_listing(rows: list[SumTestRow], titles: Mapping[tuple[str, str], str]) -> Listing:
    shown = []
    for row in rows:
        title = titles.get((row.family, row.measure))
        is_of_note = row.step != "region" or row.significant
        if title and row.family in OF_PAIRS and is_of_note:
            shown.append([title, row.sites, row.n_sites, row.t, row.p, row.p_corrected])
    return Listing(
        caption="Sum tests; regions are listed where significant.",
        columns=("Measure", "Pairs", "Number", "t", "p", "Corrected p"),
        rows=shown,
    )


def _peak_time_listing(rows: list[PeakTimeRow], focus: Focus) -> Listing:
    shown = [
        [row.condition, row.site, row.r, row.p, row.within_r, row.within_r_shuffled, row.within_p]
        for row in rows
        if row.band == focus.band and row.site == focus.sites[0]
    ]
    return Listing(
        caption=f"Time of peak {focus.band} coherence against reaction time, "
        "across and within people; uncorrected.",
        columns=("Condition", "Pair", "r across", "p", "r within", "Shuffled", "p"),
        rows=shown,
    )


def _anova_listing(rows: list[AnovaRow], titles: Mapping[tuple[str, str], str]) -> Listing:
    shown = []
    for row in rows:
        title = titles.get((row.family, row.measure))
        if title and row.effect.startswith(("condition", "stimulus")):
            cells = [
                title,
                row.effect,
                row.f,
                row.df_effect,
                row.df_error,
                row.epsilon,
                row.p,
                row.partial_eta_squared,
            ]
            shown.append(cells)
    return Listing(
        caption="ANOVA: the effects that involve the condition. anova.csv has them all.",
        columns=("Measure", "Effect", "F", "df", "df error", "ε", "p", "Partial η²"),
        rows=shown,
    )
