"""The go/no-go task."""

from collections.abc import Mapping, Sequence
from random import Random
from typing import ClassVar

from pydantic import Field

from stimulus.paradigms.base import Paradigm
from stimulus.paradigms.parameters import Count, Key, Seconds, Word
from stimulus.paradigms.profile import Profile, SimulatedResponse
from stimulus.paradigms.sequences import limited_runs, shares
from stimulus.schedule import ScheduledTrial, Step

_CONDITIONS = ("go", "nogo")


class GoNoGo(Paradigm):
    """The participant presses a key for one letter, and holds back for the other."""

    title = "Go/no-go"
    parameter_titles: ClassVar = {
        "go": "Go trials",
        "nogo": "No-go trials",
        "nogo_letter": "No-go letter",
        "most_running": "Most alike in a row",
    }
    profile = Profile(
        task="gonogo",
        conditions=_CONDITIONS,
        of_interest="nogo",
        has_answers=True,
        coupling_epoch=(-0.2, 2.3),
        simulated=SimulatedResponse(
            reaction_s=0.4,
            effect="target",
            caption="Letters that must not be answered bring a P300.",
        ),
    )

    go: Count = 90
    nogo: Count = 90
    go_letter: Word = "X"
    nogo_letter: Word = "Y"
    key: Key = "space"
    most_running: int = Field(default=3, ge=1)  # trials of one condition in a row
    stimulus_s: Seconds = 0.4
    answer_s: Seconds = 1.5
    trial_s: Seconds = 2.5

    def _default_n_trials(self) -> int:
        return self.go + self.nogo

    def _make_trials(self, n_trials: int, random: Random) -> Sequence[ScheduledTrial]:
        order = limited_runs(
            _CONDITIONS,
            counts=shares(n_trials, (self.go, self.nogo)),
            max_runs=(self.most_running, self.most_running),
            random=random,
        )
        return [self._trial(condition) for condition in order]

    def _trial(self, condition: str) -> ScheduledTrial:
        is_go = condition == "go"
        letter = self.go_letter if is_go else self.nogo_letter
        stimulus = Step(items=self._text(letter), seconds=self.stimulus_s, is_stimulus=True)
        wait_for_answer = self._fixate(max(0, self.answer_s - self.stimulus_s))
        return ScheduledTrial(
            condition=condition,
            steps=(stimulus, wait_for_answer),
            expected="go" if is_go else None,
            answer_s=self.answer_s,
            length_s=self.trial_s,
            details={"letter": letter},
        )

    def _answers(self) -> Mapping[str, str]:
        return {self.key: "go"}

    def _default_instructions(self) -> str:
        return (
            f"Press {self.key.upper()} at once for {self.go_letter}.\n"
            f"Press nothing for {self.nogo_letter}."
        )
