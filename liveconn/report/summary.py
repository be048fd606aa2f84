"""The contents of summary.json."""

from typing import Any

from liveconn.core.arrays import Floats
from liveconn.core.version import VERSION
from liveconn.engine.cleaning_status import CleaningStatus
from liveconn.engine.quality import Quality
from liveconn.engine.results import JoinedFile, Part, Results, Segment
from liveconn.report.findings import findings, reporters

# Keys have been added since the first release, and none has changed its meaning.
FORMAT_VERSION = 1


def summary_of(results: Results) -> dict[str, Any]:
    """Return all that summary.json says of the results themselves."""
    segments = results.segments
    return {
        "format_version": FORMAT_VERSION,
        "version": VERSION,
        "source": segments[0].name,
        "joined": [_joined_file(file) for file in results.joined],
        "sfreq": segments[0].layout.sfreq,
        "channels": list(segments[0].layout.channels),
        "bad": list(results.bad),
        "bridged": [list(pair) for pair in results.bridged],
        "n_samples": sum(segment.n_samples for segment in segments),
        "n_lost": sum(segment.n_lost for segment in segments),
        "duration_s": round(sum(segment.duration for segment in segments), 6),
        "gaps": _gaps(segments),
        "markers": results.markers,
        "findings": findings(results),
        "notes": list(results.notes),
        "settings": results.settings.model_dump(mode="json"),
        "bands": {band.name: [band.low, band.high] for band in results.settings.bands},
        "parts": [_part(part) for part in results.parts],
        **_analyses(results),
        "segments": [_segment(segment) for segment in segments],
    }


def _analyses(results: Results) -> dict[str, list[dict[str, Any]]]:
    return {
        reporter.summary_key: [
            {"part": outcome.part.number, **entry}
            for outcome in results.of_analysis(name)
            for entry in reporter.summary_entries(outcome.result)
        ]
        for name, reporter in reporters().items()
        if reporter.summary_key
    }


def _joined_file(file: JoinedFile) -> dict[str, Any]:
    return {
        "file": file.name,
        "marker": file.marker,
        "start_s": round(file.start, 6),
        "duration_s": round(file.duration, 6),
        "n_samples": file.n_samples,
    }


def _part(part: Part) -> dict[str, Any]:
    return {
        "part": part.number,
        "start_s": round(part.start, 3),
        "segment": part.segment + 1,
        "cause": part.cause,
        "changes": part.changes,
    }


def _gaps(segments: tuple[Segment, ...]) -> list[dict[str, Any]]:
    """List the gaps. A pause between two segments is one too, of an unknown number of samples."""
    gaps = []
    n_before = 0
    previous = None
    for segment in segments:
        if previous:
            end = previous.start + previous.duration
            pause = segment.start - end
            # A change of settings begins a segment with the very next sample.
            if (
                abs(pause) * segment.layout.sfreq > 1
                or previous.layout.sfreq != segment.layout.sfreq
            ):
                gaps.append(_gap(sample=n_before, start=end, duration=pause, n_lost=None))
        for gap in segment.gaps:
            gaps.append(
                _gap(
                    sample=n_before + gap.sample,
                    start=segment.start + gap.time,
                    duration=gap.duration,
                    n_lost=gap.n_lost,
                )
            )
        n_before += segment.n_samples
        previous = segment
    return gaps


def _gap(*, sample: int, start: float, duration: float, n_lost: int | None) -> dict[str, Any]:
    return {
        "sample": sample,
        "start_s": round(start, 4),
        "duration_s": round(duration, 4),
        "n_lost": n_lost,
    }


def _segment(segment: Segment) -> dict[str, Any]:
    layout = segment.layout
    return {
        "start_s": round(segment.start, 3),
        "sfreq": layout.sfreq,
        "n_samples": segment.n_samples,
        "channels": list(layout.channels),
        "eog": list(layout.eog),
        "triggers": list(layout.triggers.values()),
        "set_aside": list(layout.set_aside),
        "mains_hz": segment.mains,
        "cleaning": _cleaning(segment.cleaning) if segment.cleaning else None,
        "quality": dict(zip(layout.channels, map(_quality, segment.quality), strict=True)),
    }


def _cleaning(status: CleaningStatus) -> dict[str, float]:
    return {
        "cleaned_s": round(status.seconds_cleaned, 3),
        "changed_s": round(status.seconds_changed, 3),
        "delay_s": round(status.delay, 3),
    }


def _quality(shares: Floats) -> dict[str, float]:
    return {
        state.name.lower(): round(float(shares[state]), 4) for state in Quality if shares[state]
    }
