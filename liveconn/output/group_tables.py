"""The tests of two conditions across people, as tables to which any analysis may add rows."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from liveconn.core.arrays import Bools, Floats
from liveconn.estimators.statistics.group_tests import PairedTest, paired_test, sum_test
from liveconn.output.group import GroupTable
from liveconn.output.group_scores import Scores, across_people

ALPHA = 0.05  # the level of significance
NO_ANOVA = (
    'There is no ANOVA without pingouin; install the stats extra with: pip install ".[stats]"'
)

_HEMISPHERES = ("left", "right")
_MIN_SUMMED_SITES = 2  # with one, the sum test would repeat the paired test


class PairedTestRow(NamedTuple):
    """The tests of one measure at one site. The means are of the untransformed values."""

    condition_a: str
    condition_b: str
    family: str
    measure: str
    site: str
    n: int
    mean_a: float
    mean_b: float
    difference: float
    unit: str
    transform: str
    t: float
    p: float
    p_corrected: float
    cohens_dz: float
    wilcoxon_p: float
    wilcoxon_p_corrected: float


class SumTestRow(NamedTuple):
    """The test of one measure at a set of sites."""

    condition_a: str
    condition_b: str
    family: str
    measure: str
    step: str  # "all", "hemisphere" or "region"
    sites: str  # such as "left frontal"
    n_sites: int
    n: int
    t: float
    p: float
    p_corrected: float
    significant: bool


class SumStep(NamedTuple):
    """The sum test of one set of sites. Its fields are the last columns of a table's row."""

    step: str
    sites: str
    n_sites: int
    n: int
    t: float
    p: float
    p_corrected: float
    significant: bool


PAIRED_TESTS = GroupTable("paired_tests.csv", PairedTestRow)
SUM_TESTS = GroupTable("sum_tests.csv", SumTestRow)


def bonferroni(p: float, n_tests: int) -> float:
    """Return a p value corrected for `n_tests` tests. NaN stays NaN."""
    return float(np.minimum(1, p * n_tests))


def paired_tests(scores: Scores) -> list[PairedTestRow]:
    """Test the difference at each site, with Bonferroni's correction over the sites."""
    # Both means must count the same people, so a person who lacks one value is dropped from both.
    has_both = np.isfinite(scores.differences)
    means_a = across_people(np.where(has_both, scores.values[:, 0], np.nan)).mean
    means_b = across_people(np.where(has_both, scores.values[:, 1], np.nan)).mean
    n_sites = len(scores.sites)
    rows = []
    for index, site in enumerate(scores.sites):
        test = paired_test(scores.differences[:, index])
        row = PairedTestRow(
            condition_a=scores.conditions[0],
            condition_b=scores.conditions[1],
            family=scores.family,
            measure=scores.measure,
            site=site,
            n=test.n,
            mean_a=means_a[index],
            mean_b=means_b[index],
            difference=means_a[index] - means_b[index],
            unit=scores.unit,
            transform=scores.transform.value,
            t=test.t,
            p=test.p,
            p_corrected=bonferroni(test.p, n_sites),
            cohens_dz=test.effect_size,
            wilcoxon_p=test.wilcoxon_p,
            wilcoxon_p_corrected=bonferroni(test.wilcoxon_p, n_sites),
        )
        rows.append(row)
    return rows


def sum_tests(scores: Scores) -> list[SumTestRow]:
    """Give the rows of `stepwise_sum_tests` for the difference between the two conditions."""
    steps = stepwise_sum_tests(scores.differences, sides=scores.sides, regions=scores.regions)
    return [
        SumTestRow(
            condition_a=scores.conditions[0],
            condition_b=scores.conditions[1],
            family=scores.family,
            measure=scores.measure,
            **step._asdict(),
        )
        for step in steps
    ]


def stepwise_sum_tests(
    values: Floats,
    *,
    sides: Sequence[str],
    regions: Sequence[str],
    test: Callable[[Floats], PairedTest] = sum_test,
    n_maps: int = 1,
) -> list[SumStep]:
    """Test all sites together, then each hemisphere, and then each region of a hemisphere.

    A set counts only if the set above it does, so its corrected p is never the smaller of the two.
    `values` is (people, sites), and sites that anyone lacks are left out. The correction is also
    for `n_maps` such series of tests.
    """
    side_of_site = np.array(sides)
    region_of_site = np.array(regions)
    is_usable = np.asarray(np.isfinite(values).all(axis=0))
    has_side = side_of_site != ""
    if has_side.any():
        is_usable &= has_side  # a region's mean would count its channels twice
    if is_usable.sum() < _MIN_SUMMED_SITES:
        return []

    def tested(is_in_set: Bools, *, step: str, name: str, n_tests: int, p_above: float) -> SumStep:
        outcome = test(values[:, is_in_set])
        p_corrected = float(np.maximum(p_above, bonferroni(outcome.p, n_tests * n_maps)))
        return SumStep(
            step=step,
            sites=name,
            n_sites=int(is_in_set.sum()),
            n=outcome.n,
            t=outcome.t,
            p=outcome.p,
            p_corrected=p_corrected,
            significant=p_corrected <= ALPHA,
        )

    whole = tested(is_usable, step="all", name="all", n_tests=1, p_above=0)
    steps = [whole]
    for side in _HEMISPHERES:
        is_on_side = is_usable & (side_of_site == side)
        if not is_on_side.any():
            continue
        hemisphere = tested(
            is_on_side,
            step="hemisphere",
            name=side,
            n_tests=len(_HEMISPHERES),
            p_above=whole.p_corrected,
        )
        steps.append(hemisphere)
        region_names = sorted(set(region_of_site[is_on_side]) - {""})
        for region in region_names:
            step = tested(
                is_on_side & (region_of_site == region),
                step="region",
                name=f"{side} {region}",
                n_tests=len(_HEMISPHERES) * len(region_names),
                p_above=hemisphere.p_corrected,
            )
            steps.append(step)
    return steps
