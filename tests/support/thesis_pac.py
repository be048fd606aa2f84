"""The simulated phase-amplitude coupling of Hülsemann's thesis."""

import numpy as np
from scipy import signal

from liveconn.estimators.pac.sums import PacSums, random_cuts

SFREQ = 1000.0
PHASE_HZ = (8.0, 10.0)
AMPLITUDE_HZ = (50.0, 70.0)
N_TRIALS = 30
N_SURROGATES = 200
_N_TAPS = 1651


def thesis_signal(seconds, intensity, is_biphasic, seed):
    """Return the sum of the two series, as one electrode would record it."""
    return sum(thesis_series(seconds, intensity, is_biphasic, seed))


def thesis_z(trial_seconds, intensity, is_biphasic, seed):
    """Return the z of MVL and of MI in 30 trials. As in the thesis, nothing is filtered again."""
    slow, fast = thesis_series(N_TRIALS * trial_seconds, intensity, is_biphasic, seed)
    phases = np.angle(signal.hilbert(slow)).reshape(N_TRIALS, 1, -1)
    amplitudes = np.abs(signal.hilbert(fast)).reshape(N_TRIALS, 1, -1)
    trials = []
    for number, (phase, amplitude) in enumerate(zip(phases, amplitudes, strict=True)):
        cuts = random_cuts(phase.size, N_SURROGATES, seed=N_TRIALS * seed + number)
        trials.append(PacSums.of_trial(phase, amplitude, np.zeros(1, int), cuts))
    sums = sum(trials[1:], start=trials[0])
    return sums.z("mvl")[0], sums.z("mi")[0]


def thesis_series(seconds, intensity, is_biphasic, seed):
    """Return a slow series at `SFREQ`, and a fast one that it modulates.

    Both rhythms are band-passed Brownian noise. At each peak of the slow one, and at each trough
    too if `is_biphasic`, the fast one is multiplied by 1 + `intensity` times a Hann window that is
    a quarter of a slow cycle wide. As much noise again, uncoupled, is added in both bands.
    """
    random = np.random.default_rng(seed)
    n_samples = round(seconds * SFREQ)
    modulator = _band_noise(PHASE_HZ, n_samples, random)
    carrier = _band_noise(AMPLITUDE_HZ, n_samples, random)

    extremes = np.zeros(n_samples)
    peaks, _ = signal.find_peaks(modulator)
    extremes[peaks] = 1
    if is_biphasic:
        troughs, _ = signal.find_peaks(-modulator)
        extremes[troughs] = 1

    width = round(SFREQ / np.mean(PHASE_HZ) / 4)
    if width % 2 == 0:
        width += 1  # an odd window is centred on its extreme
    rise = np.convolve(extremes, signal.windows.hann(width), "same")

    phase_noise = _band_noise(PHASE_HZ, n_samples, random)
    amplitude_noise = _band_noise(AMPLITUDE_HZ, n_samples, random)
    return modulator + phase_noise, carrier * (1 + intensity * rise) + amplitude_noise


def _band_noise(edges, n_samples, random):
    brownian = random.standard_normal(n_samples + _N_TAPS).cumsum()
    taps = signal.firwin(_N_TAPS, edges, pass_zero=False, fs=SFREQ)
    taps -= taps.mean()  # or the random walk's large offset would leak through
    return signal.fftconvolve(brownian, taps, "valid")[1:]
