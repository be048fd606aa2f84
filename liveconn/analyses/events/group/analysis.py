"""Compares the trials of two conditions across people."""

import math
from collections.abc import Iterator, Sequence
from importlib.util import find_spec

from liveconn.analyses.events.clusters import BASELINE, cluster_rows, cluster_sentences
from liveconn.analyses.events.group import tables
from liveconn.analyses.events.group.averages import band_courses
from liveconn.analyses.events.group.clusters import FEWEST_FOR_CLUSTERS, group_clusters
from liveconn.analyses.events.group.figures import drawings
from liveconn.analyses.events.group.planned import (
    TrialTests,
    planned_findings,
    planned_listings,
    plans_of,
)
from liveconn.analyses.events.group.stored import (
    ScoresByMeasure,
    StoredTrials,
    TrialCohort,
    compares_with_baseline,
    read_trials,
    scores_of,
)
from liveconn.analyses.events.methods import cluster_methods, trial_methods
from liveconn.analyses.events.result import OF_PAIRS
from liveconn.core.text import listed
from liveconn.output.group import GroupAnalysis, GroupResult, Member, StoredRun
from liveconn.output.group_tables import NO_ANOVA, PAIRED_TESTS, SUM_TESTS, paired_tests, sum_tests
from liveconn.output.section import Section
from stimulus.profiles import profile_of

_MAX_FURTHER_CONDITIONS = 2  # so that the ANOVA has four levels at most, unless more are named
_OPENING_CONDITION = "first"  # in task switching, a block's first trial is no switch and no repeat
_UNTESTED_ENDINGS = ("_shuffled", "_maximum")  # of measures that only help to read others

_CORRECTIONS = (
    "The planned tests are Bonferroni-corrected together. The clusters are corrected together "
    "too, apart from them. The other tables correct within a measure only."
)
_NO_PLAN = "No planned measure has a result; name yours with analyze --planned."
_FLIPPED = "the signs of the people's differences"
_STATISTICS = (
    "Coherence was transformed to Fisher's z and peak times to their square roots. Conditions were "
    "compared by paired t and Wilcoxon tests, with Bonferroni's correction over a measure's sites, "
    "and by the standardised sum test (Läuter 1996) of all sites, then of each hemisphere, then of "
    "each region. Repeated-measures ANOVAs have the Greenhouse-Geisser correction."
)


class TrialGroupAnalysis(GroupAnalysis[StoredTrials]):
    """Tests every measure of the trials, and reports first those that the task plans."""

    subject = "trials"
    absence = "it has no trials; name their markers with --event."
    compares_conditions = True
    released_tables = (
        tables.PARTICIPANTS,
        tables.GRAND_ERP,
        PAIRED_TESTS,
        SUM_TESTS,
        tables.PEAK_TIME_RT,
        tables.ANOVA,
    )
    released_figures = ("grand_erps", "difference_maps", "grand_planes")

    def read(self, run: StoredRun) -> Member[StoredTrials] | None:
        return read_trials(run)

    def further_conditions(self, shared: Sequence[str]) -> Sequence[str]:
        conditions = [name for name in shared if name not in (_OPENING_CONDITION, BASELINE)]
        return conditions[:_MAX_FURTHER_CONDITIONS]

    def analyse(self, cohort: TrialCohort) -> GroupResult:
        first = cohort.members[0].data
        profile = profile_of(first.task)
        scores = scores_of(cohort)
        has_anova = find_spec("pingouin") is not None
        tests = _tests(cohort, scores, with_anova=has_anova and not compares_with_baseline(cohort))
        plans = plans_of(cohort, scores)
        courses = band_courses(cohort)
        clusters = group_clusters(cohort, courses)
        condition, minus = cohort.conditions[:2]
        findings = planned_findings(plans, tests) or [_NO_PLAN]
        if len(cohort.members) >= FEWEST_FOR_CLUSTERS:
            findings += cluster_sentences(clusters, condition, minus)
        else:
            findings.append(f"A test of clusters needs at least {FEWEST_FOR_CLUSTERS} people.")

        notes = [*_notes_on_caps(cohort), *_notes_on_releases(cohort)]
        if not has_anova:
            notes.append(NO_ANOVA)
        figures = drawings(cohort, scores=scores, plans=plans, courses=courses, clusters=clusters)
        return GroupResult(
            tables={
                tables.PARTICIPANTS: tables.participant_rows(cohort),
                tables.GRAND_ERP: list(tables.grand_erp_rows(cohort)),
                PAIRED_TESTS: tests.paired,
                SUM_TESTS: tests.sums,
                tables.PEAK_TIME_RT: tests.peak_times,
                tables.ANOVA: tests.anova,
                tables.CLUSTERS: cluster_rows(clusters, condition, minus),
            },
            findings=findings,
            heading=f"Planned tests, {cohort.comparison}",
            notes=notes,
            cautions=[_CORRECTIONS],
            sections=[
                Section(title="Figures", figures=figures),
                Section(title="Tests", tables=planned_listings(profile, tests)),
            ],
            methods=" ".join(
                [trial_methods(first.settings), _STATISTICS, cluster_methods(_FLIPPED)]
            ),
        )


def _tests(cohort: TrialCohort, all_scores: ScoresByMeasure, with_anova: bool) -> TrialTests:
    peak_times = list(tables.peak_time_rows(all_scores))
    if any(member.data.is_of_first_release for member in cohort.members):
        peak_times = [row._replace(p=math.nan, p_corrected=math.nan) for row in peak_times]
    tests = TrialTests(paired=[], sums=[], peak_times=peak_times, anova=[])
    for scores in all_scores.values():
        if scores.family in OF_PAIRS and scores.measure.endswith(_UNTESTED_ENDINGS):
            continue
        tests.paired.extend(paired_tests(scores))
        tests.sums.extend(sum_tests(scores))
        if with_anova:
            tests.anova.extend(tables.anova_rows(scores, cohort.between))
    return tests


def _notes_on_releases(cohort: TrialCohort) -> Iterator[str]:
    earlier = [member.name for member in cohort.members if member.data.is_of_first_release]
    if earlier:
        yield (
            f"An earlier liveconn analysed {listed(earlier)}. There, coherence within trials lags, "
            "its peaks follow the answers, and ERP peaks depend on the number of trials. So peak "
            "times have no planned test; analyse the recordings again."
        )


def _notes_on_caps(cohort: TrialCohort) -> Iterator[str]:
    all_channels = {channel for member in cohort.members for channel in member.data.channels}
    for member in cohort.members:
        missing = sorted(all_channels - set(member.data.channels))
        if missing:
            yield (
                f"{member.name} lacks {listed(missing)}; "
                "tests there have fewer people, and sum tests leave them out."
            )
