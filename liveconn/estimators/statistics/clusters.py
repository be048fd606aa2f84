"""Cluster permutation tests over times and sites (Maris and Oostenveld 2007).

Neighbouring cells whose t passes its two-sided 5% point, with the same sign, form a cluster, and
its mass is their sum of t. The mass is held against the largest mass that other ways of dealing out
the observations give. The p value belongs to the cluster as a whole, and not to its edges.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse, stats

from liveconn.core.arrays import Bools, Floats, Ints
from liveconn.estimators.statistics.cluster_kernel import find_clusters
from liveconn.estimators.statistics.permutation import sign_flips, splits_in_two

N_PERMUTATIONS = 1024  # so that every way to flip the signs of ten people is tried
CELL_ALPHA = 0.05

_CELLS_A_BATCH = 500_000  # bounds the memory
_MIN_DF = 4  # with fewer, a single wild t outweighs whole clusters
_MIN_RELATIVE_SPREAD = 1e-10  # of the sum of squares; anything less is rounding
_TIE_TOLERANCE = 1e-4  # relative; a split and its mirror image must tie despite rounding
_NULL_QUANTILES = (0.5, 0.9)


@dataclass(frozen=True, eq=False, kw_only=True)
class ClusterTest:
    """The clusters of one map of times and sites.

    Attributes
    ----------
    labels : ndarray of int, shape (times, sites)
        The number of each cell's cluster, or -1.
    masses : ndarray, shape (clusters,)
        Each cluster's sum of t.
    null : ndarray, shape (permutations,)
        The largest mass in size of each permutation, the observed one first.
    """

    labels: Ints
    masses: Floats
    null: Floats

    @property
    def p(self) -> Floats:
        """Each cluster's two-sided p, corrected over this map."""
        return _share_reaching(self.null, np.abs(self.masses) * (1 - _TIE_TOLERANCE))


def two_sample_test(
    first: Floats, second: Floats, neighbours: Bools, n_permutations: int = N_PERMUTATIONS
) -> ClusterTest:
    """Test two groups of observations against each other with Student's t.

    Parameters
    ----------
    first, second : ndarray, shape (observations, times, sites)
        NaN where an observation lacks a cell.
    neighbours : ndarray of bool, shape (sites, sites)
        Which sites join in a cluster.
    n_permutations : int
        The number of random splits. If there are no more than this, all are tried.
    """
    values = np.concatenate([first, second], dtype=np.float32)
    cells = _Cells(values, is_centred=True)
    # Mostly a site is missing at all times or at none, and then one time can count for all.
    by_time = cells.known.reshape(values.shape)
    is_known = by_time[:, 0] if (by_time == by_time[:, :1]).all() else cells.known
    n_known = is_known.sum(axis=0)

    def maps_of(is_first: Bools) -> Floats:
        membership = is_first.astype(np.float32)
        n_first = membership @ is_known
        # A cell that one of the groups lacks sums to 0, whatever it is divided by.
        factors = np.sqrt(n_known / np.maximum(n_first * (n_known - n_first), 1))
        sums = (membership @ cells.scaled).reshape(len(is_first), -1, len(n_known))
        return np.asarray(sums * factors[:, None]).reshape(len(is_first), -1)

    splits = splits_in_two(len(first), len(second), n_permutations)
    return _permuted(maps_of, splits, dfs=cells.n - 2, neighbours=neighbours)


def one_sample_test(
    differences: Floats, neighbours: Bools, n_permutations: int = N_PERMUTATIONS
) -> ClusterTest:
    """Test whether (observations, times, sites) lie around 0, by flipping their signs."""
    cells = _Cells(np.asarray(differences, np.float32), is_centred=False)
    scaled = cells.scaled / np.sqrt(np.maximum(cells.n, 1))

    def maps_of(keeps_sign: Bools) -> Floats:
        return np.asarray(np.where(keeps_sign, np.float32(1), np.float32(-1)) @ scaled)

    flips = sign_flips(len(differences), n_permutations)
    return _permuted(maps_of, flips, dfs=cells.n - 1, neighbours=neighbours)


