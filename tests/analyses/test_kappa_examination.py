"""Clinical photic examinations: their labels, their flashes, and groups of them."""

from pathlib import Path

import numpy as np
import pytest

from liveconn.analyses.kappa import KappaAnalysis
from liveconn.analyses.kappa.driving import driving_rows
from liveconn.analyses.kappa.report import KappaReporter
from liveconn.analyses.kappa.result import KappaResult
from liveconn.analyses.kappa.tab import KappaTab
from liveconn.analyses.settings import checked_settings
from liveconn.cli.group import group
from liveconn.engine.meanings import unused_labels
from liveconn.output.drawing import figure_style
from liveconn.report.output import write_output
from tests.support import made_up_trials as made_up
from tests.support.plot_reading import curves_of
from tests.support.rhythms import driven
from tests.support.running import table
from tests.support.signals import analysis_of, chunk_of, eeg_like, result_of

RATES = (5, 10, 15, 20)


@pytest.fixture(scope="module")
def markers(data):
    return made_up.examination_markers(data)


@pytest.fixture(scope="module")
def people(data):
    return made_up.resting_people(data, channels=("O1", "O2", "Pz", "Cz", "F3"))[:6]


@pytest.mark.parametrize("protocol", ["photic", "auto"])
def test_a_response_to_real_flashes_is_found_at_every_rate(people, markers, protocol):
    planted = made_up.with_flash_responses(people[1], markers, microvolts=60)
    result = made_up.examined(planted, markers, protocol=protocol)
    assert [each.condition for each in result.conditions] == [f"PHOTO {rate}Hz" for rate in RATES]
    for estimate, rate in zip(result.conditions, RATES, strict=True):
        assert estimate.fundamental_hz == pytest.approx(rate, rel=0.002)
        assert estimate.n_windows == 10
        assert sorted(estimate.responding_names) == ["O1", "O2"]


def test_without_a_response_none_is_found(people, markers):
    for rest in people:
        result = made_up.examined(rest, markers, protocol="photic")
        assert [each.verdict for each in result.conditions] == [
            "no response established in 10 s"
        ] * 4


def test_the_examinations_labels_do_not_count_as_unused(markers):
    labels = dict.fromkeys(label for _, label in markers[:60])
    assert unused_labels(checked_settings({}), labels) == ["open eyes", "closed eyes"]


def only_estimate(markers, seconds=30, **settings):
    (estimate,) = result_of(KappaResult, driven(seconds, 8, markers), **settings).conditions
    return estimate


@pytest.mark.parametrize(
    ("markers", "settings", "n_windows"),
    [
        ([(2, "Photic 8 Hz"), (5, "patient asks why")], {}, 10),
        ([(2, "IPS 8,0Hz"), (9.5, "IPS off")], {}, 7),
        ([(2, "PHOTO 8Hz"), (2.5, "key"), (2.625, "key")], {}, 10),
        ([(2, "PHOTO 8Hz", 15.0)], {}, 15),
        ([(2, "PHOTO 8Hz")], {"train": 20}, 20),
        ([(2, "PHOTO 8Hz")], {"window": 2}, 5),
        ([(0.5, "RESET"), (3, "PHOTO 8Hz"), (20, "CAL mode")], {"protocol": "photic"}, 10),
        ([(2, "8Hz"), (7, "eyes closed"), (22.5, "iti")], {"event": "8Hz", "stim_freq": 8}, 10),
    ],
)
def test_a_train_without_flash_markers_ends_only_where_it_should(markers, settings, n_windows):
    assert only_estimate(markers, **settings).n_windows == n_windows


