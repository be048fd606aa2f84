"""Several recordings of one person, laid end to end as one run."""

import math
import os
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from liveconn.core.errors import LiveconnError
from liveconn.core.folders import numbered
from liveconn.core.labels import file_label
from liveconn.core.notes import Notes
from liveconn.core.signals import Chunk, Description, Marker, SourceOptions, shifted_markers
from liveconn.core.text import counted, listed
from liveconn.engine.results import JoinedFile
from liveconn.files.fingerprint import fingerprint
from liveconn.files.reading import open_source
from liveconn.files.source import Source
from liveconn.scalp.intake import Intake
from liveconn.scalp.layout import Layout

GAP_SECONDS = 2.0  # longer than the pause after which the pipeline's filters start afresh

# A marker this long after a file's last sample still belongs to it, as an answer may.
_MAX_TRAILING_SECONDS = 60.0
# Rates that were estimated from a table's times differ by less than this share.
_RATE_TOLERANCE = 5e-4
_MAX_STEMS_IN_NAME = 3


class _NotesOnFile(Notes):
    """Passes notes on, with the name of the file that they are about."""

    def __init__(self, notes: Notes, name: str) -> None:
        super().__init__()
        self._notes = notes
        self._name = name

    def add(self, sentence: str) -> None:
        self._notes.add(f"{self._name}: {sentence}")


class FileIntake(Intake):
    """The intake of one of the joined files. It judges that file's unit by itself."""

    def __init__(
        self, source: Description, options: SourceOptions, notes: Notes, name: str
    ) -> None:
        super().__init__(source, options, notes, sample_notes=_NotesOnFile(notes, name))
        self._order: list[int] | None = None

    def order_like(self, layout: Layout) -> None:
        """Give the channels in the order of another layout, which must have the same ones."""
        own = (*self.layout.channels, *self.layout.eog)
        wanted = (*layout.channels, *layout.eog)
        if own != wanted:
            self._order = [own.index(name) for name in wanted]

    def convert(self, chunk: Chunk) -> Chunk:
        """Return a chunk in standard form, with its channels in the wanted order."""
        return self._ordered(super().convert(chunk))

    def flush(self) -> Chunk:
        """Return what is still held back, with its channels in the wanted order."""
        return self._ordered(super().flush())

    def _ordered(self, chunk: Chunk) -> Chunk:
        if self._order is None:
            return chunk
        return replace(chunk, samples=chunk.samples.take(self._order, axis=1))


@dataclass(frozen=True, kw_only=True)
class OpenFile:
    """One of the recordings to join."""

    name: str  # as the user gave it
    stem: str  # unique among the files
    source: Source
    description: Description  # that of its source, under the name of the whole run
    intake: FileIntake


