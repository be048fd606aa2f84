"""Which condition a marker belongs to."""

import heapq
import re
from collections.abc import Iterator, Mapping, Sequence
from fnmatch import fnmatchcase
from itertools import count
from typing import NamedTuple

from liveconn.core.labels import is_own_label
from liveconn.core.limits import MAX_CONDITIONS
from liveconn.core.notes import Notes
from liveconn.core.signals import Marker
from stimulus.profiles import CONDITIONS_OF_INTEREST, PROFILES, task_and_condition

_MAX_WAITING_MARKERS = 200_000
_MAX_SKIPPED_TAGS = 8
_EXACTLY = "exactly:"
_EXCEPT = "except:"


class Rule(NamedTuple):
    """One value of `--event`, `--response` or `--state`."""

    name: str  # empty where the marker names itself
    marker: str  # a whole label if `is_exact`, and else a pattern for fnmatch
    is_exact: bool = False
    leaves_out: bool = False


def exact_rule(name: str, label: str) -> str:
    """Return the rule that gives one label a name, whatever characters the label has."""
    return f"{name}={_EXACTLY}{label}"


def exception_rule(label: str) -> str:
    """Return the rule that leaves one label out."""
    return _EXCEPT + label


def parse_rule(text: str) -> Rule:
    """Read NAME=MARKER, MARKER, NAME=exactly:LABEL, exactly:LABEL or except:LABEL."""
    if text.startswith(_EXCEPT):
        return Rule("", text.removeprefix(_EXCEPT), is_exact=True, leaves_out=True)
    name, _, marker = text.partition("=")
    is_named_exactly = bool(name) and marker.startswith(_EXACTLY)
    if not name or not marker or (text.startswith(_EXACTLY) and not is_named_exactly):
        name = ""
        marker = text
    if marker.startswith(_EXACTLY):
        return Rule(name.strip(), marker.removeprefix(_EXACTLY), is_exact=True)
    # A bracket is ordinary text in a marker.
    return Rule(name.strip(), _tidied(marker).replace("[", "[[]"))


def exactly_named(texts: Sequence[str]) -> set[str]:
    """Return the names that exact rules give."""
    rules = map(parse_rule, texts)
    return {rule.name or rule.marker for rule in rules if rule.is_exact and not rule.leaves_out}


class Patterns:
    """Rules of the form NAME=MARKER, or a bare MARKER that names itself.

    In a marker, `*` stands for any text and `?` for one character. Unless `fits_own_markers`
    is set, a label that begins with `liveconn/` or `file/` fits only a pattern that begins so too.
    Otherwise `go=1` would make a trial of the start of the file `1.csv`.

    An exact rule speaks of one label alone, and goes before every pattern.
    """

    def __init__(self, texts: Sequence[str], fits_own_markers: bool = False) -> None:
        self._rules = [parse_rule(text) for text in texts]
        self._fits_own_markers = fits_own_markers
        self._exact: dict[str, int] = {}  # the rules' indices, by label
        self._inexact: list[tuple[int, Rule]] = []
        for index, rule in enumerate(self._rules):
            if rule.is_exact:
                self._exact.setdefault(rule.marker, index)
            else:
                self._inexact.append((index, rule))

    @property
    def names(self) -> tuple[str, ...]:
        """The name that each rule gives, which is empty where the marker names itself."""
        return tuple(rule.name for rule in self._rules)

    def decides(self, label: str) -> bool:
        """Return whether the rules have the last word on a label.

        Any pattern makes them a whole list, while exact rules only amend what is recognised.
        """
        return bool(self._inexact) or label in self._exact

    def name_of(self, label: str) -> str | None:
        """Return the name that the first fitting rule gives a label, or None."""
        index = self.index_of(label)
        if index is None or self._rules[index].leaves_out:
            return None
        name = self._rules[index].name
        return name if name else label

    def index_of(self, label: str) -> int | None:
        """Return the index of the first rule that fits a label, or None.

        A pattern also fits the label's last tags, so `S 1` finds BrainVision's `Stimulus/S  1`.
        """
        if label in self._exact:
            return self._exact[label]
        tags = _tidied(label).split("/")
        endings = ["/".join(tags[start:]) for start in range(min(len(tags), _MAX_SKIPPED_TAGS))]
        must_be_named = is_own_label(label) and not self._fits_own_markers
        for index, rule in self._inexact:
            if must_be_named and not is_own_label(rule.marker):
                continue
            if any(fnmatchcase(ending, rule.marker) for ending in endings):
                return index
        return None


