"""What the analyses and the simulator need to know about a task.

Each paradigm declares a `Profile` in its own file, and `stimulus.profiles` collects them.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

# The kinds of event-related result. "across" is coherence across trials, and "evoked" and "total"
# are wavelet amplitudes.
Family: TypeAlias = Literal["erp", "coherence", "across", "evoked", "total"]


@dataclass(frozen=True, kw_only=True)
class Focus:
    """Where a task's published effect lies within one family of results.

    Views start there, and a run's summary tests there and nowhere else.
    """

    sites: tuple[str, ...]  # channels or pairs; the first that the cap has is used
    band: str  # empty in a family that has no bands
    measure: str
    at: float  # seconds after the stimulus, or Hz for coherence across trials


@dataclass(frozen=True, kw_only=True)
class PlannedTest:
    """A comparison of conditions that the publications predict, and a group report makes first."""

    family: str  # a `Family`, or "behaviour"
    measure: str
    site: str  # a region, a hemisphere, or "all"
    title: str


REACTION_TIME = PlannedTest(family="behaviour", measure="rt", site="all", title="Reaction time")
P300 = PlannedTest(family="erp", measure="P300_mean", site="parietal", title="P300")

# Nearly every task brings a P300, so a task that names no focus of its own starts there.
P300_FOCUS: Mapping[str, Focus] = {
    "erp": Focus(sites=("Pz", "Cz", "TP10"), band="", measure="P300_mean", at=0.35),
    "coherence": Focus(sites=("F3-P3",), band="theta", measure="theta_late", at=0.7),
    "across": Focus(sites=("F3-P3",), band="", measure="delta_z", at=2.5),
    "evoked": Focus(sites=("Pz",), band="delta", measure="delta_250_600", at=0.36),
    "total": Focus(sites=("Pz",), band="delta", measure="delta_250_600", at=0.36),
}


@dataclass(frozen=True, kw_only=True)
class SimulatedResponse:
    """How the simulator's virtual participant responds to a task.

    Attributes
    ----------
    reaction_s
        The mean reaction time in the easy conditions. The condition of interest is slower.
    is_heard
        Whether a stimulus evokes auditory waves, and not visual ones.
    effect
        What sets the condition of interest apart in the EEG. "target" is a P300 with delta and
        theta coupling, and "conflict" is the pattern of incongruent words in the Stroop task.
        "closed_eyes" closes the eyes during the state of interest.
    caption
        The sentence that tells a demo's viewer what to watch for.
    band
        The band in which to watch for it. Empty if there is none.
    demo_parameters
        The paradigm's parameters that a demo changes, so that its effects show sooner.
    """

    reaction_s: float = 0.5
    is_heard: bool = False
    effect: Literal["none", "target", "conflict", "closed_eyes"] = "none"
    caption: str = "The EEG answers the markers."
    band: str = ""
    demo_parameters: Mapping[str, object] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Profile:
    """The facts about a task that do not depend on how it is presented.

    Attributes
    ----------
    task
        The first tag of the task's markers, such as "stroop" in "stroop/congruent".
    conditions
        The conditions that the paradigm presents with its default parameters.
    of_interest
        The demanding or rare condition, from which its control is subtracted. Empty if none is.
    has_answers
        Whether a response marker follows each stimulus, so that a trial must wait for it.
    is_rhythmic
        Whether the stimuli are trains at a fixed rate, and not single events.
    has_states
        Whether the conditions are states, each of which lasts until the next, and not trials.
    focus
        For each family of results, where to look first.
    reported_families
        The families in which a run's summary compares the conditions, at the focus.
    planned_tests
        The tests that a group report makes first, and corrects together.
    coupling_epoch
        The seconds around the start of a trial in which phase-amplitude coupling is measured, if
        a publication gives them. A trial with a cue starts at the cue.
    simulated
        How the simulator's virtual participant responds.
    """

    task: str
    conditions: tuple[str, ...]
    of_interest: str = ""
    has_answers: bool
    is_rhythmic: bool = False
    has_states: bool = False
    focus: Mapping[str, Focus] = field(default_factory=lambda: P300_FOCUS)
    reported_families: tuple[Family, ...] = ()
    planned_tests: tuple[PlannedTest, ...] = (REACTION_TIME, P300)
    coupling_epoch: tuple[float, float] | None = None
    simulated: SimulatedResponse = SimulatedResponse()

    @property
    def has_trials(self) -> bool:
        """Whether the stimuli are single events, and neither trains nor the starts of states."""
        return not self.is_rhythmic and not self.has_states