class Joiner:
    """Opens recordings, refuses those that do not fit together, and puts them on one clock.

    Attributes
    ----------
    files
        The recordings in their order.
    joined
        Where each file lies in the run. An entry is added when `chunks_of` has read a file.
    """

    def __init__(self, recordings: Sequence[Any], options: SourceOptions, notes: Notes) -> None:
        if not recordings:
            raise LiveconnError("There is nothing to join; give at least one recording.")
        self.files: list[OpenFile] = []
        self.joined: list[JoinedFile] = []
        self._notes = notes
        self._origin = 0.0  # the stamp of the run's first sample
        self._next_start: float | None = None  # the stamp at which the next file begins

        stems = _distinct_stems(recordings)
        for recording, stem in zip(recordings, stems, strict=True):
            name = os.fspath(recording) if _is_path(recording) else stem
            source = open_source(recording, options, notes)
            file = OpenFile(
                name=name,
                stem=stem,
                source=source,
                description=replace(source.description, name=_run_name(stems)),
                intake=FileIntake(source.description, options, notes, name),
            )
            self.files.append(file)
            _refuse_misfit(file, first=self.files[0])
            file.intake.order_like(self.files[0].intake.layout)
        self._note_repeats(recordings)

    def chunks_of(self, file: OpenFile) -> Iterator[Chunk]:
        """Yield a file's chunks on the run's clock, with its own marker at its first sample."""
        shift = None
        start = 0.0
        end = -math.inf
        n_samples = 0
        waiting: list[Marker] = []  # on the file's own clock
        for chunk in file.source.chunks():
            waiting += chunk.markers
            known_stamps = chunk.stamps[np.isfinite(chunk.stamps)]
            if not len(known_stamps):
                continue
            due = []
            if shift is None:
                start = float(known_stamps[0])
                shift = self._shift_from(start)
                due.append(Marker(start, file_label(file.stem)))
            end = max(end, float(known_stamps.max()))
            n_samples += len(chunk.stamps)
            due += _not_before(start, [marker for marker in waiting if marker.time <= end])
            waiting = [marker for marker in waiting if marker.time > end]
            markers = shifted_markers(due, shift)
            yield Chunk(file.description, chunk.samples, chunk.stamps + shift, markers)
        if shift is None:
            raise LiveconnError(f"{file.name} holds no samples; leave it out.")

        trailing = shifted_markers(self._trailing(file, waiting, end), shift)
        yield Chunk(file.description, chunk.samples[:0], chunk.stamps[:0], trailing)
        sample_seconds = 1 / file.intake.layout.sfreq
        last_time = max([end + shift, *(marker.time for marker in trailing)])
        self._next_start = last_time + sample_seconds + GAP_SECONDS
        self.joined.append(
            JoinedFile(
                name=file.name,
                marker=file_label(file.stem),
                start=start + shift - self._origin,
                duration=end - start + sample_seconds,
                n_samples=n_samples,
            )
        )

    def _shift_from(self, first_stamp: float) -> float:
        """Return the seconds to add to the stamps of the next file."""
        if self._next_start is None:
            self._origin = first_stamp
            return 0.0
        return self._next_start - first_stamp

    def _trailing(self, file: OpenFile, markers: list[Marker], end: float) -> list[Marker]:
        """Return those of the markers after a file's last sample that are kept."""
        kept = [marker for marker in markers if marker.time <= end + _MAX_TRAILING_SECONDS]
        if len(kept) < len(markers):
            self._notes.add(
                f"Left out: {counted(len(markers) - len(kept), 'marker')} more than "
                f"{_MAX_TRAILING_SECONDS:g} s after the last sample of {file.name}."
            )
        return kept

    def _note_repeats(self, recordings: Sequence[Any]) -> None:
        name_of: dict[str, str] = {}  # by fingerprint
        for recording, file in zip(recordings, self.files, strict=True):
            contents = fingerprint(recording)
            if contents in name_of:
                self._notes.add(
                    f"The same recording is given twice, as {name_of[contents]} and {file.name}. "
                    "It counts twice, which makes every test too confident; leave one out."
                )
            name_of.setdefault(contents, file.name)


def _not_before(start: float, markers: list[Marker]) -> Iterator[Marker]:
    """Move earlier markers up to a file's first sample, or they would fall in the file before."""
    for marker in markers:
        if marker.time >= start:
            yield marker
        elif not marker.duration:
            yield replace(marker, time=start)
        elif marker.time + marker.duration > start:
            yield replace(marker, time=start, duration=marker.time + marker.duration - start)


def _refuse_misfit(file: OpenFile, first: OpenFile) -> None:
    if not file.source.n_samples:
        raise LiveconnError(f"{file.name} holds no samples; leave it out.")
    if file.source.changes_description:
        raise LiveconnError(
            f"{file.name} changes its rate or channels midway, so it cannot be joined; "
            "analyse it by itself."
        )
    layout = file.intake.layout
    wanted = first.intake.layout
    if not math.isclose(layout.sfreq, wanted.sfreq, rel_tol=_RATE_TOLERANCE):
        raise LiveconnError(
            f"{file.name} has a rate of {layout.sfreq:g} Hz and {first.name} one of "
            f"{wanted.sfreq:g} Hz, so they cannot be joined; analyse them apart."
        )
    names = Counter([*layout.channels, *layout.eog])
    wanted_names = Counter([*wanted.channels, *wanted.eog])
    differences = []
    if wanted_names - names:
        differences.append(f"lacks {listed(wanted_names - names)}")
    if names - wanted_names:
        differences.append(f"also has {listed(names - wanted_names)}")
    if differences:
        raise LiveconnError(
            f"{file.name} cannot be joined to {first.name}, because it "
            f"{' and '.join(differences)}; select the channels that they share with --channels."
        )


def _is_path(recording: Any) -> bool:
    return isinstance(recording, str | os.PathLike)


def _distinct_stems(recordings: Sequence[Any]) -> list[str]:
    """Name each recording. Equal stems get their folder in front, or else a number behind."""
    paths = [Path(recording).resolve() for recording in recordings if _is_path(recording)]
    stems: list[str] = []
    for recording in recordings:
        stem = "Raw"
        if _is_path(recording):
            stem = Path(recording).stem
            if len({path.parent for path in paths if path.stem == stem}) > 1:
                stem = f"{Path(recording).resolve().parent.name}_{stem}"
        stems.append(next(name for name in numbered(stem) if name not in stems))
    return stems


def _run_name(stems: list[str]) -> str:
    if len(stems) <= _MAX_STEMS_IN_NAME:
        return " + ".join(stems)
    return f"{stems[0]} + {len(stems) - 1} more"
