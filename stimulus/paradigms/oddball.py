"""Rare targets among standards, counted in silence (Güntekin and Başar 2010).

Plain tones are the control.
"""

from abc import abstractmethod
from collections.abc import Sequence
from random import Random
from typing import ClassVar, Literal, Self

from pydantic import model_validator

from liveconn.core.errors import LiveconnError
from stimulus.paradigms.base import Paradigm
from stimulus.paradigms.parameters import Colour, Count, Pause, Pitch, Seconds, Size, Span
from stimulus.paradigms.profile import P300, PlannedTest, Profile, SimulatedResponse
from stimulus.paradigms.sequences import limited_runs, shares
from stimulus.schedule import CountQuestion, Item, ScheduledTrial, Step, Tone

Figure = Literal["circle", "square", "triangle", "star"]

_CONDITIONS = ("standard", "target")
_DEMO_PARAMETERS = {"stimulus_s": 0.2, "apart_s": (1.1, 1.4)}
_INDUCED_DELTA = "Delta coherence without the ERP"
_ODDBALL = Profile(
    task="oddball",
    conditions=_CONDITIONS,
    of_interest="target",
    has_answers=False,
    reported_families=("erp", "across"),
    planned_tests=(
        P300,
        PlannedTest(family="across", measure="delta_z", site="left", title="Delta coherence"),
        PlannedTest(family="across", measure="delta_z", site="right", title="Delta coherence"),
        PlannedTest(family="across", measure="delta_induced_z", site="left", title=_INDUCED_DELTA),
        PlannedTest(family="across", measure="delta_induced_z", site="right", title=_INDUCED_DELTA),
        PlannedTest(family="across", measure="theta_z", site="left", title="Theta coherence"),
        PlannedTest(family="across", measure="theta_z", site="right", title="Theta coherence"),
    ),
    simulated=SimulatedResponse(
        is_heard=True,
        effect="target",
        caption="Targets bring a P300 and delta and theta coupling.",
        band="delta",
        demo_parameters=_DEMO_PARAMETERS,
    ),
)


class _Series(Paradigm):
    """Stimuli that come at random intervals, and are not answered."""

    parameter_titles: ClassVar = {"apart_s": "From onset to onset"}

    stimulus_s: Seconds = 1.0
    apart_s: Span = (3.0, 7.0)  # from onset to onset

    @model_validator(mode="after")
    def _check_spacing(self) -> Self:
        if min(self.apart_s) < self.stimulus_s:
            raise LiveconnError(
                "The stimuli would overlap; make apart_s at least as long as stimulus_s."
            )
        return self

    def _trial(self, condition: str, stimulus: Step, random: Random) -> ScheduledTrial:
        details = {}
        if stimulus.tone:
            details["frequency_hz"] = stimulus.tone.frequency
        return ScheduledTrial(
            condition=condition,
            steps=(stimulus, self._fixate(0)),  # the cross stays for the rest of the trial
            length_s=random.uniform(*self.apart_s),
            details=details,
        )


class _ToneSeries(_Series):
    """A series whose stimuli are tones."""

    parameter_titles: ClassVar = {
        "standard_hz": "Standard tone",
        "rise_s": "Fade in",
        "fall_s": "Fade out",
    }

    standard_hz: Pitch = 1500.0
    rise_s: Pause = 0.016
    fall_s: Pause = 0.05
    volume: Size = 0.3  # of full scale

    def _sound(self, frequency: float) -> Step:
        if self.rise_s + self.fall_s > self.stimulus_s:
            raise LiveconnError("The ramps are longer than the tone; shorten rise_s and fall_s.")
        tone = Tone(
            frequency=frequency,
            seconds=self.stimulus_s,
            rise_s=self.rise_s,
            fall_s=self.fall_s,
            volume=self.volume,
        )
        return Step(items=self.fixation, seconds=self.stimulus_s, is_stimulus=True, tone=tone)


class _CountedSeries(_Series):
    """A series of standards and targets, after which the participant says how many targets came."""

    parameter_titles: ClassVar = {
        "most_targets_running": "Most targets in a row",
        "question_text": "Closing question",
    }
    profile = _ODDBALL

    targets: Count = 40
    standards: Count = 80
    most_targets_running: Count = 0  # 0 for no limit
    question_text: str = "How many did you count? Type the number, then Enter."

    @abstractmethod
    def _stimulus(self, is_target: bool) -> Step:
        """Return the step that presents a target or a standard."""

    def _default_n_trials(self) -> int:
        return self.targets + self.standards

    def _make_trials(self, n_trials: int, random: Random) -> Sequence[ScheduledTrial]:
        max_target_run = self.most_targets_running if self.most_targets_running else n_trials
        order = limited_runs(
            _CONDITIONS,
            counts=shares(n_trials, (self.standards, self.targets)),
            max_runs=(n_trials, max_target_run),
            random=random,
        )
        trials = []
        for condition in order:
            stimulus = self._stimulus(is_target=condition == "target")
            trials.append(self._trial(condition, stimulus, random))
        return trials

    def _closing_question(self, trials: Sequence[ScheduledTrial]) -> CountQuestion:
        n_targets = sum(trial.condition == "target" for trial in trials)
        return CountQuestion(self.question_text, n_targets)


class Oddball(_CountedSeries, _ToneSeries):
    """The participant counts the tones of the rarer pitch."""

    title = "Oddball, tones"
    parameter_titles: ClassVar = {"target_hz": "Target tone"}

    target_hz: Pitch = 1600.0

    def _stimulus(self, is_target: bool) -> Step:
        return self._sound(self.target_hz if is_target else self.standard_hz)

    def _default_instructions(self) -> str:
        pitch = "higher" if self.target_hz > self.standard_hz else "lower"
        return (
            "Look at the cross and listen.\n"
            f"Count the {pitch} tones in silence; you will be asked how many."
        )


class VisualOddball(_CountedSeries):
    """The participant counts the rarer of two shapes."""

    title = "Oddball, shapes"

    size: Size = 0.25
    target_shape: Figure = "circle"
    target_colour: Colour = "#ffffff"
    standard_shape: Figure = "square"
    standard_colour: Colour = "#ffffff"

    def _stimulus(self, is_target: bool) -> Step:
        if is_target:
            shape = Item(form=self.target_shape, colour=self.target_colour, size=self.size)
        else:
            shape = Item(form=self.standard_shape, colour=self.standard_colour, size=self.size)
        return Step(items=(shape,), seconds=self.stimulus_s, is_stimulus=True)

    def _default_instructions(self) -> str:
        return (
            "Look at the cross.\n"
            f"Count each {self.target_shape} in silence; you will be asked how many."
        )


class Tones(_ToneSeries):
    """The participant only listens to the oddball's standard tone."""

    title = "Plain tones"
    profile = Profile(
        task="tones",
        conditions=("tone",),
        has_answers=False,
        simulated=SimulatedResponse(
            is_heard=True,
            caption="Each tone brings the same auditory waves.",
            demo_parameters=_DEMO_PARAMETERS,
        ),
    )

    trials: Count = 60

    def _default_n_trials(self) -> int:
        return self.trials

    def _make_trials(self, n_trials: int, random: Random) -> Sequence[ScheduledTrial]:
        stimulus = self._sound(self.standard_hz)
        return [self._trial("tone", stimulus, random) for _ in range(n_trials)]

    def _default_instructions(self) -> str:
        return "Look at the cross and listen. There is nothing else to do."
