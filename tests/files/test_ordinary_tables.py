"""Tables as people's own scripts and spreadsheets write them."""

import numpy as np
import pytest

from liveconn import LiveconnError, read_recording
from liveconn.files.text.preamble import stated_rate
from tests.support.foreign_files import facts, rows_and_labels, table_file
from tests.support.signals import eeg_like

EEG = np.round(eeg_like(4, 2), 2)
TIMES = np.round(np.arange(len(EEG)) / 250, 3)
RATE = ["# Sample Rate = 250"]


@pytest.mark.parametrize(
    ("text", "sfreq"),
    [
        ("Sample Rate = 1 kHz", 1000),
        ("sampling frequency: 2,048 kHz", 2048),
        ("Sampling rate (kHz): 0.5", 500),
        ("Sampling rate: 1,000 Hz", 1000),
        ("Sampling rate;1.024", 1024),
        ("srate 2 000", 2000),
        ("Sample Rate = 250.000 Hz", 250),
        ("sfreq: 512,5", 512.5),
        ("fs=500", 500),
    ],
)
def test_a_stated_rate(text, sfreq):
    assert stated_rate(text) == pytest.approx(sfreq)


@pytest.mark.parametrize(
    ("header", "factor", "names"),
    [
        (["Time (seconds)", "Fz", "Cz"], 1, ["Fz", "Cz"]),
        (["Elapsed time [msec]", "Fz", "Cz"], 1000, ["Fz", "Cz"]),
        (["t", "0", "1"], 1, ["0", "1"]),
        ([], 1, ["Ch2", "Ch3"]),
    ],
)
def test_the_time_is_found_under_other_titles(header, factor, names):
    recording = read_recording(table_file([header, *np.column_stack([factor * TIMES, EEG])]))
    assert (recording.sfreq, recording.channels) == (250, names)
    np.testing.assert_array_equal(recording.data, EEG)


def test_the_numbers_that_pandas_puts_above_its_columns_are_no_sample():
    rows = [["", 0, 1], *([index, *row] for index, row in enumerate(EEG))]
    np.testing.assert_array_equal(read_recording(table_file(rows), sfreq=250).data, EEG)


def test_bookkeeping_is_no_eeg_even_where_no_channel_has_a_standard_name():
    header = ["Subject ID", "trial_number", "Block", "left", "right", "event", "event_duration"]
    rows = [[3, n // 250, 1, *row, *(["go", 0.5] if n == 9 else [])] for n, row in enumerate(EEG)]
    found = facts(table_file([header, *rows], above=RATE))
    assert (found["channels"], found["markers"]) == (["left", "right"], {"go": 1})


@pytest.mark.parametrize("names", [["Fz", "Cz"], ["left", "right"]])
@pytest.mark.parametrize("lost", [np.s_[:500, 0], np.s_[150:450, 1], np.s_[:30]])
def test_a_channel_with_a_dropout_stays(names, lost):
    expected = EEG.copy()
    expected[lost] = np.nan
    cells = np.where(np.isnan(expected), "", expected.astype(str))
    recording = read_recording(table_file([["time", *names], *np.column_stack([TIMES, cells])]))
    assert recording.channels == names
    np.testing.assert_array_equal(recording.data, expected)


@pytest.mark.parametrize("cell", ["", "#N/A", "#NV", "#DIV/0!"])
def test_lost_rows_keep_later_markers_in_place(cell):
    rows = [[*row, "go" if n == 700 else ""] for n, row in enumerate(EEG)]
    rows[500:600] = [[cell, cell, ""]] * 100
    recording = read_recording(table_file([["Fz", "Cz", "marker"], *rows, [""] * 3], above=RATE))
    assert np.isnan(recording.data).all(axis=1).nonzero()[0].tolist() == list(range(500, 600))
    assert rows_and_labels(recording) == [(700, "go")]


def test_an_empty_row_after_every_row_is_no_sample():
    rows = [each for row in EEG for each in (row, ["", ""])]
    recording = read_recording(table_file([["Fz", "Cz"], *rows], above=RATE))
    np.testing.assert_array_equal(recording.data, EEG)


@pytest.mark.parametrize(
    ("resting", "cells", "labels"),
    [
        ("", ["1_12", "007", "0", "1.50", "None", "-1", "3e2"], None),
        ("0", ["3.0", "-2", "left", "2.000000e+00"], ["3", "-2", "left", "2"]),
        ("none", ["left", "right"], None),
        ("-1", ["4"], None),
        ("NaN", ["0", "1"], None),
    ],
)
def test_labels_stay_as_they_were_typed(resting, cells, labels):
    column = [resting] * len(EEG)
    column[50 : 50 + 20 * len(cells) : 20] = cells
    path = table_file([["time", "Fz", "Cz", "marker"], *zip(TIMES, *EEG.T, column, strict=True)])
    assert [marker.label for marker in read_recording(path).markers] == (labels or cells)


def test_times_that_are_rounded_to_10_ms_give_the_rate():
    times = np.round(np.arange(len(EEG)) / 256, 2)
    assert facts(table_file([["time", "Fz", "Cz"], *np.column_stack([times, EEG])]))["sfreq"] == 256


@pytest.mark.parametrize("n_epochs", [8, 100])
def test_times_that_begin_again_are_breaks(n_epochs):
    times = 4.0 * np.tile(np.arange(len(EEG) // n_epochs) - 5, n_epochs)
    found = facts(table_file([["time_ms", "Fz", "Cz"], *np.column_stack([times, EEG])]))
    assert (found["sfreq"], len(found["gaps"])) == (250, n_epochs - 1)


def test_times_in_whole_seconds_give_the_rate_and_a_long_gap():
    rows = np.r_[77:1500, 2268:4000]
    samples = np.random.default_rng(0).integers(-20, 20, len(rows))
    found = facts(table_file([["time", "Cz"], *zip(rows // 256, samples, strict=True)]))
    assert found["sfreq"] == 256
    assert [round(gap["duration_s"]) for gap in found["gaps"]] == [3]


def test_too_few_whole_seconds_ask_for_the_rate():
    rows = [[1_700_000_000 + n // 600, *row] for n, row in enumerate(EEG)]
    with pytest.raises(LiveconnError, match="--sfreq"):
        read_recording(table_file([["timestamp", "Fz", "Cz"], *rows]))


def test_a_title_with_a_space_does_not_shift_the_names():
    path = table_file([["Sample", "Index", "Fz", "Cz"], *np.c_[TIMES, EEG]], delimiter=" ")
    with pytest.raises(LiveconnError, match="names have spaces"):
        read_recording(path, sfreq=250)
