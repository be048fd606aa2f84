"""Planted effects are found, absent ones are not, and a real oddball agrees with MNE."""

import numpy as np
import pytest
from scipy import stats

import liveconn as package
from liveconn.analyses.events.families import COHERENCE, ERP, FAMILIES
from liveconn.analyses.events.measures import Contrast, contrast
from liveconn.analyses.events.result import Events
from liveconn.cli.scenarios import Simulation
from simulators.effects import PUBLISHED_SLOWING_SECONDS
from tests.support.mne_erps import mne_epochs
from tests.support.running import liveconn, table, unique
from tests.support.signals import chunk_of, eeg_like, result_of


def simulated(task, **changes):
    simulation = Simulation(seed=0, n_channels=19, rate=250, n_trials=120, changes=changes)
    return result_of(Events, simulation.scenario(task).chunks("s", step=1))


@pytest.fixture(scope="module")
def stroop():
    return simulated("stroop", between_s=0.9)


@pytest.fixture(scope="module")
def oddball():
    return simulated("oddball", apart_s=(1.4, 1.8))


def contrast_of(events, family, measure):
    first, second = (FAMILIES[family].measures(events, sums)[measure] for sums in events.ranked)
    return contrast(first, second)


def contrast_at(events, family, measure, site):
    index = FAMILIES[family].sites(events).index(site)
    return Contrast(*(values[index] for values in contrast_of(events, family, measure)))


@pytest.mark.parametrize(
    ("family", "measure", "site", "sign"),
    [
        ("erp", "N450_mean", "Cz", -1),
        ("erp", "late_650_750_mean", "parietal", 1),
        ("total", "theta_300_700", "Fz", 1),
        ("total", "alpha_700_900", "occipital", -1),
        ("coherence", "beta1_late", "F3-P3", 1),
    ],
)
def test_a_stroop_effect_comes_back_with_its_sign(stroop, family, measure, site, sign):
    tested = contrast_at(stroop, family, measure, site)
    assert np.sign(tested.difference) == sign
    assert tested.p < 0.01


def test_incongruent_words_evoke_less_delta(stroop):
    assert contrast_at(stroop, "evoked", "delta_250_600", "Pz").difference < 0


def test_the_stroop_coupling_lies_on_the_left_where_it_was_planted(stroop):
    left = contrast_at(stroop, "coherence", "beta1_late", "F3-P3")
    right = contrast_at(stroop, "coherence", "beta1_late", "F4-P4")
    assert abs(right.difference) < left.difference / 2


def test_the_n450_comes_back_at_its_time_and_place(stroop):
    incongruent, congruent = (ERP.curves(stroop, sums) for sums in stroop.ranked)
    # From the parietal row on, the smaller P300 outweighs it.
    n_anterior = ERP.sites(stroop).index("P7")
    difference = (incongruent.mean - congruent.mean)[:, :n_anterior]
    row, site = np.unravel_index(difference.argmin(), difference.shape)
    assert incongruent.axis[row] == pytest.approx(0.45, abs=0.04)
    assert ERP.sites(stroop)[site] in ("Cz", "Fz")


def test_the_planted_slowing_comes_back(stroop):
    slowing = contrast_at(stroop, "behaviour", "rt", "all")
    standard_error = slowing.difference / slowing.t
    assert slowing.difference == pytest.approx(PUBLISHED_SLOWING_SECONDS, abs=3 * standard_error)
    assert slowing.p < 0.01


@pytest.mark.parametrize(
    ("family", "measure", "site"),
    [("erp", "P300_mean", "Pz"), ("across", "delta_z", "F3-P3"), ("across", "delta_z", "F4-O2")],
)
def test_an_oddball_effect_comes_back(oddball, family, measure, site):
    tested = contrast_at(oddball, family, measure, site)
    assert tested.difference > 0
    assert tested.p < 0.05


def test_the_targets_come_first_with_their_p300_and_left_theta(oddball):
    assert [sums.name for sums in oddball.ranked] == ["target", "standard"]
    latencies = ERP.measures(oddball, oddball.ranked[0])["P300_latency"].value
    assert latencies[ERP.sites(oddball).index("Pz")] == pytest.approx(0.35, abs=0.04)
    left = contrast_at(oddball, "across", "theta_z", "F3-P3")
    right = contrast_at(oddball, "across", "theta_z", "F4-P4")
    assert left.difference > right.difference


def test_coherence_across_trials_uses_equally_many_of_each_condition(oddball):
    targets, standards = oddball.ranked
    assert targets.n_kept < standards.n_kept
    for counts in (oddball.ensembles.counts, {k: v.counts for k, v in oddball.across.items()}):
        assert list(counts["standard"]) == list(counts["target"])
        assert counts["standard"].max() == targets.n_kept


# Every channel of the noise is independent, and no two pairs share one. So the tests of one
# measure are independent, and their limits follow from theory and hold for any seed.
N_NOISE_PAIRS = 100
RISK = 0.001  # that one check of sound statistics fails


@pytest.fixture(scope="module")
def noise():
    sfreq = 64
    n_trials = 60
    rng = np.random.default_rng(0)
    markers = []
    for trial in range(n_trials):
        onset = 8 + 2 * trial
        markers.append((onset, "ab"[trial % 2]))
        markers.append((onset + rng.uniform(0.5, 1.2), "key"))
    names = [f"x{channel}" for channel in range(2 * N_NOISE_PAIRS)]
    pairs = [f"{a}-{b}" for a, b in zip(names[::2], names[1::2], strict=True)]
    samples = eeg_like(onset + 4, len(names), sfreq, shared=0)
    chunk = chunk_of(samples, names, sfreq, markers)
    settings = {"band": "alpha", "pairs": ",".join(pairs), "estimator": "filterbank"}
    return result_of(Events, chunk, event=["a", "b"], response="key", **settings)


