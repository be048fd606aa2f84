"""What becomes of each trial: rejections, late markers, interruptions and refused settings."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

from liveconn.analyses import ANALYSES
from liveconn.analyses.events import EventAnalysis
from liveconn.analyses.events.accounts import left_out_account
from liveconn.analyses.events.families import ERP
from liveconn.analyses.events.rejection import Reason, Rejection
from liveconn.analyses.events.result import Events
from liveconn.analyses.settings import checked_settings
from liveconn.core.errors import LiveconnError
from liveconn.core.notes import Notes
from liveconn.core.packets import PlainSender
from liveconn.engine.run import Run
from liveconn.streams.playback import Player
from tests.support.running import live_run, unique
from tests.support.signals import analysis_of, chunk_of, cut, described, eeg_like, result_of

SFREQ = 250


def rows_between(start_seconds, stop_seconds):
    return slice(round(start_seconds * SFREQ), round(stop_seconds * SFREQ))


def noise_between(start, stop, markers=(), n_channels=2):
    """Return the chunk from `start` to `stop`, in seconds, with those of the markers in it."""
    rows = rows_between(start, stop)
    stamps = np.arange(rows.start, rows.stop) / SFREQ
    inside = [(time, label) for time, label in markers if start <= time < stop]
    return chunk_of(eeg_like(stop, n_channels)[rows], markers=inside, stamps=stamps)


def faults_by_part(run):
    return [
        [record.fault for record in events.records] for _, events in run.finish().of_type(Events)
    ]


def test_with_a_fixed_level_each_rejection_has_its_reason_and_a_noisy_channel_costs_no_trial():
    names = ["Fz", "Cz", "Pz", "Oz", "VEOG"]
    samples = eeg_like(60, len(names))
    samples[:, names.index("Oz")] *= 30
    samples[rows_between(10.2, 10.4), names.index("Fz")] += 400 * np.hanning(50)
    samples[rows_between(15.2, 15.6), names.index("VEOG")] += 300 * np.hanning(100)
    samples[rows_between(45.2, 45.4)] = np.nan
    arrived = np.delete(np.arange(len(samples)), rows_between(20.4, 20.8))
    fault_by_onset = {
        0.1: "outside the data",
        5: "",
        10: "amplitude at Fz and Oz",
        15: "EOG",
        20: "gap",
        20.6: "gap",
        25: "wrong answer",
        30: "",
        35: "",
        45: "no signal",
        50: "no answer",
    }
    answers = {5.6: "correct", 25.7: "incorrect", 39.5: "correct", 52: "missed"}
    markers = [(onset, "stroop/congruent") for onset in fault_by_onset]
    markers += [(time, f"stroop/response/{outcome}") for time, outcome in answers.items()]
    chunk = chunk_of(samples[arrived], names, markers=markers, stamps=arrived / SFREQ)

    results = analysis_of(chunk, reject=90).finish()
    [(_, events)] = results.of_type(Events)
    assert [record.fault for record in events.records] == list(fault_by_onset.values())
    assert events.records[2].rejection == Rejection(Reason.AMPLITUDE, channels=("Fz", "Oz"))
    kept = [record for record in events.records if record.rejection is None]
    assert [record.trial.rt for record in kept] == pytest.approx([0.6, None, 4.5])
    assert [record.left_out for record in kept] == [("Oz",)] * 3
    assert list(events.conditions[0].moments["erp"].n[0]) == [3, 3, 3, 0]
    assert left_out_account(events).startswith("Left out of most trials for artefacts: Oz.")


def test_by_default_a_channel_is_judged_by_its_own_size_and_left_out_alone():
    names = ["Fp1", "Fz", "Cz", "Pz", "O1", "O2", "T7", "T8", "VEOG"]
    samples = eeg_like(36, len(names))
    samples[:, names.index("O1")] *= 4  # large but steady, like strong alpha
    samples[:, names.index("T8")] *= 30
    blink = np.hanning(100)[:, None]
    samples[rows_between(10.2, 10.6), [1]] += 200 * blink
    samples[rows_between(15.2, 15.6), [0, 8]] += [80, 300] * blink
    samples[rows_between(20.2, 20.6), :8] += 900 * blink
    samples[rows_between(25.2, 25.6), [3]] += 50 * blink  # a large response
    markers = [(onset, "x") for onset in (5, 10, 15, 20, 25)]
    events = result_of(Events, chunk_of(samples, names, markers=markers), event="x")
    left_out = [record.left_out for record in events.records]
    assert left_out == [("T8",), ("Fz", "T8"), ("Fp1", "T8"), (), ("T8",)]
    assert events.records[3].rejection.reason is Reason.AMPLITUDE


@pytest.mark.parametrize("delay", [-5, 2.5])
def test_chunks_and_early_or_late_markers_change_nothing(delay):
    onsets = np.arange(3, 28, 0.7)
    markers = [(onset, f"Stimulus/S  {index % 2}") for index, onset in enumerate(onsets)]
    chunk = chunk_of(eeg_like(30, 3), markers=markers)
    settings = {"event": ["a=S 1", "b=*0"], "estimator": "arma-published"}
    whole = result_of(Events, chunk, **settings)
    in_pieces = result_of(Events, cut(chunk, [3, 90], delay), **settings)
    for ours, theirs in zip(whole.conditions, in_pieces.conditions, strict=True):
        assert ours.n_kept == len(onsets) / 2
        for name, moments in ours.moments.items():
            np.testing.assert_allclose(moments.total, theirs.moments[name].total, rtol=1e-9)


@pytest.mark.parametrize("changes", [{}, {"erp_filter": "1-20"}, {"reference": "average"}])
def test_a_reset_or_a_change_leaves_one_record_of_each_open_trial(changes):
    # At 10 s the first is done, the second in the midst of its steps, the third lacks only its
    # margin, and the last two lack samples.
    onsets = [2, 5.85, 8, 9.2, 9.9, 12]
    markers = [(onset, "x") for onset in onsets]
    run = analysis_of(noise_between(0, 10, markers, n_channels=3), event="x")
    run.change(changes)
    run.feed(noise_between(10, 16, markers, n_channels=3))
    assert faults_by_part(run) == [["", "", "", "interrupted", "interrupted"], [""]]


@pytest.mark.parametrize(
    ("changes", "fault"), [({}, ""), ({"reference": "average"}, "interrupted")]
)
def test_a_baseline_from_before_a_restart_counts_only_if_the_signal_is_the_same(changes, fault):
    markers = [(5.2, "x"), (7, "x")]
    run = analysis_of(noise_between(0, 5, n_channels=3), event="x")
    run.change(changes)
    run.feed(noise_between(5, 12, markers, n_channels=3))
    assert faults_by_part(run) == [[fault, ""]]


def test_a_trial_that_still_awaits_its_answer_is_interrupted():
    markers = [
        (2, "stroop/congruent"),
        (2.6, "stroop/response/correct"),
        (5, "stroop/congruent"),
        (11, "stroop/response/correct"),
    ]
    run = analysis_of(noise_between(0, 10, markers))
    run.change({})
    run.feed(noise_between(10, 12, markers))
    assert faults_by_part(run) == [["", "interrupted"]]


@pytest.mark.parametrize("seconds", [0.3, 0.8])
def test_a_trial_is_interrupted_after_only_a_few_samples(seconds):
    run = analysis_of(noise_between(0, seconds, markers=[(0, "x")]), event="x")
    run.change({})
    run.feed(noise_between(seconds, 5))
    assert faults_by_part(run) == [["interrupted"]]


@pytest.mark.parametrize("n_samples", [0, 1])
def test_a_marker_that_comes_before_its_samples_waits_through_a_reset(n_samples):
    first = chunk_of(np.ones((n_samples, 2)), markers=[(2, "x")])
    run = analysis_of(first, event="x")
    run.change({})
    run.feed(noise_between(n_samples / SFREQ, 6))
    assert faults_by_part(run) == [[""]]


def test_a_marker_without_any_sample_lies_outside_the_data():
    run = analysis_of(chunk_of(np.zeros((0, 2)), markers=[(2, "x")]), event="x")
    assert faults_by_part(run) == [["outside the data"]]


def run_of_events_alone(notes, **settings):
    """Return a run in which no other analysis can refuse a setting or add a note."""
    analyses = [analysis for analysis in ANALYSES if isinstance(analysis, EventAnalysis)]
    return Run(checked_settings(settings), analyses, notes)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"erp_filter": "70-100"}, "begins below 62.5 Hz"),
        ({"band": "fast=100-200"}, "bands below 125 Hz"),
        ({"pairs": "Fp1-Oz"}, "does not join two"),
    ],
)
def test_settings_that_cannot_work_are_refused_before_any_trial(settings, words):
    run = run_of_events_alone(Notes(), **settings)
    with pytest.raises(LiveconnError, match=words):
        run.feed(noise_between(0, 1))


def test_a_refused_change_leaves_the_open_trials_alone():
    run = analysis_of(noise_between(0, 5, markers=[(4.8, "x")]), event="x")
    with pytest.raises(LiveconnError, match="ERP filter"):
        run.change({"erp_filter": "70-100", "memory": 1})
    assert run.settings == checked_settings({"event": "x"})
    run.feed(noise_between(5, 9))
    assert faults_by_part(run) == [[""]]


def test_a_run_without_trials_gets_no_notes_on_them():
    notes = Notes()
    run = run_of_events_alone(notes, pairs="all")
    names = [f"x{channel}" for channel in range(40)]  # more pairs than trials can have
    sfreq = 64  # too low for the upper bands
    run.feed(chunk_of(eeg_like(2, len(names), sfreq), names, sfreq))
    assert not [note for note in notes.all if "pairs" in note or "cannot be measured" in note]
    assert run.finish().outcomes == ()


def test_ever_new_labels_do_not_grow_memory():
    run = analysis_of([], protocol="oddball")
    samples = eeg_like(10, 2)

    def feed(turns):
        for turn in turns:
            stamps = 10 * turn + np.arange(len(samples)) / SFREQ
            markers = [(stamp, f"label {stamp}") for stamp in stamps[::5]]
            run.feed(chunk_of(samples, markers=markers, stamps=stamps))

    feed(range(5))
    tracemalloc.start()
    feed(range(5, 11))  # A bounded buffer seems to grow until all its entries are traced.
    bytes_before, _ = tracemalloc.get_traced_memory()
    feed(range(11, 16))
    bytes_after, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert bytes_after - bytes_before < 100_000
    [(_, events)] = run.finish().of_type(Events)
    assert len(events.conditions) == 32


def test_a_pulse_and_its_marker_line_up_over_real_lsl():
    samples = 0.1 * eeg_like(30, 2)
    rows = np.arange(1000, 6500, 433)
    samples[rows] += 60
    name = unique()
    chunk = chunk_of(samples, markers=[(row / SFREQ, "x") for row in rows])
    chunk = replace(chunk, description=described(["Fz", "Cz"], name=name))
    player = Player(PlainSender(chunk.description))
    with live_run(stream=name, markers=f"{name}-markers", event="x") as run:
        assert player.wait_for_listener(60)
        player.play([chunk], speed=30)
    [(_, events)] = run.results.of_type(Events)
    (sums,) = events.conditions
    curves = ERP.curves(events, sums)
    assert sums.n_kept == len(rows)
    assert curves.axis[curves.mean[:, 0].argmax()] == 0
