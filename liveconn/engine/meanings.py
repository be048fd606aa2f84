"""What each marker label means under a run's settings, and the settings for another meaning."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, auto

from liveconn.core.labels import PhoticLabel
from liveconn.core.notes import Notes
from liveconn.core.photic_notes import begins_flashes, is_remark, rate_in, speaks_of_light
from liveconn.engine.conditions import (
    Conditions,
    Patterns,
    exact_rule,
    exactly_named,
    exception_rule,
    is_of_another_program,
    parse_rule,
)
from liveconn.engine.marker_log import OTHER_LABELS
from liveconn.engine.settings import Settings
from liveconn.engine.trials import is_correct
from stimulus.profiles import TRIAL_TASKS, outcome_of, state_of

MEANING_SETTINGS = ("event", "response", "state", "stim_freq")

_MAX_NAME_LENGTH = 40


class Role(Enum):
    """What a marker marks."""

    NOTHING = auto()
    CONDITION = auto()
    RIGHT = auto()
    WRONG = auto()
    ANSWER = auto()  # of which it is not known whether it is right
    STATE = auto()
    FLICKER = auto()


_OUTCOMES = {Role.RIGHT: "correct", Role.WRONG: "incorrect", Role.ANSWER: "answer"}
_SETTING_OF = {
    Role.CONDITION: "event",
    Role.FLICKER: "event",
    Role.STATE: "state",
    **dict.fromkeys(_OUTCOMES, "response"),
}


@dataclass(frozen=True)
class Meaning:
    """One use of a label."""

    role: Role
    name: str = ""  # of a condition, a state or a train
    rate: float | None = None  # of a train, in Hz


class Meanings:
    """Reads labels as the analyses do under these settings."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._is_rhythmic = settings.is_rhythmic
        self._flickers = settings.flicker_conditions
        takes_any = settings.protocol == "photic" or settings.protocol in TRIAL_TASKS
        self._conditions = Conditions(settings.event, Notes(), takes_any=takes_any)
        self._answers = Patterns(settings.response)
        self._states = Patterns(settings.state, fits_own_markers=True)

    def of(self, label: str) -> list[Meaning]:
        """Return a label's uses, the main one first. It may begin both a trial and a state."""
        if label == OTHER_LABELS:
            return []
        uses = (self._as_answer(label) or self._as_stimulus(label), self._as_state(label))
        return [use for use in uses if use]

    def _as_answer(self, label: str) -> Meaning | None:
        outcome = outcome_of(label) or self._answers.name_of(label)
        if not outcome:
            return None
        roles = {True: Role.RIGHT, False: Role.WRONG, None: Role.ANSWER}
        return Meaning(roles[is_correct(outcome)])

    def _as_stimulus(self, label: str) -> Meaning | None:
        train = PhoticLabel.parse(label)
        if train:
            return Meaning(Role.FLICKER, train.condition, train.frequency)
        protocol = self._settings.protocol
        if self._conditions.is_free(label):
            if protocol in ("auto", "photic") and begins_flashes(label):
                return Meaning(Role.FLICKER, " ".join(label.split()), rate_in(label))
            if protocol == "photic" and is_remark(label):
                return None
        name = self._conditions.of(label)
        if name is None:
            return None
        if self._is_rhythmic or name in self._flickers:
            return Meaning(Role.FLICKER, name, self._settings.stim_frequency(name))
        return Meaning(Role.CONDITION, name)

    def _as_state(self, label: str) -> Meaning | None:
        name = self._states.name_of(label) or state_of(label)
        return Meaning(Role.STATE, name) if name else None


def has_fixed_meaning(label: str) -> bool:
    """Return whether a label is one of the presenter's answers, states or trains, or no label."""
    is_presenters = outcome_of(label) or state_of(label) or PhoticLabel.parse(label)
    return bool(is_presenters) or label == OTHER_LABELS


def unused_labels(settings: Settings, labels: Iterable[str]) -> list[str]:
    """Return those of other programs' labels that no analysis uses."""
    meanings = Meanings(settings)
    foreign = [label for label in labels if is_of_another_program(label) and label != OTHER_LABELS]
    unused = [label for label in foreign if not meanings.of(label)]
    if any(begins_flashes(label) for label in set(foreign) - set(unused)):
        return [label for label in unused if not speaks_of_light(label)]  # those mark the flashes
    return unused


def name_for(label: str) -> str:
    """Return a name to suggest for a label. A name cannot hold an equals sign."""
    words = label.replace("=", " ").replace(":", " ").split()
    return " ".join(words)[-_MAX_NAME_LENGTH:].strip() or "unnamed"


def with_meaning(settings: Settings, label: str, meaning: Meaning) -> Settings:
    """Return the settings under which a label has this meaning, and every other keeps its own.

    A label that only gets another name or rate keeps any second use. Trains of one name share
    their rate.
    """
    own_setting = _SETTING_OF.get(meaning.role)
    keeps_role = any(use.role is meaning.role for use in Meanings(settings).of(label))
    rules: dict[str, list[str]] = {}
    for setting in ("event", "response", "state"):
        texts = getattr(settings, setting)
        if setting == own_setting:
            name = _OUTCOMES.get(meaning.role, meaning.name)
            rules[setting] = _replacing(texts, label, [exact_rule(name, label)])
        elif not keeps_role:
            rules[setting] = _replacing(texts, label, [])
    rates = _rates(settings, rules.get("event", settings.event), meaning)
    changed = settings.changed(**rules, stim_freq=rates)
    return changed if keeps_role else _without_other_uses(changed, label, own_setting)


def _replacing(texts: Iterable[str], label: str, new: list[str]) -> list[str]:
    """Put rules in the place of a label's exact ones, since their order decides the difference."""
    kept = []
    for text in texts:
        rule = parse_rule(text)
        if rule.is_exact and rule.marker == label:
            kept += new
            new = []
        else:
            kept.append(text)
    return kept + new


def _rates(settings: Settings, events: Iterable[str], meaning: Meaning) -> list[str]:
    """Return `stim_freq`. A rate that was left behind would make trains of all conditions."""
    left_behind = settings.flicker_conditions - exactly_named(list(events))
    rates = {
        name: rate for name, rate in settings.stim_frequencies.items() if name not in left_behind
    }
    if meaning.role is Role.CONDITION:
        rates.pop(meaning.name, None)
    elif meaning.role is Role.FLICKER and meaning.rate:
        rates[meaning.name] = meaning.rate
    if rates == settings.stim_frequencies:
        return list(settings.stim_freq)
    return [f"{name}={rate:.10g}".removeprefix("=") for name, rate in rates.items()]


def _without_other_uses(settings: Settings, label: str, own_setting: str | None) -> Settings:
    """Add an exception wherever a pattern, or the protocol, would still take the label."""
    for _ in range(2):  # an answer hides a condition, which shows only once the answer is gone
        for use in Meanings(settings).of(label):
            setting = _SETTING_OF[use.role]
            if setting != own_setting:
                texts = _replacing(getattr(settings, setting), label, [exception_rule(label)])
                settings = settings.changed(**{setting: texts})
    return settings
