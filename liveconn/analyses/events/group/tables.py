"""The tables of a group that only trials have."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import stats

from liveconn.analyses.events.group.averages import grand_average
from liveconn.analyses.events.group.stored import (
    ParticipantRow,
    ScoresByMeasure,
    TrialCohort,
)
from liveconn.analyses.events.published import ODDBALL_PAIRS
from liveconn.analyses.events.rows import ClusterRow
from liveconn.core.arrays import Floats
from liveconn.estimators.statistics.group_tests import (
    FEWEST_PEOPLE,
    paired_test,
    repeated_measures,
)
from liveconn.output.group import GroupTable
from liveconn.output.group_scores import Scores, across_people
from liveconn.output.group_tables import bonferroni
from liveconn.scalp.regions import REGIONS

REACTION_TIMES = ("behaviour", "rt")  # their family and measure

_MIN_SPREAD = 1e-9  # below it, a variable is constant but for rounding
_MIN_LEVELS = 2  # a factor with fewer has no effect


class GrandErpRow(NamedTuple):
    """The mean of people's ERPs at one time."""

    condition: str
    site: str
    time_s: float
    microvolts: float
    standard_error: float
    n: int


class PeakTimeRow(NamedTuple):
    """How the time of peak coherence goes with the reaction time, across and within people."""

    condition: str
    band: str
    site: str
    n: int
    r: float
    p: float
    p_corrected: float
    within_r: float
    within_r_shuffled: float
    within_p: float
    within_p_corrected: float


class AnovaRow(NamedTuple):
    """One effect in the analysis of variance of one measure."""

    family: str
    measure: str
    effect: str
    n: int
    f: float
    df_effect: float
    df_error: float
    epsilon: float
    p: float
    partial_eta_squared: float
    sites: str


PARTICIPANTS = GroupTable("participants.csv", ParticipantRow)
GRAND_ERP = GroupTable("grand_erp.csv", GrandErpRow)
PEAK_TIME_RT = GroupTable("peak_time_rt.csv", PeakTimeRow)
CLUSTERS = GroupTable("clusters.csv", ClusterRow)
ANOVA = GroupTable("anova.csv", AnovaRow)


def participant_rows(cohort: TrialCohort) -> list[ParticipantRow]:
    """Return everyone's measures in one table, for other programs."""
    rows = []
    for member, group in zip(cohort.members, cohort.groups, strict=True):
        rows += [row._replace(group=group) for row in member.data.measures]
    return rows


def grand_erp_rows(cohort: TrialCohort) -> Iterator[GrandErpRow]:
    """Give the grand averages of the two compared conditions."""
    average = grand_average(cohort, "erp")
    (times,) = average.axes
    moments = across_people(average.values)
    means = moments.mean
    errors = moments.standard_error
    for condition_index, condition in enumerate(cohort.conditions[:2]):
        for site_index, site in enumerate(average.sites):
            for time_index, time in enumerate(times):
                cell = (condition_index, time_index, site_index)
                yield GrandErpRow(
                    condition=condition,
                    site=site,
                    time_s=time,
                    microvolts=means[cell],
                    standard_error=errors[cell],
                    n=int(moments.n[cell]),
                )


def peak_time_rows(all_scores: ScoresByMeasure) -> Iterator[PeakTimeRow]:
    """Give the tests of each band's peak times, unless the trials had no answers."""
    if REACTION_TIMES not in all_scores:
        return
    for scores in all_scores.values():
        if scores.family == "coherence" and scores.measure.endswith("_peak_time"):
            yield from _peak_time_rows_of_band(scores, all_scores)


