"""Tests and confidence limits for κ² (Miranda de Sá, Infantosi and Simpson 2001).

Over M windows without a response, κ² has the distribution Beta(1, M - 1). With a response whose
true κ² is k, the ratio (M - 1) κ² / (1 - κ²) has the noncentral distribution F(2, 2 (M - 1)), with
the noncentrality 2 M k / (1 - k).
"""

from functools import lru_cache
from itertools import count
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy import integrate, optimize, special

from liveconn.core.arrays import Floats

Background: TypeAlias = Literal["identical", "independent"]

ALPHA = 0.05
PRIOR_SNR = 0.5  # g, the signal-to-noise ratio that the sequential test bets on
_STRONG_KAPPA2 = 0.9  # where not even this could be detected, nothing is known
_LIMIT_LEVELS = (0.025, 0.975)
_N_DRAWS = 200  # of each channel's true κ², for a pair's limits
_MAX_KAPPA2 = 0.9999  # keeps the F ratio finite
# scipy's exact inversion gives up at twice this, and here a chi-squared ratio is already as good.
_MAX_EXACT_NONCENTRALITY = 5000
_TINY = 1e-300  # keeps a division finite


def critical_value(n_windows: ArrayLike, alpha: float = ALPHA) -> Floats:
    """Return the critical value 1 - alpha^(1 / (M - 1)) of κ², and of conventional coherence.

    Parameters
    ----------
    n_windows : int or array-like
        The number M of windows, fixed beforehand.
    alpha : float, default 0.05
        The rate of false alarms.

    Returns
    -------
    ndarray
        The values, shaped as `n_windows`. They are NaN for fewer than two windows.
    """
    m = np.asarray(n_windows, float)
    m_less_one = np.where(m > 1, m - 1, np.nan)
    return np.asarray(1 - alpha ** (1 / m_less_one))


@lru_cache(maxsize=4096)
def pair_critical_value(m_a: int, m_b: int, background: Background, alpha: float = ALPHA) -> float:
    """Return the critical value of κ²₁₂, the product of two channels' κ², where neither responds.

    Parameters
    ----------
    m_a, m_b : int
        Each channel's number of windows.
    background : {"identical", "independent"}
        How the channels' background activity is related. "identical" is the worst case.
    alpha : float, default 0.05
        The rate of false alarms.

    Returns
    -------
    float
        The value, or NaN if a channel has fewer than two windows.
    """
    worst_case = float(critical_value(m_a, alpha) * critical_value(m_b, alpha))
    if background == "identical" or np.isnan(worst_case):
        return worst_case

    def excess_probability(product: float) -> float:
        return _independent_tail(product, m_a, m_b) - alpha

    return float(optimize.brentq(excess_probability, worst_case / 10, worst_case, xtol=1e-12))


def _independent_tail(product: float, m_a: int, m_b: int) -> float:
    """Return the probability that two independent κ² without a response exceed this product."""

    def tail_of_second(tail_of_first: float) -> float:
        first = 1 - tail_of_first ** (1 / (m_a - 1))
        second_needed = product / max(_TINY, first)
        return float(max(0.0, 1 - second_needed) ** (m_b - 1))

    # The first κ² is integrated over its own tail probability, and must itself exceed the product.
    probability, _ = integrate.quad(tail_of_second, 0, (1 - product) ** (m_a - 1))
    return float(probability)


def log_evidence(kappa2: Floats, n_windows: ArrayLike) -> Floats:
    """Return the logarithm of the sequential test's Bayes factor E.

    Without a response, the chance that E ever reaches 1 / alpha is at most alpha. With g = 0.5::

        E = (1 - κ² M g / (1 + M g))^-M / (1 + M g)

    Parameters
    ----------
    kappa2 : ndarray
        The observed κ².
    n_windows : int or array-like
        The number M of windows. It is broadcast against `kappa2`.

    Returns
    -------
    ndarray
        The natural logarithm of E.
    """
    m = np.asarray(n_windows, float)
    explained = kappa2 * m * PRIOR_SNR / (1 + m * PRIOR_SNR)
    return np.asarray(-m * np.log1p(-explained) - np.log1p(m * PRIOR_SNR))


