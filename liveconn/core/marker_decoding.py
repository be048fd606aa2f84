"""This module reads the labels in the samples of marker streams."""

import re
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from liveconn.core.packets import Packet, without_counter
from liveconn.core.signals import Channel
from liveconn.core.stream_header import StreamHeader
from liveconn.core.text import decoded

# In a regular stream, a label that comes again within either of these is one lasting event.
_SAME_EVENT_SECONDS = 0.02
_SAME_EVENT_SAMPLES = 1.5
# Zeros that come closer together than this only say that nothing happens.
_IDLE_ZERO_SECONDS = 0.25
_ZERO = "0"

_TIME_LABEL = re.compile("time|stamp|latency|onset|duration", re.IGNORECASE)
_CODE_LABEL = re.compile(r"(marker|event|trigger)?[ _]?(value|code|id)|marker", re.IGNORECASE)
_MIN_UNIX_TIME = 1e9


class _Sample(NamedTuple):
    stamp: float
    labels: list[str]


class MarkerDecoder:
    """A decoder of marker streams, which remembers the last sample of each.

    A stream may send strings or numbers, and a number may travel beside its time. A stream may
    also have one channel for each label, which is not zero when that label fires.
    """

    def __init__(self) -> None:
        self._last_samples: dict[StreamHeader, _Sample] = {}

    def decode(self, packet: Packet) -> list[tuple[float, str]]:
        """Return the stamp and the label of each marker in a packet."""
        header = packet.header
        last = self._last_samples.get(header, _Sample(-np.inf, []))
        markers = []
        for stamp, row in zip(packet.stamps.tolist(), packet.values, strict=True):
            sample = _Sample(stamp, _labels(row, header))
            for label in sample.labels:
                if header.sample_format == "string" or _is_event(label, stamp, last, header):
                    markers.append((stamp, label))
            last = sample
        self._last_samples[header] = last
        return markers


def _is_event(label: str, stamp: float, last: _Sample, header: StreamHeader) -> bool:
    """Return whether a number is a new event.

    A stream that really is regular repeats its level, and rests at zero. One that only claims a
    rate does neither.
    """
    sfreq = header.description.sfreq
    seconds_since_last = stamp - last.stamp
    if not sfreq:
        repeats_zero = label == _ZERO and label in last.labels
        return not (repeats_zero and seconds_since_last < _IDLE_ZERO_SECONDS)
    level_seconds = max(_SAME_EVENT_SAMPLES / sfreq, _SAME_EVENT_SECONDS)
    if label == _ZERO:
        return max(level_seconds, _IDLE_ZERO_SECONDS) < seconds_since_last < np.inf
    return label not in last.labels or seconds_since_last >= level_seconds


def _labels(row: NDArray[Any], header: StreamHeader) -> list[str]:
    """Return the labels that one sample holds."""
    if header.sample_format == "string":
        parts = [decoded(value) if isinstance(value, bytes) else str(value) for value in row]
        label = without_counter("/".join(part for part in parts if part))
        return [label] if label else []

    channels = header.description.channels
    if header.description.kind == "annotations":  # as MNE-LSL sends them: the values are durations
        return [
            channels[index].label or f"{index + 1}:{_as_sent(row[index])}"
            for index in np.flatnonzero(np.nan_to_num(row))
        ]
    indices = _value_indices(channels)
    if len(indices) > 1:
        indices = tuple(index for index in indices if not row[index] > _MIN_UNIX_TIME)
    if len(indices) == 1:
        code = row[indices[0]]
        return [_as_sent(code)] if np.isfinite(code) else []
    return [
        _label_of_channel(channels[index], index, row[index])
        for index in indices
        if np.nan_to_num(row[index])
    ]


@lru_cache
def _value_indices(channels: tuple[Channel, ...]) -> tuple[int, ...]:
    """Return the one channel that is named as the code, or else all that hold no time."""
    labels = [channel.label for channel in channels]
    codes = tuple(index for index, label in enumerate(labels) if _CODE_LABEL.fullmatch(label))
    if len(codes) == 1:
        return codes
    not_times = tuple(index for index, label in enumerate(labels) if not _TIME_LABEL.search(label))
    return not_times or tuple(range(len(channels)))


def _label_of_channel(channel: Channel, index: int, value: Any) -> str:
    if not channel.label:
        return f"{index + 1}:{_as_sent(value)}"
    return channel.label if abs(value) == 1 else f"{channel.label}:{_as_sent(value)}"


def _as_sent(number: Any) -> str:
    """Return the shortest spelling of a number, so that a 32-bit 1.1 does not gain digits."""
    if number == 0:
        return _ZERO
    if isinstance(number, np.integer):
        return str(number)
    if isinstance(number, np.float32) and number != np.round(number):
        return str(number)
    return f"{number:.15g}"
