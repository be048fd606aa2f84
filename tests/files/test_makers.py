"""The makers' exports, and the channels in any source that are no EEG."""

from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest

from liveconn import LiveconnError, read_recording
from tests.support import makers_tables
from tests.support.foreign_files import Signal, edf_file, facts, noise_counts, rows_and_labels
from tests.support.makers_tables import EXPORTS, MARKED_ROWS

SAVED_AGAIN = {
    "as it is": lambda text: text.encode(),
    "on Windows": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "in UTF-16": lambda text: text.encode("utf-16"),
    "with empty lines": lambda text: ("\n" + text.replace("\n", "\n\n", 30) + "\n\n").encode(),
    "with a title": lambda text: ("Participant 3\n" + text).encode(),
    "with semicolons": lambda text: text.replace(",", ";").replace("\t", ";").encode(),
}


@pytest.mark.parametrize("make", EXPORTS)
def test_each_makers_table_gives_its_eeg_and_markers_however_it_is_saved(make):
    export = make()
    text = Path(export.path).read_text()
    markers = [(row, export.label) for row in MARKED_ROWS if export.label]
    for how, saved in SAVED_AGAIN.items():
        Path(export.path).write_bytes(saved(text))
        recording = read_recording(export.path)
        assert (recording.sfreq, recording.channels) == (export.sfreq, export.channels), how
        expected = makers_tables.microvolts(len(export.channels))
        np.testing.assert_allclose(recording.data, expected, atol=1e-9, err_msg=how)
        assert rows_and_labels(recording) == markers, how


def test_a_row_of_totals_below_dated_rows_is_no_sample():
    path = Path(makers_tables.mind_monitor().path)
    path.write_text(path.read_text() + "Total" + 13 * ",1" + "\n")
    with pytest.raises(LiveconnError, match="'Total' where a time should be"):
        read_recording(path)


def test_an_easy_file_without_its_info_file_still_has_its_unit_and_rate():
    export = makers_tables.neuroelectrics()
    Path("enobio.info").unlink()
    recording = read_recording(export.path)
    assert (recording.sfreq, len(recording.channels)) == (500, 8)
    np.testing.assert_allclose(recording.data, makers_tables.microvolts(8))
    assert "enobio.info" in recording.notes[0]


def edf_of(labels, units=None):
    units = units or {}
    signals = [
        Signal(label, noise_counts(3, seed=seed), unit=units.get(label, "uV"))
        for seed, label in enumerate(labels)
    ]
    return edf_file("a.edf", signals)


@pytest.mark.parametrize(
    ("labels", "eeg"),
    [
        ("COUNTER,AF3,O1,RAW_CQ,CQ_AF3,CQ_O1,CQ_CMS,GYROX,SYNC,MarkerIndex,MarkerType", "AF3 O1"),
        ("EEG P3-Pz,EEG C3-Pz,EEG CM-Pz,EEG X1-Pz,EEG X2:EMG-Pz", "P3 C3"),
        ("EEG Fp1-Ref,EEG O1-Ref,POL E,POL T1,POL X1,POL $A1,POL DC01,POL PG1", "Fp1 O1 T1"),
        ("C3-M2,C4-M1,Chin,Left Leg,Nasal Pres,Thorax,Abdomen,Body Position", "C3 C4"),
        ("F3,-,F4,-,Cz,Pz,Spare", "F3 F4 Cz Pz"),
        ("Fp1-F7,F7-T7,T7-P7,VNS", "Fp1-F7 F7-T7 T7-P7"),
        ("E1,E2,E3,Cz", "E1 E2 E3 Cz"),
        ("X1,X2,X3,X4", "X1 X2 X3 X4"),
        ("C8,C9,C10,C11", "C8 C9 C10 C11"),
        ("CB1,O1,Oz,O2,CB2", "CB1 O1 Oz O2 CB2"),
    ],
)
def test_only_the_eeg_of_an_edf_file_is_eeg(labels, eeg):
    found = facts(edf_of(labels.split(",")))
    assert found["channels"] == eeg.split()
    assert len(found["set_aside"]) == labels.count(",") + 1 - len(eeg.split())


def test_another_unit_or_a_lower_rate_tells_that_a_channel_is_no_eeg():
    assert facts(edf_of(["L1", "L2", "K"], units={"K": "cmH2O"}))["channels"] == ["L1", "L2"]
    slow = [Signal(label, noise_counts(3, rate=10)) for label in ("U", "W")]
    assert facts(edf_file("b.edf", [Signal("C3", noise_counts(3)), *slow]))["channels"] == ["C3"]


def test_a_channel_that_is_set_aside_is_named_in_a_note_and_can_be_asked_for():
    path = edf_of(["F3", "Nose", "F4", "Cz"])
    assert any("Nose" in note and "--channels" in note for note in facts(path)["notes"])
    assert facts(path, channels=("F3", "Nose", "F4"))["channels"] == ["F3", "Nose", "F4"]
    assert facts(path, channels=("O1", "O2", "Oz"))["set_aside"] == ["Nose"]
    assert facts(path, channels=("O1", "Tip", "O2", "Oz"))["set_aside"] == []


@pytest.mark.parametrize(
    ("unit", "encoding", "microvolts"),
    [
        ("uv", "latin1", 1),
        ("UV", "latin1", 1),
        ("µV", "latin1", 1),
        ("µV", "utf-8", 1),
        ("μV", "shift_jis", 1),
        ("microV", "latin1", 1),
        ("", "latin1", 1),
        ("mv", "latin1", 1e3),
        ("nV", "latin1", 1e-3),
    ],
)
def test_the_unit_of_an_edf_file_may_be_spelt_in_any_way(unit, encoding, microvolts):
    counts = noise_counts(3)
    path = edf_file("a.edf", [Signal("Cz", counts, unit)], encoding=encoding)
    np.testing.assert_allclose(read_recording(path).data[:, 0], microvolts * counts.ravel())
    np.testing.assert_allclose(read_recording(path, unit="0.5uV").data[:, 0], counts.ravel() / 2)


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.mat", b"MATLAB 5.0 MAT-file", "MATLAB file.*EEGLAB set"),
        ("a.easy", b"1\t2\n", "fit"),
        pytest.param(
            "a.set",
            b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + bytes(600),
            "pip install pymatreader",
            marks=pytest.mark.skipif(bool(find_spec("pymatreader")), reason="it is installed"),
            id="MATLAB 7.3",
        ),
    ],
)
def test_a_file_that_cannot_be_read_gets_a_remedy(name, content, words):
    Path(name).write_bytes(content)
    with pytest.raises(LiveconnError, match=words):
        read_recording(name)