def max_false_alarms(n_tests):
    return stats.binom.isf(RISK, n_tests, 0.05)


@pytest.mark.parametrize(
    ("family", "measure"),
    [
        ("erp", "P300_mean"),
        ("total", "theta_300_700"),
        ("coherence", "alpha_late"),
        ("coherence", "alpha_peak"),
        ("coherence", "alpha_peak_time"),
    ],
)
def test_in_noise_the_p_values_are_neither_too_small_nor_too_large(noise, family, measure):
    p = contrast_of(noise, family, measure).p
    assert np.sum(p < 0.05) <= max_false_alarms(len(p))
    # Fisher's method: this has a chi-squared distribution if the p values are uniform.
    combined = -2 * np.log(p).sum()
    low, high = stats.chi2.interval(1 - RISK, df=2 * len(p))
    assert low < combined < high


def test_in_noise_coherence_across_trials_seldom_differs(noise):
    p = contrast_of(noise, "across", "delta_z").p
    assert np.isfinite(p).sum() == N_NOISE_PAIRS
    assert np.sum(p < 0.05) <= max_false_alarms(N_NOISE_PAIRS)


def test_in_noise_the_peak_time_follows_the_answer_but_no_more_than_its_null(noise):
    measures = COHERENCE.measures(noise, noise.ranked[0])
    observed = measures["alpha_rt_r"]
    null = measures["alpha_rt_r_shuffled"]
    assert stats.ttest_1samp(observed.value, 0, alternative="greater").pvalue < RISK
    assert stats.ttest_1samp(null.value, 0, alternative="greater").pvalue < RISK
    assert np.isfinite(observed.chance).sum() == N_NOISE_PAIRS
    # The pairs of one condition share its reaction times, so both conditions must count.
    both = [COHERENCE.measures(noise, sums)["alpha_rt_r"] for sums in noise.ranked]
    n_above = np.sum([each.value > each.chance for each in both])
    assert n_above <= max_false_alarms(2 * N_NOISE_PAIRS)


MUSE_SFREQ = 256
MUSE_EVENTS = ["target=2", "standard=1"]


def trough(times, microvolts):
    """Return the depth and the time of a difference wave's minimum from 250 to 500 ms."""
    is_inside = (times > 0.25) & (times < 0.5)
    lowest = microvolts[is_inside].argmin()
    return microvolts[is_inside][lowest], times[is_inside][lowest]


def tp10_difference_in(folder):
    rows = [row for row in table(f"{folder}/erp_difference.csv") if row["site"] == "TP10"]
    times = np.array([float(row["time_s"]) for row in rows])
    microvolts = np.array([float(row["microvolts"]) for row in rows])
    return times, microvolts


def tp10_difference_by_mne(path):
    columns = np.genfromtxt(path, delimiter=",", names=True)
    samples = np.column_stack([columns[name] for name in ("TP9", "AF7", "AF8", "TP10")])
    means = []
    for marker in (2, 1):
        epochs = mne_epochs(samples, MUSE_SFREQ, np.flatnonzero(columns["Marker"] == marker))
        trials = epochs.get_data()
        is_clean = np.abs(trials).max(axis=(1, 2)) <= 90
        means.append(trials[is_clean, -1].mean(axis=0))
    return epochs.times, means[0] - means[1]


@pytest.mark.parametrize("file", ["muse-1.csv", "muse-2.csv"])
def test_a_real_oddball_has_the_trough_that_mne_finds(data, without_report, file):
    path = data / "oddball" / file
    package.analyze(path, "out", event=MUSE_EVENTS, band="alpha", pairs="TP9-TP10", reject=90)
    microvolts, time = trough(*tp10_difference_in("out"))
    expected_microvolts, expected_time = trough(*tp10_difference_by_mne(path))
    assert microvolts == pytest.approx(expected_microvolts, abs=0.2)
    assert time == pytest.approx(expected_time, abs=1.5 / MUSE_SFREQ)


def test_a_real_oddball_gives_the_same_by_replay_as_by_analyze(data, without_report):
    path = data / "oddball" / "muse-1.csv"
    package.analyze(path, "file", event=MUSE_EVENTS, band="alpha", pairs="TP9-TP10")
    options = ["--name", unique(), "--speed", 25, "--monitor", "--headless", "--out", "live"]
    for event in MUSE_EVENTS:
        options += ["--event", event]
    liveconn("replay", path, *options)

    of_file = table("file/trials.csv")
    of_replay = table("live/trials.csv")
    # The two clocks differ in their last digits, so an onset may be rounded the other way.
    file_onsets = [float(row.pop("onset_s")) for row in of_file]
    replay_onsets = [float(row.pop("onset_s")) for row in of_replay]
    assert replay_onsets == pytest.approx(file_onsets, abs=2e-5)
    assert of_replay == of_file
    _, file_microvolts = tp10_difference_in("file")
    _, replay_microvolts = tp10_difference_in("live")
    assert replay_microvolts == pytest.approx(file_microvolts, abs=0.01)
