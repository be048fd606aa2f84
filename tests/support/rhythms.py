"""Signals at 250 Hz with a known response or a known coupling."""

import numpy as np
from scipy import signal

from tests.support.signals import analysis_of, chunk_of, cut, eeg_like

# A small picture around the cell of `coupled`.
COUPLING_SETTINGS = {
    "pac_channels": "Fz,Pz",
    "pac_phase": "3-11",
    "pac_amplitude": "40-90",
    "surrogates": 100,
    "mains": "50",
}


def driven(seconds, frequency, markers=(), true_rate=250.0):
    """Return a chunk in which O1 and O2 hold a sine of 6 µV, and Cz does not."""
    times = np.arange(seconds * 250) / true_rate
    response = np.outer(np.sin(2 * np.pi * frequency * times), [6, 6, 0])
    samples = eeg_like(seconds, 3) + response
    return chunk_of(samples, ["O1", "O2", "Cz"], markers=markers, stamps=times)


def wandering_phase(seconds, frequency):
    """Return the phase of a rhythm whose rate wanders. Surrogates cannot break a steady one."""
    noise = np.random.default_rng(0).standard_normal(seconds * 250)
    rate = frequency + signal.lfilter([0.1], [1, -0.99], noise)
    return 2 * np.pi * np.cumsum(rate) / 250


def coupled(seconds):
    """Return two channels. In the first, 60 Hz is strongest 90° after each peak of 7 Hz."""
    phase = wandering_phase(seconds, 7)
    times = np.arange(len(phase)) / 250
    envelope = 6 * (1 + np.cos(phase - np.pi / 2))
    samples = eeg_like(seconds, 2, seed=1, shared=0)
    samples[:, 0] += 30 * np.cos(phase) + envelope * np.sin(2 * np.pi * 60 * times)
    return samples


def results_with_change(chunk, seconds, changes, **settings):
    """Return a run's results, with the settings changed after `seconds`. No changes is a reset."""
    before, after = cut(chunk, [round(seconds * 250), len(chunk.stamps)])
    run = analysis_of(before, **settings)
    run.change(changes)
    run.feed(after)
    return run.finish()


def plain_kappa2(windows):
    """Return κ² by its definition, (bins, channels), from (windows, samples, channels)."""
    spectra = np.fft.rfft(signal.detrend(windows, axis=1), axis=1)[:, 1:]
    kappa2 = np.abs(spectra.mean(axis=0)) ** 2 / np.mean(np.abs(spectra) ** 2, axis=0)
    return np.vstack([np.full(windows.shape[2], np.nan), kappa2])  # 0 Hz has no phase
