"""`liveconn simulate`: a simulated amplifier, which sends over LSL or writes a file."""

from contextlib import ExitStack, closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from liveconn.cli.console import interruptible, progress_bar, say
from liveconn.cli.options import (
    Changes,
    Duration,
    Local,
    Seed,
    Trials,
    one_of,
    parse_changes,
    start_lsl,
)
from liveconn.cli.scenarios import SCENARIOS, TASKS, EffectTexts, NChannels, Rate, Simulation
from liveconn.core.errors import LiveconnError

if TYPE_CHECKING:
    from liveconn.core.stream_header import StreamHeader
    from simulators.amplifiers import Amplifier
    from simulators.scenario import Scenario

_DEFAULT_FILE_SECONDS = 60.0  # of a scenario that has no end
_FILE_STEP_SECONDS = 0.5
_LISTENER = "participant"

_ScenarioName = Annotated[
    str,
    typer.Argument(
        metavar="SCENARIO",
        help=f"{', '.join(SCENARIOS)}, or {_LISTENER}, who answers the markers of another program.",
    ),
]
_OutFile = Annotated[
    Path | None, typer.Option(metavar="FILE.xdf", help="Write a file, at full speed.")
]
_AmplifierName = Annotated[
    str, typer.Option(metavar="NAME", help="Send as this amplifier does, such as biosemi or muse.")
]
_MarkerStream = Annotated[
    str | None, typer.Option(metavar="NAME", help="The participant's stream; all by default.")
]
_StreamName = Annotated[str, typer.Option(help="The stream's name.")]
_Wait = Annotated[float, typer.Option(metavar="S", min=0, help="How long to wait for a listener.")]


def simulate(
    scenario: _ScenarioName,
    seed: Seed = 0,
    duration: Duration = None,
    out: _OutFile = None,
    amplifier: _AmplifierName = "plain",
    trials: Trials = None,
    changes: Changes = None,
    effects: EffectTexts = None,
    markers: _MarkerStream = None,
    name: _StreamName = "liveconn-simulator",
    n_channels: NChannels = 19,
    rate: Rate = 250.0,
    wait: _Wait = 10.0,
    local: Local = False,
) -> None:
    """Be a simulated amplifier."""
    from simulators.amplifiers import AMPLIFIERS

    one_of(scenario, (*SCENARIOS, _LISTENER), "scenario")
    one_of(amplifier, tuple(AMPLIFIERS), "amplifier")
    device = AMPLIFIERS[amplifier]
    simulation = Simulation(
        seed=seed,
        n_channels=n_channels,
        rate=rate if device.sfreq is None else device.sfreq,
        effects=effects or (),
        n_trials=trials,
        changes=parse_changes(changes),
        cap=device.electrodes(),
    )
    if out:
        if not duration and scenario not in (*TASKS, "sources"):
            duration = _DEFAULT_FILE_SECONDS
        _write(simulation.scenario(scenario), device, name=name, out=out, duration=duration)
        return
    start_lsl(local)
    _send(
        simulation,
        device,
        scenario_name=scenario,
        name=name,
        markers=markers,
        wait=wait,
        duration=duration,
    )


def _send(
    simulation: Simulation,
    amplifier: "Amplifier",
    *,
    scenario_name: str,
    name: str,
    markers: str | None,
    wait: float,
    duration: float | None,
) -> None:
    """Send a scenario over LSL in real time, until it ends or is interrupted."""
    from liveconn.streams.marker_inbox import MarkerInbox
    from liveconn.streams.playback import Player

    def is_listened_to(header: "StreamHeader") -> bool:
        if markers:
            return header.answers_to(markers)
        return name not in header.name  # every marker stream but the simulator's own

    with ExitStack() as stack:
        if scenario_name == _LISTENER:
            inbox = stack.enter_context(closing(MarkerInbox(is_listened_to)))
            # The player is made below, before the scenario first asks for markers.
            scenario = simulation.listening(lambda: player.since_start(inbox.take()))
        else:
            scenario = simulation.scenario(scenario_name)
        player = Player(amplifier.sender(scenario.brain.description(name)))
        with interruptible(player.stopping):
            say(
                f"Simulating {scenario_name} as {name}, once someone listens or in {wait:g} s. "
                "Ctrl-C ends it."
            )
            player.wait_for_listener(wait)
            player.play(scenario.chunks(name, duration))
            say(f"Sent {player.n_sent:,} samples.")


def _write(
    scenario: "Scenario", amplifier: "Amplifier", *, name: str, out: Path, duration: float | None
) -> None:
    """Write a scenario to an XDF file at full speed. Without a duration it runs to its end."""
    from liveconn.core.folders import claim_folder
    from liveconn.files.xdf_writer import XdfEncoder

    if out.suffix.lower() != ".xdf":
        raise LiveconnError(f"{out} is no name for an XDF file; end it in .xdf.")
    claim_folder(out.parent, [out.name])
    brain = scenario.brain
    sender = amplifier.sender(brain.description(name))
    encoder = XdfEncoder()
    with out.open("xb") as file, progress_bar("Simulating") as progress:
        for chunk in scenario.chunks(name, duration, step=_FILE_STEP_SECONDS):
            for packet in sender.packets(chunk):
                file.write(encoder.encode(packet))
            # A task's length is not known beforehand, so its end is guessed to lie a little ahead.
            expected_end = duration if duration else brain.time + _DEFAULT_FILE_SECONDS
            progress(brain.time / expected_end)
        file.write(encoder.footers())
    say(f"Wrote {brain.n_samples:,} samples to {out}")