def _peak_time_rows_of_band(peaks: Scores, all_scores: ScoresByMeasure) -> Iterator[PeakTimeRow]:
    band = peaks.measure.removesuffix("_peak_time")
    reaction_times = all_scores[REACTION_TIMES].values[..., 0]
    observed = _at_sites_of(peaks, all_scores.get((peaks.family, f"{band}_rt_r")))
    shuffled = _at_sites_of(peaks, all_scores.get((peaks.family, f"{band}_rt_r_shuffled")))
    # The correlations within people are averaged as atanh r, and then turned back.
    mean_observed = np.tanh(across_people(observed).mean)
    mean_shuffled = np.tanh(across_people(shuffled).mean)
    n_sites = len(peaks.sites)
    for condition_index, site_index in np.ndindex(len(peaks.conditions), n_sites):
        cell = (condition_index, site_index)
        everyone = (slice(None), condition_index, site_index)
        across = _pearson_test(peaks.transformed[everyone], reaction_times[:, condition_index])
        within = paired_test(observed[everyone] - shuffled[everyone], with_ranks=False)
        yield PeakTimeRow(
            condition=peaks.conditions[condition_index],
            band=band,
            site=peaks.sites[site_index],
            n=across.n,
            r=across.r,
            p=across.p,
            p_corrected=bonferroni(across.p, n_sites),
            within_r=float(mean_observed[cell]),
            within_r_shuffled=float(mean_shuffled[cell]),
            within_p=within.p,
            within_p_corrected=bonferroni(within.p, n_sites),
        )


def _at_sites_of(peaks: Scores, other: Scores | None) -> Floats:
    """Return another measure's transformed values in the shape of the peaks'."""
    if other is None:
        return np.full_like(peaks.values, np.nan)
    return other.at(peaks.sites)


class _PearsonTest(NamedTuple):
    n: int
    r: float
    p: float


def _pearson_test(x: Floats, y: Floats) -> _PearsonTest:
    is_known = np.isfinite(x) & np.isfinite(y)
    n = int(is_known.sum())
    if n < FEWEST_PEOPLE or min(x[is_known].std(), y[is_known].std()) <= _MIN_SPREAD:
        return _PearsonTest(n=n, r=np.nan, p=np.nan)
    r, p = stats.pearsonr(x[is_known], y[is_known])
    return _PearsonTest(n=n, r=r, p=p)


def anova_rows(scores: Scores, between: Mapping[str, list[str]]) -> Iterator[AnovaRow]:
    """Give the effects of the published design, if the measure has one.

    A person who lacks a value in the design is left out.
    """
    design = _published_design(scores)
    if design is None:
        return
    factors, whole_grid = design
    grid = _present_part(whole_grid, scores.sites)
    if grid.size < _MIN_LEVELS:
        return
    sites = grid.ravel().tolist()
    n_people, n_conditions, _ = scores.values.shape
    values = scores.at(sites).reshape(n_people, n_conditions, *grid.shape)
    is_complete = np.asarray(np.isfinite(values).all(axis=(1, 2, 3)))
    n_complete = int(is_complete.sum())
    groups = {factor: np.array(levels)[is_complete].tolist() for factor, levels in between.items()}
    has_one_group = any(len(set(levels)) < _MIN_LEVELS for levels in groups.values())
    if n_complete < FEWEST_PEOPLE or has_one_group:
        return
    for effect in repeated_measures(values[is_complete], factors, groups):
        yield AnovaRow(
            family=scores.family,
            measure=scores.measure,
            effect=effect.name,
            n=n_complete,
            f=effect.f,
            df_effect=effect.df_effect,
            df_error=effect.df_error,
            epsilon=effect.epsilon,
            p=effect.p,
            partial_eta_squared=effect.partial_eta_squared,
            sites=" ".join(sites),
        )


def _published_design(scores: Scores) -> tuple[tuple[str, ...], NDArray[np.str_]] | None:
    """Return the names of three factors, and the grid of sites that the last two of them span."""
    if scores.family == "across" and scores.measure.endswith("_z"):
        names = np.array(["-".join(pair) for pair in ODDBALL_PAIRS])
        left_and_right = np.array(np.split(names, 2))
        return ("stimulus", "side", "pair"), left_and_right
    if scores.family in ("erp", "evoked", "total"):
        return ("condition", "region", "side"), np.array(list(REGIONS.values()))
    return None


def _present_part(grid: NDArray[np.str_], sites: list[str]) -> NDArray[np.str_]:
    """Drop the rows that have fewer than two of the sites, and then each column with a hole."""
    is_present = np.isin(grid, sites)
    is_row_kept = is_present.sum(axis=1) >= _MIN_LEVELS
    is_column_kept = is_present[is_row_kept].all(axis=0)
    return np.asarray(grid[is_row_kept][:, is_column_kept])
