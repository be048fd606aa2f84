"""The verdict on each train, sent back over LSL."""

import math

from liveconn.analyses.kappa.result import Detection, KappaResult
from liveconn.core.labels import VERDICT, VERDICT_STREAM
from liveconn.engine.snapshot import Snapshot
from liveconn.streams.outlets import Outlet, own_marker_outlet

_MAX_DELAY_SECONDS = 2.0  # from a detection's stamp to the snapshot that first has it


class VerdictPublisher:
    """Sends one marker for a train, once its response is established.

    The stream opens with the first train.
    """

    def __init__(self) -> None:
        self._outlet: Outlet | None = None
        self._sent: Detection | None = None
        self._stamp_seen = -math.inf

    def __call__(self, snapshot: Snapshot) -> None:
        stamp_seen = self._stamp_seen
        self._stamp_seen = snapshot.stamp
        result = snapshot.of_type(KappaResult)
        if result is None:
            return
        if self._outlet is None:
            self._outlet = own_marker_outlet(VERDICT_STREAM)
        detection = result.detection
        if detection is None or detection == self._sent:
            return
        # Results that were computed again tell of trains that are long over.
        if detection.stamp > stamp_seen - _MAX_DELAY_SECONDS:
            self._outlet.send_text(VERDICT + detection.condition, detection.stamp)
            self._sent = detection
