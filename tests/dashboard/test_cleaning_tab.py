"""The Cleaning tab, on a real person who blinks."""

from pathlib import Path

import numpy as np
import pytest
from PyQt5.QtCore import Qt

import liveconn
from liveconn.scalp.pairs import CAP_1020
from tests.support.choosing import answer
from tests.support.signals import chunk_of, cut, eeg_like
from tests.support.windows import settle, window_on

PATIENCE = 150_000  # milliseconds


def cleaning_tab(qtbot, window):
    tab = window.tab_of["Cleaning"]
    window.tabs.setCurrentWidget(tab)
    settle(qtbot, window)
    return tab


def test_components_are_found_previewed_and_removed_with_the_mouse(qtbot, data):
    recording = liveconn.read_recording(data / "fist" / "S007R03.edf", channels=CAP_1020)
    chunk = chunk_of(recording.data[: 24 * 160], recording.channels, sfreq=160)
    with window_on(qtbot, cut(chunk, [160]), bad="T7") as window:
        window.session.participant = "p 01"
        tab = cleaning_tab(qtbot, window)
        assert not tab.apply.isEnabled()
        np.testing.assert_array_equal(tab.traces.before, tab.traces.after)
        with qtbot.waitSignal(tab.calibration.finished, timeout=PATIENCE):
            qtbot.mouseClick(tab.find_components, Qt.LeftButton)
            assert tab.find_components.text() == "Cancel"
        saved = liveconn.read_recording(Path("liveconn-runs/p_01_components/calibration.xdf"))
        assert saved.data == pytest.approx(chunk.samples, abs=1e-3)

        assert "preview" in tab.advice.text()
        assert "19 channels need 0:45 min" in tab.advice.text()
        ticked = tab.cards.ticked
        eyes = tab.traces.names.index("Fp1")
        assert tab.traces.after[:, eyes].std() < tab.traces.before[:, eyes].std() / 3
        assert window.shown.settings.ica is None

        box = tab.cards.boxes[-1]
        box.click()
        qtbot.mouseClick(tab.apply, Qt.LeftButton)
        answer(qtbot, "Change")
        settle(qtbot, window, lambda: window.shown.settings.ica)
        assert window.shown.settings.ica_remove == (
            *map(str, ticked),
            str(len(tab.cards.boxes) - 1),
        )
        assert tab.advice.text().startswith(f"Removed before every analysis: IC{ticked[0]}")
        assert "Coherence with those channels is distorted" in " ".join(window.run.notes.all)
        assert not tab.apply.isEnabled()


def test_adaptive_cleaning_is_switched_and_says_its_delay(qtbot):
    with window_on(qtbot, cut(chunk_of(eeg_like(2, 6)), [250])) as window:
        tab = cleaning_tab(qtbot, window)
        assert not tab.find_components.isEnabled()
        tab.adaptive.click()
        answer(qtbot, "Change")
        settle(qtbot, window, lambda: window.shown.cleaning)
        assert tab.adaptive.isChecked()
        assert "30 s more of baseline" in tab.adaptive_state.text()
        assert "up to 0.32 s" in tab.adaptive_state.text()
        assert "cleaning learns for 30 s, +320 ms" in window.details.text()
