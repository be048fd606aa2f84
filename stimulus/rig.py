"""What a session is connected to, and what it hands to the screen."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from stimulus.log import SessionLog
from stimulus.schedule import Item
from stimulus.sound import Microphone, Speaker


@dataclass(frozen=True)
class Frame:
    """What the screen shows during one refresh."""

    items: tuple[Item, ...] = ()
    flash: float = 0.0  # the background's share of the flash's light, from 0 to 1
    patch: float = 0.0  # the light of the photodiode's patch, from 0 to 1


class Reaction(NamedTuple):
    """How a scripted participant answers a stimulus."""

    seconds: float
    is_right: bool


@dataclass(kw_only=True)
class Rig:
    """Everything outside a session that the session uses, apart from the screen.

    Attributes
    ----------
    send
        Sends a marker, given its label and its time.
    log, speaker, microphone
        Each is None if the session is to do without it.
    responder
        Answers in place of a person, given the label of a stimulus.
    latency
        The seconds from a swap to its light, which are added to the times of visual markers.
    sound_latency
        The seconds by which a tone comes later than the card says, which are added to its time.
    flashing_is_confirmed
        Whether the warning about seizures has been confirmed beforehand.
    has_listener
        Returns whether a program is receiving the markers.
    was_detected
        Returns whether a monitor has found a response to a condition's train since a given time.
    has_enough_trials
        Returns whether a monitor has found a task's planned difference since a given time.
    warn
        Shows a sentence to the experimenter.
    """

    send: Callable[[str, float], None]
    log: SessionLog | None = None
    speaker: Speaker | None = None
    microphone: Microphone | None = None
    responder: Callable[[str], Reaction] | None = None
    latency: float = 0.0
    sound_latency: float = 0.0
    flashing_is_confirmed: bool = False
    has_listener: Callable[[], bool] = lambda: True
    was_detected: Callable[[str, float], bool] = lambda condition, since: False
    has_enough_trials: Callable[[str, float], bool] = lambda task, since: False
    warn: Callable[[str], None] = lambda sentence: None
