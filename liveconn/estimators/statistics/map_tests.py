"""Tests of whole maps across people. Every array has one row for each person.

The p of each variable is corrected by permuting people (Nichols and Holmes 2002), which allows for
the likeness of neighbouring sites. Where the people are too few for that ever to give a p below
0.05, Bonferroni's correction of the t test stands in.

What is permuted is a pseudo-t, whose variance is shrunk half-way to the mean variance of its map.
Among hundreds of sites and a few people, the largest plain t belongs to whichever site happens to
vary least, and would hide the real effects.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import stats

from liveconn.core.arrays import Bools, Floats, Ints
from liveconn.estimators.statistics.group_tests import FEWEST_PEOPLE, PairedTest
from liveconn.estimators.statistics.moments import Moments, welch_test
from liveconn.estimators.statistics.permutation import (
    sign_flips,
    smallest_p,
    splits_in_two,
    step_down_test,
)

FEWEST_FOR_PERMUTATION = 6  # people; with five, flipping signs gives no p below 1/16
_LEVEL = 0.05
_MIN_ERROR = 1e-6  # a smaller standard error is rounding, as when a run was given twice


@dataclass(frozen=True, eq=False, kw_only=True)
class MapTest:
    """A two-sided test of many variables. Each array is (variables,), with NaN for no test.

    Attributes
    ----------
    t, p
        The t of each variable, and its p from Student's distribution.
    pseudo_t
        What the correction ranks the variables by. It is `t` with Bonferroni's correction.
    p_corrected
        The p corrected over all variables. It is never below `p`.
    is_permuted
        Whether the correction is by permutation, or else Bonferroni's.
    """

    t: Floats
    p: Floats
    pseudo_t: Floats
    p_corrected: Floats
    is_permuted: bool


class _Estimate(NamedTuple):
    """A difference in each split, as (splits, variables). The error is NaN if there is no test."""

    mean: Floats
    error: Floats


def paired_map_test(differences: Floats, maps: Ints) -> MapTest:
    """Test whether people's differences lie around 0, by flipping each person's signs.

    Parameters
    ----------
    differences : ndarray, shape (people, variables)
        NaN where a person has no value. A variable needs three people.
    maps : ndarray of int, shape (variables,)
        The number of each variable's map, from 0. A map's variables have the same unit.
    """
    each = Moments.of(differences)
    counts = each.n.sum(axis=0)
    squares = each.squares.sum(axis=0)

    def estimate(keeps_sign: Bools) -> _Estimate:
        flipped = Moments(counts, np.where(keeps_sign, 1.0, -1.0) @ each.total, squares)
        errors = np.where(counts >= FEWEST_PEOPLE, flipped.standard_error, np.nan)
        return _Estimate(flipped.mean, errors)

    n_people = len(differences)
    flips = sign_flips(n_people)
    t = _t(estimate(flips[0]))
    p = 2 * stats.t.sf(np.abs(t), df=counts - 1)
    return _corrected(estimate, flips, maps, p, permutes=n_people >= FEWEST_FOR_PERMUTATION)


def unpaired_map_test(first: Floats, second: Floats, maps: Ints) -> MapTest:
    """Test whether two groups differ, by dealing the people out anew. The t is Welch's.

    Parameters
    ----------
    first, second : ndarray, shape (people, variables)
        NaN where a person has no value. A variable needs two people in each group.
    maps : ndarray of int, shape (variables,)
        The number of each variable's map, from 0. A map's variables have the same unit.
    """
    each = Moments.of(np.vstack([first, second]))

    def moments_of(is_member: Bools) -> Moments:
        weights = is_member.astype(float)
        return Moments(weights @ each.n, weights @ each.total, weights @ each.squares)

    def estimate(is_first: Bools) -> _Estimate:
        a = moments_of(is_first)
        b = moments_of(~is_first)
        return _Estimate(a.mean - b.mean, np.hypot(a.standard_error, b.standard_error))

    splits = splits_in_two(len(first), len(second))
    a = moments_of(splits[0])
    b = moments_of(~splits[0])
    with np.errstate(divide="ignore", invalid="ignore"):  # too few people give NaN
        _, p = welch_test(a.mean - b.mean, (a.standard_error, b.standard_error), (a.n, b.n))
    lowest_p = smallest_p(len(first), len(second))
    return _corrected(estimate, splits, maps, p, permutes=lowest_p < _LEVEL)


def unpaired_sum_test(values: Floats, n_first: int) -> PairedTest:
    """Compare two groups at many sites at once with the standardised sum test of Läuter (1996).

    Each site is divided by the root of its sum of squares around the mean of all people, and the
    people's sums over the sites get Student's t test.

    Parameters
    ----------
    values : ndarray, shape (people, sites)
        The values, without NaN.
    n_first : int
        The number of people in the first group, whose rows come first.
    """
    centred = values - values.mean(axis=0)
    sizes = np.sqrt((centred**2).sum(axis=0))
    varies = sizes > _MIN_ERROR
    sums = (centred[:, varies] / sizes[varies]).sum(axis=1)
    first, second = np.split(sums, [n_first])
    if min(first.std(), second.std()) < _MIN_ERROR:
        return PairedTest(n=len(values))
    outcome = stats.ttest_ind(first, second)
    return PairedTest(n=len(values), t=float(outcome.statistic), p=float(outcome.pvalue))


def _t(estimate: _Estimate) -> Floats:
    return np.asarray(estimate.mean / np.where(estimate.error > _MIN_ERROR, estimate.error, np.nan))


def _pseudo_t(estimate: _Estimate, maps: Ints) -> Floats:
    variances = estimate.error**2
    membership = np.eye(maps.max() + 1)[maps]  # (variables, maps)
    n_known = np.isfinite(variances) @ membership
    map_variances = np.nan_to_num(variances) @ membership / np.maximum(n_known, 1)
    shrunk = (variances + map_variances[..., maps]) / 2
    return _t(_Estimate(estimate.mean, np.sqrt(shrunk)))


def _corrected(
    estimate: Callable[[Bools], _Estimate], splits: Bools, maps: Ints, p: Floats, *, permutes: bool
) -> MapTest:
    t = _t(estimate(splits[0]))
    p = np.where(np.isnan(t), np.nan, p)
    if permutes:
        one_family = np.zeros(len(t), np.int64)
        test = step_down_test(lambda some: _pseudo_t(estimate(some), maps), splits, one_family)
        pseudo_t = np.where(np.isnan(t), np.nan, test.t)
        p_corrected = np.maximum(p, test.p_corrected)
    else:
        pseudo_t = t
        p_corrected = np.minimum(1, p * np.count_nonzero(np.isfinite(p)))
    return MapTest(t=t, p=p, pseudo_t=pseudo_t, p_corrected=p_corrected, is_permuted=permutes)
