"""Packets are the samples of one stream as they travel. Here they are made."""

import re
from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from liveconn.core.arrays import Floats
from liveconn.core.durations import duration_values, durations_header
from liveconn.core.signals import Channel, Chunk, Description
from liveconn.core.stream_header import StreamHeader

_BRAINVISION_COUNTER = re.compile(r"^mk\d+=")


@dataclass(frozen=True)
class Packet:
    """Consecutive samples of one stream, as LSL and XDF carry them."""

    header: StreamHeader
    values: NDArray[Any]  # (samples, channels) in the stream's own format; strings are bytes
    stamps: Floats  # (samples,), in seconds on the sender's clock
    offset: float = 0.0  # the seconds to add to a stamp for the receiver's clock


class Sender(Protocol):
    """The way in which a source divides its chunks among streams."""

    @property
    def headers(self) -> tuple[StreamHeader, ...]:
        """The header of each stream, with the EEG's first."""

    def packets(self, chunk: Chunk) -> list[Packet]:
        """Return the packets that carry a chunk, in the order in which to send them."""


class PlainSender:
    """A sender with one stream of EEG and one of string markers.

    With `sends_durations`, a third stream gives the duration of each marker.
    """

    def __init__(
        self,
        description: Description,
        sample_format: str = "float32",
        is_replay: bool = False,
        *,
        sends_durations: bool = False,
    ) -> None:
        eeg_header = StreamHeader(
            description,
            sample_format=sample_format,
            source_id=f"liveconn-{description.name}",
            is_replay=is_replay,
        )
        markers_header = marker_header(f"{description.name}-markers", is_replay)
        self.headers: tuple[StreamHeader, ...] = (eeg_header, markers_header)
        if sends_durations:
            self.headers += (durations_header(markers_header),)

    def packets(self, chunk: Chunk) -> list[Packet]:
        """Return a packet of any durations, one of the markers, and then one of the samples."""
        eeg_header, markers_header, *side_headers = self.headers
        labels = text_values([marker.label for marker in chunk.markers])
        times = np.array([marker.time for marker in chunk.markers])
        as_received = [
            replace(marker, label=without_counter(marker.label)) for marker in chunk.markers
        ]
        return [
            *(Packet(header, duration_values(as_received), times) for header in side_headers),
            Packet(markers_header, labels, times),
            Packet(eeg_header, chunk.samples, chunk.stamps),
        ]


def marker_header(name: str, is_replay: bool = False) -> StreamHeader:
    """Return the header of a stream of string markers."""
    description = Description(name, sfreq=0.0, channels=(Channel("marker"),), kind="Markers")
    return StreamHeader(
        description, sample_format="string", source_id=f"liveconn-{name}", is_replay=is_replay
    )


# A recording keeps the markers that were set by hand as this stream, which is never sent.
HAND_MARKERS = marker_header("liveconn-marks")


def text_values(labels: list[str]) -> NDArray[Any]:
    """Return labels as the values of a packet: bytes in an array of shape (labels, 1)."""
    encoded = [label.encode(errors="replace") for label in labels]
    return np.array(encoded, object).reshape(-1, 1)


def without_counter(label: str) -> str:
    """Return a label without the number that BrainVision's remote access puts before each."""
    return _BRAINVISION_COUNTER.sub("", label)
