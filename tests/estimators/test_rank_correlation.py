"""Spearman's correlation with its permutation test, against scipy."""

import numpy as np
import pytest
from scipy import stats

from liveconn.estimators.statistics.rank_correlation import rank_correlations


def test_it_equals_scipy_where_enough_people_have_a_value():
    random = np.random.default_rng(0)
    times = random.standard_normal(14)
    values = random.standard_normal((14, 4))
    values[:, 0] += 2 * times
    values[:3, 1] = np.nan
    values[4:, 3] = np.nan
    times[-1] = np.nan
    found = rank_correlations(values, times)
    assert found.n.tolist() == [13, 10, 13, 4]
    for column in range(3):
        expected = stats.spearmanr(values[:, column], times, nan_policy="omit")
        assert found.rho[column] == pytest.approx(expected.statistic)
        assert found.p[column] == pytest.approx(expected.pvalue, abs=0.04)
    assert (found.p_corrected[:3] >= found.p[:3]).all()
    assert found.p_corrected[0] < 0.01
    assert np.isnan([found.rho[3], found.p[3], found.p_corrected[3]]).all()
