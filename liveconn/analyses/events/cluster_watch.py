"""Keeps the window's cluster test up to date on a thread of its own."""

import threading
import time

from PyQt5.QtCore import QObject, QTimer, pyqtSignal

from liveconn.analyses.events.result import Events
from liveconn.analyses.events.sums import ConditionSums
from liveconn.analyses.events.trial_tests import TrialClusters, clusters_between

_POLL_MILLISECONDS = 100
_REST_FACTOR = (
    4  # after a test, the thread rests this many times as long, and leaves the cores free
)


class _Test(threading.Thread):
    def __init__(self, events: Events, conditions: list[ConditionSums]) -> None:
        super().__init__(name="cluster test")
        self.events = events
        self.conditions = conditions
        self.outcome: TrialClusters | None = None
        self.rest_until = 0.0

    def run(self) -> None:
        began = time.monotonic()
        try:
            # The program's end waits for this thread, since a daemon could crash in mid-product.
            is_wanted = threading.main_thread().is_alive
            self.outcome = clusters_between(self.events, self.conditions, is_wanted)
        finally:
            ended = time.monotonic()
            self.rest_until = ended + _REST_FACTOR * (ended - began)

    def is_about(self, events: Events, conditions: list[ConditionSums]) -> bool:
        """Return whether it compares the same conditions of the same stage."""
        names = [sums.name for sums in conditions]
        return events.design is self.events.design and names == [s.name for s in self.conditions]


class ClusterWatch(QObject):
    """Tests the newest trials, one test at a time. `finished` says that there is a new outcome."""

    finished = pyqtSignal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._wanted: tuple[Events, list[ConditionSums]] | None = None
        self._running: _Test | None = None
        self._done: _Test | None = None
        self._timer = QTimer(self)
        self._timer.setInterval(_POLL_MILLISECONDS)
        self._timer.timeout.connect(self._advance)

    def latest(self, events: Events, conditions: list[ConditionSums]) -> TrialClusters | None:
        """Ask for a test, and return the last of these conditions. It may lack new trials."""
        done = self._done
        is_relevant = done is not None and done.is_about(events, conditions)
        is_current = done is not None and is_relevant and done.events is events
        self._wanted = None if is_current else (events, conditions)
        if not is_current and not self._timer.isActive():
            self._timer.start()
        return done.outcome if done and is_relevant else None

    def _advance(self) -> None:
        if self._running:
            if not self._running.is_alive():
                self._done = self._running
                self._running = None
                self.finished.emit()
            return
        if self._wanted is None:
            self._timer.stop()
            return
        done = self._done
        if done and done.is_about(*self._wanted) and time.monotonic() < done.rest_until:
            return
        self._running = _Test(*self._wanted)
        self._wanted = None
        self._running.start()
