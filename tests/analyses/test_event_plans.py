"""Any experiment: epochs, baselines, planned measures and their verdicts."""

import numpy as np
import pytest

from liveconn import LiveconnError
from liveconn.analyses.events import samples
from liveconn.analyses.events.accounts import order_caution, trial_account
from liveconn.analyses.events.families import BEHAVIOUR, COHERENCE, ERP, PLANNED, TOTAL
from liveconn.analyses.events.findings import findings_of
from liveconn.analyses.events.outlet import TrialVerdictPublisher
from liveconn.analyses.events.plans import parse_plan
from liveconn.analyses.events.result import Events
from liveconn.analyses.settings import checked_settings
from liveconn.cli.presenter_rig import VerdictListener
from liveconn.core.labels import TRIAL_VERDICT_STREAM
from tests.support.running import until
from tests.support.signals import analysis_of, chunk_of, cut, eeg_like, needed_for, result_of

SFREQ = 100
QUICK = {"band": "alpha", "estimator": "filterbank"}


def trials(labels, microvolts=0.0, apart=1.5, answers=()):
    """Return a chunk in which the first label brings a wave at Pz, 1/3 s later."""
    onsets = 4 + apart * np.arange(len(labels))
    eeg = 0.3 * eeg_like(onsets[-1] + 7, 2, SFREQ, shared=0)
    times = np.arange(len(eeg)) / SFREQ
    for onset in onsets[np.array(labels) == labels[0]]:
        eeg[:, 1] += microvolts * np.exp(-0.5 * ((times - onset - 0.35) / 0.08) ** 2)
    markers = [*zip(onsets, labels, strict=True), *((onsets[n] + 0.5, "key") for n in answers)]
    return chunk_of(eeg, ["Fz", "Pz"], SFREQ, markers)


@pytest.mark.parametrize(
    ("text", "tidied"),
    [
        ("P3=erp Pz,Cz 300-500ms", "P3=erp Pz,Cz 300-500ms"),
        (" my N1 = ERP EEG 001, Cz -100 to -20 ms", "my N1=erp EEG 001,Cz -100--20ms"),
        ("mu=power C3 8.5–30 Hz 500-3500ms", "mu=amplitude C3 8.5-30Hz 500-3500ms"),
        ("c=coherence F3-P3 beta1 0-900ms", "c=coherence F3-P3 13-20Hz 0-900ms"),
    ],
)
def test_a_plan_is_read_in_any_usual_spelling(text, tidied):
    assert str(parse_plan(text)) == tidied
    assert parse_plan(tidied) == parse_plan(text)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"epoch": "-500,1000"}, "give --epoch in seconds"),
        ({"epoch": "0,2"}, "has no baseline"),
        ({"epoch_baseline": "-1,0"}, "no stretch of the epoch"),
        ({"planned": "P3=erp Pz 0.3-0.5s"}, "is no planned measure"),
        ({"planned": "P3=erp Pz 8-13Hz 300-500ms"}, "cannot have a band"),
        ({"planned": "mu=amplitude Pz 300-500ms"}, "needs a band"),
        ({"planned": "P3=erp Pz 500-300ms"}, "does not end after"),
        ({"planned": "P3=erp Pz 300-1500ms"}, "give a longer --epoch"),
        ({"planned": ["a=erp Pz 0-9ms", "a=erp Fz 0-9ms"]}, "a name of its own"),
        ({"planned": "P3=erp Oz 300-500ms"}, "names 'Oz', which this source lacks"),
        ({"planned": "c=coherence Pz alpha 0-500ms"}, "no pair of this source"),
        ({"planned": "g=amplitude Pz 30-60Hz 0-500ms"}, "give one up to 36 Hz"),
    ],
)
def test_what_cannot_be_measured_is_refused_with_a_remedy(settings, words):
    with pytest.raises(LiveconnError, match=words):
        result_of(Events, trials(["a"]), event="a", **settings)


def test_the_epoch_and_its_baseline_are_the_users():
    chunk = trials(["a"] * 6, microvolts=30, apart=6)
    events = result_of(Events, chunk, event="a", epoch="-1,4", epoch_baseline="2,3", **QUICK)
    erp = ERP.curves(events, events.conditions[0])
    assert (erp.axis[0], erp.axis[-1]) == (-1, 4)
    assert erp.mean[(erp.axis >= 2) & (erp.axis <= 3)].mean(axis=0) == pytest.approx(0, abs=1e-9)
    for family in (TOTAL, COHERENCE):
        curves = family.curves(events, events.conditions[0])
        assert (curves.axis[0], curves.axis[-1]) == (-1, 4)
        assert np.isfinite(curves.mean).all()


@pytest.mark.parametrize(
    ("epoch", "baseline_ms"),
    [("-0.5,1", (-400, -200)), ("-1,4", (-900, -200)), ("-0.2,1", (-200, -100))],
)
def test_the_baseline_of_amplitudes_follows_the_epoch(epoch, baseline_ms):
    assert checked_settings({"epoch": epoch}).wavelet_baseline == baseline_ms


