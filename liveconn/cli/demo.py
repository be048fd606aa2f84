import os
from typing import TYPE_CHECKING

from liveconn.cli.options import Duration, Headless, Local, Out, Screenshot, Seed, start_lsl, with_settings
from liveconn.cli.simulate import NChannels, Rate, ScenarioName, build_scenario

if TYPE_CHECKING:
    from liveconn.engine.settings import Settings


@with_settings()
def demo(
    settings: "Settings",
    scenario: ScenarioName = "rest",
    seed: Seed = 0,
    n_channels: NChannels = 19,
    rate: Rate = 250.0,
    headless: Headless = False,
    duration: Duration = None,
    out: Out = None,
    screenshot: Screenshot = None,
    local: Local = True,
) -> None:
    """Watch a simulated brain. Its streams are looked for on this computer only."""
    story = build_scenario(scenario, seed, n_channels, rate)
    start_lsl(local=True)
    from liveconn.cli.watching import Watch, playing
    from liveconn.core.packets import PlainSender
    from liveconn.streams.playback import Player

    name = f"liveconn-demo-{os.getpid()}"
    sender = PlainSender(story.brain.description(name))
    settings = settings.changed(stream=name, markers=[sender.headers[1].name])
    with playing(Player(sender), story.chunks(name)) as ended:
        Watch(settings, headless, duration, out, screenshot, narrator=story.caption, source_ended=ended).run()
