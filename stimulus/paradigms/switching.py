"""Cued switching between two tasks."""

from collections.abc import Mapping, Sequence
from random import Random
from typing import Annotated, ClassVar, Self

from pydantic import Field, model_validator

from liveconn.core.errors import LiveconnError
from stimulus.paradigms.base import Paradigm
from stimulus.paradigms.parameters import Count, Key, Seconds, Word, key_map
from stimulus.paradigms.profile import Profile, SimulatedResponse
from stimulus.paradigms.sequences import limited_runs, shares, shuffled
from stimulus.schedule import Form, Item, ScheduledTrial, Step

Share = Annotated[float, Field(ge=0, le=1)]

_CUE_FORMS: dict[str, Form] = {"case": "circle", "kind": "triangle"}
_OTHER_RULE = {"case": "kind", "kind": "case"}


class Switching(Paradigm):
    """A cue tells the participant to judge a letter's case, or its kind: vowel or consonant."""

    title = "Task switching"
    parameter_titles: ClassVar = {
        "switch_share": "Share of switches",
        "most_repeats": "Most repeats in a row",
        "keys": "Keys: upper or vowel, other",
        "short_cue_s": "Length of a short cue",
        "short_cue_share": "Share of short cues",
    }
    profile = Profile(
        task="switching",
        conditions=("first", "repeat", "switch"),
        of_interest="switch",
        has_answers=True,
        coupling_epoch=(-0.2, 3.4),
        simulated=SimulatedResponse(
            reaction_s=0.7, caption="A switch of task slows the answer, and leaves the EEG alone."
        ),
    )

    trials: Count = 208
    switch_share: Share = 0.5
    most_repeats: int = Field(default=4, ge=1)  # in a row
    vowels: Word = "AEIU"
    consonants: Word = "GBTD"
    keys: tuple[Key, Key] = ("f", "j")  # upper case or vowel, and lower case or consonant
    cue_s: Seconds = 1.2
    short_cue_s: Seconds = 0.2
    short_cue_share: Share = 0.2
    answer_s: Seconds = 2.0
    trial_s: Seconds = 3.6

    @model_validator(mode="after")
    def _check_letters(self) -> Self:
        if set(self.vowels.upper()) & set(self.consonants.upper()):
            raise LiveconnError("A letter is both a vowel and a consonant; give each letter once.")
        return self

    def _default_n_trials(self) -> int:
        return self.trials

    def _make_trials(self, n_trials: int, random: Random) -> Sequence[ScheduledTrial]:
        if n_trials == 0:
            return []
        conditions = self._conditions(n_trials, random)
        cue_lengths = self._cue_lengths(n_trials, random)
        rule = "case" if random.random() < 0.5 else "kind"
        letter = ""
        trials = []
        for condition, cue_s in zip(conditions, cue_lengths, strict=True):
            if condition == "switch":
                rule = _OTHER_RULE[rule]
            unlike_last = [other for other in self.vowels + self.consonants if other != letter]
            letter = random.choice(unlike_last)
            is_upper = random.random() < 0.5
            trials.append(
                self._trial(condition, rule=rule, cue_s=cue_s, letter=letter, is_upper=is_upper)
            )
        return trials

    def _conditions(self, n_trials: int, random: Random) -> list[str]:
        # The first trial is neither a switch nor a repeat, and takes the place of a repeat.
        _, n_switches = shares(n_trials, (1 - self.switch_share, self.switch_share))
        n_switches = min(n_switches, n_trials - 1)
        n_repeats = n_trials - 1 - n_switches
        later = limited_runs(
            ("repeat", "switch"),
            counts=(n_repeats, n_switches),
            max_runs=(self.most_repeats, n_trials),
            random=random,
        )
        return ["first", *later]

    def _cue_lengths(self, n_trials: int, random: Random) -> list[float]:
        n_short = round(n_trials * self.short_cue_share)
        lengths = [self.short_cue_s] * n_short + [self.cue_s] * (n_trials - n_short)
        return shuffled(lengths, random)

    def _trial(
        self, condition: str, *, rule: str, cue_s: float, letter: str, is_upper: bool
    ) -> ScheduledTrial:
        shown = letter.upper() if is_upper else letter.lower()
        is_left = is_upper if rule == "case" else letter in self.vowels
        shape = Item(form=_CUE_FORMS[rule], colour=self.foreground, size=self.size)
        cue = Step(items=(shape,), seconds=cue_s, cue=rule)
        stimulus = Step(
            items=self._text(shown), seconds=self.answer_s, is_stimulus=True, ends_on_answer=True
        )
        return ScheduledTrial(
            condition=condition,
            steps=(cue, stimulus, self._fixate(0)),  # the cross stays for the rest of the trial
            expected="left" if is_left else "right",
            answer_s=self.answer_s,
            length_s=self.trial_s,
            details={"rule": rule, "letter": shown, "cue_s": cue_s},
        )

    def _answers(self) -> Mapping[str, str]:
        return key_map(self.keys, ("left", "right"))

    def _default_instructions(self) -> str:
        left, right = (key.upper() for key in self.keys)
        return (
            "A shape comes first, and then a letter.\n\n"
            f"After a circle: {left} for upper case, {right} for lower case.\n"
            f"After a triangle: {left} for a vowel, {right} for a consonant."
        )
