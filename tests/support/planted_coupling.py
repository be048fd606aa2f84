"""Phase-amplitude coupling that is planted in one channel of real EEG."""

import numpy as np
from scipy import signal

import liveconn
from tests.support.signals import chunk_of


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


TRIAL_SECONDS = 1.5
SMALL_PICTURE = {"pac_phase": "3-11", "pac_amplitude": "25-55", "surrogates": 100}
TRIAL_SETTINGS = SMALL_PICTURE | {
    "event": ["rare", "frequent"],
    "response": "key",
    "window": TRIAL_SECONDS,
    "pac_channels": "Fz:Pz,Fz:Cz",
    "reject": 0,
}


def made_up_task(recording, seed, *, depths, gain=1.0, rt=0.4):
    """Return a chunk in which every third trial is rare, and Fz's phase modulates Pz's amplitude.

    `depths` are those of the rare and of the frequent trials. The rare ones' fast rhythm is
    `gain` times as large.
    """
    sfreq = recording.sfreq
    samples = recording.data[:, [recording.channels.index(name) for name in ("Fz", "Pz", "Cz")]]
    # Blinks and sharp waves couple real channels, so Fz is taken from another time.
    samples[:, 0] = np.roll(samples[:, 0], round(25 * sfreq))
    onsets = np.arange(1, len(samples) / sfreq - 3, TRIAL_SECONDS)
    is_rare = np.random.default_rng(seed).permutation(np.arange(len(onsets)) % 3 == 0)
    trial_of_sample = np.searchsorted(onsets, np.arange(len(samples)) / sfreq, side="right") - 1
    in_rare = is_rare[trial_of_sample]
    slow, fast = nested_rhythms(len(samples), sfreq, seed, depth=np.where(in_rare, *depths))
    samples[:, 0] += 20 * slow
    samples[:, 1] += 10 * fast * np.where(in_rare, gain, 1)
    labels = np.where(is_rare, "rare", "frequent").tolist()
    markers = [*zip(onsets, labels, strict=True), *((onset + rt, "key") for onset in onsets)]
    return chunk_of(samples, ["Fz", "Pz", "Cz"], sfreq=sfreq, markers=markers)
