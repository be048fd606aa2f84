"""A rerun is a recording as chunks that can be sent again."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from liveconn.core.errors import LiveconnError
from liveconn.core.labels import bad_channels_of
from liveconn.core.notes import Notes
from liveconn.core.signals import Chunk, SourceOptions, shifted_markers
from liveconn.files.reading import open_source, standard_chunks
from liveconn.scalp.intake import Intake


class Rerun:
    """A file's EEG and EOG in microvolts under standard names, and its markers.

    `description` describes the chunks, and has `name` as the name of their stream.
    `has_durations` tells whether any marker has a duration. Markers of bad channels are not
    sent again, since they would outrank the listener's own marks in its recording.
    """

    def __init__(self, path: Path, name: str, options: SourceOptions, notes: Notes) -> None:
        self.path = path
        self.source = open_source(path, options, notes)
        self.has_durations = self.source.has_durations
        self._options = options
        self._notes = notes
        self.description = replace(self._new_intake().description, name=name)
        if not any(len(chunk.stamps) for chunk in self._lap(first_stamp=None)):
            raise LiveconnError(f"{path.name} holds no samples; give a recording that does.")

    def chunks(self, loop: bool) -> Iterator[Chunk]:
        """Yield the recording once, or with `loop` for ever, each lap going on from the last."""
        next_stamp = None
        while True:
            for chunk in self._lap(first_stamp=next_stamp):
                yield chunk
                if len(chunk.stamps):
                    next_stamp = chunk.stamps[-1] + 1 / self.description.sfreq
            if not loop:
                return

    def _lap(self, first_stamp: float | None) -> Iterator[Chunk]:
        """Yield the recording, shifted to begin at `first_stamp` if that is given."""
        shift = None
        for chunk in standard_chunks(self.source, self._new_intake(), self._notes):
            if shift is None:
                if not len(chunk.stamps):
                    continue  # the intake is still holding back its first samples
                shift = 0.0 if first_stamp is None else first_stamp - chunk.stamps[0]
            kept = [marker for marker in chunk.markers if bad_channels_of(marker.label) is None]
            markers = shifted_markers(kept, shift)
            yield Chunk(self.description, chunk.samples, chunk.stamps + shift, markers)

    def _new_intake(self) -> Intake:
        return Intake(self.source.description, self._options, self._notes)
