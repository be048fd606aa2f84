"""The verdict on the planned measures, sent back over LSL."""

import math

from liveconn.analyses.events.result import Events
from liveconn.analyses.events.stopping import Latch
from liveconn.core.labels import TRIAL_VERDICT_STREAM, trial_verdict_label
from liveconn.engine.snapshot import Snapshot
from liveconn.streams.outlets import Outlet, own_marker_outlet


class TrialVerdictPublisher:
    """Sends a marker after each trial, once a planned measure differs between the conditions.

    It is sent again and again, so that a presenter that connects late hears it too. The stream
    opens with the first trial.
    """

    def __init__(self) -> None:
        self._outlet: Outlet | None = None
        self._last_onset = -math.inf

    def __call__(self, snapshot: Snapshot) -> None:
        events = snapshot.of_type(Events)
        if events is None:
            return
        if self._outlet is None:
            self._outlet = own_marker_outlet(TRIAL_VERDICT_STREAM)
        onset = events.shared_records[events.n_records - 1].trial.onset
        if onset == self._last_onset:
            return
        self._last_onset = onset
        latch = _first_latch(events)
        if latch:
            self._outlet.send_text(trial_verdict_label(events.task), latch.stamp)


def _first_latch(events: Events) -> Latch | None:
    compared = frozenset(sums.name for sums in events.compared)
    latches = [latch for (names, _), latch in events.latches.items() if names == compared]
    return min(latches, key=lambda latch: latch.stamp, default=None)
