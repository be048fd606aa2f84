"""Tests across people. Every array has one row for each person."""

import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache, reduce
from itertools import combinations
from typing import Any

import numpy as np
from scipy import linalg, special, stats

from liveconn.core.arrays import Floats

FEWEST_PEOPLE = 3
_DECIMALS = 12  # differences that agree this far are equal but for rounding
_NEGLIGIBLE = 10.0**-_DECIMALS
_MAX_EXACT_PEOPLE = 50  # with more, the normal approximation of Wilcoxon's test is as good


@dataclass(frozen=True, kw_only=True)
class PairedTest:
    """The two-sided tests of whether people's differences lie around 0. NaN is not tested.

    Attributes
    ----------
    n : int
        The number of people whose difference is known.
    t, p : float
        Student's t and its p value.
    effect_size : float
        Cohen's dz, the mean difference over its standard deviation.
    wilcoxon_p : float
        The p value of Wilcoxon's signed-rank test.
    """

    n: int
    t: float = np.nan
    p: float = np.nan
    effect_size: float = np.nan
    wilcoxon_p: float = np.nan


def paired_test(differences: Floats, with_ranks: bool = True) -> PairedTest:
    """Test each person's difference between two conditions against 0.

    Parameters
    ----------
    differences : ndarray, shape (people,)
        The differences, with NaN for a person who is left out.
    with_ranks : bool, default True
        Whether to make Wilcoxon's test too.

    Returns
    -------
    PairedTest
        It holds only `n` if fewer than three differences are known, or if all are equal.
    """
    known = differences[np.isfinite(differences)]
    if len(known) < FEWEST_PEOPLE or known.std() < _NEGLIGIBLE:
        return PairedTest(n=len(known))
    # A group makes thousands of these tests, and scipy's own spends most of its time on checks.
    effect_size = float(known.mean() / known.std(ddof=1))
    t = effect_size * len(known) ** 0.5
    return PairedTest(
        n=len(known),
        t=t,
        p=float(2 * special.stdtr(len(known) - 1, -abs(t))),
        effect_size=effect_size,
        wilcoxon_p=_wilcoxon_p(known) if with_ranks else np.nan,
    )


def _wilcoxon_p(differences: Floats) -> float:
    """Return the exact p value, or the normal approximation if there are ties or many people."""
    nonzero = differences[np.abs(differences) > _NEGLIGIBLE].round(_DECIMALS)
    has_ties = len(np.unique(np.abs(nonzero))) < len(nonzero)
    if has_ties or len(nonzero) > _MAX_EXACT_PEOPLE:
        return float(stats.wilcoxon(nonzero, correction=True, method="approx").pvalue)
    ranks = np.abs(nonzero).argsort().argsort() + 1
    return _exact_wilcoxon_p(len(nonzero), int(ranks[nonzero > 0].sum()))


@lru_cache(maxsize=4096)
def _exact_wilcoxon_p(n: int, positive_rank_sum: int) -> float:
    """Return the p of any differences with this sum, by asking scipy about one example of them."""
    signed_ranks = []
    remaining = positive_rank_sum
    for rank in range(n, 0, -1):
        signed_ranks.append(rank if rank <= remaining else -rank)
        remaining -= max(0, signed_ranks[-1])
    return float(stats.wilcoxon(signed_ranks, method="exact").pvalue)


def sum_test(differences: Floats) -> PairedTest:
    """Test many sites at once with the standardised sum test of Läuter (1996).

    Person i scores sum_j d[i, j] / sqrt(sum_i d[i, j]²), and the scores get a t test. The test is
    exact, however many sites j there are and however they correlate.

    Parameters
    ----------
    differences : ndarray, shape (people, sites)
        The differences d. A site is left out if it is NaN for anyone, or 0 for everyone.

    Returns
    -------
    PairedTest
        The test of the scores, without Wilcoxon's.
    """
    is_complete = np.isfinite(differences).all(axis=0)
    has_difference = (differences != 0).any(axis=0)
    usable = differences[:, is_complete & has_difference]
    standardised = usable / np.sqrt((usable**2).sum(axis=0))
    return paired_test(standardised.sum(axis=1), with_ranks=False)


@dataclass(frozen=True, kw_only=True)
class Effect:
    """A main effect or an interaction in an analysis of variance.

    Attributes
    ----------
    name : str
        The factors, joined by " × ".
    f : float
        The F ratio.
    df_effect, df_error : float
        Its degrees of freedom, uncorrected.
    epsilon : float
        The Greenhouse-Geisser correction, by which both are multiplied for `p`.
    """

    name: str
    f: float
    df_effect: float
    df_error: float
    epsilon: float

    @property
    def p(self) -> float:
        """The p value, with the Greenhouse-Geisser correction."""
        df_effect = self.epsilon * self.df_effect
        df_error = self.epsilon * self.df_error
        return float(stats.f.sf(self.f, df_effect, df_error))

    @property
    def partial_eta_squared(self) -> float:
        """The effect's share of its own and its error's sums of squares."""
        return self.f * self.df_effect / (self.f * self.df_effect + self.df_error)


