"""Spearman's correlation of many variables with one more, tested by permuting people."""

from typing import NamedTuple

import numpy as np
from scipy import stats

from liveconn.core.arrays import Floats, Ints
from liveconn.estimators.statistics.permutation import N_PERMUTATIONS

FEWEST_FOR_CORRELATION = 5  # with four people, no order is rarer than 5%
_TIE_TOLERANCE = 1e-9


class RankCorrelations(NamedTuple):
    """Each array is (variables,), with NaN where too few people have a value."""

    n: Ints
    rho: Floats
    p: Floats  # two-sided
    p_corrected: Floats  # over all variables


def rank_correlations(values: Floats, other: Floats) -> RankCorrelations:
    """Correlate each column of (people, variables) with (people,). NaN leaves a person out."""
    values = values[np.isfinite(other)]
    other = other[np.isfinite(other)]
    orders = np.tile(np.arange(len(other)), (N_PERMUTATIONS, 1))
    orders[1:] = np.random.default_rng(0).permuted(orders[1:], axis=1)
    is_known = np.isfinite(values)
    n = is_known.sum(axis=0)
    rho = np.full((N_PERMUTATIONS, values.shape[1]), np.nan)
    for column in np.flatnonzero(n >= FEWEST_FOR_CORRELATION):
        people = is_known[:, column]
        permuted = _standard_ranks(other[orders[:, people]])
        rho[:, column] = permuted @ _standard_ranks(values[people, column])

    # Chance gives a rho whose spread is 1 / sqrt(n - 1), so these are on one scale.
    sizes = np.abs(rho) * np.sqrt(np.maximum(n - 1, 0))
    levels = sizes[0] - _TIE_TOLERANCE
    largest = np.nanmax(sizes, axis=1, initial=0, keepdims=True)
    is_tested = np.isfinite(rho[0])
    return RankCorrelations(
        n=n,
        rho=rho[0],
        p=np.where(is_tested, (sizes >= levels).mean(axis=0), np.nan),
        p_corrected=np.where(is_tested, (largest >= levels).mean(axis=0), np.nan),
    )


def _standard_ranks(values: Floats) -> Floats:
    """Return ranks along the last axis, centred and of length 1. Equal values give NaN."""
    ranks = stats.rankdata(values, axis=-1)
    centred = ranks - ranks.mean(axis=-1, keepdims=True)
    length = np.linalg.norm(centred, axis=-1, keepdims=True)
    return np.asarray(centred / np.where(length > 0, length, np.nan))