def windows_for_a_verdict(needed_evidence: float) -> int:
    """Return the fewest windows in which a strong response reaches a log evidence."""
    return next(m for m in count(2) if log_evidence(np.array(_STRONG_KAPPA2), m) >= needed_evidence)


def plausible_value(kappa2: ArrayLike, n_windows: ArrayLike, level: ArrayLike) -> Floats:
    """Return a confidence bound of the true κ², by inverting the noncentral F distribution.

    Parameters
    ----------
    kappa2 : float or array-like
        The observed κ².
    n_windows : int or array-like
        The number M of windows.
    level : float or array-like
        The confidence, from 0 to 1, that the true value lies below the bound.

    Returns
    -------
    ndarray
        The bounds, with the three arguments broadcast together. They are NaN where κ² is.
    """
    observed = np.minimum(kappa2, _MAX_KAPPA2)
    m = np.asarray(n_windows, float)
    f_ratio = (m - 1) * observed / (1 - observed)
    df_error = 2 * np.maximum(m - 1, 1)
    noncentrality = _noncentrality(f_ratio, df_error, probability_below=1 - np.asarray(level))
    bound = noncentrality / (noncentrality + 2 * m)
    return np.asarray(np.where(np.isnan(f_ratio), np.nan, bound))


def _noncentrality(f_ratio: Floats, df_error: Floats, probability_below: Floats) -> Floats:
    """Return the noncentrality at which F(2, df_error) lies below `f_ratio` this often."""
    approximate = 2 * f_ratio * special.chdtri(df_error, probability_below) / df_error
    is_small = approximate < _MAX_EXACT_NONCENTRALITY
    with special.errstate(all="ignore"):
        exact = special.ncfdtrinc(2, df_error, probability_below, np.where(is_small, f_ratio, 1))
    noncentrality = np.where(is_small, exact, approximate)
    noise_suffices = special.fdtr(2, df_error, f_ratio) <= probability_below
    return np.where(noise_suffices, 0, noncentrality)


def confidence_limits(kappa2: Floats, n_windows: ArrayLike) -> tuple[Floats, Floats]:
    """Return the 95% confidence limits of one channel's κ².

    Parameters
    ----------
    kappa2 : ndarray
        The observed κ².
    n_windows : int or array-like
        The number M of windows. It is broadcast against `kappa2`.

    Returns
    -------
    low, high : ndarray
        The limits, shaped as `kappa2`.
    """
    low, high = (plausible_value(kappa2, n_windows, level) for level in _LIMIT_LEVELS)
    return low, high


def pair_limits(
    a: tuple[float, int], b: tuple[float, int], background: Background
) -> tuple[float, float]:
    """Return the 95% confidence limits of a pair's κ²₁₂.

    Parameters
    ----------
    a, b : (float, int)
        Each channel's observed κ² and its number of windows.
    background : {"identical", "independent"}
        Whether the two channels' errors go together or are independent.

    Returns
    -------
    low, high : float
        The limits.
    """
    kappa2_a, m_a = a
    kappa2_b, m_b = b
    if background == "identical":
        limits_a = plausible_value(kappa2_a, m_a, _LIMIT_LEVELS)
        limits_b = plausible_value(kappa2_b, m_b, _LIMIT_LEVELS)
        low, high = limits_a * limits_b
    else:
        products = np.outer(_plausible_draws(kappa2_a, m_a), _plausible_draws(kappa2_b, m_b))
        low, high = np.quantile(products, _LIMIT_LEVELS)
    return float(low), float(high)


@lru_cache(maxsize=1024)
def _plausible_draws(kappa2: float, n_windows: int) -> Floats:
    """Return the true κ² at evenly spaced levels of confidence."""
    levels = (np.arange(_N_DRAWS) + 0.5) / _N_DRAWS
    return plausible_value(kappa2, n_windows, levels)