def test_a_short_epoch_has_only_the_published_measures_that_lie_in_it():
    labels = ["stroop/incongruent", "stroop/congruent"] * 6
    events = result_of(Events, trials(labels), epoch="-0.1,0.25", **QUICK)
    names = set(ERP.measures(events, events.conditions[0]))
    assert "P200_peak" in names
    assert "P300_mean" not in names
    assert findings_of(events)[-1].startswith("No cluster")


def test_a_planned_measure_is_the_mean_of_its_sites_band_and_time():
    plans = [
        "w=erp pz,Fz 300-400ms",
        "d=amplitude Pz 1-3Hz 200-500ms",
        "c=coherence Pz-Fz alpha 0-500ms",
    ]
    events = result_of(Events, trials(["a"] * 4, microvolts=20), event="a", planned=plans, **QUICK)
    (sums,) = events.conditions

    def mean_of(family, sites, start, end):
        curves = family.curves(events, sums, band=0)
        is_inside = (curves.axis > start - 1e-6) & (curves.axis < end + 1e-6)
        return curves.mean[is_inside][:, sites].mean()

    expected = [mean_of(ERP, [0, 1], 0.3, 0.4), mean_of(TOTAL, [1], 0.2, 0.5)]
    expected.append(mean_of(COHERENCE, [0], 0, 0.5))
    measured = [measure.value[0] for measure in PLANNED.measures(events, sums).values()]
    assert measured == pytest.approx(expected, rel=1e-4)


def test_a_verdict_comes_once_and_stays_and_the_presenter_hears_it():
    chunk = trials(["oddball/target", "oddball/standard"] * 14, microvolts=8)
    run = analysis_of([], is_watched=True, analyses=needed_for(Events), **QUICK)
    publisher = TrialVerdictPublisher()
    listener = VerdictListener(warn=pytest.fail, stream=TRIAL_VERDICT_STREAM)
    verdicts = []
    for piece in cut(chunk, [SFREQ]):
        run.feed(piece)
        snapshot = run.pipeline.snapshot()
        publisher(snapshot)
        events = snapshot.of_type(Events)
        if events and len(events.compared) == 2:
            until(lambda: publisher._outlet.has_listener)
            verdicts += events.verdicts(*events.compared)
    assert until(lambda: listener.has_enough_trials("oddball", since=0))
    listener.close()

    assert np.isnan(verdicts[0].difference)
    (latch,) = {verdict.latch for verdict in verdicts} - {None}
    assert verdicts[-1].latch == latch
    assert latch.higher == "target"
    assert 10 <= latch.n_trials < 28
    sentences = " ".join(findings_of(events))
    assert f"is higher for target; that was clear after {latch.n_trials} trials" in sentences
    assert "overestimated" in sentences
    assert "Cluster of ERP: target is higher than standard at Pz" in sentences


def test_a_lone_condition_is_tested_against_its_baseline():
    events = result_of(Events, trials(["a"] * 12, microvolts=10), event="a", **QUICK)
    assert "Cluster of ERP: a is higher than baseline at Pz" in " ".join(findings_of(events))


def test_a_trial_without_an_answer_is_not_right():
    # One target is missed, and the key is pressed for one standard, which asks for no answer.
    chunk = trials(["t", "s"] * 5, answers=[0, 1, 2, 4, 6])
    events = result_of(Events, chunk, event=["t", "s"], response="correct=key", **QUICK)
    targets, standards = events.compared
    assert trial_account(targets) == "t: 5 of 5 trials kept, 4 of 5 answered, 500 ms, 80% right"
    assert trial_account(standards) == "s: 5 of 5 trials kept, 1 of 5 answered, 500 ms"
    assert BEHAVIOUR.measures(events, targets)["accuracy"].value == [0.8]


def test_conditions_that_came_in_blocks_get_a_caution():
    blocked = result_of(Events, trials(["a"] * 6 + ["b"] * 6), event=["a", "b"], **QUICK)
    assert "came in blocks" in order_caution(blocked)
    mixed = result_of(Events, trials(["a", "b"] * 6), event=["a", "b"], **QUICK)
    assert order_caution(mixed) == ""


def test_the_samples_share_their_memory_and_peaks_use_equally_many_trials(monkeypatch):
    bytes_a_trial = 151 * 2 * 4
    monkeypatch.setitem(samples._MEGABYTES, "erp", 18.5 * bytes_a_trial / 1e6)
    events = result_of(Events, trials(["a", "b", "b", "b"] * 6), event=["a", "b"], **QUICK)
    assert [len(sums.samples["erp"]) for sums in events.compared] == [6, 12]
    measures = ERP.measures(events, events.compared[1])
    assert list(measures["P300_peak"].n) == [6, 6]
    assert list(measures["P300_mean"].n) == [18, 18]
