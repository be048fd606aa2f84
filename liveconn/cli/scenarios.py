"""The scenarios of `simulate` and `demo`, and the options that both commands have."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Annotated, Any

import typer

from liveconn.cli.options import one_of
from stimulus.paradigms import load_paradigm, main_paradigms
from stimulus.profiles import profile_of

if TYPE_CHECKING:  # the simulators load SciPy, so they are imported only when they are used
    from liveconn.core.signals import Marker
    from simulators.brain import Brain
    from simulators.scenario import Scenario

# A variant of a paradigm sends the same markers, so it would be simulated just the same.
TASKS = main_paradigms()
SCENARIOS = ("rest", *TASKS, "pac", "sources")
_TASK_BLINKS_A_MINUTE = 3.0  # people blink less while they attend

NChannels = Annotated[
    int, typer.Option(metavar="N", help="Electrodes on the simulated cap, 19 to 300.")
]
Rate = Annotated[
    float, typer.Option(metavar="HZ", min=125, max=5000, help="The simulated sampling rate.")
]
EffectTexts = Annotated[
    list[str] | None,
    typer.Option(
        "--effect",
        metavar="NAME=SIZE",
        help="An effect's size, or all: demo (the default), life or none.",
    ),
]


@dataclass(frozen=True, kw_only=True)
class Simulation:
    """The choices from which a scenario is made."""

    seed: int
    n_channels: int
    rate: float  # Hz
    effects: Sequence[str] = ()  # as they are typed after --effect
    n_trials: int | None = None  # None for the paradigm's own number
    changes: Mapping[str, Any] = field(default_factory=dict)  # of the paradigm's parameters
    cap: tuple[str, ...] = ()  # if given, these electrodes are used in place of `n_channels`

    def scenario(self, name: str) -> "Scenario":
        """Return the scenario that has one of the names in `SCENARIOS`."""
        one_of(name, SCENARIOS, "scenario")
        from simulators.brain import RESTING_BLINKS_A_MINUTE
        from simulators.deep_sources import DeepSources
        from simulators.effects import Effects
        from simulators.nested import NestedRhythms
        from simulators.rest import Rest
        from simulators.tasks import TaskScenario

        effects = Effects.parse(self.effects)
        has_stimuli = name in TASKS and not profile_of(name).has_states
        blinks_a_minute = _TASK_BLINKS_A_MINUTE if has_stimuli else RESTING_BLINKS_A_MINUTE
        brain = self._brain(name, blinks_a_minute)
        if name == "rest":
            return Rest(brain, effects)
        if name == "pac":
            return NestedRhythms(brain, effects)
        task, kind = ("gonogo", DeepSources) if name == "sources" else (name, TaskScenario)
        paradigm = load_paradigm(task, file=None, overrides=self.changes)
        return kind(brain, effects, paradigm, seed=self.seed, n_trials=self.n_trials)

    def listening(self, heard: Callable[[], list["Marker"]], task: str = "") -> "Scenario":
        """Return a scenario that responds to the new markers that `heard` returns."""
        from simulators.brain import RESTING_BLINKS_A_MINUTE
        from simulators.effects import Effects
        from simulators.tasks import ListeningScenario

        brain = self._brain(task, RESTING_BLINKS_A_MINUTE)
        return ListeningScenario(brain, Effects.parse(self.effects), heard=heard, task=task)

    def _brain(self, scenario: str, blinks_a_minute: float) -> "Brain":
        from simulators.brain import Brain
        from simulators.head import cap_of
        from simulators.lifelike import LifelikeBrain

        channels = self.cap if self.cap else cap_of(self.n_channels)
        is_lifelike = scenario == "rest" or profile_of(scenario).has_states
        kind = LifelikeBrain if is_lifelike else Brain
        return kind(channels, sfreq=self.rate, seed=self.seed, blinks_a_minute=blinks_a_minute)
