"""The command `liveconn info`."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from liveconn.cli.console import say, show_table, warn
from liveconn.core.text import listed
from liveconn.engine.settings import Settings


def info(
    settings: Settings,
    file: Annotated[Path, typer.Argument(help="A recording.")],
    as_json: Annotated[
        bool, typer.Option("--json", help="Print it for a program to read.")
    ] = False,
) -> None:
    """Say what a recording holds, as liveconn reads it."""
    from liveconn.engine.survey import survey

    facts = survey(file, settings.source_options)
    if as_json:
        print(json.dumps(facts, indent=1))
        return
    say(str(file), "bold")
    show_table(("", ""), [(title, text or "none") for title, text in _lines(facts).items()])
    if facts["streams"]:
        columns = ("Stream", "Name", "Type", "Channels", "Hz", "Samples")
        show_table(columns, [list(stream.values()) for stream in facts["streams"]])
    for note in facts["notes"]:
        warn(note)


def _lines(facts: dict[str, Any]) -> dict[str, str]:
    gaps = [f"{gap['duration_s']:g} s at {gap['start_s']:g} s" for gap in facts["gaps"]]
    markers = [f"{label} × {count}" for label, count in facts["markers"].items()]
    return {
        "Rate": f"{facts['sfreq']:g} Hz",
        "Length": f"{facts['n_samples']:,} samples, {facts['duration_s']:g} s",
        "Gaps": listed(gaps),
        f"EEG ({len(facts['channels'])})": " ".join(facts["channels"]),
        "Marked bad": " ".join(facts["bad"]),
        "EOG": " ".join(facts["eog"]),
        "Triggers": " ".join(facts["triggers"]),
        "Set aside": listed(facts["set_aside"], 20),
        f"Markers ({facts['n_markers']})": listed(markers, 20),
    }
