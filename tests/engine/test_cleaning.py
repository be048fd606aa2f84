"""Adaptive cleaning, on real EEG with planted blinks."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import signal

import liveconn
from liveconn import LiveconnError
from liveconn.core.labels import BASELINE_LABEL
from liveconn.engine.settings import Settings
from liveconn.engine.stage import Stage
from liveconn.engine.stage_maker import StageMaker
from tests.support.planted_blinks import FRONTAL_PAIRS, after_baseline, with_blinks
from tests.support.signals import analysis_of, chunk_of, cut, eeg_like

SFREQ = 125
BASELINE = 10  # seconds


class Listening(Stage):
    """Keeps all that an analysis is given."""

    def __init__(self, context):
        self.context = context
        self.blocks = []
        self.marked_samples = []
        self._waiting = []

    def feed(self, block):
        self.blocks.append(block.referenced)

    def add_marker(self, marker):
        self._waiting.append(marker.time)

    def tick(self):
        while self._waiting and self._waiting[0] < self.context.timeline.settled_stamp:
            self.marked_samples.append(self.context.nearest_sample(self._waiting.pop(0)))

    def result(self):
        return self


class ListeningAnalysis(StageMaker):
    name = "listening"
    settings_class = Settings

    def new_stage(self, context):
        return Listening(context)


def started(chunks, **settings):
    settings = {"clean": "asr", "baseline": BASELINE} | settings
    return analysis_of(chunks, analyses=[ListeningAnalysis()], **settings)


def analysed(results):
    return np.concatenate(
        [block for _, stage in results.of_type(Listening) for block in stage.blocks]
    )


@pytest.fixture(scope="module")
def recording(data):
    return liveconn.read_recording(data / "rest" / "Subject00_2.edf")


@pytest.fixture(scope="module")
def clean(recording):
    """Twenty seconds of eight channels, with the offsets of a DC amplifier."""
    samples = signal.resample_poly(recording.data[: 20 * 500, :8], 1, 4, axis=0)
    offsets = 1000.0 * np.arange(8)
    return replace(recording, data=samples + offsets, sfreq=SFREQ, channels=recording.channels[:8])


@pytest.fixture(scope="module")
def blinking(clean):
    return with_blinks(clean, start=BASELINE + 1)


def as_chunk(recording, **more):
    return chunk_of(recording.data, recording.channels, sfreq=SFREQ, **more)


def test_blinks_leave_at_most_half_of_their_error_and_clean_eeg_keeps_its_coherence(recording):
    settings = {"pairs": FRONTAL_PAIRS, "band": "delta"}
    truth, _ = after_baseline(recording, **settings)
    untouched, _ = after_baseline(recording, clean="asr", **settings)
    spoilt, _ = after_baseline(with_blinks(recording), **settings)
    mended, status = after_baseline(with_blinks(recording), clean="asr", **settings)
    assert np.abs(mended - truth).mean() < np.abs(spoilt - truth).mean() / 2
    assert np.abs(untouched - truth).mean() < 0.02
    assert 0.1 < status.seconds_changed / status.seconds_cleaned < 0.6


def test_only_blinks_are_changed_and_nothing_is_moved_whatever_the_chunks(clean, blinking):
    chunk = as_chunk(blinking, markers=[(12.0, "a"), (15.2, "b")])
    results = started(chunk).finish()
    samples = analysed(results)
    is_unchanged = (samples == blinking.data).all(axis=1)
    assert is_unchanged[: (BASELINE - 1) * SFREQ].all()
    assert is_unchanged[BASELINE * SFREQ :].mean() > 0.4
    assert np.abs(samples - clean.data).max() < np.abs(blinking.data - clean.data).max() / 3
    ((_, stage),) = results.of_type(Listening)
    assert stage.marked_samples == [12 * SFREQ, round(15.2 * SFREQ)]
    np.testing.assert_array_equal(analysed(started(cut(chunk, [1, 0, 37, 400])).finish()), samples)


def test_the_delay_that_it_states_is_the_longest_that_it_adds(blinking):
    run = started([], is_watched=True)
    delays = []
    for piece in list(cut(as_chunk(blinking), [1]))[: 2 * SFREQ]:
        run.feed(piece)
        snapshot = run.snapshot()
        if snapshot:
            delays.append(piece.stamps[-1] - snapshot.stamp)
    assert max(delays) == pytest.approx(snapshot.cleaning.delay, abs=1.5 / SFREQ)
    assert snapshot.cleaning.seconds_to_learn == pytest.approx(BASELINE - 2, abs=0.1)
    assert any("Nothing was cleaned" in note for note in run.finish().notes)


def test_switching_it_on_and_off_loses_no_sample_and_a_new_reference_keeps_it(clean, blinking):
    pieces = list(cut(as_chunk(blinking), [33, 12 * SFREQ, 5 * SFREQ + 7, 1000]))
    run = started(pieces[0], clean="off")
    for changes, piece in zip(
        [{"clean": "asr"}, {"reference": "average"}, {"clean": "off", "reference": "as-recorded"}],
        pieces[1:],
        strict=True,
    ):
        status = run.pipeline.cleaner and run.pipeline.cleaner.status
        run.change(changes)
        run.feed(piece)
    assert status.seconds_changed > 0.5
    samples = analysed(run.finish())
    assert len(samples) == len(blinking.data)
    np.testing.assert_array_equal(samples[-len(piece.stamps) :], piece.samples)


def test_it_learns_from_a_state_that_is_the_baseline_and_again_when_asked():
    markers = [(0.0, "moving"), (3.0, "still"), (27.0, BASELINE_LABEL)]
    first, second = cut(
        chunk_of(eeg_like(28, 4, SFREQ), sfreq=SFREQ, markers=markers), [24 * SFREQ]
    )
    run = started(first, baseline="still", state=["moving", "still"])
    cleaner = run.pipeline.cleaner
    assert cleaner.status.seconds_to_learn == pytest.approx(1, abs=0.2)  # with 2 s for late markers
    run.feed(second)
    assert cleaner.status.seconds_cleaned == pytest.approx(3, abs=0.2)
    # The EEG grows tenfold for good, which is an artefact only until it has been learnt.
    larger = 10 * eeg_like(45, 4, SFREQ, seed=1)
    run.feed(chunk_of(larger, sfreq=SFREQ, stamps=28 + np.arange(len(larger)) / SFREQ))
    assert cleaner.status.seconds_changed > 25
    assert cleaner.status.recent_time_share < 0.1


def test_a_channel_that_breaks_and_a_pause_disturb_no_other_sample(clean):
    samples = clean.data.copy()
    samples[12 * SFREQ : 15 * SFREQ, 2] = np.nan
    samples[17 * SFREQ :] += 5000
    stamps = np.arange(len(samples)) / SFREQ
    stamps[17 * SFREQ :] += 30
    result = analysed(started(chunk_of(samples, clean.channels, SFREQ, stamps=stamps)).finish())
    assert np.isnan(result[12 * SFREQ : 15 * SFREQ, 2]).all()
    assert np.nanmean(np.abs(result - samples)[BASELINE * SFREQ :]) < 0.5


def test_a_baseline_without_a_signal_is_learnt_again(clean):
    samples = np.vstack([np.zeros((BASELINE * SFREQ, 8)), clean.data[: 12 * SFREQ]])
    results = started(chunk_of(samples, clean.channels, SFREQ)).finish()
    assert any("too poor" in note for note in results.notes)
    assert results.segments[0].cleaning.seconds_cleaned > 1


def test_too_few_channels_or_a_missing_library_are_refused(monkeypatch):
    with pytest.raises(LiveconnError, match="needs 4 good channels"):
        started(chunk_of(eeg_like(1, 3)))
    monkeypatch.setattr("liveconn.engine.pipeline.has_asr", lambda: False)
    with pytest.raises(LiveconnError, match=r"pip install '.\[ica\]'"):
        started(chunk_of(eeg_like(1, 8)))