def repeated_measures(
    values: Floats, factors: tuple[str, ...], between: Mapping[str, list[str]]
) -> Iterator[Effect]:
    """Make a repeated-measures analysis of variance with any number of factors.

    pingouin takes two factors at most. But each effect is a one-way design in its own orthonormal
    contrasts, with the same F and epsilon, and so each goes to pingouin as such a design.

    Parameters
    ----------
    values : ndarray, shape (people, levels of the first factor, levels of the second, ...)
        The scores, without NaN. A factor with only one level has no effects.
    factors : tuple of str
        The names of the factors that vary within each person.
    between : mapping of str to list of str
        At most one factor that varies between people: its name, and each person's group.

    Yields
    ------
    Effect
        The main effects, and then the interactions of more and more factors. With a factor
        between people, its main effect comes first, and its interaction follows each other effect.
    """
    varied_axes = [axis for axis, n_levels in enumerate(values.shape[1:]) if n_levels > 1]
    for n_factors in range(1, len(varied_axes) + 1):
        for axes in combinations(varied_axes, n_factors):
            name = " × ".join(factors[axis] for axis in axes)
            effects = _one_way(_as_one_way(values, axes), name, between)
            is_first_design = axes == (varied_axes[0],)
            if between and not is_first_design:
                effects = effects[1:]  # every design repeats the group's main effect
            yield from effects


def _as_one_way(values: Floats, axes: tuple[int, ...]) -> Floats:
    """Return the one-way design, (people, levels), whose effect is that of the factors `axes`."""
    weights_by_factor = []
    for axis, n_levels in enumerate(values.shape[1:]):
        if axis in axes:
            weights_by_factor.append(linalg.helmert(n_levels))  # orthonormal contrasts
        else:
            weights_by_factor.append(np.full((1, n_levels), n_levels**-0.5))  # the levels' mean
    contrasts = reduce(np.kron, weights_by_factor)
    cells = values.reshape(len(values), -1)
    # The levels have just these contrasts, and keep each person's mean for the group's effect.
    centred_levels = cells @ contrasts.T @ linalg.helmert(len(contrasts) + 1)
    return np.asarray(centred_levels + cells.mean(axis=1, keepdims=True))


def _one_way(levels: Floats, name: str, between: Mapping[str, list[str]]) -> list[Effect]:
    """Return the repeated effect, or with groups: their effect, that one, and the interaction."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # pingouin warns of degenerate data, which shows as NaN
        if not between:
            return [_repeated_effect(levels, name)]
        [(factor, groups)] = between.items()
        return _mixed_effects(levels, name, factor, groups)


def _repeated_effect(levels: Floats, name: str) -> Effect:
    import pandas  # both come with an extra, which the other tests do not need
    import pingouin

    wide = pandas.DataFrame(levels)
    row = pingouin.rm_anova(wide, correction=False).iloc[0]
    return Effect(
        name=name,
        f=float(row["F"]),
        df_effect=float(row["ddof1"]),
        df_error=float(row["ddof2"]),
        epsilon=float(pingouin.epsilon(wide)),
    )


def _mixed_effects(levels: Floats, name: str, factor: str, groups: list[str]) -> list[Effect]:
    import pandas
    import pingouin

    wide = pandas.DataFrame(levels)
    group_means = wide.groupby(np.array(groups)).transform("mean")
    epsilon = float(pingouin.epsilon(wide - group_means))
    labelled = wide.assign(person=range(len(wide)), group=groups)
    long = labelled.melt(["person", "group"], var_name="level")
    table = pingouin.mixed_anova(
        long, dv="value", within="level", subject="person", between="group", correction=False
    )
    group_row, repeated_row, interaction_row = table.itertuples()
    return [
        _effect_of_row(group_row, factor, epsilon=1.0),  # it needs no sphericity
        _effect_of_row(repeated_row, name, epsilon),
        _effect_of_row(interaction_row, f"{name} × {factor}", epsilon),
    ]


def _effect_of_row(row: Any, name: str, epsilon: float) -> Effect:
    """Return the effect in a row of `pingouin.mixed_anova`'s table."""
    return Effect(
        name=name,
        f=float(row.F),
        df_effect=float(row.DF1),
        df_error=float(row.DF2),
        epsilon=epsilon,
    )
