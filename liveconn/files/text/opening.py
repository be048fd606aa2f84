"""This module opens a table of samples as a source."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from liveconn.core.arrays import Floats
from liveconn.core.notes import Notes
from liveconn.core.signals import Chunk, Description, SourceOptions
from liveconn.files.pauses import Pauses
from liveconn.files.source import Source
from liveconn.files.text.columns import sort_columns
from liveconn.files.text.layout import find_layout
from liveconn.files.text.markers import TableMarkers
from liveconn.files.text.rows import Table
from liveconn.files.text.times import rate_and_pauses


def open_text(path: Path, options: SourceOptions, notes: Notes) -> Source:
    """Open a table with one row for each sample.

    The file is read once here, for its rate and its gaps. The stamps are then regular, but for
    those gaps.
    """
    layout = find_layout(path)
    columns = sort_columns(path, layout, notes)
    if columns.advice and not options.channels:
        notes.add(columns.advice)
    table = Table(path, layout, columns, notes)
    times_by_piece: list[Floats] = [np.zeros(0)]
    has_values = np.zeros(len(columns.signals), bool)
    for piece in table.pieces():
        times_by_piece.append(piece.times)
        has_values |= np.isfinite(piece.samples).any(axis=0)
    times = np.concatenate(times_by_piece)
    sfreq, seconds_by_row = rate_and_pauses(
        times,
        column_title=columns.time_title,
        stated_sfreq=options.sfreq if options.sfreq else columns.stated_sfreq,
        usual_sfreq=columns.usual_sfreq,
        file_name=path.name,
        notes=notes,
    )
    pauses = Pauses(sfreq, seconds_by_row)
    channels = tuple(
        channel if is_filled or not has_values.any() else replace(channel, kind="other")
        for channel, is_filled in zip(columns.signals.values(), has_values, strict=True)
    )
    description = Description(path.stem, sfreq, channels)

    def chunks() -> Iterator[Chunk]:
        markers = TableMarkers(layout, columns, sfreq, pauses, notes)
        for piece in table.pieces():
            stamps = pauses.times_of(piece.start + np.arange(len(piece.samples), dtype=float))
            is_last = piece.start + len(stamps) == len(times)
            yield Chunk(description, piece.samples, stamps, markers.of(piece, is_last))

    has_durations = columns.event_durations is not None
    return Source(description, len(times), chunks, has_durations=has_durations)
