"""Coupling across conditions and people, in real EEG with made-up trials."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import liveconn
from liveconn.analyses.pac.group.band_tests import PEOPLE
from liveconn.analyses.pac.report import PacReporter
from liveconn.analyses.pac.result import PacResult
from liveconn.report.group.output import write_group
from liveconn.report.group.results import analyse_group
from liveconn.report.group.selection import gather
from liveconn.report.output import write_output
from tests.support.planted_coupling import SMALL_PICTURE, TRIAL_SETTINGS, made_up_task
from tests.support.running import summary, table
from tests.support.signals import analysis_of, needed_for, result_of


@pytest.fixture(scope="module")
def people(data):
    files = sorted((data / "fist").glob("*.edf"))
    return [liveconn.read_recording(path, channels="Fz,Cz,Pz") for path in files]


def write_run(chunk, folder, **settings):
    results = analysis_of(chunk, analyses=needed_for(PacResult), **settings).finish()
    Path(folder).mkdir(parents=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("liveconn.report.run_report.write_report", lambda *_, **__: None)
        write_output(results, Path(folder), "")


@pytest.fixture(scope="module")
def planted(people, tmp_path_factory):
    """Eight people whose rare trials couple more. Whose frequent ones do too, answers later."""
    folder = tmp_path_factory.mktemp("planted")
    for seed, recording in enumerate(people):
        depth = 0.15 + 0.05 * seed
        # The people's own EEG differs in size, which would outweigh the depths.
        alike = replace(recording, data=5 * recording.data / np.diff(recording.data, axis=0).std(0))
        chunk = made_up_task(alike, seed, depths=(0.9, depth), rt=0.3 + depth)
        write_run(chunk, folder / f"p{seed}", **TRIAL_SETTINGS)
    return folder


def group_of(folder):
    return analyse_group(gather([folder], wanted=(), pools_anyway=False), factor=None)


def test_one_persons_difference_is_found_at_its_place_and_size(planted):
    stored = summary(planted / "p7")
    entry = next(each for each in stored["coupling"] if each["difference"])
    difference = entry["difference"]
    assert (entry["condition"], difference["minus"]) == ("rare", "frequent")
    assert (difference["phase_hz"], entry["amplitude_channel"]) == (7, "Pz")
    assert entry["mean_rt_s"] == pytest.approx(0.8, abs=0.001)
    assert any("is stronger for rare than for frequent" in line for line in stored["findings"])

    def at_the_cell(file):
        cell = ("Pz", "7", "40")
        rows = table(planted / "p7" / file)
        return [
            r for r in rows if (r["amplitude_channel"], r["phase_hz"], r["amplitude_hz"]) == cell
        ]

    mi = {row["condition"]: float(row["mi"]) for row in at_the_cell("pac.csv")}
    (row,) = at_the_cell("pac_contrasts.csv")
    assert float(row["p_corrected"]) < 0.01
    assert float(row["mi_difference"]) == pytest.approx(mi["rare"] - mi["frequent"], rel=0.25)
    rows = table(planted / "p7" / "pac_contrasts.csv")
    assert {row["amplitude_channel"] for row in rows if float(row["p_corrected"]) < 0.05} == {"Pz"}


def test_equal_coupling_does_not_differ_for_all_that_one_condition_is_rarer(people):
    smallest = []
    for seed, recording in enumerate(people[:4]):
        chunk = made_up_task(recording, seed, depths=(0.6, 0.6))
        result = result_of(PacResult, chunk, **TRIAL_SETTINGS)
        smallest.append(result.comparison.contrast.p_corrected.min())
    assert np.median(smallest) > 0.1
    *_, figure = PacReporter().section(result).figures
    assert figure.caption.startswith("rare minus frequent")
    assert {axes.get_title() for axes in figure.draw().axes[:2]} == {"Fz → Pz", "Fz → Cz"}


def test_the_group_finds_the_coupling_its_difference_and_its_reaction_times(planted):
    group = group_of(planted)
    findings = "\n".join(group.findings)
    assert "rare, Fz → Pz: 7 Hz phase couples to 40 Hz amplitude" in findings
    assert "frequent, Fz → Pz: 7 Hz phase couples to 40 Hz amplitude" in findings
    assert "is stronger for rare than for frequent" in findings
    assert "frequent, Fz → Pz: people with more theta-gamma coupling answer later" in findings
    assert "Fz → Cz" not in findings

    write_group(group, Path("group"), saves_svg=False)
    page = Path("group/report.html").read_text(encoding="utf-8")
    assert page.count("<img") == 4
    anova = {(row["bands"], row["effect"]): row for row in table("group/pac_anova.csv")}
    assert float(anova["theta-gamma", "source of amplitude"]["p_corrected"]) < 0.01

    # With two levels, F is the square of the paired t.
    rows = [row for row in table("group/pac_participants.csv") if row["bands"] == "theta-gamma"]
    z = np.reshape([float(row["comparable_z"]) for row in rows], (8, 2, 2)).mean(axis=2)
    differences = z[:, 0] - z[:, 1]
    t = differences.mean() / differences.std(ddof=1) * np.sqrt(8)
    assert float(anova["theta-gamma", "condition"]["f"]) == pytest.approx(t**2, rel=1e-4)


def test_a_frequent_conditions_larger_z_is_scaled_to_the_rare_ones_trials(people):
    for seed, recording in enumerate(people[:3]):
        chunk = made_up_task(recording, seed, depths=(0.8, 0.8))
        write_run(chunk, f"runs/p{seed}", **TRIAL_SETTINGS | {"pac_channels": "Fz:Pz"})
    (contribution,) = group_of(Path("runs")).contributions
    rows = [row for row in contribution.result.tables[PEOPLE] if row.bands == "theta-gamma"]
    rare, frequent = np.reshape([(row.mi_z, row.comparable_z) for row in rows], (3, 2, 2)).sum(
        axis=0
    )
    plain_ratio, scaled_ratio = frequent / rare
    assert plain_ratio > 1.5
    assert scaled_ratio == pytest.approx(1, abs=0.3)


def test_runs_without_trials_and_without_coupling_give_none(people):
    for seed, recording in enumerate(people[:6]):
        chunk = made_up_task(recording, seed, depths=(0, 0))
        routes = "Fz:Pz,Fz:Cz" if seed else "Fz:Pz"
        write_run(chunk, f"runs/p{seed}", pac_channels=routes, reject=0, **SMALL_PICTURE)
    group = group_of(Path("runs"))
    assert group.findings[0].startswith("There is no phase-amplitude coupling beyond chance in 2")
    assert any(
        note.startswith("Some routes of coupling are missing for p0.") for note in group.notes
    )


def test_two_people_get_means_and_no_verdict(planted):
    gathering = gather([planted / "p0", planted / "p1"], wanted=(), pools_anyway=False)
    (finding,) = analyse_group(gathering, factor=None).findings
    assert finding.startswith("Too few people share a route for a test")


def test_folders_of_the_first_release_are_pooled_too(planted):
    shutil.copytree(planted, "runs")
    for folder in Path("runs").iterdir():
        stored = summary(folder)
        del stored["coupling"]
        (folder / "summary.json").write_text(json.dumps(stored), encoding="utf-8")
        cells = (folder / "pac.csv").read_text(encoding="utf-8")
        (folder / "pac.csv").write_text(cells.replace("mi_chance", "unread"), encoding="utf-8")
    findings = "\n".join(group_of(Path("runs")).findings)
    assert "rare, Fz → Pz: 7 Hz phase couples to 40 Hz amplitude" in findings
    assert "answer" not in findings
