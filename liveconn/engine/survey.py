"""What a recording holds, without analysing it."""

from pathlib import Path
from typing import Any

from liveconn.core.bad_spans import bad_span_note, marks_bad_span
from liveconn.core.notes import Notes
from liveconn.core.signals import SourceOptions
from liveconn.core.timeline import Gap, Timeline
from liveconn.engine.bad_channels import marked_bad_channels
from liveconn.engine.marker_log import MarkerLog
from liveconn.files.reading import open_source, standard_chunks
from liveconn.files.xdf_index import XdfIndex
from liveconn.files.xdf_zipped import has_xdf_name
from liveconn.scalp.intake import Intake

FORMAT_VERSION = 1


def survey(path: Path, options: SourceOptions) -> dict[str, Any]:
    """Return the facts that `liveconn info --json` prints."""
    notes = Notes()
    source = open_source(path, options, notes)
    intake = Intake(source.description, options, notes)
    layout = intake.layout
    markers = MarkerLog(notes)
    timeline = Timeline(layout.sfreq, seconds=5)
    step = round(layout.sfreq)
    for chunk in standard_chunks(source, intake, notes):
        for marker in chunk.markers:
            markers.admit(marker)
            if marks_bad_span(marker):
                notes.add(bad_span_note(marker))
        for start in range(0, len(chunk.stamps), step):
            timeline.extend(chunk.stamps[start : start + step])
    timeline.finish()
    return {
        "format_version": FORMAT_VERSION,
        "sfreq": layout.sfreq,
        "n_samples": timeline.n_samples,
        "duration_s": round((timeline.n_samples + timeline.n_lost) / layout.sfreq, 3),
        "gaps": [_gap(gap) for gap in timeline.gaps],
        "channels": list(layout.channels),
        "bad": list(marked_bad_channels([source], options, notes)),
        "eog": list(layout.eog),
        "triggers": list(layout.triggers.values()),
        "set_aside": list(layout.set_aside),
        "n_markers": markers.counts.total(),
        "markers": dict(markers.counts),
        "streams": _streams(path),
        "notes": list(notes.all),
    }


def _gap(gap: Gap) -> dict[str, Any]:
    return {
        "start_s": round(gap.time, 4),
        "duration_s": round(gap.duration, 4),
        "n_lost": gap.n_lost,
    }


def _streams(path: Path) -> list[dict[str, Any]]:
    """Describe each stream of an XDF file. Other formats have none."""
    if not has_xdf_name(path):
        return []
    return [
        {
            "id": f"#{stream.number}",
            "name": stream.header.name,
            "type": stream.header.description.kind,
            "n_channels": len(stream.header.description.channels),
            "sfreq": stream.header.description.sfreq,
            "n_samples": stream.n_samples,
        }
        for stream in XdfIndex(path).streams.values()
    ]
