"""Outlets are the streams that liveconn sends."""

import uuid
from dataclasses import replace
from typing import Any

from liveconn.core.packets import Packet, marker_header, text_values
from liveconn.core.stream_header import StreamHeader
from liveconn.streams.lsl import buffer_seconds, pylsl


class Outlet:
    """An LSL stream that is announced with the given header for as long as this object lives."""

    def __init__(self, header: StreamHeader) -> None:
        seconds = buffer_seconds(header.description)
        self._outlet = pylsl.StreamOutlet(_stream_info(header), max_buffered=seconds)
        self._is_text = header.sample_format == "string"

    @property
    def has_listener(self) -> bool:
        """Whether any inlet is connected."""
        return bool(self._outlet.have_consumers())

    def send(self, packet: Packet) -> None:
        """Send the samples of a packet, each with its own stamp."""
        if self._is_text:
            for row, stamp in zip(packet.values, packet.stamps, strict=True):
                self._outlet.push_sample([value.decode() for value in row], stamp)
        elif len(packet.stamps):
            self._outlet.push_chunk(packet.values, packet.stamps.tolist())

    def send_text(self, label: str, stamp: float) -> None:
        """Send one marker, with a stamp in seconds on this computer's LSL clock."""
        encodable = text_values([label])[0, 0].decode()
        self._outlet.push_sample([encodable], stamp)


def own_marker_outlet(name: str) -> Outlet:
    """Return a marker stream that no inlet takes for another monitor's stream of the same name."""
    return Outlet(replace(marker_header(name), source_id=f"{name}-{uuid.uuid4().hex}"))


def _stream_info(header: StreamHeader) -> Any:
    source = header.description
    info = pylsl.StreamInfo(
        name=source.name,
        type=source.kind,
        channel_count=len(source.channels),
        nominal_srate=source.sfreq,
        channel_format=header.sample_format,
        source_id=header.source_id,
    )
    entries = header.channel_entries()
    if entries:
        channels = info.desc().append_child("channels")
        for entry in entries:
            channel = channels.append_child("channel")
            for tag, text in entry.items():
                channel.append_child_value(tag, text)
    if header.is_replay:
        info.desc().append_child_value("replay", "true")
    return info
