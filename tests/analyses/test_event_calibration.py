"""Trials on real EEG: a quick, seeded sample of what the benchmark `calibration` measures."""

import numpy as np
import pytest
from scipy import stats

from liveconn import read_recording
from liveconn.analyses.events.accounts import loss_advice
from liveconn.analyses.events.families import ACROSS, COHERENCE, ERP, PLANNED
from liveconn.analyses.events.measures import contrast
from liveconn.analyses.events.result import Events
from liveconn.analyses.events.trial_tests import main_clusters
from tests.support import made_up_trials as made_up
from tests.support.mne_erps import oddball_clusters
from tests.support.signals import chunk_of, needed_for, result_of, results_of_file


@pytest.fixture(scope="module")
def people(data):
    """Six people, each with a minute of open eyes."""
    everyone = made_up.resting_people(data, channels=("F3", "P3", "F4", "P4"))
    return [rest._replace(samples=rest.samples[: round(60 * rest.sfreq)]) for rest in everyone[:6]]


def test_a_planted_burst_is_read_at_its_time(people):
    rng = np.random.default_rng(0)
    bursts = [made_up.planted_burst(rest, rng) for rest in people]
    for kind in ("within", "across"):
        times, _ = getattr(bursts[0], kind)
        mean = np.mean([getattr(burst, kind)[1] for burst in bursts], axis=0)
        assert times[mean.argmax()] == pytest.approx(0.4, abs=0.041), kind
    assert mean.max() >= np.mean([burst.true_rise for burst in bursts]) / 2


def test_a_later_burst_gives_a_later_peak_time(people):
    rng = np.random.default_rng(0)
    early, late = (made_up.planted_burst(people[1], rng, start, size=2) for start in (0.2, 0.6))
    # Trials in which noise wins draw both means towards the middle of the search.
    assert 0.3 < early.peak_time < 0.45
    assert 0.6 < late.peak_time < 0.7


def test_a_planted_erp_raises_coherence_but_not_induced_coherence(people):
    total, induced = made_up.planted_erp(people[1], np.random.default_rng(0), reject=0)
    assert total.max() > 0.05
    assert np.abs(induced).max() < 0.005


@pytest.fixture(scope="module")
def null_runs(people):
    """A third of the made-up trials are incongruent, and those have slower answers."""
    rng = np.random.default_rng(0)
    chunks = [rest.chunk(made_up.null_stroop(rest, rng)) for rest in people]
    return [result_of(Events, chunk, band=["theta", "beta1"]) for chunk in chunks]


def differences(runs, family, measure):
    """Return each person's mean over the sites."""
    both = [[family.measures(run, sums)[measure] for sums in run.compared] for run in runs]
    return [np.nanmean(contrast(first, second).difference) for first, second in both]


def test_slower_answers_and_fewer_trials_change_no_peak(null_runs):
    for family, measure in ((COHERENCE, "beta1_peak_time"), (ERP, "P300_peak")):
        assert stats.ttest_1samp(differences(null_runs, family, measure), 0).pvalue > 0.01, measure


def test_made_up_markers_give_no_more_verdicts_or_clusters_than_chance(null_runs):
    most = stats.binom.isf(0.05, len(null_runs), 0.05)
    assert sum(bool(run.latches) for run in null_runs) <= most
    tests = [main_clusters(run).clusters for run in null_runs]
    assert sum(clusters[0].is_significant for clusters in tests) <= most


def test_coherence_across_trials_seldom_passes_its_level_from_before_the_stimulus(null_runs):
    curves = [ACROSS.curves(run, sums) for run in null_runs for sums in run.compared]
    assert 0.005 < np.mean([each.mean > each.chance for each in curves]) < 0.07


def test_the_clusters_of_real_trials_are_mnes(data):
    path = data / "oddball" / "muse-2.csv"
    ours, theirs, of_their_epochs = oddball_clusters(path, n_permutations=300)
    [index] = set(of_their_epochs.labels[theirs.cells])
    assert np.array_equal(of_their_epochs.labels == index, theirs.cells)
    assert of_their_epochs.masses[index] == pytest.approx(theirs.mass, rel=1e-4)
    # liveconn filters each trial as it comes, so a cell at the threshold may fall either way.
    assert np.sum(ours.cells != theirs.cells) < 0.1 * theirs.cells.sum()
    assert ours.p_alone == pytest.approx(theirs.p, abs=0.07)  # each draws its own permutations


def test_the_real_oddball_deflection_is_a_cluster(data):
    path = data / "oddball" / "muse-2.csv"
    settings = {"event": ["target=2", "standard=1"], "band": "alpha"}
    [(_, events)] = results_of_file(path, needed_for(Events), **settings).of_type(Events)
    cluster = next(each for each in main_clusters(events).clusters if each.of.family == "erp")
    assert cluster.p < 0.05
    assert cluster.mass < 0
    assert cluster.span[0] < 0.371 < cluster.span[1]
    assert "TP10" in cluster.sites


def fist_trials(path, **settings):
    recording = read_recording(path)
    names = ["Fp1", "Fp2", "F3", "F4", "C3", "Cz", "C4", "Pz"]
    samples = recording.data[:, [recording.channels.index(name) for name in names]]
    markers = [(marker.time, marker.label) for marker in recording.markers]
    chunk = chunk_of(samples, names, recording.sfreq, markers)
    moves = ["move=T1", "move=T2"]
    return result_of(Events, chunk, event=moves, band="alpha", pairs="C3-C4", **settings)


def test_people_who_blink_keep_their_movements_and_show_the_power_drop(data):
    plan = "mu=amplitude C3,C4 8-30Hz 500-3500ms"
    paths = sorted(data.glob("fist/*.edf"))
    runs = [fist_trials(path, epoch="-1,4", planned=plan) for path in paths]
    n_at_c3 = [
        run.conditions[0].moments["erp"].n[0, run.design.channels.index("C3")] for run in runs
    ]
    assert sum(n >= 10 for n in n_at_c3) >= 7
    drops = [PLANNED.measures(run, run.conditions[0])["mu"].value[0] for run in runs]
    assert stats.ttest_1samp(drops, 0, alternative="less").pvalue < 0.025


def test_the_published_rule_loses_those_trials_and_says_what_to_do(data):
    events = fist_trials(data / "fist" / "S001R03.edf", reject=90)
    assert events.conditions[0].n_kept == 0
    assert "passed ±90 µV" in loss_advice(events)
    assert "Leave out --reject" in loss_advice(events)
