"""A run's recording, with the settings and the bad channels of that run, on its way to BIDS."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import mne

from liveconn.analyses.settings import load_settings
from liveconn.core.decoding import read_text
from liveconn.core.errors import LiveconnError
from liveconn.core.folders import RECORDING, SUMMARY
from liveconn.core.notes import Notes
from liveconn.engine.bad_channels import bad_channels, with_recorded_bad_channels
from liveconn.engine.settings import Settings
from liveconn.files.bids.takes import raws_of
from liveconn.files.reading import open_source
from liveconn.scalp.layout import layout_of

_TASKS_IN_LABELS = ("stroop", "oddball", "photic", "eyes")
# A live run's marks of bad channels are in its recording, and the last of them holds.
_SETTINGS_OF_THE_RUN = {"markers", "channels", "montage", "unit", "sfreq", "mains"}


def recordings_in(paths: Sequence[Path]) -> list[Path]:
    """Return the recording of each run. A folder of runs stands for them all."""
    recordings = []
    for path in paths:
        found = [path]
        if path.is_dir():
            found = [*path.glob(RECORDING)] or sorted(path.glob(f"*/{RECORDING}"))
        if not found:
            raise LiveconnError(
                f"{path} holds no {RECORDING}; give the folder of a live run, or a recording."
            )
        recordings += found
    return list(dict.fromkeys(recordings))


def raws_to_export(
    recordings: Sequence[Path], given: Settings, task: str | None, notes: Notes
) -> Iterator[tuple[str, Any]]:
    """Yield each recording as a `Raw`, after the name of its task."""
    for recording in recordings:
        summary = recording.with_name(SUMMARY)
        has_summary = recording.name == RECORDING and summary.is_file()
        settings = given
        if has_summary:
            stored = load_settings(summary, {}).model_dump(include=_SETTINGS_OF_THE_RUN)
            settings = given.changed(**(stored | given.given))
        options = settings.source_options
        source = open_source(recording, options, notes)
        layout = layout_of(source.description, options, notes)
        settings = with_recorded_bad_channels(settings, source, Notes())
        bad = bad_channels(layout, settings, allows_unknown=source.changes_description)
        mains = _measured_mains(summary) if has_summary else None
        with mne.use_log_level("error"):
            for raw in raws_of(source, options, bad, notes):
                raw.info["line_freq"] = mains if settings.mains == "auto" else float(settings.mains)
                yield task or _task_of(raw.annotations.description), raw


def _measured_mains(summary: Path) -> float | None:
    segments = json.loads(read_text(summary)).get("segments") or [{}]
    return segments[0].get("mains_hz") or None


def _task_of(labels: Sequence[str]) -> str:
    first_tags = {label.partition("/")[0] for label in labels}
    tasks = [task for task in _TASKS_IN_LABELS if task in first_tags]
    return tasks[0] if len(tasks) == 1 else "recording"
