"""A pause in any format is a gap, and stretches that a file calls bad are left out."""

import mne
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from liveconn import LiveconnError, read_recording
from liveconn.analyses.events.result import Events
from liveconn.core.packets import PlainSender
from liveconn.files.pauses import UNKNOWN_SECONDS
from tests.support import foreign_files as foreign
from tests.support.foreign_files import Signal, facts, noise_counts, rows_and_labels
from tests.support.signals import chunk_of, eeg_like, needed_for, results_of_file

SFREQ = 100
N_SECONDS = 8
COUNTS = noise_counts(N_SECONDS)
ROWS = np.arange(COUNTS.size)


def times_with(pause_row, seconds):
    return ROWS / SFREQ + seconds * (pause_row <= ROWS)


def edf(pause_row, seconds, marker_row, name="a.edf"):
    times = times_with(pause_row, seconds)
    annotations = [(times[marker_row], "5")]
    return foreign.edf_file(name, [Signal("Cz", COUNTS)], times[::SFREQ], annotations)


def bdf(pause_row, seconds, marker_row):
    return edf(pause_row, seconds, marker_row, name="a.bdf")


def biosemi(pause_row, _, marker_row):
    status = np.full(len(ROWS), 0x1C0000)
    status[[0, pause_row]] |= 1 << 16
    status[marker_row] |= 5
    signals = [Signal("Cz", COUNTS), Signal("Status", status.reshape(COUNTS.shape), "Boolean")]
    return foreign.edf_file("a.bdf", signals)


def brainvision(pause_row, seconds, marker_row):
    entries = [
        foreign.new_segment(0, 0),
        foreign.new_segment(pause_row, pause_row / SFREQ + seconds),
        f"Stimulus,5,{marker_row + 1},1,0",
    ]
    return foreign.brainvision_file([("Cz", COUNTS.ravel(), 1, "µV")], SFREQ, entries)


def raw_with(annotations):
    info = mne.create_info(["Cz"], SFREQ, "eeg")
    raw = mne.io.RawArray(1e-6 * COUNTS.reshape(1, -1), info, verbose="error")
    onsets, labels = zip(*annotations, strict=True)
    return raw.set_annotations(mne.Annotations(np.array(onsets) / SFREQ, 0, labels))


def eeglab(pause_row, _, marker_row):
    raw = raw_with([(pause_row - 0.5, "boundary"), (marker_row, "5")])
    raw.export("a.set", overwrite=True, verbose="error")
    return "a.set"


def joined_by_mne(pause_row, _, marker_row):
    raw = raw_with([(pause_row, "BAD boundary"), (pause_row, "EDGE boundary"), (marker_row, "5")])
    raw.save("a_raw.fif", overwrite=True, verbose="error")
    return "a_raw.fif"


def table(pause_row, seconds, marker_row):
    times = np.round(times_with(pause_row, seconds), 4)
    rows = zip(times, COUNTS.ravel(), 5 * (marker_row == ROWS), strict=True)
    return foreign.table_file([("time", "Cz", "marker"), *rows])


def xdf(pause_row, seconds, marker_row):
    times = 50 + times_with(pause_row, seconds)
    chunk = chunk_of(COUNTS.reshape(-1, 1), ["Cz"], SFREQ, [(times[marker_row], "5")], times)
    return foreign.xdf_file(PlainSender(chunk.description).packets(chunk))


@pytest.mark.parametrize(
    "write", [edf, bdf, biosemi, brainvision, eeglab, joined_by_mne, table, xdf]
)
@settings(max_examples=12)
@given(
    pause_row=st.integers(2, len(ROWS) - 2),
    seconds=st.sampled_from([0.25, 3, 4000]),
    share=st.floats(0, 1),
)
def test_a_pause_is_a_gap_and_later_markers_stay_on_their_samples(write, pause_row, seconds, share):
    if write in (edf, bdf):  # which pause only between records
        pause_row = max(SFREQ, pause_row // SFREQ * SFREQ)
    marker_row = round(pause_row + share * (len(ROWS) - 1 - pause_row))
    path = write(pause_row, seconds, marker_row)
    [gap] = facts(path)["gaps"]
    assert gap["start_s"] == pytest.approx(pause_row / SFREQ)
    has_length = write not in (biosemi, eeglab, joined_by_mne)
    assert gap["duration_s"] == pytest.approx(seconds if has_length else UNKNOWN_SECONDS)
    recording = read_recording(path)
    assert [row for row, label in rows_and_labels(recording) if "5" in label] == [marker_row]
    np.testing.assert_allclose(recording.data[:, 0], COUNTS.ravel(), atol=1e-4)


def test_records_out_of_order_are_refused():
    path = foreign.edf_file("a.edf", [Signal("Cz", COUNTS)], [0, 1, 2, 9, 10, 5, 6, 7])
    with pytest.raises(LiveconnError, match=r"discontinuous.*out of order"):
        read_recording(path)


def trials_of(raw, event):
    settings = {"event": event, "band": "alpha"}
    results = results_of_file(raw, needed_for(Events), **settings)
    [(_, events)] = results.of_type(Events)
    return int(events.compared[0].moments["erp"].n.max()), " ".join(results.notes)


def test_no_trial_reaches_across_a_join_or_into_a_bad_span():
    info = mne.create_info(["F3", "P3"], 250, "eeg")
    raw = mne.io.RawArray(1e-6 * eeg_like(34, 2).T, info, verbose="error")
    raw.set_annotations(mne.Annotations([6, 12, 18, 24, 30], 0, "tone"))
    assert trials_of(raw, "tone")[0] == 5
    raw.annotations.append([12.3, 23.9], [0, 0.4], ["EDGE boundary", "BAD_blink"])
    n_trials, notes = trials_of(raw, "tone")
    assert n_trials == 3
    assert "1 break of unknown length" in notes
    assert "'BAD_blink' count as missing" in notes
    assert trials_of(raw, ["tone", "blink=BAD_blink"])[0] == 4
    assert np.isfinite(read_recording(raw).data).all()
