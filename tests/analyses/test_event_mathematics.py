"""The measures of trials, against independent code."""

import mne
import numpy as np
import pytest
from scipy import stats

from liveconn import AdaptiveCoherence, FilterBankCoherence
from liveconn.analyses.events.families import ERP
from liveconn.analyses.events.families.coherence import prediction_limit
from liveconn.analyses.events.result import Events
from liveconn.estimators.pairwise import spectra_along
from liveconn.estimators.statistics import across_trials
from liveconn.estimators.statistics.peak_times import maxima
from liveconn.estimators.wavelets import Morlet, cycles_at
from tests.support.mne_erps import mne_epochs
from tests.support.signals import chunk_of, eeg_like, result_of

SFREQ = 250


def test_erps_equal_mnes():
    samples = eeg_like(100, 3) + 500
    onsets = np.arange(5, 95, 0.9)
    chunk = chunk_of(samples, markers=[(onset, "1") for onset in onsets])
    events = result_of(Events, chunk, event="a=1", reject=0, mains=50)
    curves = ERP.curves(events, events.conditions[0])

    epochs = mne_epochs(samples, SFREQ, np.rint(onsets * SFREQ).astype(int))
    assert curves.axis == pytest.approx(epochs.times)
    assert curves.mean == pytest.approx(epochs.average().data.T, abs=0.005)
    assert curves.error == pytest.approx(stats.sem(epochs.get_data()).T, abs=0.005)


WAVELET_FREQS = np.array([1.0, 4, 10, 30, 31, 60])
WAVELET_SECONDS = 6.5
WAVELET_ROWS = np.arange(625, 1000, 5)  # 2.5 s from either end


def wavelet_amplitudes(samples):
    wavelets = Morlet(SFREQ, len(samples), tuple(WAVELET_FREQS), tuple(WAVELET_ROWS / SFREQ))
    return np.abs(wavelets.transform(samples))


def test_wavelets_equal_mnes_up_to_their_scaling():
    samples = eeg_like(WAVELET_SECONDS, 2)
    cycles = np.array([cycles_at(frequency) for frequency in WAVELET_FREQS])
    (theirs,) = mne.time_frequency.tfr_array_morlet(
        samples.T[None], SFREQ, WAVELET_FREQS, cycles, zero_mean=True, verbose=False
    )
    # MNE gives its wavelets a fixed energy, and liveconn a gain of 1 for a sine.
    wavelets = mne.time_frequency.morlet(SFREQ, WAVELET_FREQS, cycles, zero_mean=False)
    scaling = np.array([2 / np.abs(wavelet).sum() for wavelet in wavelets])
    expected = np.abs(theirs.T[WAVELET_ROWS]) * scaling[:, None]
    assert wavelet_amplitudes(samples) == pytest.approx(expected, abs=0.01 * expected.mean())


def test_a_wavelet_reads_the_amplitude_of_a_sine():
    times = np.arange(round(WAVELET_SECONDS * SFREQ)) / SFREQ
    sines = 10 * np.sin(2 * np.pi * np.outer(times, WAVELET_FREQS))
    at_own_frequency = wavelet_amplitudes(sines).diagonal(axis1=1, axis2=2)
    assert at_own_frequency == pytest.approx(10, abs=0.02)


@pytest.mark.filterwarnings("ignore")
def test_coherence_across_trials_equals_mne_connectivitys_squared():
    from mne_connectivity import spectral_connectivity_epochs

    epochs = eeg_like(16, 2).reshape(20, 200, 2)
    theirs = spectral_connectivity_epochs(
        epochs.transpose(0, 2, 1),
        method="coh",
        mode="fourier",
        sfreq=SFREQ,
        fmin=1,
        fmax=45,
        indices=([0], [1]),
        verbose=False,
    )
    n_bins = len(theirs.freqs)
    spectra = np.array([across_trials.trial_spectrum(epoch, n_bins) for epoch in epochs])
    pair = np.array([[0, 1]])
    ours = across_trials.coherence(spectra, pair, counts=np.array([20]))
    assert ours[:, 0] == pytest.approx(theirs.get_data()[0] ** 2, abs=1e-5)
    assert np.isnan(across_trials.coherence(spectra, pair, counts=np.array([4]))).all()


