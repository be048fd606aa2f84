"""The command `liveconn replay`."""

from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from liveconn.cli.console import interruptible, say, warn
from liveconn.cli.options import (
    Duration,
    Headless,
    Local,
    Out,
    Screenshot,
    positive,
    start_lsl,
)
from liveconn.core.errors import LiveconnError
from liveconn.dashboard.display import has_display
from liveconn.engine.settings import Settings


def replay(
    settings: Settings,
    file: Annotated[Path, typer.Argument(help="A recording.")],
    name: Annotated[
        str | None, typer.Option(help="The stream's name; the file's by default.")
    ] = None,
    speed: Annotated[
        float, typer.Option(metavar="X", callback=positive, help="Times real time.")
    ] = 1.0,
    loop: Annotated[bool, typer.Option("--loop", help="Start again at the end.")] = False,
    wait: Annotated[
        float, typer.Option(metavar="S", min=0, help="How long to wait for a listener.")
    ] = 30.0,
    monitor: Annotated[
        bool, typer.Option("--monitor", help="Watch it too, with the options below.")
    ] = False,
    headless: Headless = False,
    duration: Duration = None,
    out: Out = None,
    screenshot: Screenshot = None,
    local: Local = False,
) -> None:
    """Send a recording as an EEG stream and a marker stream."""
    if not monitor and (out or screenshot):
        raise LiveconnError("--out and --screenshot belong to the monitor; add --monitor.")
    start_lsl(local)
    from liveconn.core.notes import Notes
    from liveconn.engine.replay import Replay, sender_of, settings_for_replay
    from liveconn.files.rerun import Rerun
    from liveconn.streams.playback import Player

    notes = Notes()
    rerun = Rerun(file, name or file.stem, settings.source_options, notes)
    if monitor:
        settings = settings_for_replay(settings, rerun, notes)
    early_notes = notes.all
    for note in early_notes:
        warn(note)
    sender = sender_of(rerun)
    player = Player(sender)
    eeg = sender.headers[0].name
    markers = sender.headers[1].name
    if monitor:
        from liveconn.cli.watching import Watch, playing

        watch = Watch(
            settings=settings,
            headless=headless,
            duration=duration,
            out=out,
            screenshot=screenshot,
            source_notes=notes,
        )
        if headless or not has_display():
            with playing(player, rerun.chunks(loop), speed) as ended:
                watch.source_ended = ended
                watch.run()
        else:
            with closing(player):
                watch.replay = Replay(rerun, player, speed=speed, loop=loop)
                watch.run()
        return
    with interruptible(player.stopping):
        say(
            f"Sending {file.name} as {eeg} and {markers}, once someone listens or in {wait:g} s. "
            "Ctrl-C ends it."
        )
        player.wait_for_listener(wait)
        player.play(rerun.chunks(loop), speed, duration)
        for note in notes.all[len(early_notes) :]:
            warn(note)
        say(f"Sent {player.n_sent:,} samples.")
