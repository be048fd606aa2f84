"""`liveconn group`: its findings and figures, its choice of runs, and its care for the folder."""

import json
import re
import shutil
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest

from liveconn import LiveconnError
from liveconn.analyses.coherence import CoherenceAnalysis
from liveconn.cli.group import group
from liveconn.cli.scenarios import Simulation
from liveconn.engine.settings import Settings
from liveconn.output.folder import checksum, names_in, occupied
from liveconn.output.group import GroupAnalysis, GroupResult, GroupTable, Member, stored_settings
from liveconn.output.section import Section
from liveconn.report.group.results import analyse_group
from liveconn.report.group.selection import gather
from liveconn.report.output import write_output
from liveconn.scalp.maps import HeadGeometry
from tests.released.survey import unpack_runs
from tests.support.running import liveconn, summary, table
from tests.support.signals import analysis_of

POOLED = [f"p{seed}" for seed in range(6)]
ODD_SETTINGS = {6: {"reference": "average"}, 7: {"event": "target=target"}}


@pytest.fixture(scope="module")
def oddball_runs(tmp_path_factory):
    """Six runs that may be pooled, and two that may not."""
    runs = tmp_path_factory.mktemp("runs")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("liveconn.report.run_report.write_report", lambda *_, **__: None)
        for seed in range(8):
            simulation = Simulation(
                seed=seed, n_channels=19, rate=125, n_trials=30, changes={"apart_s": 1.3}
            )
            chunks = simulation.scenario("oddball").chunks("s", step=2)
            run = analysis_of(chunks, band="alpha", **ODD_SETTINGS.get(seed, {}))
            (runs / f"p{seed}").mkdir()
            write_output(run.finish(), runs / f"p{seed}")
    return runs


@pytest.fixture(scope="module")
def draw(oddball_runs):
    """Draws one of the oddball group's figures, by its name."""
    gathering = gather([oddball_runs], wanted=[], pools_anyway=False)
    (contribution,) = analyse_group(gathering, factor=None).contributions
    drawings = {each.name: each for part in contribution.result.sections for each in part.figures}
    return lambda name: drawings[name].draw()


@pytest.fixture
def runs(monkeypatch):
    """Two small runs of trials alone, p1 and p2, whose group has no figures: those take seconds."""
    monkeypatch.setattr("liveconn.analyses.events.group.analysis.drawings", lambda *_, **__: [])
    folder = unpack_runs(Path("runs"))
    for coupling in folder.glob("*/pac.csv"):
        coupling.unlink()
    return folder


def index_of(folder):
    return json.loads(Path(folder, "group.json").read_text(encoding="utf-8"))


def contents(folder):
    return {name: Path(folder, name).read_bytes() for name in names_in(Path(folder))}


def copy_run(source, name, has_trials=True, **settings):
    """Copy a run, as if it had been made with other settings or without trials."""
    folder = Path(shutil.copytree(source, source.parent / name))
    facts = summary(folder)
    facts["settings"] |= settings
    facts["events"][-1]["settings"] |= settings
    if not has_trials:
        facts["events"] = []
    (folder / "summary.json").write_text(json.dumps(facts), encoding="utf-8")
    return folder


def test_a_group_finds_the_planted_effect_and_names_what_it_leaves_out(oddball_runs):
    people = "".join(f"p{n};{'fm'[n % 2]}\n" for n in range(8))
    Path("people.csv").write_text(f"Study;\nname;Sex\n{people}", "utf-16")
    options = ["--out", "g", "--participants", "people.csv"]
    said = liveconn("group", oddball_runs, "missing", *options)

    assert "6 participants, target minus standard:" in said
    assert re.search("p6 is left out.*reference is average", said)
    assert re.search("p7 is left out.*no trials of standard", said)
    assert "missing is left out" in said
    assert index_of("g")["findings"][0].startswith("P300, parietal: higher")
    anova = [row for row in table("g/anova.csv") if row["measure"] == "delta_z"]
    p_values = {row["effect"]: float(row["p"]) for row in anova}
    assert p_values["stimulus"] < 0.05
    assert "stimulus × side × pair × Sex" in p_values
    page = Path("g/report.html").read_text(encoding="utf-8")
    assert page.count("<img ") == 9
    erp = next(row for row in table("g/clusters.csv") if row["family"] == "erp")
    assert (erp["sign"], float(erp["p_alone"])) == ("1", 2 / 2**6)
    assert float(erp["start_s"]) < 0.35 < float(erp["end_s"])
    assert "Pz" in erp["sites"].split()
    assert "could not be drawn" not in page


