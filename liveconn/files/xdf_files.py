"""This module opens an XDF file. It shares its clock and its marker decoding with live runs."""

import bisect
from collections import deque
from collections.abc import Iterator
from itertools import groupby, pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from liveconn.core.clocks import RunClock
from liveconn.core.durations import MarkerKey, decoded_durations, marker_key
from liveconn.core.errors import LiveconnError
from liveconn.core.marker_decoding import MarkerDecoder
from liveconn.core.notes import Notes
from liveconn.core.packets import HAND_MARKERS
from liveconn.core.signals import Chunk, Marker, SourceOptions
from liveconn.core.stream_header import StreamHeader
from liveconn.core.text import listed
from liveconn.files.source import Source, last_marked_bad
from liveconn.files.xdf_clocks import shift_to_eeg
from liveconn.files.xdf_index import XdfIndex, XdfStream

_VALUES_A_PIECE = 250_000


class _SentMarker(NamedTuple):
    stamp: float  # on its sender's clock
    offset: float  # from that clock to the recording computer's
    label: str
    duration: float


def open_xdf(path: Path, options: SourceOptions, notes: Notes) -> Source:
    """Open the EEG and the markers of an XDF file, which may be cut off or damaged."""
    index = XdfIndex(path)
    streams = _eeg_streams(index, options.stream, notes)
    if not index.is_whole:
        notes.add(
            f"{path.name} was cut off or is damaged; its whole chunks are used. "
            "liveconn repair mends a copy."
        )
    _check_marker_names(index, options.markers, notes)
    return _source_of(index, streams, options.markers, notes)


def open_growing_xdf(path: Path, size: int, options: SourceOptions) -> Source:
    """Open the first `size` bytes of a recording that goes on."""
    index = XdfIndex(path, size)
    notes = Notes()
    return _source_of(index, _eeg_streams(index, options.stream, notes), options.markers, notes)


def _source_of(
    index: XdfIndex, streams: list[XdfStream], marker_names: tuple[str, ...], notes: Notes
) -> Source:
    shifts = {
        stream.header: shift_to_eeg(stream, streams, notes)
        for stream in index.streams.values()
        if _is_wanted(stream.header, marker_names)
    }
    markers = _on_eeg_clock(_sent_markers(index, shifts), streams)
    times = [marker.time for marker in markers]

    def chunks() -> Iterator[Chunk]:
        n_sent = 0
        for piece in _pieces(index, streams):
            n_due = max(n_sent, bisect.bisect(times, piece.stamps[-1]))
            yield Chunk(piece.description, piece.samples, piece.stamps, markers[n_sent:n_due])
            n_sent = n_due
        # The markers after the last sample come in a chunk without samples.
        yield Chunk(piece.description, piece.samples[:0], piece.stamps[:0], markers[n_sent:])

    n_samples = sum(stream.n_samples for stream in streams)
    return Source(
        streams[0].header.description,
        n_samples,
        chunks,
        has_durations=any(marker.duration for marker in markers),
        changes_description=len({stream.header.description for stream in streams}) > 1,
        marked_bad=last_marked_bad(markers),
        started=index.started,
    )


def _pieces(index: XdfIndex, streams: list[XdfStream]) -> Iterator[Chunk]:
    """Yield the samples of the streams on the run's clock, with small packets joined."""
    clock = RunClock()
    packets = index.packets(streams)
    for description, group in groupby(packets, key=lambda packet: packet.header.description):
        values = []
        stamps = []
        n_values = 0
        for packet in group:
            values.append(packet.values)
            stamps.append(clock.eeg_times(packet.stamps, packet.offset))
            n_values += packet.values.size
            if n_values >= _VALUES_A_PIECE:
                yield Chunk(
                    description, np.concatenate(values, dtype=float), np.concatenate(stamps)
                )
                values = []
                stamps = []
                n_values = 0
        if values:
            yield Chunk(description, np.concatenate(values, dtype=float), np.concatenate(stamps))


