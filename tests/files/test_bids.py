"""BIDS in and out, against mne-bids."""

import shutil
from pathlib import Path

import mne
import mne_bids
import numpy as np
import pytest
from typer.testing import CliRunner

from liveconn import LiveconnError, read_recording
from liveconn.cli.app import app
from liveconn.core.labels import bad_label
from liveconn.core.notes import Notes
from liveconn.core.packets import PlainSender
from liveconn.core.signals import SourceOptions
from liveconn.files.bids.trees import visits_in
from liveconn.files.reading import open_source
from liveconn.scalp.layout import layout_of
from tests.support.foreign_files import facts, rows_and_labels, xdf_file
from tests.support.running import summary, table
from tests.support.signals import chunk_of

NAMES = ["F3", "F4", "C3", "C4", "O1", "O2"]
REAL_RUN = "sub-01/ses-eeg/eeg/sub-01_ses-eeg_task-rest"


def command(line):
    """Run a command in this process, which has imported MNE already."""
    result = CliRunner().invoke(app, line.split(), catch_exceptions=False)
    assert result.exit_code == 0, result.output


def read_by_mne_bids(header):
    return mne_bids.read_raw_bids(mne_bids.get_bids_path_from_fname(header), verbose="error")


def live_run(folder, seed=0, task="oddball"):
    """Leave a recording with a gap of 3 s after 1000 samples, and with F4 marked bad."""
    samples = 10 * np.random.default_rng(seed).standard_normal((2000, len(NAMES)))
    stamps = 400 + np.arange(2000) / 250 + 3 * (np.arange(2000) >= 1000)
    labels = {250: f"{task}/target", 300: bad_label(["F4"]), 1500: "liveconn/note/süß, so\tgut"}
    markers = [(stamps[row], label) for row, label in labels.items()]
    chunk = chunk_of(samples, NAMES, markers=markers, stamps=stamps)
    Path(folder).mkdir(parents=True)
    return xdf_file(PlainSender(chunk.description).packets(chunk), f"{folder}/recording.xdf")


def test_a_file_in_a_tree_brings_what_mne_bids_reads(data):
    header = data / "bids" / f"{REAL_RUN}_eeg.vhdr"
    raw = read_by_mne_bids(header)
    recording = read_recording(header)
    assert [marker.label for marker in recording.markers] == list(raw.annotations.description)
    np.testing.assert_allclose([each.time for each in recording.markers], raw.annotations.onset)
    assert facts(header)["bad"] == raw.info["bads"] == ["PO10"]
    assert recording.channels == raw.copy().pick("eeg").ch_names

    description = open_source(header, SourceOptions(), Notes()).description
    layout = layout_of(description, SourceOptions(), Notes())
    rows = [line.split("\t") for line in Path(layout.montage).read_text("utf-8").splitlines()]
    fronts = {name: y for name, _, y, *_ in rows}
    measured = [float(fronts[name]) for name in layout.channels]
    assert np.corrcoef(measured, layout.positions[:, 1])[0, 1] > 0.98


def test_types_come_from_the_table_and_events_may_be_inherited(data):
    shutil.copytree(data / "bids", "tree", copy_function=shutil.copyfile)
    channels = Path(f"tree/{REAL_RUN}_channels.tsv")
    text = channels.read_text(encoding="utf-8")
    retyped = text.replace("Fp1\tEEG", "Fp1\tVEOG").replace("Fp2\tEEG", "Fp2\tMISC")
    channels.write_text(retyped, encoding="utf-8")
    Path(f"tree/{REAL_RUN}_events.tsv").rename("tree/task-rest_events.tsv")
    found = facts(f"tree/{REAL_RUN}_eeg.vhdr")
    assert "Fp1" in found["eog"]
    assert "Fp2" in found["set_aside"]
    assert "show_stimulus" in found["markers"]
    assert "show_stimulus" not in facts(f"tree/{REAL_RUN}_eeg.vhdr", events="none")["markers"]


def test_an_export_reads_back_with_its_samples_markers_bad_channels_and_positions():
    original = read_recording(live_run("p01"))
    command("export p01 --bids tree --participant 01")
    header = "tree/sub-01/eeg/sub-01_task-oddball_run-01_eeg.vhdr"
    raw = read_by_mne_bids(header)
    np.testing.assert_allclose(1e6 * raw.get_data().T, original.data, rtol=1e-6)
    markers = [(row, label.replace("\t", " ")) for row, label in rows_and_labels(original)]
    markers.insert(2, (1000, "BAD boundary"))
    rows = np.round(raw.annotations.onset * 250)
    assert list(zip(rows, raw.annotations.description, strict=True)) == markers
    assert raw.info["bads"] == ["F4"]
    ours = raw.get_montage().get_positions()["ch_pos"]
    theirs = mne.channels.make_standard_montage("spherical_1005").get_positions()["ch_pos"]
    np.testing.assert_allclose(list(ours.values()), [theirs[name] for name in NAMES], atol=1e-3)

    assert rows_and_labels(read_recording(header)) == markers
    assert [gap["start_s"] for gap in facts(header)["gaps"]] == [4]


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def test_an_export_only_adds_to_a_tree(data):
    shutil.copytree(data / "bids", "tree", copy_function=shutil.copyfile)
    before = contents("tree")
    live_run("p02")
    command("export p02 --bids tree --participant sub-02 --session eeg")
    after = contents("tree")
    people = Path("tree/participants.tsv")
    assert after[people] == before.pop(people) + b"sub-02" + 5 * b"\tn/a" + b"\n"
    assert before.items() <= after.items()

    with pytest.raises(LiveconnError, match="never overwritten"):
        command("export p02 --bids tree --participant 02 --session eeg")
    with pytest.raises(LiveconnError, match="only letters and digits"):
        command("export p02 --bids tree --participant ../02")
    assert contents("tree") == after


def test_a_tree_is_analysed_by_participant_and_task_and_its_groups_are_compared(without_report):
    live_run("p1/a", seed=0)
    live_run("p1/b", seed=5)
    live_run("p1/c", task="stroop")
    command("export p1 --bids tree --participant 1")
    for number in (2, 3, 4):
        live_run(f"p{number}", seed=number)
        command(f"export p{number} --bids tree --participant {number}")
    visits = visits_in(Path("tree"), participants=["sub-1"], tasks=[])
    assert [(visit.folder.as_posix(), len(visit.files)) for visit in visits] == [
        ("task-oddball/sub-1", 2),
        ("task-stroop/sub-1", 1),
    ]
    with pytest.raises(LiveconnError, match="task rest; choose among oddball and stroop"):
        visits_in(Path("tree"), participants=[], tasks=["rest"])

    people = ["participant_id\tgroup", "sub-1\ta", "sub-2\ta", "sub-3\tb", "sub-4\tb"]
    Path("tree/participants.tsv").write_text("\n".join(people))
    command("analyze tree --task oddball --out runs --jobs 1 --band alpha")
    assert (summary("runs/sub-1")["n_samples"], summary("runs/sub-1")["bad"]) == (4000, ["F4"])
    command("group runs --between group --out all")
    groups = {row["participant"]: row["group"] for row in table("all/participants.csv")}
    assert groups == {"sub-1": "a", "sub-2": "a", "sub-3": "b", "sub-4": "b"}
