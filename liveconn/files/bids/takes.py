"""This module turns a recording into the `Raw` objects that an export writes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import UTC
from itertools import groupby
from typing import Any

import mne
import numpy as np

from liveconn.core.arrays import Floats
from liveconn.core.notes import Notes
from liveconn.core.signals import Marker, SourceOptions
from liveconn.core.text import counted
from liveconn.core.timeline import gaps_in
from liveconn.core.units import MICROVOLTS_A_VOLT
from liveconn.files.reading import markers_on_rows
from liveconn.files.source import Source
from liveconn.scalp.intake import Intake
from liveconn.scalp.layout import Layout
from liveconn.scalp.positions import has_position

_GAP_LABEL = "BAD boundary"  # MNE rejects an epoch across it, and liveconn reads it as a break
_HEAD_RADIUS_METRES = 0.095


def raws_of(
    source: Source, options: SourceOptions, bad: Sequence[str], notes: Notes
) -> Iterator[Any]:
    """Yield the EEG and EOG as a `Raw`, or as several if the rate or the channels change."""
    for description, group in groupby(source.chunks(), key=lambda chunk: chunk.description):
        intake = Intake(description, options, notes)
        chunks = [*map(intake.convert, group), intake.flush()]
        stamps = np.concatenate([chunk.stamps for chunk in chunks])
        if not len(stamps):
            continue
        markers = [marker for chunk in chunks for marker in chunk.markers]
        volts = np.concatenate([chunk.samples for chunk in chunks])
        del chunks
        volts /= MICROVOLTS_A_VOLT
        raw = mne.io.RawArray(volts.T, _info_of(intake.layout, bad))
        if source.started:
            raw.set_meas_date(source.started.astimezone(UTC))
        raw.set_annotations(_annotations(markers, stamps, intake.layout.sfreq, notes))
        yield raw


def _info_of(layout: Layout, bad: Sequence[str]) -> Any:
    kinds = ["eeg"] * len(layout.channels) + ["eog"] * len(layout.eog)
    info = mne.create_info([*layout.channels, *layout.eog], layout.sfreq, kinds)
    info["bads"] = [name for name in bad if name in layout.channels]
    if layout.has_positions:
        radius = _HEAD_RADIUS_METRES
        placed = np.flatnonzero(has_position(layout.positions))
        montage = mne.channels.make_dig_montage(
            {layout.channels[index]: radius * layout.positions[index] for index in placed},
            nasion=(0, radius, 0),
            lpa=(-radius, 0, 0),
            rpa=(radius, 0, 0),
            coord_frame="head",
        )
        info.set_montage(montage, on_missing="ignore")
    return info


def _annotations(markers: list[Marker], stamps: Floats, sfreq: float, notes: Notes) -> Any:
    """Return the markers on their rows, and one more at each gap."""
    on_rows = markers_on_rows(markers, stamps, sfreq)
    inside = [each for each in on_rows if -0.5 <= each.time * sfreq < len(stamps) - 0.5]
    if len(inside) < len(on_rows):
        n_outside = counted(len(on_rows) - len(inside), "marker")
        notes.add(f"Left out: {n_outside} before the first sample or after the last.")
    events = [replace(each, time=round(each.time * sfreq) / sfreq) for each in inside]
    gaps = gaps_in(stamps, sfreq)
    if gaps:
        notes.add(f"The marker '{_GAP_LABEL}' shows {counted(len(gaps), 'gap')} in the samples.")
    events += [Marker(gap.sample / sfreq, _GAP_LABEL) for gap in gaps]
    return mne.Annotations(
        onset=[event.time for event in events],
        duration=[event.duration for event in events],
        description=[_as_cell(event.label) for event in events],
    )


def _as_cell(label: str) -> str:
    """Return a label without the characters that would break a row of events.tsv."""
    return label.translate({ord("\t"): " ", ord("\n"): " ", ord("\r"): " "})
