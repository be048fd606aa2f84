"""Streams that liveconn sends."""

from liveconn.core.packets import Packet, text_values
from liveconn.core.stream_header import StreamHeader
from liveconn.streams.lsl import pylsl

_MOST_BUFFERED_VALUES = 40_000_000


class Outlet:
    def __init__(self, header: StreamHeader) -> None:
        source = header.description
        info = pylsl.StreamInfo(
            source.name,
            source.kind,
            len(source.channels),
            source.sfreq,
            header.sample_format,
            header.source_id,
        )
        if entries := header.channel_entries():
            channels = info.desc().append_child("channels")
            for entry in entries:
                channel = channels.append_child("channel")
                for tag, text in entry.items():
                    channel.append_child_value(tag, text)
        if header.is_replay:
            info.desc().append_child_value("replay", "true")
        seconds = _MOST_BUFFERED_VALUES / max(1.0, source.sfreq * len(source.channels))
        self._outlet = pylsl.StreamOutlet(info, max_buffered=int(min(360, max(5, seconds))))
        self._is_text = header.sample_format == "string"

    @property
    def has_listener(self) -> bool:
        return bool(self._outlet.have_consumers())

    def send(self, packet: Packet) -> None:
        if self._is_text:
            for row, stamp in zip(packet.values, packet.stamps, strict=True):
                self._outlet.push_sample([value.decode() for value in row], stamp)
        elif len(packet.stamps):
            self._outlet.push_chunk(packet.values, packet.stamps.tolist())

    def send_text(self, label: str, stamp: float) -> None:
        self._outlet.push_sample([value.decode() for value in text_values([label])[0]], stamp)
