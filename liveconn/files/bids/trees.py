"""This module finds the recordings of a BIDS tree, by participant and task."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from liveconn.core.errors import LiveconnError
from liveconn.core.text import listed
from liveconn.files.bids import require_mne_bids

DESCRIPTION = "dataset_description.json"
PARTICIPANTS = "participants.tsv"

_EXTENSIONS = [".vhdr", ".edf", ".bdf", ".set"]  # those that BIDS allows for EEG


class Visit(NamedTuple):
    """The runs of one task in one session of one participant."""

    folder: Path  # for its results, within the folder of them all
    files: list[Path]


def is_root(path: Path) -> bool:
    """Return whether a path is the top folder of a BIDS tree."""
    return (path / DESCRIPTION).is_file() or any(path.glob("sub-*/"))


def visits_in(root: Path, participants: Sequence[str], tasks: Sequence[str]) -> list[Visit]:
    """Return the visits of the named participants and tasks, or without names of all.

    With several tasks each gets a folder of its own, so that `group` can take that folder.
    """
    require_mne_bids()
    import mne_bids

    places = mne_bids.find_matching_paths(
        root, datatypes="eeg", suffixes="eeg", extensions=_EXTENSIONS, ignore_nosub=True
    )
    if not places:
        raise LiveconnError(f"{root} holds no EEG recording; give the top folder of a BIDS tree.")
    places = _chosen(places, "subject", [name.removeprefix("sub-") for name in participants])
    places = _chosen(places, "task", [name.removeprefix("task-") for name in tasks])
    has_several_tasks = len({place.task for place in places}) > 1
    has_several_sessions = len({place.session for place in places}) > 1
    files_in = defaultdict(list)
    for place in sorted(places, key=_order_of):
        parts = [f"sub-{place.subject}"]
        if has_several_sessions and place.session:
            parts.append(f"ses-{place.session}")
        if place.acquisition:
            parts.append(f"acq-{place.acquisition}")
        parent = Path(f"task-{place.task}") if has_several_tasks else Path()
        files_in[parent / "_".join(parts)].append(Path(place.fpath))
    return [Visit(folder, files) for folder, files in files_in.items()]


def _chosen(places: list[Any], entity: str, wanted: list[str]) -> list[Any]:
    present = sorted({str(getattr(place, entity)) for place in places})
    missing = [name for name in wanted if name not in present]
    if missing:
        what = "participant" if entity == "subject" else entity
        raise LiveconnError(
            f"The tree has no EEG of the {what} {listed(missing)}; choose among {listed(present)}."
        )
    return [place for place in places if not wanted or getattr(place, entity) in wanted]


def _order_of(place: Any) -> tuple[str, str, str, str]:
    run = str(place.run or "").zfill(9)  # so that 2 comes before 10
    return str(place.task), str(place.subject), str(place.session), run
