"""The t test that may be read after every observation."""

import numpy as np
import pytest
from scipy import integrate, stats

from liveconn.estimators.statistics import sequential
from liveconn.estimators.statistics.moments import Moments


def running(values):
    """Return the moments after each of the values along the last axis."""
    return Moments(*(np.cumsum(values**power, axis=-1) for power in range(3)))


def test_the_t_is_students():
    a, b = np.split(np.random.default_rng(0).normal(size=30), [8])
    t = sequential.pooled_t(running(a)[-1], running(b)[-1])
    assert t == pytest.approx(stats.ttest_ind(a, b).statistic)


@pytest.mark.parametrize(("t", "n_first", "n_second"), [(0.3, 5, 5), (3.1, 12, 60), (-4, 80, 70)])
def test_the_evidence_is_the_mean_likelihood_ratio_over_the_prior(t, n_first, n_second):
    df = n_first + n_second - 2
    root_n = np.sqrt(n_first * n_second / (n_first + n_second))
    sizes = np.linspace(-2.5, 2.5, 2001)
    densities = stats.nct.pdf(t, df, root_n * sizes) * stats.norm.pdf(sizes, scale=0.5)
    expected = integrate.trapezoid(densities, sizes) / stats.t.pdf(t, df)
    assert np.exp(sequential.log_evidence(t, n_first, n_second)) == pytest.approx(
        expected, rel=1e-3
    )


def test_looking_after_every_observation_gives_few_false_alarms():
    a, b = np.random.default_rng(1).standard_t(4, size=(2, 2000, 150))
    first, second = running(a)[:, 4:], running(b)[:, 4:]
    t = sequential.pooled_t(first, second)
    assert np.mean(sequential.log_evidence(t, first.n, second.n).max(axis=1) >= np.log(20)) < 0.05
    assert np.mean(np.abs(t).max(axis=1) > 2) > 0.25


def test_the_forecast_is_where_the_same_difference_would_reach_the_level():
    level = np.log(20)
    more = sequential.observations_needed(t=2, n_first=10, n_second=30, level=level)

    def evidence_after(n):
        growth = 1 + n / 40
        return sequential.log_evidence(2 * np.sqrt(growth), 10 * growth, 30 * growth)

    assert evidence_after(more - 1) < level <= evidence_after(more)
    assert sequential.observations_needed(t=0.8, n_first=10, n_second=30, level=level) is None
