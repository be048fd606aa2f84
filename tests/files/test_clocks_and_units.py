"""What a stream says of its rate, its clock and its unit is held against what it sends."""

import gzip
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from liveconn import read_recording
from liveconn.core.notes import Notes
from liveconn.core.packets import PlainSender
from liveconn.core.signals import SourceOptions
from liveconn.scalp.intake import Intake
from tests.support.foreign_files import facts, table_file, xdf_file
from tests.support.running import liveconn, summary, unique
from tests.support.signals import chunk_of, cut, eeg_like

EEG = eeg_like(12, 2)
ROWS = np.arange(len(EEG))


def taken_in(chunk, size=10):
    notes = Notes()
    intake = Intake(chunk.description, SourceOptions(), notes)
    chunks = [*map(intake.convert, cut(chunk, [size])), intake.flush()]
    return np.concatenate([each.samples for each in chunks]), " ".join(notes.all)


@pytest.mark.parametrize(
    ("stamps", "shown"),
    [
        (ROWS / 125, "125"),
        (ROWS / 256, "256"),
        (ROWS // 10 * 10 / 500 + ROWS % 10 / 250, "500"),  # LSL stamps a chunk by the declared rate
        (ROWS / 250.5, None),
        (ROWS / 250 + 0.9 * (ROWS > 700), None),
        (ROWS / 250 + 2.0 * (ROWS // 200), None),
        (ROWS / 250 + np.random.default_rng(0).uniform(0, 0.1, len(ROWS)), None),
    ],
)
def test_a_wrong_rate_is_noted_and_jitter_and_gaps_are_not(stamps, shown):
    _, notes = taken_in(chunk_of(EEG, stamps=stamps))
    assert f"show {shown} samples" in notes if shown else not notes


@given(n_silent=st.integers(0, 700), size=st.integers(5, 900))
def test_volts_are_recognised_after_a_silent_start(n_silent, size):
    microvolts = np.vstack([np.zeros((n_silent, 2)), EEG[:300]])
    samples, notes = taken_in(chunk_of(1e-6 * microvolts), size)
    # The few samples at the end of a silent block are too few to judge by.
    np.testing.assert_allclose(samples[n_silent + 8 :], microvolts[n_silent + 8 :])
    np.testing.assert_array_equal(samples, taken_in(chunk_of(1e-6 * microvolts), 2000)[0])
    assert "taken as volts" in notes


def test_plausibility_is_judged_on_seconds_and_not_on_the_start():
    is_start = (ROWS < 100)[:, None]
    assert not taken_in(chunk_of(EEG * np.where(is_start, 1e4, 1)))[1]
    assert "implausible" in taken_in(chunk_of(EEG * np.where(is_start, 1, 1e4)))[1]


def packets_with(eeg_shift, marker_shift):
    chunk = chunk_of(EEG, markers=[(time, "tone") for time in (2.01, 5.5, 9.17)])
    sender = PlainSender(chunk.description)
    return [
        replace(
            each, stamps=each.stamps + (marker_shift if each.header.holds_markers else eeg_shift)
        )
        for part in cut(chunk, [25])
        for each in sender.packets(part)
    ]


@pytest.mark.parametrize(("eeg_shift", "marker_shift"), [(1.7e9, 800), (800, 1.7e9), (9000, 30)])
def test_streams_on_different_clocks_are_aligned_by_the_files_order(eeg_shift, marker_shift):
    recording = read_recording(xdf_file(packets_with(eeg_shift, marker_shift)))
    times = [marker.time for marker in recording.markers]
    np.testing.assert_allclose(times, [2.01, 5.5, 9.17], atol=0.1)
    assert "different clocks" in recording.notes[0]


@pytest.mark.parametrize(("marker_shift", "n_notes"), [(500, 0), (1.7e9, 1)])
def test_streams_that_are_saved_one_after_the_other_are_not_moved(marker_shift, n_notes):
    packets = sorted(packets_with(500, marker_shift), key=lambda each: each.header.holds_markers)
    recording = read_recording(xdf_file(packets))
    assert recording.markers[0].time == pytest.approx(2.01 + marker_shift - 500)
    assert len(recording.notes) == n_notes


@pytest.mark.parametrize("name", ["a.xdfz", "a.xdf.gz"])
def test_a_packed_xdf_file_opens_also_when_it_is_cut_off(name):
    plain = xdf_file(packets_with(0, 0))
    packed = gzip.compress(plain.read_bytes())
    Path(name).write_bytes(packed)
    assert facts(name) == facts(plain)
    Path(name).write_bytes(packed[: len(packed) // 2])
    found = facts(name)
    assert 0.4 * len(EEG) < found["n_samples"] < 0.6 * len(EEG)
    assert "cut off" in found["notes"][0]


def test_what_was_assumed_in_reading_reaches_the_results_of_a_replay():
    rows = [["F3", "Nose", "F4"], *np.round(1e-6 * eeg_like(2, 3), 9)]
    path = table_file(rows, above=["# Sample Rate = 250"])
    Path("events.csv").write_text("onset,label\n1,go\n")
    options = ["--channels", "F3,Nose,F4", "--events", "events.csv", "--name", unique()]
    liveconn("replay", path, "--monitor", "--headless", "--speed", 8, "--out", "o", *options)
    found = summary("o")
    assert (found["channels"], found["markers"]) == (["F3", "Nose", "F4"], {"go": 1})
    assert "taken as volts" in " ".join(found["notes"])
    assert "taken as volts" in Path("o/report.html").read_text(encoding="utf-8")
