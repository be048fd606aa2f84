"""A receiver reads one LSL inlet on a thread of its own."""

import socket
import threading
from collections import deque
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from liveconn.core.errors import LiveconnError
from liveconn.core.notes import Notes
from liveconn.core.packets import Packet
from liveconn.streams.discovery import ResolvedStream
from liveconn.streams.faults import PAUSE_AFTER_FAULT_SECONDS, Faults
from liveconn.streams.lsl import buffer_seconds, header_of, now, pylsl

Deliver: TypeAlias = Callable[["Receiver", Packet], None]

_CONNECT_SECONDS = 3.0
_POLL_SECONDS = 0.05
_MAX_VALUES_A_PULL = 131_072
_MAX_MARKERS_A_PULL = 256
_THIS_HOST = socket.gethostname()

# The first packets wait this long for LSL to measure the offset between the clocks.
_OFFSET_PATIENCE_SECONDS = 2.0
# A stamp this close to its arrival was taken on this computer's clock.
_SAME_CLOCK_SECONDS = 0.2
# A stamp this far from its arrival, after LSL's offset, was not taken on any LSL clock.
_FOREIGN_CLOCK_SECONDS = 60.0
# Each new offset is recorded, so smaller changes than this wait.
_OFFSET_STEP_SECONDS = 5e-4
# Two quartz clocks part by less than this many seconds a second.
_MAX_DRIFT = 1e-4


class _Arrival(NamedTuple):
    packet: Packet
    time: float  # on this computer's LSL clock