def test_pool_keeps_other_settings_but_not_a_run_that_lacks_a_condition(oddball_runs):
    gathering = gather([oddball_runs], wanted=[], pools_anyway=True)
    assert gathering.names == [*POOLED, "p6"]
    assert "p6 is pooled as asked, though its reference is average" in gathering.notes[1]


def test_one_run_is_no_group(runs):
    with pytest.raises(LiveconnError, match="two or more"):
        group([runs / "p1", runs / "p1"], Path("g"))
    assert not Path("g").exists()


def stored_erps(runs, condition, region):
    """Return the pooled people's ERPs from their own tables, as (people, times)."""
    people = []
    for name in POOLED:
        rows = table(runs / name / "erp_regions.csv")
        own = [row for row in rows if row["condition"] == condition and row["region"] == region]
        people.append([float(row["microvolts"]) for row in own])
    return np.array(people)


def test_the_erp_figure_shows_the_means_their_difference_and_its_error(draw, oddball_runs):
    figure = draw("grand_erps")
    top_row, bottom_row = np.reshape(figure.axes, (2, -1))
    column = [axes.get_title() for axes in top_row].index("parietal")
    curves = {line.get_label(): line.get_ydata() for line in top_row[column].lines}
    targets = stored_erps(oddball_runs, "target", "parietal")
    standards = stored_erps(oddball_runs, "standard", "parietal")
    np.testing.assert_allclose(curves["target"], targets.mean(axis=0), atol=1e-4)
    np.testing.assert_allclose(curves["standard"], standards.mean(axis=0), atol=1e-4)

    differences = targets - standards
    times, shown = bottom_row[column].lines[0].get_data()
    np.testing.assert_allclose(shown, differences.mean(axis=0), atol=1e-4)
    assert 0.25 < times[shown.argmax()] < 0.5  # the P300
    errors = differences.std(axis=0, ddof=1) / np.sqrt(len(POOLED))
    band = bottom_row[column].collections[0].get_paths()[0].vertices[:, 1]
    assert band.max() == pytest.approx((shown + errors).max(), abs=1e-4)


def test_the_p300_map_shows_target_minus_standard_at_each_electrode(draw, oddball_runs):
    with np.load(oddball_runs / "p0" / "events.npz") as arrays:
        channels = arrays["channels"].tolist()
        geometry = HeadGeometry(channels, arrays["positions"])
    means = np.zeros(len(channels))
    signs = {"target": 1, "standard": -1}
    for name in POOLED:
        for row in table(oddball_runs / name / "measures.csv"):
            if row["measure"] == "P300_mean" and row["site"] in channels:
                share = signs[row["condition"]] * float(row["value"]) / len(POOLED)
                means[channels.index(row["site"])] += share

    heads = {axes.get_title(): axes for axes in draw("difference_maps").axes if axes.images}
    assert list(heads)[:2] == ["P300", "Delta\ncoherence"]
    shown = heads["P300"].images[0].get_array().filled(np.nan)
    np.testing.assert_allclose(shown, geometry.grid.image(means), atol=1e-4)
    assert np.nanmax(shown) > -np.nanmin(shown)


def test_the_planes_show_each_condition_at_the_focus_and_the_difference(draw, oddball_runs):
    people = []
    for name in POOLED:
        with np.load(oddball_runs / name / "events.npz") as arrays:
            assert arrays["conditions"].tolist() == ["target", "standard"]
            people.append(arrays["evoked"][..., arrays["sites"].tolist().index("Pz")])
    target, standard = np.mean(people, axis=0)
    expected = {"Pz, target": target, "Pz, standard": standard, "difference": target - standard}

    evoked_row = draw("grand_planes").axes[:3]
    assert [axes.get_title() for axes in evoked_row] == list(expected)
    for axes, plane in zip(evoked_row, expected.values(), strict=True):
        np.testing.assert_allclose(axes.collections[0].get_array(), plane.T, atol=1e-4)


