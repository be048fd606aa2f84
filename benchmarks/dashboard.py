"""Frames a second with 64 channels and all their pairs, at 1600x900, over real LSL."""

import pylsl
from PyQt5.QtCore import QEvent, QObject

from benchmarks.measuring import show
from liveconn.dashboard.application import application, run_until
from liveconn.dashboard.window import MonitorWindow
from tests.support.running import live_run, started, until

WARM_UP_SECONDS, SECONDS = 20, 15  # by then the plots are full


class FrameCounter(QObject):
    """The moment of each paint of the large map that shows a new snapshot, and that snapshot's stamp."""

    def __init__(self, window):
        super().__init__()
        self.seen, self._window, self._last = [], window, None
        window.live.large_map.installEventFilter(self)

    def eventFilter(self, watched, event):
        if event.type() == QEvent.Type.Paint and self._window.shown is not self._last:
            self._last = self._window.shown
            self.seen.append((pylsl.local_clock(), self._last.stamp))
        return False


def main():
    app = application()
    with started("simulate", "rest", "--n-channels", 64), live_run(pairs="all") as run:
        until(lambda: run.snapshot)
        window = MonitorWindow(run)
        window.resize(1600, 900)
        counter, start = FrameCounter(window), pylsl.local_clock() + WARM_UP_SECONDS
        run_until(app, window, lambda: pylsl.local_clock() > start + SECONDS)
    rate = sum(start <= moment < start + SECONDS for moment, _ in counter.seen) / SECONDS
    show("new frames a second", f"{rate:.1f}", "at least 30", rate >= 30)
    show("samples lost", run.results.segments[0].n_lost)