@pytest.mark.parametrize("settings", [{}, {"event": "lamp=8 Hz", "stim_freq": 8}])
def test_a_train_follows_any_label_that_marks_its_flashes(settings):
    true_hz = 8.1
    flashes = [(time, "trig") for time in np.arange(2.03, 14.1, 1 / true_hz)]
    markers = sorted([(2, "8 Hz"), (6, "iti"), *flashes, (20, "trig"), (23, "trig")])
    result = result_of(KappaResult, driven(30, true_hz, markers), protocol="photic", **settings)
    (estimate,) = result.conditions
    assert estimate.fundamental_hz == pytest.approx(true_hz)
    assert estimate.n_windows == 11
    assert sorted(estimate.responding_names) == ["O1", "O2"]


def test_too_few_windows_are_not_called_no_response():
    result = result_of(KappaResult, driven(20, 8, [(2, "PHOTO 8Hz")]), window=2)
    verdict, advice = KappaReporter().findings(result)
    assert verdict == "PHOTO 8Hz: too few windows for a verdict, 5 of the 6 that it needs."
    assert "shorter --window" in advice


def examination(microvolts_by_rate, seed=0, seconds_a_train=10):
    """Return a chunk whose O1 follows each train with these amplitudes, and O2 with half."""
    samples = 0.3 * eeg_like(12 * len(microvolts_by_rate) + 2, 2, seed=seed)
    times = np.arange(len(samples)) / 250
    markers = []
    for index, (rate, microvolts) in enumerate(microvolts_by_rate.items()):
        onset = 1 + 12 * index
        markers.append((onset, f"PHOTO {rate}Hz", seconds_a_train))
        wave = microvolts * np.sin(2 * np.pi * rate * times) * (np.abs(times - onset - 5) < 5)
        samples += np.outer(wave, [1, 0.5])
    return chunk_of(samples, ["O1", "O2"], markers=markers)


def test_the_driving_response_is_shown_by_rate_and_side(qtbot):
    run = analysis_of(
        examination({12: 8, 6: 4, 18: 0}), is_watched=True, analyses=[KappaAnalysis()]
    )
    snapshot = run.pipeline.snapshot()
    result = snapshot.of_type(KappaResult)
    rows = list(driving_rows(result))
    assert [(row.rate_hz, row.side) for row in rows[:3]] == [
        (6, "left"),
        (6, "right"),
        (12, "left"),
    ]
    assert [row.microvolts for row in rows] == pytest.approx([4, 2, 8, 4, 0, 0], abs=0.4)
    assert [row.detected for row in rows] == [True] * 4 + [False] * 2

    tab = KappaTab()
    qtbot.addWidget(tab)
    tab.display(snapshot)
    _, right = curves_of(tab.driving_plot)
    assert right[:, 1] == pytest.approx([row.kappa2 for row in rows[1::2]])
    with figure_style():
        _, amplitude_axes = KappaReporter().section(result).figures[0].draw().axes
    assert amplitude_axes.lines[0].get_ydata() == pytest.approx([4, 8, 0], abs=0.4)


def test_a_group_counts_the_responders_at_each_rate(without_report, capsys):
    people = [
        examination({6: 8, 12: 8}, seed=0),
        examination({6: 8, 12.1: 0}, seed=1),
        examination({6: 0, 12: 8}, seed=2),
        examination({6: 8}, seed=3, seconds_a_train=3),
    ]
    for index, chunk in enumerate(people):
        folder = Path("runs", f"p{index}")
        folder.mkdir(parents=True)
        write_output(analysis_of(chunk, analyses=[KappaAnalysis()]).finish(), folder)
    group([Path("runs")], Path("g"))
    said = " ".join(capsys.readouterr().out.split())
    assert "6 Hz: a response in 2 of 3 participants; 1 more had too few windows" in said
    assert "12 Hz: a response in 2 of 3 participants." in said
    slow, _ = table("g/kappa_responders.csv")
    assert (float(slow["share_low"]), float(slow["share_high"])) == pytest.approx(
        (0.0943, 0.9916), abs=1e-4
    )
    assert "could not be drawn" not in Path("g/report.html").read_text(encoding="utf-8")