@pytest.mark.parametrize(
    ("settings", "difference"),
    [
        ({"event_memory": 1}, "event_memory is 1.0, not 0.4"),
        ({"band": ["mu=9-11"]}, "band is mu 9–11 Hz, not "),
        ({"ica": "p3.fif"}, "ica is used, not unused"),
    ],
)
def test_a_run_with_another_compared_setting_is_left_out(runs, settings, difference):
    copy_run(runs / "p1", "p3", **settings)
    gathering = gather([runs], wanted=[], pools_anyway=False)
    assert gathering.names == ["p1", "p2"]
    (note,) = gathering.notes
    assert note.startswith(f"p3 is left out (--pool keeps it): its {difference}")


def test_settings_are_compared_by_their_meaning(runs):
    first = copy_run(runs / "p1", "a", band=["alpha"], ica="a.fif", svg=True)
    second = copy_run(runs / "p1", "b", band=["alpha=8-13"], ica="b.fif", svg=False)
    gathering = gather([first, second], wanted=[], pools_anyway=False)
    assert gathering.names == ["a", "b"]
    assert gathering.notes == []


@pytest.mark.parametrize("file", ["summary.json", "measures.csv", "events.npz"])
def test_a_damaged_run_costs_no_other(runs, file):
    (copy_run(runs / "p1", "p3") / file).write_text("damaged\nfile\n")
    gathering = gather([runs], wanted=[], pools_anyway=False)
    assert gathering.names == ["p1", "p2"]
    assert gathering.notes[0].startswith("p3 is left out: its results cannot be read")


class DurationRow(NamedTuple):
    participant: str
    duration_s: float


class Durations(GroupAnalysis):
    """A second group analysis, which can use every run."""

    subject = "durations"
    absence = "it has no duration."
    compares_conditions = False

    def read(self, run):
        settings = stored_settings(Settings, run.summary["settings"])
        return Member(name=run.name, settings=settings, data=run.summary["duration_s"])

    def analyse(self, cohort):
        rows = [DurationRow(member.name, member.data) for member in cohort.members]
        return GroupResult(
            tables={GroupTable("durations.csv", DurationRow): rows},
            findings=[f"{len(rows)} runs were timed."],
            heading="Durations",
            sections=[Section(title="How long the runs took")],
            methods="A clock was read.",
        )


@pytest.fixture
def with_durations(monkeypatch):
    monkeypatch.setattr(CoherenceAnalysis, "group", lambda _: Durations())


def test_several_analyses_share_a_folder_each_with_its_own_runs(runs, with_durations):
    copy_run(runs / "p1", "p3", event_memory=1)
    group([runs], Path("g"))
    assert [row["participant"] for row in table("g/durations.csv")] == ["p1", "p2", "p3"]
    assert {row["participant"] for row in table("g/participants.csv")} == {"p1", "p2"}
    index = index_of("g")
    assert index["runs"] == ["p1", "p2", "p3"]
    assert index["conditions"] == ["incongruent", "congruent"]
    assert "3 runs were timed." in index["findings"]
    assert index["notes"][0].startswith("p3 is left out of the statistics of trials (--pool")
    page = Path("g/report.html").read_text(encoding="utf-8")
    for words in ("How long the runs took", "A clock was read.", "Planned tests", "Läuter"):
        assert words in page


def test_runs_without_trials_get_no_note_where_another_analysis_uses_them(runs, with_durations):
    resting = [copy_run(runs / "p1", f"rest{n}", has_trials=False) for n in range(3)]
    group(resting, Path("g"))
    assert index_of("g")["files"] == ["durations.csv", "group.json", "report.html"]
    assert index_of("g")["notes"] == []
    assert gather([runs], wanted=[], pools_anyway=False).notes == []

    (note,) = gather(resting, wanted=["a", "b"], pools_anyway=False).notes
    assert note.startswith("a and b cannot be compared")


def test_a_run_is_named_if_it_lacks_what_most_have(runs, with_durations):
    copy_run(runs / "p1", "p3", has_trials=False)
    (note,) = gather([runs], wanted=[], pools_anyway=False).notes
    assert note.startswith("p3 is left out of the statistics of trials: it has no trials")


