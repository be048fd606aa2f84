"""The Response tab."""

from dataclasses import replace

import numpy as np
import pytest

from liveconn.analyses.kappa.tab import KappaTab
from liveconn.cli.scenarios import Simulation
from liveconn.core.signals import Marker
from tests.support.plot_reading import choose, curves_of, title_of
from tests.support.rhythms import driven, plain_kappa2
from tests.support.running import unique
from tests.support.signals import analysis_of
from tests.support.windows import pixels, window_on

CHUNK = driven(25, 8)
WINDOWS = CHUNK.samples[:6000].reshape(12, 500, 3)
SHOWN_BINS = slice(1, 91)  # 0.5 to 45 Hz


@pytest.fixture
def tab(qtbot):
    run = analysis_of(CHUNK, is_watched=True, stim_freq=8, last_windows=4, pairs="O1-O2,O1-Cz")
    tab = KappaTab()
    qtbot.addWidget(tab)
    tab.display(run.pipeline.snapshot())
    return tab


def assert_shows_pair(tab, windows, channels):
    harmonic_lines, spectrum, level, *_ = curves_of(tab.kappa_plot)
    kappa2 = plain_kappa2(windows)[SHOWN_BINS]
    critical = 1 - 0.05 ** (1 / (len(windows) - 1))  # the 95% point of Beta(1, M - 1)
    assert set(harmonic_lines[:, 0]) == {8, 16, 24}
    assert spectrum[:, 1] == pytest.approx(kappa2[:, channels].prod(axis=1))
    assert level[:, 1] == pytest.approx(critical**2)


def test_the_window_turns_to_the_response_and_maps_it_at_the_back(qtbot):
    scenario = Simulation(seed=0, n_channels=19, rate=250).scenario("photic")
    with window_on(qtbot, scenario.chunks(unique(), 27, step=1)) as window:
        tab = window.tabs.currentWidget()
        assert tab is window.tab_of["Response"]
        assert tab.headline.text().startswith("8Hz: response at O")
        green = pixels(tab.head_map)[..., 1]  # it rises along the colour scale
        back = tab.head_map.pixel(0, -0.85).toPoint()
        front = tab.head_map.pixel(0, 0.7).toPoint()
        assert green[back.y(), back.x()] > green[front.y(), front.x()] + 30


def test_the_strongest_pair_is_shown_until_another_is_chosen(tab):
    assert title_of(tab.kappa_plot) == "O1–O2: both respond"
    assert_shows_pair(tab, WINDOWS, channels=[0, 1])
    choose(tab.pair, "O1–Cz")
    assert title_of(tab.kappa_plot) == "O1–Cz: not clear in both"
    assert title_of(tab.coherence_plot) == "Ordinary coherence O1–Cz"
    assert_shows_pair(tab, WINDOWS, channels=[0, 2])


def test_the_last_windows_are_shown_as_a_fixed_test(tab):
    assert tab.detail.text().startswith("The pictures rest on 24 s. The response is clear")
    assert "M = 12" in tab.detail.toolTip()
    assert "however often" in tab.detail.toolTip()
    choose(tab.span, "last windows")
    assert "M = 4" in tab.detail.toolTip()
    assert "fixed-M test" in tab.detail.toolTip()
    assert_shows_pair(tab, WINDOWS[-4:], channels=[0, 1])


def test_nothing_beneath_a_green_verdict_denies_it(tab):
    markers = tuple(Marker(time, "on") for time in range(1, 22, 3))
    run = analysis_of(replace(CHUNK, markers=markers), is_watched=True, event="on", stim_freq=8)
    tab.display(run.pipeline.snapshot())
    assert tab.headline.text().startswith("on: response at")
    assert "no response" not in tab.detail.text()
    assert "last train by itself: too few windows" in tab.detail.toolTip()


def test_the_evidence_crosses_its_line_when_the_headline_says(tab):
    evidence, level = curves_of(tab.evidence_plot)
    n_tests = 3 * 3
    assert level[:, 1] == pytest.approx(np.log10(n_tests / 0.05))
    seconds_above = evidence[evidence[:, 1] >= level[0, 1], 0]
    assert tab.headline.text().endswith(f"after {seconds_above[0]:g} s")
