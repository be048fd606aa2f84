"""Tests whether coupling differs between two sets of trials, by dealing the trials out anew.

Each trial gives a *profile* d: its mean amplitude in each phase bin, over the mean of the bins,
less 1. So a trial's power has no say. For shallow modulation, MI is |d|² / (2 × 18 × log 18), and
the mean product of two different trials' profiles estimates |d|² without the bias by which MI
grows as the trials get fewer::

    strength = (|sum d|² - sum |d|²) / (n (n - 1)) / (2 × 18 × log 18)
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from liveconn.core.arrays import Bools, Floats, Ints
from liveconn.estimators.pac.sums import N_BINS, PacSums
from liveconn.estimators.statistics.permutation import splits_in_two

N_PERMUTATIONS = 1000
_MI_PER_SQUARE = 1 / (2 * N_BINS * np.log(N_BINS))


class Profiles(NamedTuple):
    """The trials of one comodulogram, of both conditions."""

    trials: Ints  # their indices among all trials, of which the first condition's come first
    values: Floats  # (trials, bins, cells)


class Contrast(NamedTuple):
    """The first condition less the second. Each array is (comodulograms, cells)."""

    difference: Floats  # in MI
    z: Floats  # against the differences of the permuted trials
    p: Floats  # two-sided
    p_corrected: Floats  # over all cells of all comodulograms


def profile_of(sums: PacSums) -> Floats:
    """Return one trial's profile, (bins, cells). A bin that the phase never visited has 0."""
    means = sums.by_bin[0] / np.where(sums.occupancy > 0, sums.occupancy, np.nan)
    with np.errstate(divide="ignore", invalid="ignore"):  # a band may hold nothing at all
        profile = means / np.nanmean(means, axis=0) - 1
    return np.asarray(np.nan_to_num(profile), np.float16)  # hundreds of trials are kept


def contrast_test(pictures: Sequence[Profiles], n_first: int, n_second: int) -> Contrast:
    """Compare two conditions in several comodulograms of the same trials.

    A comodulogram may lack some trials, such as those with an artefact in its channels.
    """
    splits = splits_in_two(n_first, n_second, N_PERMUTATIONS)
    differences = np.array([_differences(each, splits[:, each.trials]) for each in pictures])
    spreads = differences.std(axis=1, keepdims=True)
    z = differences / np.where(spreads > 0, spreads, np.inf)
    sizes = np.abs(z)  # (comodulograms, splits, cells)
    observed = sizes[:, :1]
    largest = sizes.max(axis=(0, 2), keepdims=True)
    return Contrast(
        difference=differences[:, 0],
        z=z[:, 0],
        p=(sizes >= observed).mean(axis=1),
        p_corrected=(largest >= observed).mean(axis=1),
    )


def _differences(picture: Profiles, is_first: Bools) -> Floats:
    """Return (splits, cells), given (splits, trials)."""
    values = picture.values.astype(np.float32)
    return _strengths(values, is_first) - _strengths(values, ~is_first)


def _strengths(values: Floats, is_member: Bools) -> Floats:
    weights = is_member.astype(np.float32)
    n = weights.sum(axis=1, keepdims=True)
    totals = np.tensordot(weights, values, axes=1)
    own_squares = weights @ np.einsum("tbc,tbc->tc", values, values)
    products = np.einsum("sbc,sbc->sc", totals, totals) - own_squares
    return np.asarray(products / np.maximum(n * (n - 1), 1) * np.float32(_MI_PER_SQUARE))