def test_new_results_replace_the_listed_files_and_no_others(runs):
    Path("g").mkdir()
    Path("g/notes.csv").write_text("mine")
    copy_run(runs / "p1", "p3")
    group([runs], Path("g"))
    index = index_of("g")
    assert "anova.csv" in index["files"]
    assert names_in(Path("g")) == sorted([*index["files"], "notes.csv"])
    written = set(index["files"]) - {"group.json"}
    assert index["checksums"] == {name: checksum(Path("g", name)) for name in written}

    group([runs / "p1", runs / "p2"], Path("g"))  # too few for an ANOVA
    assert not Path("g/anova.csv").exists()
    assert names_in(Path("g")) == sorted([*index_of("g")["files"], "notes.csv"])
    assert Path("g/notes.csv").read_text() == "mine"


def test_edited_results_are_moved_aside(runs, capsys):
    group([runs], Path("g"))
    Path("g/participants.csv").write_text("name,sex\n")
    before = contents("g")
    group([runs], Path("g"))
    (aside,) = Path("g/earlier").iterdir()
    assert contents(aside) == before
    assert "had been edited, and were moved to" in capsys.readouterr().out
    assert table("g/participants.csv")[0]["participant"] == "p1"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("participants.csv", "name,sex\np1,f\n"),
        ("report.html", "<p>mine</p>"),
        ("group.json", '{"format_version": 1}'),
    ],
)
def test_a_users_file_in_the_way_is_never_replaced(runs, name, text):
    Path("g").mkdir()
    Path("g", name).write_text(text)
    before = contents("g")
    with pytest.raises(LiveconnError, match=f"{name}, which liveconn did not write"):
        group([runs], Path("g"))
    assert contents("g") == before


def test_a_users_anova_survives_whether_or_not_the_group_has_one(runs):
    group([runs], Path("g"))
    Path("g/anova.csv").write_text("mine")
    group([runs], Path("g"))
    before = contents("g")
    assert before["anova.csv"] == b"mine"
    copy_run(runs / "p1", "p3")
    with pytest.raises(LiveconnError, match=r"anova\.csv, which liveconn did not write"):
        group([runs], Path("g"))
    assert contents("g") == before


def released_group(runs):
    """Write the folder g as the first release did, whose group.json lists no files."""
    group([runs], Path("g"))
    index = index_of("g")
    del index["files"], index["checksums"]
    Path("g/group.json").write_text(json.dumps(index))
    report = Path("g/report.html")
    undated = re.sub("Written on .*? by liveconn", "liveconn", report.read_text(encoding="utf-8"))
    report.write_text(undated, encoding="utf-8")


def test_a_released_folder_is_written_over_but_for_the_users_files(runs):
    released_group(runs)
    Path("g/figures").mkdir()
    Path("g/figures/01_grand_erps.svg").write_text("<svg/>")
    released = contents("g")
    mine = ["anova.csv", "figures/01_mine.svg"]
    for name in mine:
        Path("g", name).write_text("family,measure,comment\n")

    group([runs], Path("g"), conditions="congruent,incongruent")

    assert table("g/paired_tests.csv")[0]["condition_a"] == "congruent"
    (aside,) = Path("g/earlier").iterdir()
    assert contents(aside) == released
    for name in mine:
        assert Path("g", name).read_text() == "family,measure,comment\n"


@pytest.mark.parametrize("name", ["participants.csv", "report.html"])
def test_a_users_file_in_a_released_folder_is_never_replaced(runs, name):
    released_group(runs)
    Path("g", name).write_text("participant,group\np1,f\n")
    before = contents("g")
    with pytest.raises(LiveconnError, match="did not write"):
        group([runs], Path("g"))
    assert contents("g") == before


@pytest.mark.parametrize("mark", ["summary.json", "recording.xdf"])
def test_the_folder_of_a_run_is_refused(runs, mark):
    Path("run").mkdir()
    Path("run", mark).write_text("precious")
    with pytest.raises(LiveconnError, match=f"already holds {mark}"):
        group([runs], Path("run"))
    assert contents("run") == {mark: b"precious"}


def test_a_folder_in_use_or_of_a_newer_version_is_refused(runs):
    with occupied(Path("g")), pytest.raises(LiveconnError, match="Another liveconn"):
        group([runs], Path("g"))
    Path("g/group.json").write_text('{"format_version": 99}')
    with pytest.raises(LiveconnError, match="A newer liveconn"):
        group([runs], Path("g"))
    assert names_in(Path("g")) == ["group.json"]
