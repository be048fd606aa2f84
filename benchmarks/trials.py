"""The cost of a trial early and late in a run, and how long a trial holds the maps up."""

import threading
import time

import numpy as np

from benchmarks.measuring import FRAME_SECONDS, resident_megabytes, show
from liveconn.analyses.events.result import Events
from liveconn.analyses.events.trial_tests import clusters_between
from simulators.head import cap_of
from tests.support.signals import analysis_of, chunk_of, eeg_like

TICKS_PER_SECOND = 10
TICKS_PER_TRIAL = 15
ANSWER_TICKS = (6, 7, 8)  # after the stimulus; the trials take turns
STIMULI = ("stroop/congruent", "stroop/incongruent")
LOOP_SECONDS = 15  # The same noise is fed over and over.
N_WARM_UP_TRIALS = 8
N_COMPARED_TRIALS = 20
MAX_COST_GROWTH = 0.2


def label_at(tick):
    """Return the label of the marker at a tick, or None if there is none."""
    trial, tick_in_trial = divmod(tick, TICKS_PER_TRIAL)
    if tick_in_trial == 0:
        return STIMULI[trial % len(STIMULI)]
    if tick_in_trial == ANSWER_TICKS[trial % len(ANSWER_TICKS)]:
        return "stroop/response/correct"
    return None


def tick_costs(*, n_channels, sfreq, n_trials, analysis=None):
    """Return the CPU seconds of each tick and its snapshot, as (trials, ticks)."""
    analysis = analysis or analysis_of([], is_watched=True)
    channels = cap_of(n_channels)
    noise = eeg_like(LOOP_SECONDS, n_channels, sfreq)
    tick_size = sfreq // TICKS_PER_SECOND
    costs = []
    for tick in range(n_trials * TICKS_PER_TRIAL):
        indices = tick * tick_size + np.arange(tick_size)
        stamps = indices / sfreq
        label = label_at(tick)
        markers = [] if label is None else [(stamps[0], label)]
        samples = noise[indices % len(noise)]
        chunk = chunk_of(samples, names=channels, sfreq=sfreq, markers=markers, stamps=stamps)

        began = time.process_time()
        analysis.feed(chunk)
        analysis.pipeline.snapshot()
        costs.append(time.process_time() - began)
    return np.reshape(costs, (n_trials, TICKS_PER_TRIAL))


def cost_early_and_late():
    costs = tick_costs(n_channels=19, sfreq=250, n_trials=1000 + N_COMPARED_TRIALS)
    by_trial = costs[N_WARM_UP_TRIALS:].sum(axis=1)
    early = np.median(by_trial[:N_COMPARED_TRIALS])
    late = np.median(by_trial[-N_COMPARED_TRIALS:])
    show(
        "19 channels: ms for trial 10 and for trial 1000",
        f"{1000 * early:.1f}, {1000 * late:.1f}",
        target=f"within {MAX_COST_GROWTH:.0%}",
        met=late < (1 + MAX_COST_GROWTH) * early,
    )


def longest_step(sfreq):
    costs = tick_costs(n_channels=64, sfreq=sfreq, n_trials=30)
    longest = np.median(costs[N_WARM_UP_TRIALS:].max(axis=1))
    show(
        f"64 channels at {sfreq} Hz: longest step of a trial",
        f"{1000 * longest:.0f} ms",
        target="two frames",
        met=longest < 2 * FRAME_SECONDS,
    )


def cluster_test():
    """Time the window's test of many trials, and how long it keeps another thread waiting."""
    analysis = analysis_of([], is_watched=True)
    tick_costs(n_channels=64, sfreq=250, n_trials=900, analysis=analysis)
    events = analysis.pipeline.snapshot().of_type(Events)
    show("64 channels: memory after 900 trials", f"{resident_megabytes():.0f} MB")
    clusters_between(events, events.compared[:1])  # compiles the kernel
    test = threading.Thread(target=clusters_between, args=(events, events.compared))
    stamps = [time.perf_counter()]
    test.start()
    while test.is_alive():
        time.sleep(0.001)
        stamps.append(time.perf_counter())
    longest = np.diff(stamps).max()
    show(
        "  their cluster test: its time; the longest wait of another thread",
        f"{stamps[-1] - stamps[0]:.1f} s; {1000 * longest:.0f} ms",
        target="two frames",
        met=longest < 2 * FRAME_SECONDS,
    )


def main():
    cost_early_and_late()
    for sfreq in (250, 1000):
        longest_step(sfreq)
    cluster_test()
