"""A t test of two groups that may be read after every observation.

With n1 and n2 observations, t their pooled-variance t, v = n1 + n2 - 2 and n = n1 n2 / (n1 + n2),
the Bayes factor for a difference is::

    E = (1 + n g)^(-1/2) ((1 + t² / v) / (1 + t² / ((1 + n g) v)))^((v + 1) / 2)

Without a difference, the chance that E ever reaches 1 / alpha is at most alpha.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from liveconn.core.arrays import Floats
from liveconn.estimators.statistics.moments import Moments

PRIOR_VARIANCE = 0.25  # g: the test bets on a difference of about half a standard deviation
MAX_FORECAST = 2000  # observations; a longer wait is not told as a number


def pooled_t(first: Moments, second: Moments) -> Floats:
    """Return Student's t of the first mean less the second in each cell; NaN without spread."""
    squared_deviations = (first.n - 1) * first.variance + (second.n - 1) * second.variance
    variance = squared_deviations / np.maximum(first.n + second.n - 2, 1)
    inverse_n = 1 / np.maximum(first.n, 1) + 1 / np.maximum(second.n, 1)
    error = np.sqrt(np.where(variance > 0, variance, np.nan) * inverse_n)
    return np.asarray((first.mean - second.mean) / error)


def log_evidence(t: ArrayLike, n_first: ArrayLike, n_second: ArrayLike) -> Floats:
    """Return the natural logarithm of E. The groups must have three observations together."""
    n_all = np.add(n_first, n_second)
    df = n_all - 2
    widening = 1 + PRIOR_VARIANCE * np.multiply(n_first, n_second) / n_all
    t_squared = np.square(t)
    log_ratio = np.log1p(t_squared / df) - np.log1p(t_squared / (widening * df))
    return np.asarray((df + 1) / 2 * log_ratio - np.log(widening) / 2)


def observations_needed(t: float, n_first: float, n_second: float, level: float) -> int | None:
    """Forecast how many more observations bring the log evidence to a level.

    The groups are taken to grow in their present proportion, and the difference to stay as it is.
    None means that no end is in sight, or that the difference is within its standard error.
    """
    if math.isnan(t) or t**2 <= 1:
        return None
    more = np.arange(1, MAX_FORECAST + 1)
    growth = 1 + more / (n_first + n_second)
    future_t = t * np.sqrt(growth)
    is_enough = log_evidence(future_t, n_first * growth, n_second * growth) >= level
    return int(more[is_enough.argmax()]) if is_enough.any() else None