def corrected_together(tests: Sequence[ClusterTest], weights: Sequence[float]) -> list[Floats]:
    """Return the p of each test's clusters, corrected over all the tests.

    Each mass is put on the scale of its own map's null, and then held against the largest of the
    maps in each permutation. A map's weight is about its share of the false alarms. The correction
    steps down: a map with a stronger cluster is left out, so that one effect hides no other.
    """
    scales = [_Surprise(test.null, weight) for test, weight in zip(tests, weights, strict=True)]
    # A map of few observations has few permutations, and they are used over again.
    n_permutations = max(len(test.null) for test in tests)
    nulls = np.array(
        [
            scale.of(np.resize(test.null, n_permutations))
            for test, scale in zip(tests, scales, strict=True)
        ]
    )
    weakest_first = np.argsort(nulls[:, 0])
    tops = nulls[weakest_first, 0]
    # Row k is the null of the k weakest maps together.
    joint_nulls = np.maximum.accumulate([np.full(n_permutations, -np.inf), *nulls[weakest_first]])
    tie = _TIE_TOLERANCE * (1 + np.abs(tops))
    p_of_tops = np.mean(joint_nulls[1:] >= (tops - tie)[:, None], axis=1)
    # No cluster is more certain than the top of a map that was left out of its null.
    p_of_stronger = np.append(np.maximum.accumulate(p_of_tops[::-1])[::-1], 0.0)

    p_values = []
    for test, scale, own_null in zip(tests, scales, nulls, strict=True):
        levels = scale.of(np.abs(test.masses) * (1 - _TIE_TOLERANCE))
        n_weaker = np.searchsorted(tops, levels)
        p = np.mean(np.maximum(joint_nulls[n_weaker], own_null) >= levels[:, None], axis=1)
        p_values.append(np.max([p, p_of_stronger[n_weaker], test.p], axis=0))
    return p_values


class _Surprise:
    """Turns a mass into about log(weight / p), as if the tail of its null fell exponentially."""

    def __init__(self, null: Floats, weight: float) -> None:
        low, high = _NULL_QUANTILES
        self._low_mass, high_mass = np.quantile(null, _NULL_QUANTILES)
        self._slope = np.log((1 - low) / (1 - high)) / max(1.0, high_mass - self._low_mass)
        self._head_start = np.log(weight)

    def of(self, masses: Floats) -> Floats:
        return np.asarray(self._head_start + self._slope * (masses - self._low_mass))


class _Cells:
    """Observations as (observations, cells), scaled to a sum of squares of 1, with 0 for NaN."""

    def __init__(self, values: Floats, is_centred: bool) -> None:
        flat = values.reshape(len(values), -1)
        is_known = np.isfinite(flat)
        self.known = is_known.astype(np.float32)
        self.n = self.known.sum(axis=0)
        filled = np.where(is_known, flat, np.float32(0))
        rounding = _MIN_RELATIVE_SPREAD * np.square(filled).sum(axis=0)
        if is_centred:
            filled -= self.known * (filled.sum(axis=0) / np.maximum(self.n, 1))
        spread = np.square(filled).sum(axis=0)
        self.scaled = filled / np.sqrt(np.where(spread > rounding, spread, np.inf))


def _permuted(
    maps_of: Callable[[Bools], Floats], splits: Bools, *, dfs: Floats, neighbours: Bools
) -> ClusterTest:
    distinct_dfs, df_indices = np.unique(dfs.astype(float), return_inverse=True)
    t_limits = stats.t.isf(CELL_ALPHA / 2, np.maximum(distinct_dfs, _MIN_DF))
    r_limits = t_limits / np.sqrt(t_limits**2 + np.maximum(distinct_dfs, _MIN_DF))
    limits = np.where(distinct_dfs >= _MIN_DF, r_limits, np.inf)[df_indices]
    graph = sparse.csr_array(neighbours)

    batch_size = max(1, _CELLS_A_BATCH // len(dfs))
    batches = [
        find_clusters(
            np.asarray(maps_of(splits[start : start + batch_size]), np.float32),
            limits=limits,
            dfs=distinct_dfs[df_indices],
            first_neighbour=graph.indptr.astype(np.int64),
            neighbours=graph.indices.astype(np.int64),
        )
        for start in range(0, len(splits), batch_size)
    ]
    _, labels, masses = batches[0]
    null = np.concatenate([largest for largest, _, _ in batches])
    return ClusterTest(labels=labels.reshape(-1, len(neighbours)), masses=masses, null=null)


def _share_reaching(null: Floats, levels: Floats) -> Floats:
    return np.asarray(1 - np.searchsorted(np.sort(null), levels) / len(null))
