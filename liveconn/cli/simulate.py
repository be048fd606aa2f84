from typing import TYPE_CHECKING, Annotated

import typer

from liveconn.cli.console import interruptible, say
from liveconn.cli.options import Duration, Local, Seed, one_of, start_lsl

if TYPE_CHECKING:
    from simulators.scenario import Scenario

SCENARIOS = ("rest",)
ScenarioName = Annotated[str, typer.Argument(metavar="SCENARIO", help=", ".join(SCENARIOS))]
NChannels = Annotated[int, typer.Option(metavar="N", help="Electrodes on the simulated cap, 19 to 300.")]
Rate = Annotated[float, typer.Option(metavar="HZ", min=125, max=5000, help="The simulated sampling rate.")]


def build_scenario(name: str, seed: int, n_channels: int, rate: float) -> "Scenario":
    one_of(name, SCENARIOS, "scenario")
    from simulators.brain import Brain
    from simulators.head import cap_of
    from simulators.rest import Rest

    return Rest(Brain(cap_of(n_channels), rate, seed))


def simulate(
    scenario: ScenarioName,
    seed: Seed = 0,
    duration: Duration = None,
    name: Annotated[str, typer.Option(help="The stream's name.")] = "liveconn-simulator",
    n_channels: NChannels = 19,
    rate: Rate = 250.0,
    wait: Annotated[float, typer.Option(metavar="S", min=0, help="How long to wait for a listener.")] = 10.0,
    local: Local = False,
) -> None:
    """Be a simulated amplifier."""
    story = build_scenario(scenario, seed, n_channels, rate)
    start_lsl(local)
    from liveconn.core.packets import PlainSender
    from liveconn.streams.playback import Player

    player = Player(PlainSender(story.brain.description(name)))
    with interruptible(player.stopping):
        say(f"Simulating {scenario} as {name}, once someone listens or in {wait:g} s. Ctrl-C ends it.")
        player.wait_for_listener(wait)
        player.play(story.chunks(name, duration))
        say(f"Sent {player.n_sent:,} samples.")
