"""The labels of liveconn's own markers, tagged with slashes as MNE does it."""

import re
from dataclasses import dataclass
from typing import Literal, Self, TypeAlias

TASKS = ("stroop", "oddball", "tones", "gonogo", "switching", "sternberg", "ant")
Outcome: TypeAlias = Literal["correct", "incorrect", "missed", "withheld", "voice"]
VERDICT_STREAM = "liveconn-verdicts"
VERDICT = "liveconn/detected/"  # and then the condition

_NO_CONDITIONS = ("response", "cue", "run", "practice")
_PHOTIC = re.compile(r"photic/(on|sync|off)/([^/]+)/f=(\d{1,4}(?:\.\d+)?)")


def task_and_condition(label: str) -> tuple[str, str] | None:
    """Of a stimulus, such as `stroop/congruent`."""
    task, _, condition = label.partition("/")
    is_stimulus = task in TASKS and condition and condition.partition("/")[0] not in _NO_CONDITIONS
    return (task, condition) if is_stimulus else None


def response_label(task: str, outcome: Outcome) -> str:
    return f"{task}/response/{outcome}"


def outcome_of(label: str) -> str | None:
    task, found, outcome = label.partition("/response/")
    return outcome if found and task in TASKS else None


@dataclass(frozen=True)
class PhoticLabel:
    """`on` and `sync` are stamped at phase zero: the start of a flash, or the peak of a sinusoid."""

    event: str  # on, sync or off
    condition: str  # the rate that was asked for, such as 8Hz
    frequency: float  # the rate that is shown

    @classmethod
    def parse(cls, label: str) -> Self | None:
        match = _PHOTIC.fullmatch(label)
        return cls(match[1], match[2], float(match[3])) if match and float(match[3]) > 0 else None

    def __str__(self) -> str:
        return f"photic/{self.event}/{self.condition}/f={self.frequency:.5f}"