def _eeg_streams(index: XdfIndex, wanted: str | None, notes: Notes) -> list[XdfStream]:
    """Return the streams of the EEG in the file's order.

    Streams of one name that follow each other are one amplifier that came back.
    """
    streams = sorted(_eeg_candidates(index, wanted), key=lambda stream: stream.start_byte)
    are_in_sequence = all(a.stop_byte <= b.start_byte for a, b in pairwise(streams))
    senders = {(stream.header.name, stream.header.host) for stream in streams}
    if not are_in_sequence or len(senders) > 1:
        choices = listed(f"{stream.header.name} or #{stream.number}" for stream in streams)
        raise LiveconnError(
            f"{index.path.name} holds several EEG streams ({choices}); name one with --stream."
        )
    header = streams[0].header
    if not header.holds_eeg and not wanted:
        notes.add(
            f"The stream {header.name}, of type {header.description.kind}, is taken as the EEG; "
            "--stream settles it."
        )
    return streams


def _eeg_candidates(index: XdfIndex, wanted: str | None) -> list[XdfStream]:
    """Return the wanted streams of type EEG, or else of a type like it, or else of any signal."""
    signals = [
        stream
        for stream in index.streams.values()
        if stream.header.holds_signals and stream.n_samples
    ]
    named = [stream for stream in signals if not wanted or stream.answers_to(wanted)]
    like_eeg = [stream for stream in named if stream.header.holds_eeg]
    typed_eeg = [
        stream for stream in like_eeg if stream.header.description.kind.strip().lower() == "eeg"
    ]
    for candidates in (typed_eeg, like_eeg, named):
        if candidates:
            return candidates

    contents = [
        f"{stream.header.name} with {stream.n_samples} samples" for stream in index.streams.values()
    ]
    held = listed(contents) if contents else "no whole stream"
    missing = wanted if wanted else "EEG"
    remedy = "give a recording with EEG in it"
    if signals:
        remedy = "name one that has samples with --stream"
    raise LiveconnError(
        f"{index.path.name} has no samples of {missing} (it holds {held}); {remedy}."
    )


def _check_marker_names(index: XdfIndex, names: tuple[str, ...], notes: Notes) -> None:
    """Refuse the name of a marker stream that the file lacks.

    liveconn records no trace of a stream that sent nothing, and a run's own settings must still
    open its recording. So a file that shows signs of being such a recording only gets a note.
    """
    all_headers = [stream.header for stream in index.streams.values()]
    is_own = any(header.is_replay or _is_set_by_hand(header) for header in all_headers)
    headers = [header for header in all_headers if header.holds_markers]
    for name in names:
        if any(header.answers_to(name) for header in headers):
            continue
        held = listed(header.name for header in headers) if headers else "none"
        lack = f"{index.path.name} has no marker stream {name} (it has {held})"
        if not is_own:
            raise LiveconnError(f"{lack}; change --markers.")
        notes.add(f"{lack}; a stream that sent nothing is not recorded.")


def _is_set_by_hand(header: StreamHeader) -> bool:
    return header.source_id == HAND_MARKERS.source_id


def _is_wanted(header: StreamHeader, names: tuple[str, ...]) -> bool:
    """Return whether a stream has markers, and is named or set by hand. No names mean all."""
    is_named = not names or any(header.answers_to(name) for name in names)
    return header.holds_markers and (is_named or _is_set_by_hand(header))


def _sent_markers(index: XdfIndex, shifts: dict[StreamHeader, float]) -> list[_SentMarker]:
    """Return in order of time the markers of the streams that have a shift, in seconds."""
    durations: dict[MarkerKey, float] = {}
    for packet in index.marker_packets():
        if packet.header.holds_durations:
            durations |= decoded_durations(packet.header, packet.values, packet.stamps)
    decoder = MarkerDecoder()
    markers = []
    for packet in index.marker_packets():
        header = packet.header
        if header in shifts:
            for stamp, label in decoder.decode(packet):
                duration = durations.get(marker_key(header, stamp, label), 0.0)
                markers.append(_SentMarker(stamp, packet.offset + shifts[header], label, duration))
    return sorted(markers, key=lambda marker: marker.stamp + marker.offset)


def _on_eeg_clock(sent_markers: list[_SentMarker], eeg: list[XdfStream]) -> tuple[Marker, ...]:
    """Return the markers on the run's clock, which learns each of the EEG's offsets as if live."""
    clock = RunClock()
    measurements = deque(measurement for stream in eeg for measurement in stream.offsets)
    markers = []
    for stamp, offset, label, duration in sent_markers:
        while measurements:
            is_past = measurements[0].time <= stamp + offset
            if clock.has_begun and not is_past:
                break
            clock.set_eeg_offset(measurements.popleft().offset)
        markers.append(Marker(clock.marker_time(stamp, offset), label, duration))
    return tuple(markers)
