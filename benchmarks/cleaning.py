"""Adaptive cleaning: what it mends, what it does to clean EEG, and whether it keeps up."""

import time
from dataclasses import replace

import numpy as np
from scipy import signal

import liveconn
from benchmarks.measuring import real_data, show
from liveconn.core.packets import PlainSender
from liveconn.streams.playback import Player
from tests.support.planted_blinks import FRONTAL_PAIRS, after_baseline, with_blinks
from tests.support.planted_coupling import resting_files
from tests.support.running import live_run, unique, until
from tests.support.signals import chunk_of, cut

N_FRONTAL = len(FRONTAL_PAIRS.split(","))
SETTINGS = {"pairs": f"{FRONTAL_PAIRS},local"}
DELTA = 0  # the index of the band
ALPHA = 2


def with_closed_eyes(data):
    """Return the recordings that have no blinks of their own."""
    files = [path for path in resting_files(data) if not path.stem.endswith("R01")]
    return [liveconn.read_recording(path) for path in files]


def blinks_and_clean_eeg(recordings):
    errors = []
    shifts = []
    for recording in recordings:
        blinking = with_blinks(recording)
        truth, _ = after_baseline(recording, **SETTINGS)
        untouched, status = after_baseline(recording, clean="asr", **SETTINGS)
        spoilt, _ = after_baseline(blinking, **SETTINGS)
        mended, _ = after_baseline(blinking, clean="asr", **SETTINGS)
        errors.append([np.abs(each - truth)[:N_FRONTAL, DELTA].mean() for each in (spoilt, mended)])
        shifts.append(np.nanmean(np.abs(untouched - truth)))
        changed = status.seconds_changed / status.seconds_cleaned
        figures = f"{errors[-1][0]:.3f}, {errors[-1][1]:.3f}; {shifts[-1]:.3f}, {changed:.0%}"
        show("  error without and with; shift, and time changed, in clean EEG", figures)
    without, with_asr = np.mean(errors, axis=0)
    show(
        "error of frontal delta coherence under blinks: without, with",
        f"{without:.3f}, {with_asr:.3f}",
        target="at most half",
        met=with_asr <= without / 2,
    )
    shift = np.mean(shifts)
    show("mean shift of coherence in clean EEG", f"{shift:.3f}", target="0.02", met=shift <= 0.02)


def closed_eyes_after_an_open_baseline(data):
    shifts = []
    shares = []
    for path in resting_files(data):
        if not path.stem.endswith("R01"):
            continue
        opened = liveconn.read_recording(path)
        closed = liveconn.read_recording(path.with_stem(path.stem.replace("R01", "R02")))
        n_samples = round(30 * opened.sfreq)
        both = replace(opened, data=np.vstack([opened.data[:n_samples], closed.data[:n_samples]]))
        truth, _ = after_baseline(both)
        cleaned, status = after_baseline(both, clean="asr")
        shifts.append(np.nanmean(np.abs(cleaned - truth)[:, ALPHA]))
        shares.append(status.seconds_changed / status.seconds_cleaned)
    show("closed eyes after an open baseline: time changed", " ".join(f"{s:.0%}" for s in shares))
    show("  and the shift of alpha coherence", " ".join(f"{shift:.3f}" for shift in shifts))


def live(recording):
    """Send real EEG with blinks over LSL, at 500 Hz and in real time."""
    samples = signal.resample_poly(with_blinks(recording).data, 25, 8, axis=0)[: 50 * 500]
    chunk = chunk_of(samples, recording.channels, sfreq=500, name=unique())
    player = Player(PlainSender(chunk.description))
    backlogs = []

    def pieces():
        for piece in cut(chunk, [10]):
            backlogs.append((piece.stamps[0], run.backlog, time.process_time()))
            yield piece

    with live_run(stream=chunk.description.name, clean="asr") as run:
        player.wait_for_listener(10)
        player.play(pieces())
        until(lambda: run.n_received == len(samples))
    seconds, backlog, cpu = np.transpose(backlogs)
    is_late = seconds > 40
    core_share = np.ptp(cpu[is_late]) / np.ptp(seconds[is_late])
    (segment,) = run.results.segments
    show(
        "64 channels at 500 Hz: samples, share of a core, backlog in s",
        f"{segment.n_samples} of {len(samples)}, {core_share:.0%}, {backlog[is_late].max():.2f}",
        target="live",
        met=segment.n_samples == len(samples) and backlog[is_late].max() < 1,
    )
    show("  the longest backlog, while it learns, in s", f"{backlog[seconds > 25].max():.1f}")


def main():
    data = real_data()
    if data is None:
        return
    recordings = with_closed_eyes(data)
    blinks_and_clean_eeg(recordings)
    closed_eyes_after_an_open_baseline(data)
    live(recordings[0])
