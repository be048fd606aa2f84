"""An index tells what an XDF file holds, after one pass through it."""

import bisect
import math
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

import numpy as np

from liveconn.core.arrays import Floats
from liveconn.core.clocks import RESET_SECONDS
from liveconn.core.errors import LiveconnError
from liveconn.core.packets import Packet
from liveconn.core.stream_header import StreamHeader
from liveconn.core.text import decoded
from liveconn.files.xdf_format import (
    CLOCK_OFFSET,
    MAGIC,
    Tag,
    XdfBlock,
    unpacked_samples,
    whole_blocks,
)
from liveconn.files.xdf_writer import StreamTally
from liveconn.files.xdf_zipped import unpacked


class OffsetMeasurement(NamedTuple):
    """One measurement of the offset from a sender's clock to the recording computer's."""

    start_byte: int
    stamp: float  # on the sender's clock
    offset: float

    @property
    def time(self) -> float:
        """The time of the measurement on the recording computer's clock."""
        return self.stamp + self.offset


@dataclass(eq=False, kw_only=True)
class XdfStream(StreamTally):
    """One stream of a file. Its samples lie from `start_byte` up to `stop_byte`."""

    header: StreamHeader
    start_byte: int = 0
    stop_byte: int = 0
    has_footer: bool = False
    offsets: list[OffsetMeasurement] = field(default_factory=list)
    # Of each block of samples: where it begins, and its last stamp.
    block_bytes: "array[float]" = field(default_factory=lambda: array("d"))
    block_stamps: "array[float]" = field(default_factory=lambda: array("d"))

    def answers_to(self, name: str) -> bool:
        """Return whether `name` is this stream's NAME, NAME@HOST or #NUMBER."""
        return self.header.answers_to(name) or name == f"#{self.number}"

    def with_offsets(self, packet: Packet, start_byte: int) -> Iterator[Packet]:
        """Yield the packet at `start_byte` with its offset, in two parts if a reset lies within it.

        A sample gets the last offset before it in the file. After a reset of the sender's clock it
        gets the next one.
        """
        if not self.offsets:
            yield packet
            return
        n_before = bisect.bisect_left(self.offsets, start_byte, key=lambda each: each.start_byte)
        index = max(0, n_before - 1)
        earlier = self.offsets[index]
        later = self.offsets[min(index + 1, len(self.offsets) - 1)]
        cut = _count_before_reset(packet.stamps, earlier, later)
        if cut > 0:
            yield Packet(packet.header, packet.values[:cut], packet.stamps[:cut], earlier.offset)
        if cut < len(packet.stamps):
            yield Packet(packet.header, packet.values[cut:], packet.stamps[cut:], later.offset)


def _count_before_reset(
    stamps: Floats, earlier: OffsetMeasurement, later: OffsetMeasurement
) -> int:
    """Return how many of the samples between two measurements came before any reset of the clock.

    A sample came after the reset if only the later offset puts it between the two measurements.
    """
    jump = abs(later.offset - earlier.offset)
    if jump <= RESET_SECONDS:
        return len(stamps)

    def seconds_outside(offset: float) -> Floats:
        times = stamps + offset
        nearest_between: Floats = np.clip(times, earlier.time, later.time)
        return np.abs(times - nearest_between)

    is_after = seconds_outside(later.offset) < seconds_outside(earlier.offset) - jump / 2
    return int(is_after.argmax()) if is_after.any() else len(stamps)


class _MarkerBlock(NamedTuple):
    stream: XdfStream
    packet: Packet
    start_byte: int


