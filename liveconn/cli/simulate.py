from contextlib import ExitStack, closing
from typing import Annotated

import typer

from liveconn.cli.console import interruptible, say
from liveconn.cli.options import Changes, Duration, Local, Seed, Trials, one_of, parse_changes, start_lsl
from liveconn.cli.scenarios import SCENARIOS, EffectTexts, NChannels, Rate, Simulation

_LISTENER = "participant"
_HELP = f"{', '.join(SCENARIOS)}, or {_LISTENER}, who answers the markers of another program."


def simulate(
    scenario: Annotated[str, typer.Argument(metavar="SCENARIO", help=_HELP)],
    seed: Seed = 0,
    duration: Duration = None,
    trials: Trials = None,
    changes: Changes = None,
    effects: EffectTexts = None,
    markers: Annotated[
        str | None, typer.Option(metavar="NAME", help="The participant's stream; all by default.")
    ] = None,
    name: Annotated[str, typer.Option(help="The stream's name.")] = "liveconn-simulator",
    n_channels: NChannels = 19,
    rate: Rate = 250.0,
    wait: Annotated[float, typer.Option(metavar="S", min=0, help="How long to wait for a listener.")] = 10.0,
    local: Local = False,
) -> None:
    """Be a simulated amplifier."""
    one_of(scenario, (*SCENARIOS, _LISTENER), "scenario")
    simulation = Simulation(seed, n_channels, rate, effects or (), trials, parse_changes(changes))
    start_lsl(local)
    from liveconn.core.packets import PlainSender
    from liveconn.streams.marker_inbox import MarkerInbox
    from liveconn.streams.playback import Player

    with ExitStack() as stack:
        if scenario == _LISTENER:
            inbox = MarkerInbox(lambda header: header.answers_to(markers) if markers else name not in header.name)
            stack.enter_context(closing(inbox))
            story = simulation.listening(lambda: player.since_start(inbox.take()))
        else:
            story = simulation.scenario(scenario)
        player = Player(PlainSender(story.brain.description(name)))
        with interruptible(player.stopping):
            say(f"Simulating {scenario} as {name}, once someone listens or in {wait:g} s. Ctrl-C ends it.")
            player.wait_for_listener(wait)
            player.play(story.chunks(name, duration))
            say(f"Sent {player.n_sent:,} samples.")
