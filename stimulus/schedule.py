"""What a paradigm asks the presenter to do: a schedule has trials, and a trial has steps."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

# "text" is a stimulus in bold, "page" is running text, and "left" and "right" are arrows.
Form: TypeAlias = Literal[
    "text", "page", "cross", "star", "circle", "triangle", "square", "left", "right", "line"
]


@dataclass(frozen=True, kw_only=True)
class Item:
    """A shape or a text on the screen.

    `size`, `x` and `y` are in screen heights. Shapes are placed from the middle of the screen, to
    the right and up. Text is always centred.
    """

    form: Form
    colour: str
    size: float
    text: str = ""
    x: float = 0.0
    y: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Tone:
    """A sine tone that fades in and out."""

    frequency: float  # Hz
    seconds: float  # including both ramps
    rise_s: float
    fall_s: float
    volume: float  # the amplitude, as a share of the sound card's full scale


@dataclass(frozen=True, kw_only=True)
class Step:
    """A part of a trial during which the screen shows the same items."""

    items: tuple[Item, ...]
    seconds: float  # may be infinite if the step ends on an answer
    cue: str = ""  # if given, the marker `<task>/cue/<cue>` is sent at the step's onset
    is_stimulus: bool = False  # true of one step in a trial, whose onset is the trial's marker
    ends_on_answer: bool = False
    tone: Tone | None = None
    flicker_hz: float | None = None


@dataclass(frozen=True, kw_only=True)
class ScheduledTrial:
    """One trial as it is to be presented."""

    condition: str
    steps: tuple[Step, ...]
    expected: str | None = None  # the right answer; None where it is right to give none
    answer_s: float = 0.0  # how long after the stimulus an answer counts; 0 if none is asked for
    length_s: float = 0.0  # the last step is drawn out until the trial is this long
    details: Mapping[str, object] = field(default_factory=dict)  # further columns of trials.csv

    def expected_seconds(self, reaction_s: float) -> float:
        """Return how long the trial lasts if it is answered after this time."""
        seconds = 0.0
        for step in self.steps:
            seconds += min(step.seconds, reaction_s) if step.ends_on_answer else step.seconds
        return max(seconds, self.length_s)


class CountQuestion(NamedTuple):
    """A question after the last trial, which is answered with a number."""

    text: str
    true_count: int
    counted: str = "target"  # the condition of the trials that are counted


@dataclass(frozen=True, kw_only=True)
class Schedule:
    """A whole run of a paradigm, with every random choice already made."""

    task: str  # the first tag of its markers
    instructions: str
    trials: tuple[ScheduledTrial, ...]
    practice: tuple[ScheduledTrial, ...]
    answers: Mapping[str, str]  # for each key or mouse button, the answer that it gives
    is_spoken: bool = False
    question: CountQuestion | None = None

    @property
    def tones(self) -> set[Tone]:
        """Every tone that will be played."""
        return {step.tone for step in self._steps() if step.tone}

    @property
    def flickers(self) -> set[float]:
        """Every flicker rate that will be shown, in Hz."""
        return {step.flicker_hz for step in self._steps() if step.flicker_hz}

    def _steps(self) -> Iterator[Step]:
        for trial in self.practice + self.trials:
            yield from trial.steps
