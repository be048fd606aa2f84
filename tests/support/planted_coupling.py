"""Phase-amplitude coupling that is planted in one channel of real EEG."""

import numpy as np
from scipy import signal

import liveconn


def resting_files(data):
    return sorted([*(data / "rest").glob("*.edf"), *(data / "eyes").glob("*.edf")])


def real_channel(path, name):
    """Return a channel's samples and their rate."""
    recording = liveconn.read_recording(path, channels=name)
    return recording.data[:, 0], recording.sfreq


def band_noise(edges, n_samples, sfreq, random):
    """Return noise of variance 1 between two edges in Hz."""
    sections = signal.butter(3, edges, "bandpass", fs=sfreq, output="sos")
    noise = signal.sosfiltfilt(sections, random.standard_normal(n_samples + 2000))[1000:-1000]
    return noise / noise.std()


def nested_rhythms(
    n_samples, sfreq, seed, *, depth=0.8, slow_hz=7, fast_hz=40, fast_width=0, n_peaks=1
):
    """Return a slow and a fast rhythm, each of variance about 1. `depth` may vary in time.

    The fast one is a sine, or with a `fast_width` in Hz it is noise.
    """
    random = np.random.default_rng(seed)
    slow = band_noise((slow_hz - 1, slow_hz + 1), n_samples, sfreq, random)
    fast = np.sqrt(2) * np.sin(2 * np.pi * fast_hz * np.arange(n_samples) / sfreq)
    if fast_width:
        edges = (fast_hz - fast_width / 2, fast_hz + fast_width / 2)
        fast = band_noise(edges, n_samples, sfreq, random)
    phase = np.angle(signal.hilbert(slow))
    return slow, fast * (1 + depth * np.cos(n_peaks * phase))


def with_coupling(background, sfreq, seed, fast_microvolts=8, **rhythms):
    """Return a channel with 20 µV of a slow rhythm, and a fast one that follows it."""
    slow, fast = nested_rhythms(len(background), sfreq, seed, **rhythms)
    return background + 20 * slow + fast_microvolts * fast
