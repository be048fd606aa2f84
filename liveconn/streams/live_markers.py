"""The markers of a live run, from streams and from the user's hand, on the EEG's clock."""

import math
from collections import deque
from dataclasses import replace

import numpy as np

from liveconn.core.clocks import RunClock
from liveconn.core.durations import DurationMatcher, decoded_durations, marker_key
from liveconn.core.marker_decoding import MarkerDecoder
from liveconn.core.packets import HAND_MARKERS, Packet, text_values
from liveconn.core.signals import Marker

_MAX_UNSTAMPED = 1000


class MarkerReader:
    """Turns the packets of marker streams and of their side streams into markers."""

    def __init__(self) -> None:
        self._decoder = MarkerDecoder()
        self._matcher = DurationMatcher()

    def read(
        self, packet: Packet, clock: RunClock, *, has_side_stream: bool, now: float
    ) -> list[Marker]:
        """Take a packet that arrived at the time `now`, and return the markers that are ready."""
        header = packet.header
        if header.holds_durations:
            self._matcher.add_durations(decoded_durations(header, packet.values, packet.stamps))
            return self.overdue(now)
        ready = []
        for stamp, label in self._decoder.decode(packet):
            marker = Marker(clock.marker_time(stamp, packet.offset), label)
            if has_side_stream:
                self._matcher.add_marker(marker_key(header, stamp, label), marker, now)
            else:
                ready.append(marker)
        return self.overdue(now) + ready

    def overdue(self, now: float = math.inf) -> list[Marker]:
        """Return the markers that wait for their durations no longer. By default none waits."""
        return self._matcher.release(now)


class HandMarker:
    """Stamps the user's markers as the EEG's sender would, with its stamps and its clock offset.

    This computer's clock would not do, since a replay's stamps run ahead of it or behind it.
    """

    def __init__(self) -> None:
        self._unstamped: deque[str] = deque(maxlen=_MAX_UNSTAMPED)
        self._newest: Packet | None = None
        self._arrival = 0.0

    def mark(self, label: str, now: float) -> list[Packet]:
        """Return the packet of a marker that is set at the time `now`, or none before any EEG."""
        eeg = self._newest
        if eeg is None:
            self._unstamped.append(label)
            return []
        stamp = float(eeg.stamps[-1])
        sfreq = eeg.header.description.sfreq
        if sfreq > 0 and not eeg.header.is_replay:  # an amplifier has gone on sampling since
            stamp += math.floor((now - self._arrival) * sfreq) / sfreq
        return [_packet_of(label, stamp, eeg.offset)]

    def follow(self, eeg: Packet, now: float) -> list[Packet]:
        """Take note of an EEG packet, and return the packets of the markers that waited for one."""
        stamps = eeg.stamps[np.isfinite(eeg.stamps)]
        if not len(stamps):
            return []
        self._newest = replace(eeg, stamps=stamps)
        self._arrival = now
        packets = [_packet_of(label, float(stamps[0]), eeg.offset) for label in self._unstamped]
        self._unstamped.clear()
        return packets

    def forget_eeg(self) -> None:
        """Let markers wait again, because another sender with another clock will follow."""
        self._newest = None


def _packet_of(label: str, stamp: float, offset: float) -> Packet:
    return Packet(HAND_MARKERS, text_values([label]), np.array([stamp]), offset)
