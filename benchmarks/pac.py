"""Phase-amplitude coupling: the thesis's simulation, false alarms, and speed beside tensorpac."""

import time
import warnings
from functools import reduce
from itertools import product
from operator import add

import numpy as np

from benchmarks.measuring import cpu_seconds, show
from liveconn.estimators.pac.comodulogram import ComodulogramMeter
from liveconn.estimators.pac.filters import Cell, comodulogram_cells, margin_samples
from tests.support.signals import analysis_of, chunk_of, eeg_like
from tests.support.thesis_pac import N_TRIALS, SFREQ, thesis_signal, thesis_z

INDICES = ("mvl", "mi")
N_SURROGATES = 200
SEEDS_PER_RUN = 1000  # more than any run has trials, so that no two trials share a seed
MARGINS_SECONDS = 1.7  # what the filters need before the first trial and after the last

THESIS_CRITICAL_Z = (1.86, 1.99)  # of MVL and MI
CRITICAL_Z_TOLERANCE = 0.2
# By a trial's seconds: the mean z of MVL for monophasic and biphasic coupling, and then of MI.
THESIS_MEAN_Z = {0.4: "0.28 0.00 0.28 0.05", 2.5: "3.4 0.05 8.5 5.1", 5.0: "8.5 -0.01 33.8 24.3"}

N_NOISE_RUNS = 300
ALPHA = 0.05
ALPHA_TOLERANCE = 0.025  # two standard errors of a rate in N_NOISE_RUNS
MIN_SPEED_UP = 30


def pooled_sums(samples, cells, *, sfreq, trial_seconds, seed=0):
    """Cut one channel into trials, and return the sums of their coupling."""
    n_samples = round(trial_seconds * sfreq)
    n_with_margins = n_samples + 2 * margin_samples(sfreq)
    meter = ComodulogramMeter(cells, sfreq, n_samples, N_SURROGATES)
    trials = []
    for index, start in enumerate(range(0, len(samples) - n_with_margins + 1, n_samples)):
        trial = samples[start : start + n_with_margins]
        trials.append(meter.measure(trial, trial, SEEDS_PER_RUN * seed + index))
    return reduce(add, trials).sums


def z_scores(trial_seconds, *, intensity, n_runs, is_biphasic=False):
    """Return the z of the thesis's simulation, as (runs, INDICES)."""
    return np.array(
        [thesis_z(trial_seconds, intensity, is_biphasic, seed) for seed in range(n_runs)]
    )


def thesis_without_coupling():
    scores = np.vstack([z_scores(seconds, intensity=0, n_runs=400) for seconds in THESIS_MEAN_Z])
    mvl, mi = np.percentile(scores, 95, axis=0)
    thesis_mvl, thesis_mi = THESIS_CRITICAL_Z
    show(
        "95th percentile of z without coupling: MVL, MI",
        f"{mvl:.2f}, {mi:.2f}",
        target=f"{thesis_mvl}, {thesis_mi} ± {CRITICAL_Z_TOLERANCE}",
        met=np.allclose([mvl, mi], THESIS_CRITICAL_Z, atol=CRITICAL_Z_TOLERANCE),
    )


def thesis_with_coupling():
    for seconds, theirs in THESIS_MEAN_Z.items():
        mvl_mono, mi_mono = z_scores(seconds, intensity=1, n_runs=40).mean(axis=0)
        mvl_bi, mi_bi = z_scores(seconds, intensity=1, n_runs=40, is_biphasic=True).mean(axis=0)
        show(
            f"{seconds} s: mean z of MVL mono, bi; MI mono, bi",
            f"{mvl_mono:.2f} {mvl_bi:.2f} {mi_mono:.2f} {mi_bi:.2f} (thesis {theirs})",
        )