def _tidied(text: str) -> str:
    """Collapse spaces, and write a whole number such as `2.0` as `2`."""
    return re.sub(r"^(\d+)\.0*$", r"\1", " ".join(text.split()))


class Conditions:
    """Names the conditions of a run, up to their limit.

    They are those of `--event`. Without a pattern among those, they are also those of liveconn's
    own markers, and with `takes_any` every label of another program.
    """

    def __init__(self, events: Sequence[str], notes: Notes, takes_any: bool = False) -> None:
        self._patterns = Patterns(events)
        self._notes = notes
        self._takes_any = takes_any
        self._task_of: dict[str, str] = {}  # by condition

    def of(self, label: str) -> str | None:
        """Return the condition of a marker, or None if it has none."""
        task, own_condition = task_and_condition(label) or ("", "")
        name = None
        if self._patterns.decides(label):
            name = self._patterns.name_of(label)
        elif own_condition:
            # Where a second task has a condition of the same name, it keeps its whole label.
            is_taken = self._task_of.get(own_condition, task) != task
            name = label if is_taken else own_condition
        elif self._takes_any and is_of_another_program(label):
            name = label
        return self.admit(name, task) if name else None

    def is_named(self, label: str) -> bool:
        """Return whether a rule of `--event` gives a label its condition."""
        return self._patterns.name_of(label) is not None

    def is_free(self, label: str) -> bool:
        """Return whether a label is another program's, and the rules leave its meaning open."""
        return is_of_another_program(label) and not self._patterns.decides(label)

    def admit(self, name: str, task: str = "") -> str | None:
        """Return the name, or None if it would be one condition too many."""
        if name not in self._task_of and len(self._task_of) >= MAX_CONDITIONS:
            self._notes.add(
                f"Conditions beyond the limit of {MAX_CONDITIONS} are left out; "
                "group markers with --event."
            )
            return None
        self._task_of.setdefault(name, task)
        return name


def ranked_conditions(n_trials: Mapping[str, int], events: Sequence[str]) -> list[str]:
    """Return the conditions, beginning with the demanding or rare one and then its control.

    The largest two are compared. A task's condition of interest comes first, and otherwise they
    have the order of `events`, the rules of --event.
    """
    named = [text.partition("=")[0].strip() for text in events]

    def claim_to_be_compared(name: str) -> tuple[bool, bool, int]:
        is_stray = n_trials[name] < 2
        return is_stray, name == "neutral", -n_trials[name]

    def claim_to_come_first(name: str) -> tuple[bool, int, str]:
        is_control = name not in CONDITIONS_OF_INTEREST
        return is_control, named.index(name) if name in named else 0, name

    by_weight = sorted(n_trials, key=claim_to_be_compared)
    return sorted(by_weight[:2], key=claim_to_come_first) + by_weight[2:]


def is_of_another_program(label: str) -> bool:
    """Return whether a label comes neither from the presenter nor from the monitor."""
    first_tag = label.partition("/")[0]
    return first_tag not in PROFILES and not is_own_label(label)


class MarkerQueue:
    """Hands markers on in the order of their times, whatever the order in which they came."""

    def __init__(self) -> None:
        self._heap: list[tuple[float, int, Marker]] = []
        self._arrivals = count()  # keeps markers of equal times in their order

    def __iter__(self) -> Iterator[Marker]:
        """Go through the waiting markers in no particular order, and leave them waiting."""
        return (marker for _, _, marker in self._heap)

    def add(self, marker: Marker) -> None:
        """Let a marker wait."""
        if len(self._heap) < _MAX_WAITING_MARKERS:
            heapq.heappush(self._heap, (marker.time, next(self._arrivals), marker))

    def until(self, time: float) -> Iterator[Marker]:
        """Take out the markers up to and including a time."""
        while self._heap and self._heap[0][0] <= time:
            _, _, marker = heapq.heappop(self._heap)
            yield marker
