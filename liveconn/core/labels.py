"""The labels of liveconn's own markers, tagged with slashes as MNE does it.

The labels of a task's stimuli and responses are read by `stimulus.profiles`, which knows the tasks.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, Self, TypeAlias
from urllib.parse import quote, unquote

Outcome: TypeAlias = Literal["correct", "incorrect", "missed", "withheld", "voice"]
VERDICT_STREAM = "liveconn-verdicts"
TRIAL_VERDICT_STREAM = "liveconn-trial-verdicts"
VERDICT = "liveconn/detected/"  # the condition follows

BASELINE_LABEL = "liveconn/baseline"
STATE_END_LABEL = "liveconn/state-end"
WHOLE_RUN = "all"  # stands for the whole run in tables, so no state may have this name

_OWN_PREFIX = "liveconn/"
_STATE_PREFIX = "liveconn/state/"
_NOTE_PREFIX = "liveconn/note/"
_BAD_PREFIX = "liveconn/bad/"
_FILE_PREFIX = "file/"

_PHOTIC = re.compile(
    r"photic/(?P<event>on|sync|off)/(?P<condition>[^/]+)/f=(?P<frequency>\d{1,4}(?:\.\d+)?)"
)


def state_label(name: str) -> str:
    """Return the label that begins a state by hand, such as `liveconn/state/eyes closed`."""
    return _STATE_PREFIX + name


def hand_state_of(label: str) -> str | None:
    """Return the state that a label from `state_label` begins, or None for any other label."""
    name = label.removeprefix(_STATE_PREFIX).strip()
    return name if name and label.startswith(_STATE_PREFIX) else None


def note_label(text: str) -> str:
    """Return the label of a typed note, such as `liveconn/note/door opened`."""
    return _NOTE_PREFIX + text


def note_of(label: str) -> str | None:
    """Return the text in a label from `note_label`, or None for any other label."""
    return label.removeprefix(_NOTE_PREFIX) if label.startswith(_NOTE_PREFIX) else None


def bad_label(channels: Iterable[str]) -> str:
    """Return the label that names all the bad channels, such as `liveconn/bad/T7,Fp1`."""
    return _BAD_PREFIX + ",".join(quote(name, safe=" ") for name in channels)


def bad_channels_of(label: str) -> tuple[str, ...] | None:
    """Return the channels in a label from `bad_label`, or None for any other label."""
    if not label.startswith(_BAD_PREFIX):
        return None
    names = label.removeprefix(_BAD_PREFIX).split(",")
    return tuple(unquote(name) for name in names if name)


def file_label(stem: str) -> str:
    """Return the label with which one of several joined files begins, such as `file/run-1`."""
    return _FILE_PREFIX + stem


def is_file_label(label: str) -> bool:
    """Return whether a label marks the start of one of several joined files."""
    return label.startswith(_FILE_PREFIX)


def is_own_label(label: str) -> bool:
    """Return whether a label is the monitor's own bookkeeping, and so marks no stimulus."""
    return label.startswith((_OWN_PREFIX, _FILE_PREFIX))


def trial_verdict_label(task: str) -> str:
    """Return the label that says a task has had enough trials. The task is "" if it is unknown."""
    return f"{VERDICT}trials/{task}".removesuffix("/")


def response_label(task: str, outcome: Outcome) -> str:
    """Return the label of a response, such as `stroop/response/correct`."""
    return f"{task}/response/{outcome}"


@dataclass(frozen=True)
class PhoticLabel:
    """A marker of a train of flashes, such as `photic/on/8Hz/f=8.00000`.

    `on` and `sync` are stamped at phase zero: the start of a flash, or the peak of a sinusoid.
    """

    event: str  # on, sync or off
    condition: str  # the rate that was asked for, such as 8Hz
    frequency: float  # the rate that is shown, in Hz

    @classmethod
    def parse(cls, label: str) -> Self | None:
        """Return the parts of a train's label, or None for any other label."""
        match = _PHOTIC.fullmatch(label)
        if not match:
            return None
        frequency = float(match["frequency"])
        if frequency == 0:
            return None
        return cls(event=match["event"], condition=match["condition"], frequency=frequency)

    def __str__(self) -> str:
        return f"photic/{self.event}/{self.condition}/f={self.frequency:.5f}"
