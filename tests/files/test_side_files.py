"""The small files beside a recording: events, positions, participants and settings."""

from pathlib import Path

import mne
import numpy as np
import pytest

from liveconn import LiveconnError, read_recording
from liveconn.analyses.settings import checked_settings, load_settings
from liveconn.core.notes import Notes
from liveconn.core.packets import PlainSender
from liveconn.files.reading import open_source
from liveconn.report.group.participants import read_between_factor
from liveconn.scalp.positions import cap, cap_notes
from tests.support.foreign_files import rows_and_labels, table_file, xdf_file
from tests.support.signals import chunk_of, eeg_like


@pytest.fixture
def recording():
    stamps = 7000 + np.arange(1000) / 250
    chunk = chunk_of(eeg_like(4, 2), markers=[(7001, "S 1"), (7003, "own")], stamps=stamps)
    return xdf_file(PlainSender(chunk.description).packets(chunk))


@pytest.mark.parametrize(
    "text",
    [
        "onset\tduration\ttrial_type\n1.0\tn/a\tgo\n2.5\t0\tstop\n",
        "My events\nLabel;Onset (s)\nstop;2,5\n\ngo;1\n",
        "time_ms,what\n1000,go\n2500,stop\n",
        "1 go\n2.5 stop\n",
        "onset\ttrial_type\tvalue\n1\tn/a\tgo\n2.5\tstop\t2\nn/a\tlost\t3\n",
    ],
)
def test_a_table_gives_events_from_the_first_sample(recording, text):
    Path("events.tsv").write_text(text)
    read = read_recording(recording, events="events.tsv")
    assert rows_and_labels(read) == [(250, "go"), (625, "stop"), (750, "own")]
    assert "events.tsv" in read.notes[0]


def test_a_marker_that_a_setting_names_is_not_replaced(recording):
    events = table_file([["onset", "duration", "label"], [1, 0.5, "go"], [90, 0, "late"]])
    options = checked_settings({"events": events, "event": "a=S 1"}).source_options
    notes = Notes()
    chunks = list(open_source(recording, options, notes).chunks())
    markers = [(each.label, each.duration) for chunk in chunks for each in chunk.markers]
    assert markers == [("S 1", 0), ("go", 0.5), ("own", 0), ("late", 0)]
    assert "1 event after the recording's end" in notes.all[-1]


@pytest.mark.parametrize(
    ("text", "words"),
    [("sample,label\n250,go\n", "titles onset"), ("onset,label\n0:01,go\n", "'0:01 go'")],
)
def test_an_unclear_table_of_events_is_refused(recording, text, words):
    Path("events.csv").write_text(text)
    with pytest.raises(LiveconnError, match=words):
        read_recording(recording, events="events.csv")


@pytest.fixture(scope="module")
def sites():
    names = ["Fp1", "F8", "C3", "Cz", "T8", "P3", "O2"]
    positions = mne.channels.make_standard_montage("biosemi64").get_positions()["ch_pos"]
    return {name: positions[name] / np.linalg.norm(positions[name]) for name in names}


def angles(x, y, z):
    return np.degrees([np.arccos(z), np.arctan2(y, x)])


@pytest.mark.parametrize(
    ("header", "cells", "is_turned"),
    [
        (
            "Electrode,X (mm),Y (mm),Z (mm)",
            lambda name, x, y, z: [name, 9 * x, 9 * y, 9 * z],
            False,
        ),
        ("channel,labels,x,y,z", lambda name, x, y, z: [1, name, y, -x, z], True),
        ("", lambda name, x, y, z: [name, -x, -y, z], True),
        ("no,where,z,y,x", lambda name, x, y, z: [1, name, z, y, x], False),
        ("Site,Radius,Theta,Phi", lambda name, *point: [name, 1, *angles(*point)], False),
        (
            "labels,theta,radius",
            lambda name, *point: [name, 90 - angles(*point)[1], angles(*point)[0] / 180],
            False,
        ),
    ],
)
def test_positions_are_read_in_other_layouts(tmp_path, sites, header, cells, is_turned):
    rows = [cells(name, *point) for name, point in sites.items()]
    path = str(tmp_path / table_file(rows, above=[header]))
    assert list(cap(path)) == list(sites)
    np.testing.assert_allclose(list(cap(path).values()), list(sites.values()), atol=1e-9)
    assert bool(cap_notes(path)) == is_turned


@pytest.mark.parametrize(
    ("cells", "words"),
    [(lambda x, y, z: [-x, y, z], "left and right"), (lambda *at: [*angles(*at), 85], "far from")],
)
def test_positions_that_fit_no_head_are_refused(tmp_path, sites, cells, words):
    path = tmp_path / table_file([name, *cells(*point)] for name, point in sites.items())
    with pytest.raises(LiveconnError, match=words):
        cap(str(path))


def groups_in(text, names=("p1", "p2", "p3", "p4")):
    Path("people.csv").write_text(text.replace(" ", "\n"))
    return list(read_between_factor(Path("people.csv"), names, "group").groups.values())


def test_the_column_of_participants_is_the_one_that_says_so():
    assert groups_in("twin,ID,group p3,P1,a p4,P2,A p1,P3,b p2,P4,b p2,P4,b") == list("aabb")
    runs = [f"sub-{n}_task-rest_eeg" for n in range(4)]
    assert groups_in("participant_id,group sub-0,a sub-1,b sub-2,a sub-3,b", runs) == list("abab")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("one,other,group p3,p1,a p4,p2,a p1,p3,b p2,p4,b", "unclear which column"),
        ("id,group p1,a p2,a p3,NA p4,n/a", "no group for p3 and p4"),
        ("id,group p1,a p2,a p3,b p4,b p2,b", "lists p2 as a and b"),
    ],
)
def test_an_unclear_table_of_participants_is_refused(text, words):
    with pytest.raises(LiveconnError, match=words):
        groups_in(text)


@pytest.mark.parametrize(
    "text",
    [
        "[band]\nmu = [9, 11]\nerp-filter = '1-20'",
        "[event]\ngo = '1'\nreference = 'average'",
        "[state]\nrest = 'a'\nstim_freq = 20",
    ],
)
def test_a_setting_below_a_table_is_refused(text):
    Path("lab.toml").write_text(text)
    with pytest.raises(LiveconnError, match="move it above the first"):
        load_settings(Path("lab.toml"), {})


def test_a_condition_may_have_the_name_of_a_setting():
    Path("lab.toml").write_text("[event]\nresponse = 'R 1'\nreference = 'S 2'")
    assert load_settings(Path("lab.toml"), {}).event == ("response=R 1", "reference=S 2")
