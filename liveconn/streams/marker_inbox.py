"""The marker inbox listens to marker streams without any EEG."""

import threading
from collections import deque
from collections.abc import Callable

from liveconn.core.marker_decoding import MarkerDecoder
from liveconn.core.notes import Notes
from liveconn.core.packets import Packet
from liveconn.core.signals import Marker
from liveconn.core.stream_header import StreamHeader
from liveconn.streams.discovery import ResolvedStream, watch_streams
from liveconn.streams.faults import Faults
from liveconn.streams.receiver import Receiver

_LOOK_SECONDS = 0.1
_MAX_STREAMS = 32
_MAX_WAITING_MARKERS = 10_000


class MarkerInbox:
    """The markers of every stream that `is_wanted` accepts, which is opened when it appears."""

    def __init__(self, is_wanted: Callable[[StreamHeader], bool]) -> None:
        self._is_wanted = is_wanted
        self._markers: deque[Marker] = deque(maxlen=_MAX_WAITING_MARKERS)
        self._decoder = MarkerDecoder()
        self._notes = Notes()
        self._faults = Faults(self._notes)
        self._receivers: dict[str, Receiver] = {}
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name="find markers", daemon=True)
        self._thread.start()

    @property
    def is_connected(self) -> bool:
        """Whether any wanted stream is open."""
        receivers = list(self._receivers.values())
        return any(receiver.connected.is_set() for receiver in receivers)

    @property
    def failure(self) -> str:
        """One sentence on a recent fault of any of the threads, or "" while all is well."""
        return self._faults.alarm

    def take(self) -> list[Marker]:
        """Return the markers since the last call, with times on this computer's LSL clock."""
        return [self._markers.popleft() for _ in range(len(self._markers))]

    def close(self) -> None:
        """Stop looking, and close every stream."""
        self._stopping.set()
        self._thread.join()
        for receiver in self._receivers.values():
            receiver.stop()
            receiver.join()

    def _run(self) -> None:
        watch_streams(self._follow, _LOOK_SECONDS, self._stopping, self._faults)

    def _follow(self, streams: list[ResolvedStream]) -> None:
        self._receivers = {
            uid: receiver for uid, receiver in self._receivers.items() if receiver.is_alive
        }
        for stream in streams:
            header = stream.header
            if header.uid in self._receivers or len(self._receivers) >= _MAX_STREAMS:
                continue
            if header.holds_markers and self._is_wanted(header):
                receiver = Receiver(stream, self._deliver, self._notes, self._faults)
                self._receivers[header.uid] = receiver

    def _deliver(self, receiver: Receiver, packet: Packet) -> None:
        for stamp, label in self._decoder.decode(packet):
            self._markers.append(Marker(stamp + packet.offset, label))