def test_a_maximum_is_searched_up_to_each_answer():
    times = np.arange(-25, 76) * 0.02
    early_bump = np.exp(-(((times - 0.4) / 0.15) ** 2))
    late_bump = 2 * np.exp(-(((times - 1.2) / 0.15) ** 2))
    _, peak_times = maxima(early_bump + late_bump, times, ends=np.array([0.2, 0.7, 1.5]))
    assert peak_times == pytest.approx([0.2, 0.4, 1.2])


@pytest.mark.parametrize("n_draws", [5, 40])
def test_one_more_draw_exceeds_the_prediction_limit_in_one_of_twenty_cases(n_draws):
    n_cases = 100_000
    draws = np.random.default_rng(0).normal(loc=3, scale=2, size=(n_draws + 1, n_cases))
    rate = np.mean(draws[0] > prediction_limit(draws[1:]))
    standard_error = np.sqrt(0.05 * 0.95 / n_cases)
    assert rate == pytest.approx(0.05, abs=4 * standard_error)


PAIR = np.array([[0, 1]])


def coupled_spectra(n_trials, n_bins=3):
    rng = np.random.default_rng(0)
    shape = (n_trials, 2, n_bins)
    spectra = rng.standard_normal(shape) + 1j * rng.standard_normal(shape)
    spectra[:, 1] += spectra[:, 0] * np.exp(0.5j)
    return spectra


def plain_coherence(spectra, weights=1.0):
    x, y = spectra[:, 0], spectra[:, 1]
    cross, x_power, y_power = ((weights * a.conj() * b).sum(0) for a, b in ((x, y), (x, x), (y, y)))
    return np.abs(cross) ** 2 / (x_power * y_power).real


def test_induced_coherence_is_that_of_the_usable_trials_less_their_mean():
    spectra = coupled_spectra(12) + 3
    spectra[2, 1] = np.nan
    used = np.delete(spectra, 2, axis=0)[:8]
    induced = across_trials.coherence(spectra, PAIR, np.array([8]), is_induced=True)
    assert induced[:, 0] == pytest.approx(plain_coherence(used - used.mean(axis=0)), abs=1e-6)


def test_a_trials_influence_is_the_slope_of_coherence_against_its_weight():
    spectra = coupled_spectra(20)
    weights = np.ones((20, 1))
    weights[7] += 1e-6
    slope = (plain_coherence(spectra, weights) - plain_coherence(spectra)) / 1e-6
    assert across_trials.influences(spectra, PAIR)[7, :, 0] == pytest.approx(20 * slope, rel=1e-3)


def test_the_error_of_z_grows_where_a_few_trials_outweigh_the_others():
    spectra = coupled_spectra(40, n_bins=2000)
    sizes = np.random.default_rng(1).lognormal(sigma=0.6, size=(40, 1, 2000))
    for trials, lowest in ((spectra, 0.1), (spectra * sizes, 0.15)):
        z = across_trials.fisher_z(across_trials.coherence(trials, PAIR, np.array([40])))
        errors = across_trials.z_error(trials, PAIR, np.array([40]))
        assert z.std() > lowest
        assert np.sqrt(np.mean(errors**2)) == pytest.approx(z.std(), rel=0.25)


@pytest.mark.parametrize("kind", [AdaptiveCoherence, FilterBankCoherence])
def test_readings_along_a_chunk_equal_those_between_updates(kind):
    samples = eeg_like(3, 2, sfreq=1000)  # which is decimated
    freqs = np.array([6.0, 10.0])
    stops = [1500, 1501, 1523, 1998]
    at_once = kind(1000, PAIR, memory=0.5)
    in_turns = kind(1000, PAIR, memory=0.5)
    at_once.update(samples[:1002])
    in_turns.update(samples[:1002])
    expected = []
    for piece in np.split(samples[1002:], stops)[:-1]:
        in_turns.update(piece)
        expected.append(in_turns.coherence(freqs).T)
    assert np.isfinite(expected).all()
    assert np.array_equal(spectra_along(at_once, samples[1002:], stops, freqs), expected)
