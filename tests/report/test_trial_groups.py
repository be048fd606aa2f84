"""Groups of other people's experiments: small caps, own plans, and the publications' figures."""

from pathlib import Path

import numpy as np
import pytest

from liveconn.analyses.events.result import Events
from liveconn.report.group.results import analyse_group
from liveconn.report.group.selection import gather
from liveconn.report.output import write_output
from tests.released.survey import unpack_runs
from tests.support.running import table
from tests.support.signals import analysis_of, chunk_of, eeg_like, needed_for

SFREQ = 64
MUSE = ["TP9", "AF7", "AF8", "TP10"]
RT_SECONDS = {"target": 0.7, "standard": 0.5}


@pytest.fixture(autouse=True)
def _no_anova(monkeypatch):
    monkeypatch.setattr("liveconn.analyses.events.group.tables.anova_rows", lambda *_: [])


def write_runs(folder, n_people, **settings):
    """Targets bring a trough at TP10, and noise that both left channels share."""
    for seed in range(n_people):
        samples = 0.5 * eeg_like(26, 4, SFREQ, seed=seed, shared=0)
        times = np.arange(len(samples)) / SFREQ
        shared = 4 * np.random.default_rng(seed).standard_normal(len(times))
        markers = []
        for index, onset in enumerate(3 + 1.6 * np.arange(12)):
            condition = list(RT_SECONDS)[index % 2]
            markers += [(onset, condition), (onset + RT_SECONDS[condition] + seed / 100, "key")]
            if condition == "target":
                bump = np.exp(-0.5 * ((times - onset - 0.35) / 0.1) ** 2)
                samples[:, 3] -= 15 * bump
                samples[:, :2] += (shared * bump)[:, None]
        options = {"event": list(RT_SECONDS), "response": "key", "band": "theta"} | settings
        run = analysis_of(
            chunk_of(samples, MUSE, SFREQ, markers), analyses=needed_for(Events), **options
        )
        (folder / f"p{seed}").mkdir(parents=True)
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr("liveconn.report.run_report.write_report", lambda *_, **__: None)
            write_output(run.finish(), folder / f"p{seed}")
    return sorted(folder.iterdir())


@pytest.fixture(scope="module")
def muse_runs(tmp_path_factory):
    return write_runs(tmp_path_factory.mktemp("runs"), n_people=3)


def group_of(folders, wanted=()):
    return analyse_group(gather(folders, wanted=wanted, pools_anyway=False), factor=None)


def test_a_cap_without_the_published_region_is_tested_at_the_tasks_focus(muse_runs):
    assert group_of(muse_runs).findings[1].startswith("P300, TP10: lower (-")


def test_two_people_get_their_difference_without_a_test(muse_runs):
    assert group_of(muse_runs[:2]).findings[0] == "Reaction time: +0.2 s, with no test."


def test_the_users_plan_is_tested_and_a_lone_condition_is_held_against_its_baseline():
    runs = write_runs(Path("runs"), 3, event="target", planned="trough=erp TP10 300-400ms")
    group = group_of(runs)
    assert group.lines[0] == "3 participants, target minus baseline:"
    assert group.findings[0].startswith("trough (ERP at TP10, 300 to 400 ms): lower (-")


def test_runs_of_the_first_release_get_no_test_of_their_peak_times():
    group = group_of([unpack_runs(Path("runs"))])
    assert not [line for line in group.findings if "peak" in line]
    assert any("analyse the recordings again" in note for note in group.notes)


@pytest.fixture
def draw(muse_runs):
    (contribution,) = group_of(muse_runs).contributions
    drawings = {each.name: each for each in contribution.result.sections[0].figures}
    return lambda name: drawings[name].draw()


def test_the_publications_figures_show_the_peoples_own_tables(draw, muse_runs):
    left, right = draw("coherence_by_hemisphere").axes
    times, target = left.lines[0].get_data()
    assert times[target.argmax()] == pytest.approx(0.35, abs=0.1)
    assert target.max() > right.lines[0].get_ydata().max()
    assert [line.get_xdata()[0] for line in left.lines[-2:]] == pytest.approx([0.71, 0.51])

    def stored(file, column, **wanted):
        people = [table(run / file) for run in muse_runs]
        rows = [[row for row in own if wanted.items() <= row.items()] for own in people]
        return np.array([[float(row[column]) for row in own] for own in rows])

    rts_ms, peaks_ms = draw("peak_time_rt").axes[0].lines[0].get_data()
    assert rts_ms == pytest.approx([700, 710, 720])
    wanted = {"condition": "target", "measure": "theta_peak_time", "site": "TP9-AF7"}
    assert peaks_ms == pytest.approx(1000 * stored("measures.csv", "value", **wanted)[:, 0])

    pair = {"condition": "target", "channel_a": "TP9", "channel_b": "AF7"}
    spectrum = draw("coherence_spectra").axes[0].lines[0].get_ydata()
    assert spectrum == pytest.approx(
        stored("event_coherence.csv", "coherence", **pair).mean(axis=0)
    )
    induced = draw("ensemble_coherence").axes[1].lines[0].get_ydata()
    expected = stored("ensemble_coherence.csv", "induced_coherence", **pair).mean(axis=0)
    assert induced == pytest.approx(expected, abs=1e-5)