def in_the_comodulogram():
    """Sum the thesis's series into one channel, and filter that as a cell does."""
    trial_seconds = 5.0
    seconds = N_TRIALS * trial_seconds + MARGINS_SECONDS
    for width, n_side_bands in (("narrow", 1), ("wide", 2)):
        cells = comodulogram_cells((9, 9), (60, 60), SFREQ, n_side_bands)
        scores = []
        for is_biphasic, seed in product((False, True), range(20)):
            samples = thesis_signal(seconds, 1, is_biphasic, seed)
            sums = pooled_sums(samples, cells, sfreq=SFREQ, trial_seconds=trial_seconds, seed=seed)
            scores.append(sums.z("mi")[0])
        mono, bi = np.reshape(scores, (2, -1)).mean(axis=1)
        show(f"5 s, in a {width} cell: mean z of MI mono, bi", f"{mono:.1f} {bi:.1f}")


def passes_threshold(sums, index):
    """Return whether any cell exceeds the threshold of the whole comodulogram."""
    return sums.z(index).max() > sums.threshold(index)


def false_alarms():
    sfreq = 250
    phase_hz = (3, 29)
    amplitude_hz = (15, 100)
    cells = comodulogram_cells(phase_hz, amplitude_hz, sfreq)
    alarms = []
    for seed in range(N_NOISE_RUNS):
        noise = eeg_like(seconds=26, n_channels=1, sfreq=sfreq, seed=seed)[:, 0]
        sums = pooled_sums(noise, cells, sfreq=sfreq, trial_seconds=4, seed=seed)
        alarms.append([passes_threshold(sums, index) for index in INDICES])
    mvl, mi = np.mean(alarms, axis=0)
    show(
        f"{N_NOISE_RUNS} runs of noise that pass the picture's threshold: MVL, MI",
        f"{mvl:.1%}, {mi:.1%}",
        target=f"about {ALPHA:.0%}",
        met=np.allclose([mvl, mi], ALPHA, atol=ALPHA_TOLERANCE),
    )


def tensorpac_seconds(trials, phase_bands, amplitude_bands):
    """Return tensorpac's CPU time for the z of MI in (trials, samples) at SFREQ."""
    from tensorpac import Pac

    warnings.simplefilter("ignore")
    method = (2, 2, 4)  # the modulation index, surrogates that swap blocks of amplitude, z-scores
    began = time.process_time()
    pac = Pac(idpac=method, f_pha=phase_bands, f_amp=amplitude_bands, verbose="error")
    pac.filterfit(SFREQ, trials, n_perm=N_SURROGATES, n_jobs=1, random_state=0, verbose="error")
    return time.process_time() - began


def speed_beside_tensorpac():
    n_trials = 10
    trial_seconds = 2.5
    phase_bands = [(centre - 1, centre + 1) for centre in range(5, 14, 2)]
    amplitude_bands = [(centre - 14, centre + 14) for centre in range(45, 101, 5)]
    cells = [Cell(phase, amplitude) for phase in phase_bands for amplitude in amplitude_bands]
    seconds = n_trials * trial_seconds
    samples = eeg_like(seconds + MARGINS_SECONDS, n_channels=1, sfreq=SFREQ)[:, 0]
    trials = samples[: round(seconds * SFREQ)].reshape(n_trials, -1)

    our_seconds = cpu_seconds(
        lambda: pooled_sums(samples, cells, sfreq=SFREQ, trial_seconds=trial_seconds), repeats=3
    )
    speed_up = tensorpac_seconds(trials, phase_bands, amplitude_bands) / our_seconds
    show(
        f"times tensorpac's MI: {len(cells)} cells, {n_trials} trials, {N_SURROGATES} surrogates",
        f"{speed_up:.0f}",
        target=f"at least {MIN_SPEED_UP}",
        met=speed_up >= MIN_SPEED_UP,
    )


def share_of_a_core():
    seconds = 60
    chunk = chunk_of(eeg_like(seconds, n_channels=19, sfreq=SFREQ), sfreq=SFREQ)
    cost = cpu_seconds(lambda: analysis_of(chunk, pac_channels="Fz,Pz").finish(), repeats=1)
    show(
        "share of a core: two channels both ways at 1 kHz, and the maps",
        f"{cost / seconds:.1%}",
        target="real time",
        met=cost < seconds,
    )


def main():
    thesis_without_coupling()
    thesis_with_coupling()
    in_the_comodulogram()
    false_alarms()
    speed_beside_tensorpac()
    share_of_a_core()
