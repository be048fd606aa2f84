"""Made-up markers and planted effects on real resting EEG."""

import csv
from typing import NamedTuple

import numpy as np
from scipy import signal

from liveconn import read_recording
from liveconn.analyses.events.families import COHERENCE, ENSEMBLE, INDUCED
from liveconn.analyses.events.result import Events
from liveconn.analyses.kappa.result import KappaResult
from liveconn.scalp.pairs import CAP_1020
from tests.support.signals import chunk_of, result_of

PAIR = ("F3", "P3")
BURST_HZ = (13, 20)
BURST_SECONDS = 0.2
SLOWING_SECONDS = 0.12


class Rest(NamedTuple):
    """A person's EEG without its drift, as (samples, channels) in µV."""

    name: str
    samples: np.ndarray
    sfreq: float
    channels: tuple

    @property
    def times(self):
        return np.arange(len(self.samples)) / self.sfreq

    def plus(self, wave, channels):
        added = np.outer(wave, np.isin(self.channels, channels))
        return self._replace(samples=self.samples + added)

    def chunk(self, markers):
        return chunk_of(self.samples, list(self.channels), self.sfreq, markers)


def resting_people(data, channels=CAP_1020):
    """Return eight people: six with a minute of open eyes and one of closed, and two others."""
    open_eyes = [data / "rest" / "S001R01.edf", *sorted((data / "eyes").glob("*R01.edf"))]
    files = [[path, path.with_name(path.name.replace("R01", "R02"))] for path in open_eyes]
    files += [[path] for path in sorted((data / "rest").glob("Subject*.edf"))]
    return [_rest_of(paths, channels) for paths in files]


def _rest_of(paths, channels):
    pieces = []
    for path in paths:
        recording = read_recording(path)
        samples = recording.data[:, [recording.channels.index(name) for name in channels]]
        samples = samples[: round(60 * recording.sfreq)]  # some files end in zeros
        high_pass = signal.butter(2, 0.3, "highpass", fs=recording.sfreq, output="sos")
        pieces.append(signal.sosfiltfilt(high_pass, samples, axis=0))
    return Rest(paths[0].stem, np.vstack(pieces), recording.sfreq, tuple(channels))


def onsets_in(rest, rng, apart=(1.3, 1.9)):
    onsets = 3 + np.cumsum(rng.uniform(*apart, size=1000))
    return onsets[onsets < rest.times[-1] - 4]


def null_stroop(rest, rng):
    """Return markers of which a third are incongruent words, with slower answers."""
    onsets = onsets_in(rest, rng)
    usual_rt = rng.uniform(0.5, 0.8)
    markers = []
    for onset, index in zip(onsets, rng.permutation(len(onsets)), strict=True):
        is_incongruent = index % 3 == 0
        rt = usual_rt + is_incongruent * SLOWING_SECONDS + rng.uniform(-0.1, 0.1) * 2
        markers.append((onset, "stroop/incongruent" if is_incongruent else "stroop/congruent"))
        markers.append((onset + rt, "stroop/response/correct"))
    return markers


def _trials_at(rest, onsets, **settings):
    markers = [(onset, "x") for onset in onsets]
    return result_of(Events, rest.chunk(markers), event="x", pairs="-".join(PAIR), **settings)


def _curve(events, family):
    curves = family.curves(events, events.conditions[0])
    return curves.axis, curves.mean[:, events.design.pair_channels.index(PAIR)]


def _band_coherence(rest):
    a, b = (rest.samples[:, rest.channels.index(name)] for name in PAIR)
    freqs, coherence = signal.coherence(a, b, rest.sfreq, nperseg=round(rest.sfreq))
    return coherence[(freqs >= BURST_HZ[0]) & (freqs <= BURST_HZ[1])].mean()


class Burst(NamedTuple):
    """The curves of coherence with a planted burst, less their means before the stimulus."""

    true_rise: float  # if the burst lasted
    within: tuple  # times and values
    across: tuple
    peak_time: float  # the mean over the single trials


def planted_burst(rest, rng, start=0.3, size=1, **settings):
    """Add noise of 13-20 Hz to both channels for 200 ms, `size` times as strong as their own."""
    band_pass = signal.butter(4, BURST_HZ, "bandpass", fs=rest.sfreq, output="sos")
    own = signal.sosfiltfilt(band_pass, rest.samples[:, np.isin(rest.channels, PAIR)], axis=0)
    noise = signal.sosfiltfilt(band_pass, rng.standard_normal(len(own)))
    noise *= size * own.std() / noise.std()
    onsets = onsets_in(rest, rng)
    delays = rest.times[:, None] - onsets
    is_on = ((delays >= start) & (delays < start + BURST_SECONDS)).any(axis=1)
    events = _trials_at(rest.plus(noise * is_on, PAIR), onsets, band="beta1", **settings)

    def rise(family):
        times, values = _curve(events, family)
        return times, values - values[times < 0].mean()

    true_rise = _band_coherence(rest.plus(noise, PAIR)) - _band_coherence(rest)
    peak_times = COHERENCE.measures(events, events.conditions[0])["beta1_peak_time"].value
    peak_time = peak_times[events.design.pair_channels.index(PAIR)]
    return Burst(true_rise, within=rise(COHERENCE), across=rise(ENSEMBLE), peak_time=peak_time)


def planted_erp(rest, rng, microvolts=15, **settings):
    """Return what a wave does to total and to induced delta coherence, as (2, times)."""
    onsets = onsets_in(rest, rng)
    bumps = np.exp(-0.5 * ((rest.times[:, None] - onsets - 0.35) / 0.08) ** 2).sum(axis=1)
    before = _trials_at(rest, onsets, band="delta", **settings)
    after = _trials_at(rest.plus(microvolts * bumps, PAIR), onsets, band="delta", **settings)
    return np.array(
        [_curve(after, each)[1] - _curve(before, each)[1] for each in (ENSEMBLE, INDUCED)]
    )


def examination_markers(data):
    """Return the (time, label) of a clinical photic examination."""
    with (data / "photic" / "events.tsv").open(encoding="utf-8-sig", newline="") as file:
        return [(float(row["onset"]), row["value"]) for row in csv.DictReader(file, delimiter="\t")]


def with_flash_responses(rest, markers, microvolts, channels=("O1", "O2")):
    """Add a damped wave of 80 ms after each flash."""
    flashes = np.array([time for time, label in markers if label == "Photo/HV mark"])
    wave = np.zeros(len(rest.samples))
    for flash in flashes:
        delays = rest.times - flash - 0.06
        is_near = np.abs(delays) < 0.1
        wave[is_near] += np.cos(2 * np.pi * 12 * delays[is_near]) * np.exp(
            -0.5 * (delays[is_near] / 0.02) ** 2
        )
    return rest.plus(microvolts * wave, channels)


def examined(rest, markers, **settings):
    """Return the result of the examination's first 80 s, which hold its four trains."""
    samples = rest.samples[: round(80 * rest.sfreq)]
    early = [(time, label) for time, label in markers if time < 80]
    return result_of(KappaResult, rest._replace(samples=samples).chunk(early), **settings)
