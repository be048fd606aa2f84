"""A matrix across channels, as a reference or an ICA applies it."""

import numpy as np
import pytest

from liveconn.engine.mixing import Mixer
from tests.support.signals import eeg_like


@pytest.mark.parametrize("n_channels", [4, 19, 64])
def test_chunks_change_not_even_the_rounding(n_channels):
    samples = eeg_like(1, n_channels)
    matrix = np.random.default_rng(0).standard_normal((n_channels, n_channels))

    def mixed(edges):
        mixer = Mixer(lambda good: matrix, n_channels)
        return np.vstack([mixer.apply(chunk) for chunk in np.split(samples, edges)])

    assert mixed([]) == pytest.approx(samples @ matrix.T)
    np.testing.assert_array_equal(mixed([1, 3, 6, 13, 14, 39]), mixed([]))
