"""Blinks that are planted in real EEG, and what they do to coherence."""

from dataclasses import replace

import numpy as np

from liveconn.analyses.coherence.result import CoherenceMeans
from liveconn.scalp.positions import positions_of
from tests.support.signals import analysis_of, chunk_of, cut, needed_for

BASELINE_SECONDS = 30
FRONTAL_PAIRS = "F7-F8,F3-F4,F7-F3,F3-Fz,Fp1-Fp2"
_EYES = positions_of(["AFp5", "AFp6"]) - [0, 0, 0.3]


def blink_pattern(channels):
    """Return a field that is 1 at its strongest electrode, and about 0.35 at Fz."""
    distances = np.linalg.norm(positions_of(channels)[:, None] - _EYES, axis=2)
    field = np.nan_to_num(np.exp(-distances / 0.45).sum(axis=1))
    return field / field.max()


def with_blinks(recording, start=BASELINE_SECONDS + 1, microvolts=250, seed=0):
    """Return the recording with a blink of about 0.3 s every 2 to 4 s from `start` on."""
    random = np.random.default_rng(seed)
    times = np.arange(len(recording.data)) / recording.sfreq
    onsets = start + np.cumsum(random.uniform(2, 4, int(times[-1]))) - 2
    course = sum(
        random.uniform(0.7, 1.3) * np.exp(-0.5 * ((times - onset) / 0.07) ** 2) for onset in onsets
    )
    blinks = microvolts * np.outer(course, blink_pattern(recording.channels))
    return replace(recording, data=recording.data + blinks)


def after_baseline(recording, **settings):
    """Return the mean coherence after the baseline, and the run's status of cleaning."""
    chunk = chunk_of(recording.data, recording.channels, sfreq=recording.sfreq)
    baseline, rest = cut(chunk, [round(BASELINE_SECONDS * recording.sfreq), len(chunk.stamps)])
    run = analysis_of(baseline, analyses=needed_for(CoherenceMeans), **settings)
    ((_, early),) = run.results_so_far().of_type(CoherenceMeans)
    run.feed(rest)
    results = run.finish()
    ((_, whole),) = results.of_type(CoherenceMeans)
    totals = whole.coherence * whole.valid_seconds - early.coherence * early.valid_seconds
    means = totals / (whole.valid_seconds - early.valid_seconds)
    return means[: whole.pair_set.n_chosen], results.segments[0].cleaning
