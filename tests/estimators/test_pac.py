"""Phase-amplitude coupling against tensorpac, and its filters against scipy."""

from itertools import combinations, permutations

import numpy as np
import pytest
from scipy import signal

from liveconn.estimators.pac.contrast import Profiles, contrast_test
from liveconn.estimators.pac.filters import (
    AnalyticFilters,
    analytic_taps,
    comodulogram_cells,
    margin_samples,
    notched,
)
from liveconn.estimators.pac.sums import PacSums, random_cuts
from tests.support.thesis_pac import thesis_z

N_SAMPLES = 900
PHASE_ROWS = np.array([0, 1, 1])  # three cells, of which two share a phase band
PREFERRED_RADIANS = 1.0
NO_SURROGATES = np.zeros(1, int)


@pytest.fixture(scope="module")
def trial():
    """Give two wandering phases, and three noisy amplitudes that follow them."""
    random = np.random.default_rng(0)
    steps = random.normal(0.1, 0.08, (2, N_SAMPLES))
    phases = np.angle(np.exp(1j * steps.cumsum(axis=1)))
    modulation = 1 + 0.5 * np.cos(phases[PHASE_ROWS] - PREFERRED_RADIANS)
    amplitudes = np.abs(random.standard_normal((3, N_SAMPLES))) * modulation
    return phases, amplitudes


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("index", ["mi", "mvl"])
def test_every_row_equals_tensorpac_on_the_swapped_amplitude(trial, index):
    from tensorpac.methods import mean_vector_length, modulation_index

    method = {"mi": modulation_index, "mvl": mean_vector_length}[index]
    phases, amplitudes = trial
    cuts = random_cuts(N_SAMPLES, 5, seed=0)
    expected = np.empty((len(cuts), len(amplitudes)))
    for row, cell in np.ndindex(expected.shape):
        phase = phases[PHASE_ROWS[cell]]
        swapped = np.roll(amplitudes[cell], -cuts[row])
        expected[row, cell] = method(phase[None, None], swapped[None, None]).item()
    observed = expected[0]
    surrogates = expected[1:]
    z = (observed - surrogates.mean(axis=0)) / surrogates.std(axis=0, ddof=1)

    sums = PacSums.of_trial(phases, amplitudes, PHASE_ROWS, cuts)
    assert sums.value(index) == pytest.approx(observed, rel=1e-5)
    assert sums.z(index) == pytest.approx(z, rel=1e-4)


def test_the_preferred_phase_is_where_the_amplitude_peaks(trial):
    phases, amplitudes = trial
    sums = PacSums.of_trial(phases, amplitudes, PHASE_ROWS, NO_SURROGATES)
    assert sums.preferred_phase == pytest.approx(np.degrees(PREFERRED_RADIANS), abs=15)


def test_totals_over_trials_equal_the_pooled_samples(trial):
    phases, amplitudes = trial

    def sums_of(start, stop):
        part = slice(start, stop)
        return PacSums.of_trial(phases[:, part], amplitudes[:, part], PHASE_ROWS, NO_SURROGATES)

    pooled = sums_of(0, 300) + sums_of(300, N_SAMPLES)
    whole = sums_of(0, N_SAMPLES)
    assert pooled.value("mi") == pytest.approx(whole.value("mi"), rel=1e-5)
    assert pooled.direct_mvl == pytest.approx(whole.direct_mvl)


@pytest.mark.parametrize("edges", [(5, 7), (73, 87)])
def test_streamed_stretches_equal_zero_phase_filtering_of_the_whole(edges):
    sfreq = 500
    length = 1000
    samples = np.random.default_rng(0).standard_normal(10 * length)
    starts = range(2 * length, 8 * length, length)  # away from the ends of the whole
    margin = margin_samples(sfreq)
    taps = analytic_taps(edges, sfreq)
    filters = AnalyticFilters([taps], sfreq, length)
    stretches = [samples[start - margin : start + length + margin] for start in starts]
    streamed = np.concatenate([filters.apply(stretch)[0] for stretch in stretches])

    real_taps = signal.firwin(len(taps), edges, pass_zero=False, fs=sfreq)
    offline = signal.hilbert(np.convolve(samples, real_taps, "same"))[starts.start : starts.stop]
    assert streamed == pytest.approx(offline, abs=0.02 * offline.std())


