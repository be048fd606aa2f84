"""The command `liveconn export`."""

from pathlib import Path
from typing import Annotated

import typer

from liveconn.cli.console import say, warn
from liveconn.engine.settings import Settings


def export(
    settings: Settings,
    runs: Annotated[
        list[Path],
        typer.Argument(metavar="RUN...", help="Folders of live runs, a folder of them, or files."),
    ],
    bids: Annotated[Path, typer.Option(metavar="DIR", help="The BIDS tree, new or existing.")],
    participant: Annotated[str, typer.Option(metavar="ID", help="Letters and digits, as in 01.")],
    task: Annotated[
        str | None, typer.Option(metavar="NAME", help="By default the markers tell.")
    ] = None,
    session: Annotated[
        str | None, typer.Option(metavar="NAME", help="For a person who came several times.")
    ] = None,
    run: Annotated[int, typer.Option(metavar="N", min=1, help="The first run's number.")] = 1,
) -> None:
    """Write recordings as BIDS, with their markers, bad channels and positions."""
    from liveconn.core.notes import Notes
    from liveconn.files.bids import require_mne_bids

    require_mne_bids()
    from liveconn.files.bids.export import Destination, add_to_tree, checked_label
    from liveconn.report.export import raws_to_export, recordings_in

    destination = Destination(
        root=bids,
        participant=checked_label(participant, option="--participant", prefix="sub"),
        session=checked_label(session, option="--session", prefix="ses") if session else None,
        first_run=run,
    )
    task = checked_label(task, option="--task", prefix="task") if task else None
    notes = Notes()
    headers = add_to_tree(raws_to_export(recordings_in(runs), settings, task, notes), destination)
    for note in notes.all:
        warn(note)
    for header in headers:
        say(f"Written: {header}")