class Receiver:
    """A thread that hands every packet to `deliver`, until the stream is lost or `stop` is called.

    liblsl's own recovery is off: it would hide a sender that comes back with another rate or clock.
    """

    def __init__(
        self, stream: ResolvedStream, deliver: Deliver, notes: Notes, faults: Faults
    ) -> None:
        self.header = stream.header
        self.connected = threading.Event()
        self.last_arrival = now()
        self._info = stream.info
        self._deliver = deliver
        self._notes = notes
        self._faults = faults
        self._activity = f"Receiving the stream {self.header.name}"
        self._clock = SenderClock()
        self._held: deque[_Arrival] = deque()  # until the first clock offset is known
        self._stopping = threading.Event()
        self._thread = threading.Thread(
            target=self._run, name=f"receive {self.header.name}", daemon=True
        )
        self._thread.start()

    @property
    def is_alive(self) -> bool:
        """Whether the stream is being opened or read."""
        return self._thread.is_alive()

    def stop(self) -> None:
        """Ask the thread to deliver what has arrived and to end, without waiting for it."""
        self._stopping.set()

    def join(self) -> None:
        """Wait for the thread to end, for as long as opening a stream can take."""
        self._thread.join(2 * _CONNECT_SECONDS)

    def _run(self) -> None:
        # After a fault here the owner finds this receiver ended, and opens the stream again.
        with self._faults.guard(self._activity):
            inlet = self._open()
            if inlet is None:
                return
            self.connected.set()
            self._receive(inlet)
            inlet.close_stream()

    def _open(self) -> Any:
        """Return the open inlet, or None if the stream has gone or cannot be used."""
        seconds = buffer_seconds(self.header.description)
        try:
            inlet = pylsl.StreamInlet(self._info, max_buflen=seconds, recover=False)
            self.header = header_of(inlet.info(_CONNECT_SECONDS))
            inlet.open_stream(_CONNECT_SECONDS)
        except (pylsl.util.TimeoutError, pylsl.util.LostError):
            return None
        except LiveconnError as error:
            self._notes.add(f"The stream {self.header.name} cannot be opened: {error}")
            return None
        return inlet

    def _receive(self, inlet: Any) -> None:
        max_samples = max(1, _MAX_VALUES_A_PULL // len(self.header.description.channels))
        if self.header.holds_markers:
            max_samples = min(max_samples, _MAX_MARKERS_A_PULL)
        offset_deadline = now() + _OFFSET_PATIENCE_SECONDS
        while True:
            is_stopping = self._stopping.is_set()
            n_pulled = 0
            try:
                timeout = 0.0 if is_stopping else _POLL_SECONDS
                n_pulled = self._pull(inlet, timeout, max_samples)
                self._measure_offset(inlet)
            except pylsl.util.LostError:
                break
            except NotImplementedError:  # as pylsl says of 64-bit integers on Windows
                self._notes.add(
                    f"The stream {self.header.name} is neither recorded nor analysed, since pylsl "
                    f"cannot read {self.header.sample_format} on this system; send int32 or text."
                )
                break
            except Exception as error:  # the inlet stays open, and keeps what arrives meanwhile
                self._faults.report(self._activity, error)
                self._stopping.wait(PAUSE_AFTER_FAULT_SECONDS)
            has_offset = self._clock.measured is not None
            if has_offset or now() > offset_deadline or self._shares_our_clock():
                self._release()
            if is_stopping and n_pulled < max_samples:
                break
        self._release()

    def _pull(self, inlet: Any, timeout: float, max_samples: int) -> int:
        """Hold the samples that have arrived, and return their number."""
        values, stamps = inlet.pull_chunk(timeout, max_samples, min_samples=1, as_numpy=True)
        if len(stamps):
            self.last_arrival = now()
            packet = Packet(self.header, np.array(values), np.array(stamps))
            self._held.append(_Arrival(packet, self.last_arrival))
        return len(stamps)

    def _measure_offset(self, inlet: Any) -> None:
        try:
            self._clock.measured = inlet.time_correction(0.0)
        except pylsl.util.TimeoutError:
            return  # liblsl has not finished its first measurement

    def _shares_our_clock(self) -> bool:
        """Return whether the sender is on this computer, so that there is no offset to wait for."""
        if self.header.host != _THIS_HOST:
            return False
        if self.header.is_replay or not self._held:
            return True
        # Two computers may have one name, so the stamps must fit too.
        first = self._held[0]
        return bool(abs(first.packet.stamps[-1] - first.time) < _SAME_CLOCK_SECONDS)

    def _release(self) -> None:
        """Deliver the held packets with their clock offsets. A fault costs only its own packet."""
        while self._held:
            packet, arrival = self._held.popleft()
            with self._faults.guard(self._activity):
                last_stamp = float(packet.stamps[-1])
                offset = self._clock.offset(last_stamp, arrival, trusted=self.header.is_replay)
                if self._clock.is_foreign:
                    self._notes.add(
                        f"The stamps of {self.header.name} are not on its computer's LSL clock, so "
                        "it is aligned by arrival, which is late by the transport's delay."
                    )
                self._deliver(self, replace(packet, offset=offset))


class SenderClock:
    """The offset from a sender's stamps to this computer's clock.

    It is the offset that LSL measures. For stamps from a foreign clock, such as Unix time, it is
    the least delay seen between a stamp and its arrival.
    """

    def __init__(self) -> None:
        self.measured: float | None = None
        self.is_foreign: bool | None = None  # decided at the first packet
        self._least_delay = np.inf
        self._foreign_offset = np.inf
        self._last_arrival = 0.0

    def offset(self, stamp: float, arrival: float, trusted: bool) -> float:
        """Return the seconds to add to `stamp`. A `trusted` sender never counts as foreign."""
        measured = 0.0 if self.measured is None else self.measured
        if self.is_foreign is None:
            is_far_off = abs(stamp + measured - arrival) > _FOREIGN_CLOCK_SECONDS
            self.is_foreign = is_far_off and not trusted
        if not self.is_foreign:
            return measured
        allowed_drift = _MAX_DRIFT * (arrival - self._last_arrival)
        self._least_delay = min(self._least_delay + allowed_drift, arrival - stamp)
        self._last_arrival = arrival
        if abs(self._least_delay - self._foreign_offset) > _OFFSET_STEP_SECONDS:
            self._foreign_offset = self._least_delay
        return self._foreign_offset