class XdfIndex:
    """The streams of an XDF file, by number. Damaged blocks are left out.

    Markers are kept in memory. Other samples are read from the file again when they are asked for.
    With `size`, only the first so many bytes are read.
    """

    def __init__(self, path: Path, size: int | None = None) -> None:
        self.path = path
        self._plain_path = unpacked(path, owner=self)
        self.size = self._plain_path.stat().st_size if size is None else size
        self.streams: dict[int, XdfStream] = {}
        self.n_sound_bytes = len(MAGIC)  # all but those of damaged blocks
        self.started: datetime | None = None  # if the file's header says
        self._marker_blocks: list[_MarkerBlock] = []
        for block, packet in self._sound_blocks():
            self.n_sound_bytes += block.stop_byte - block.start_byte
            self._enter(block, packet)

    @property
    def is_whole(self) -> bool:
        """Whether no byte is damaged and every stream has its footer."""
        have_footers = all(stream.has_footer for stream in self.streams.values())
        return self.n_sound_bytes == self.size and have_footers

    def marker_packets(self) -> Iterator[Packet]:
        """Yield the packets of markers and durations with their offsets, in the file's order."""
        for stream, packet, start_byte in self._marker_blocks:
            yield from stream.with_offsets(packet, start_byte)

    def packets(self, streams: list[XdfStream]) -> Iterator[Packet]:
        """Yield the packets of some streams with their offsets, in the file's order."""
        numbers = {stream.number for stream in streams}
        for block, packet in self._sound_blocks():
            if packet and block.stream in numbers:
                yield from self.streams[block.stream].with_offsets(packet, block.start_byte)

    def write_mended(self, target: Path) -> None:
        """Write a new file with the sound blocks as they are, and the footers that were missing."""
        with self._plain_path.open("rb") as original, target.open("xb") as mended:
            mended.write(MAGIC)
            for block, _ in self._sound_blocks():
                original.seek(block.start_byte)
                mended.write(original.read(block.stop_byte - block.start_byte))
            for stream in self.streams.values():
                if not stream.has_footer:
                    mended.write(stream.footer())

    def _sound_blocks(self) -> Iterator[tuple[XdfBlock, Packet | None]]:
        """Yield each block that is not damaged, with its packet if it holds samples."""
        decoder = _BlockDecoder()
        with self._plain_path.open("rb") as file:
            if file.read(len(MAGIC)) != MAGIC:
                raise LiveconnError(
                    f"{self.path.name} does not begin as an XDF file does; "
                    "check what kind of file it is."
                )
            for block in whole_blocks(file, self.size):
                try:
                    packet = decoder.decode(block)
                except ValueError:
                    continue
                yield block, packet

    def _enter(self, block: XdfBlock, packet: Packet | None) -> None:
        stream = self.streams.get(block.stream)
        if block.tag == Tag.FILE_HEADER:
            self.started = _date_in(decoded(block.content))
        elif stream is None:
            if block.tag == Tag.STREAM_HEADER:
                header = StreamHeader.parse(decoded(block.content))
                self.streams[block.stream] = XdfStream(number=block.stream, header=header)
        elif block.tag == Tag.FOOTER:
            stream.has_footer = True
        elif block.tag == Tag.CLOCK_OFFSET:
            stamp, offset = CLOCK_OFFSET.unpack(block.content)
            if math.isfinite(stamp) and math.isfinite(offset):
                stream.offsets.append(OffsetMeasurement(block.start_byte, stamp, offset))
        elif packet and len(packet.stamps):
            if not stream.n_samples:
                stream.start_byte = block.start_byte
            stream.stop_byte = block.stop_byte
            stream.count(packet)
            stream.block_bytes.append(block.start_byte)
            stream.block_stamps.append(packet.stamps[-1])
            if stream.header.holds_markers or stream.header.holds_durations:
                self._marker_blocks.append(_MarkerBlock(stream, packet, block.start_byte))


def _date_in(file_header: str) -> datetime | None:
    _, _, rest = file_header.partition("<datetime>")
    text, _, _ = rest.partition("<")
    try:
        return datetime.fromisoformat(text.strip())
    except ValueError:
        return None


class _BlockDecoder:
    """A decoder for the blocks of one file, which must come in order."""

    def __init__(self) -> None:
        self._headers: dict[int, StreamHeader] = {}
        self._last_stamps: dict[int, float] = {}

    def decode(self, block: XdfBlock) -> Packet | None:
        """Return a block's samples, or None for another kind. Raise ValueError for damage."""
        if block.tag == Tag.STREAM_HEADER:
            self._headers.setdefault(block.stream, StreamHeader.parse(decoded(block.content)))
        if block.tag in (Tag.SAMPLES, Tag.CLOCK_OFFSET) and block.stream not in self._headers:
            raise ValueError("the stream has no header")
        if block.tag == Tag.CLOCK_OFFSET and len(block.content) != CLOCK_OFFSET.size:
            raise ValueError("a clock offset is damaged")
        if block.tag != Tag.SAMPLES:
            return None
        header = self._headers[block.stream]
        last_stamp = self._last_stamps.get(block.stream, 0.0)
        values, stamps = unpacked_samples(header, block.content, last_stamp)
        if len(stamps):
            self._last_stamps[block.stream] = stamps[-1]
        return Packet(header, values, stamps)