def test_no_cell_overlaps_or_passes_nyquist():
    cells = comodulogram_cells((3, 29), (15, 100), sfreq=160)
    for cell in cells:
        phase_high = cell.phase[1]
        low, high = cell.amplitude
        assert phase_high <= low, cell
        assert high < 80, cell
        assert high - low == 2 * phase_high, cell
    at_a_high_rate = comodulogram_cells((3, 29), (15, 100), sfreq=1000)
    assert len(at_a_high_rate) > len(cells) > 50


def test_a_notch_stops_drifting_hum_and_leaves_the_rest_of_the_band():
    sfreq = 250
    taps = analytic_taps((35, 65), sfreq, skirt=8)
    (with_notches,) = notched(taps[None], (50, 60), sfreq)

    def gains(of, freqs):
        return np.abs(signal.freqz(of, worN=np.array(freqs, float), fs=sfreq)[1])

    assert gains(with_notches, [49.8, 50, 50.2, 59.8, 60, 60.2]).max() < 0.01 * gains(taps, [50])
    assert gains(with_notches, [40, 47, 55, 63]) == pytest.approx(
        gains(taps, [40, 47, 55, 63]), 0.02
    )


@pytest.fixture(scope="module")
def thesis():
    """The mean z of MVL and MI in trials of 5 s, for monophasic and then biphasic coupling."""
    runs = [[thesis_z(5, 1, is_biphasic, seed) for is_biphasic in (0, 1)] for seed in range(6)]
    return np.mean(runs, axis=0)


def test_the_thesis_simulation_gives_its_pattern_at_five_seconds(thesis):
    monophasic, (biphasic_mvl, biphasic_mi) = thesis
    assert monophasic == pytest.approx((8.5, 33.8), rel=0.25)
    assert biphasic_mvl == pytest.approx(0, abs=1)
    assert biphasic_mi / monophasic[1] == pytest.approx(24.3 / 33.8, rel=0.25)


@pytest.mark.xfail(
    strict=True, reason="the thesis's z grows fivefold from 2.5 to 5 s; ours doubles"
)
def test_the_thesis_simulation_gives_its_biphasic_z_at_five_seconds(thesis):
    assert thesis[1, 1] == pytest.approx(24.3, rel=0.25)


def test_the_contrast_equals_a_plain_count_over_all_splits():
    profiles = np.random.default_rng(0).normal(0, 0.1, (7, 18, 3))
    profiles[:3, :, 0] += 0.3 * np.cos(np.linspace(0, 6, 18))

    def strength(trials):
        products = [(profiles[a] * profiles[b]).sum(axis=0) for a, b in permutations(trials, 2)]
        return np.mean(products, axis=0) / (2 * 18 * np.log(18))

    splits = combinations(range(7), 3)
    differences = np.array([strength(a) - strength(set(range(7)) - set(a)) for a in splits])
    sizes = np.abs(differences / differences.std(axis=0))
    contrast = contrast_test([Profiles(np.arange(7), profiles)], n_first=3, n_second=4)
    assert contrast.difference[0] == pytest.approx(differences[0], rel=1e-3)
    assert contrast.p[0] == pytest.approx((sizes >= sizes[0]).mean(axis=0))
    assert contrast.p_corrected[0] == pytest.approx(
        (sizes.max(axis=1)[:, None] >= sizes[0]).mean(0)
    )
    # A cosine of depth d has an MI of d² / (4 log 18), if it is shallow.
    assert contrast.difference[0, 0] == pytest.approx(0.3**2 / (4 * np.log(18)), rel=0.25)
