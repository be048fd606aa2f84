"""Turns markers into trials, each joined to its answer. It works on times alone."""

import math
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass

from liveconn.core.labels import is_file_label
from liveconn.core.notes import Notes
from liveconn.core.signals import Marker
from liveconn.engine.conditions import Conditions, MarkerQueue, Patterns
from liveconn.engine.settings import Settings
from stimulus.profiles import TRIAL_TASKS, is_cue, outcome_of, profile_of, task_and_condition

# Those that `TrialList` reads.
TRIAL_SETTINGS = frozenset({"protocol", "event", "response", "stim_freq"})
INTERRUPTED = "interrupted"  # by a reset, a change of settings or a new segment

_MAX_ANSWER_SECONDS = 10.0
_IS_CORRECT = {
    "correct": True,
    "withheld": True,
    "incorrect": False,
    "wrong": False,
    "missed": False,
}
_WITHOUT_REACTION = ("missed", "withheld")


def is_correct(outcome: str) -> bool | None:
    """Return whether an outcome is a right answer, or None if it does not say."""
    return _IS_CORRECT.get(outcome)


@dataclass(kw_only=True)
class Trial:
    """A stimulus, and the answer to it."""

    number: int  # from 1
    condition: str
    label: str
    onset: float  # a time stamp
    answer_due: float  # the stamp until which an answer may come; -inf if none is awaited
    cue: float | None = None  # the stamp of the cue that came before it
    rt: float | None = None  # seconds
    outcome: str | None = None
    is_interrupted: bool = False  # whether its stage was replaced while it was open
    expects_marker: bool = False  # whether only a marker of `--response` tells of an answer

    @property
    def is_correct(self) -> bool | None:
        """Whether the answer was right, or None if nothing says."""
        return is_correct(self.outcome or "")

    @property
    def is_answered(self) -> bool | None:
        """Whether another program's answer came, or None if that was not to be seen."""
        if not self.expects_marker or (self.is_interrupted and self.outcome is None):
            return None
        return self.outcome is not None

    @property
    def fault(self) -> str:
        """Why the trial does not count whatever its EEG is like, or "" if it may count."""
        if self.is_correct is False:
            return "no answer" if self.outcome == "missed" else "wrong answer"
        return INTERRUPTED if self.is_interrupted else ""


class TrialList:
    """The trials that are still open. An answer belongs to the last stimulus before it."""

    def __init__(self, settings: Settings, notes: Notes) -> None:
        self.task: str = settings.protocol if settings.protocol in TRIAL_TASKS else ""
        self._conditions = Conditions(settings.event, notes, takes_any=bool(self.task))
        self._flickers = settings.flicker_conditions
        self._answers = Patterns(settings.response)
        self._expects_answers = bool(settings.response)
        self._markers = MarkerQueue()
        self._open: deque[Trial] = deque()
        self._last: Trial | None = None
        self._cue: float | None = None  # the stamp of a cue that waits for its stimulus

    @property
    def has_begun(self) -> bool:
        """Whether any stimulus has come."""
        if self._last is not None:
            return True
        return any(self._condition_of(marker.label) for marker in self._markers)

    def add_marker(self, marker: Marker) -> None:
        """Take a marker of any kind, in any order."""
        self._markers.add(marker)

    def advance(self, horizon: float) -> bool:
        """Read the markers up to a stamp, and return whether any trial has begun by then."""
        for marker in self._markers.until(horizon):
            self._take(marker)
        return self._last is not None

    def ready(self, horizon: float, seconds: float) -> Iterator[Trial]:
        """Take out, in order, the trials that began `seconds` before `horizon` and are answered."""
        self.advance(horizon)
        while self._open:
            trial = self._open[0]
            if max(trial.onset + seconds, trial.answer_due) > horizon:
                return
            yield self._open.popleft()

    def interrupt(self, horizon: float, seconds: float) -> None:
        """Mark the open trials that lack their answer, or `seconds` of EEG before `horizon`."""
        self.advance(math.inf)
        for trial in self._open:
            trial.is_interrupted = max(trial.onset + seconds, trial.answer_due) > horizon

    def _condition_of(self, label: str) -> str | None:
        condition = self._conditions.of(label)
        return None if condition in self._flickers else condition

    def _take(self, marker: Marker) -> None:
        outcome = outcome_of(marker.label) or self._answers.name_of(marker.label)
        if outcome:
            self._answer(marker.time, outcome)
            return
        if is_cue(marker.label):
            self._cue = marker.time
        condition = self._condition_of(marker.label)
        task, _ = task_and_condition(marker.label) or ("", "")
        is_stimulus = bool(condition or task)
        ends_answering = is_stimulus or is_file_label(marker.label)
        if ends_answering and self._last and marker.time > self._last.onset:
            self._last.answer_due = -math.inf
        if condition:
            self._begin(marker, condition, task)
        if is_stimulus:
            self._cue = None

    def _answer(self, time: float, outcome: str) -> None:
        trial = self._last
        if trial is None or not trial.onset <= time <= trial.answer_due:
            return
        trial.outcome = outcome
        trial.answer_due = -math.inf
        if outcome not in _WITHOUT_REACTION:
            trial.rt = time - trial.onset

    def _begin(self, marker: Marker, condition: str, task: str) -> None:
        if not self.task:
            self.task = task
        answer_due = -math.inf
        if self._expects_answers or profile_of(task).has_answers:
            answer_due = marker.time + _MAX_ANSWER_SECONDS
        self._last = Trial(
            number=self._last.number + 1 if self._last else 1,
            condition=condition,
            label=marker.label,
            onset=marker.time,
            answer_due=answer_due,
            cue=self._cue,
            expects_marker=self._expects_answers and not profile_of(task).has_answers,
        )
        self._open.append(self._last)
