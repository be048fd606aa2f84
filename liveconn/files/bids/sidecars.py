"""Sidecars are the files beside a recording in a BIDS tree that tell more about it."""

import re
import warnings
from dataclasses import dataclass, replace
from pathlib import Path

from liveconn.core.errors import LiveconnError
from liveconn.core.notes import Notes
from liveconn.core.signals import Channel, Description
from liveconn.core.text_cells import is_unknown, read_small_table
from liveconn.files.bids import HOW_TO_INSTALL, has_mne_bids
from liveconn.files.source import Source
from liveconn.scalp.positions import cap

_RECORDING_NAME = re.compile(r"sub-[a-zA-Z0-9]+(_[a-z]+-[a-zA-Z0-9+]+)*_i?eeg\.\w+")
_KINDS = {"VEOG": "EOG", "HEOG": "EOG"}  # where liveconn has another word than BIDS


@dataclass(frozen=True)
class Sidecars:
    """The sidecars of one recording. Each is None if there is none."""

    events: Path | None = None
    channels: Path | None = None
    electrodes: Path | None = None


def sidecars_of(path: Path, notes: Notes) -> Sidecars:
    """Return a recording's sidecars, also those that it inherits from folders above."""
    path = path.absolute()  # not resolved: many data sets link to their contents
    if not _RECORDING_NAME.fullmatch(path.name):
        return Sidecars()
    if not has_mne_bids():
        notes.add(
            f"{path.name} is named as in BIDS, but its events, channels and electrodes are not "
            f"read without mne-bids; {HOW_TO_INSTALL}."
        )
        return Sidecars()
    return Sidecars(
        events=_sidecar(path, "events"),
        channels=_sidecar(path, "channels"),
        electrodes=_sidecar(path, "electrodes"),
    )


def with_sidecars(source: Source, sidecars: Sidecars, notes: Notes) -> Source:
    """Return a source with the types, bad channels and positions that its sidecars give."""
    description = source.description
    bad_columns = set(source.bad_columns)
    if sidecars.channels:
        rows = _rows_by_name(sidecars.channels)
        listed = [rows.get(channel.label.casefold(), {}) for channel in description.channels]
        channels = tuple(map(_typed, description.channels, listed))
        description = replace(description, channels=channels)
        statuses = [row.get("status", "").lower() for row in listed]
        bad_columns |= {column for column, status in enumerate(statuses) if status == "bad"}
        bad_columns -= {column for column, status in enumerate(statuses) if status == "good"}
        notes.add(
            f"{sidecars.channels.name} gives the type and status of {sum(map(bool, listed))} of "
            f"the {len(listed)} channels."
        )
    if sidecars.electrodes:
        description = _with_positions(description, sidecars.electrodes, notes)
    return replace(
        source,
        description=description,
        chunks=lambda: (replace(chunk, description=description) for chunk in source.chunks()),
        bad_columns=tuple(sorted(bad_columns)),
    )


def _sidecar(recording: Path, kind: str) -> Path | None:
    import mne
    import mne_bids

    own = recording.with_name(f"{recording.name.rpartition('_')[0]}_{kind}.tsv")
    if own.is_file():
        return own
    with warnings.catch_warnings(), mne.use_log_level("error"):
        warnings.simplefilter("ignore")
        try:
            place = mne_bids.get_bids_path_from_fname(recording, check=False)
            found = place.find_matching_sidecar(kind, ".tsv", on_error="ignore")
        except (ValueError, KeyError, RuntimeError, OSError):
            found = None  # the file has been taken out of its tree
    if found:
        return Path(found)
    if kind == "electrodes":
        # Positions in several spaces tie for mne-bids, and any of them shows the same cap.
        person = recording.name.partition("_")[0]
        return min(recording.parent.glob(f"{person}_*electrodes.tsv"), default=None)
    return None


def _rows_by_name(table: Path) -> dict[str, dict[str, str]]:
    header, *rows = read_small_table(table) or [[]]
    titles = [title.lower() for title in header]
    if "name" not in titles:
        raise LiveconnError(f"{table.name} has no column called name; mend or remove the file.")
    records = [dict(zip(titles, row, strict=False)) for row in rows]
    return {record.get("name", "").casefold(): record for record in records}


def _typed(channel: Channel, row: dict[str, str]) -> Channel:
    kind = row.get("type", "").upper()
    return channel if is_unknown(kind) else replace(channel, kind=_KINDS.get(kind, kind))


def _with_positions(description: Description, table: Path, notes: Notes) -> Description:
    try:
        cap(str(table))
    except LiveconnError as error:
        notes.add(f"The standard positions are used. {error}")
        return description
    return replace(description, montage=str(table))
