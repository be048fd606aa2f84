"""The presenter's connections to LSL, the sound card and the scripted participant."""

from collections.abc import Callable
from contextlib import ExitStack, closing

import numpy as np

from liveconn.core.labels import TRIAL_VERDICT_STREAM, VERDICT, VERDICT_STREAM, trial_verdict_label
from liveconn.core.packets import marker_header
from liveconn.streams.lsl import now
from liveconn.streams.marker_inbox import MarkerInbox
from liveconn.streams.outlets import Outlet
from simulators.behaviour import Behaviour
from simulators.effects import Effects
from stimulus.rig import Rig
from stimulus.schedule import Schedule
from stimulus.sound import NO_DEVICE_CLOCK, Microphone, Speaker


def connect(
    stack: ExitStack,
    schedule: Schedule,
    *,
    stream: str,
    is_silent: bool,
    sound_device: str | None,
    script_seed: int | None,
    stop_on_detection: bool,
    warn: Callable[[str], None],
) -> Rig:
    """Open what a schedule needs, and return the rig that holds it.

    Parameters
    ----------
    stack
        It closes the devices when it ends.
    schedule
        It says whether a loudspeaker or a microphone is needed.
    stream
        The name of the marker stream.
    is_silent
        Whether to do without the sound card.
    sound_device
        The card's number or name, or None for the system's default.
    script_seed
        The seed of the script that answers, or None if a person does.
    stop_on_detection
        Whether to listen to the monitors' verdicts.
    warn
        Shows a sentence to the experimenter.
    """
    speaker = None
    microphone = None
    if is_silent:
        if schedule.tones or schedule.is_spoken:
            warn("Silent mode: no tone is played, and any key stands for the voice.")
    elif schedule.tones:
        speaker = Speaker(now, sound_device)
        stack.callback(_close_device, speaker, warn)
        speaker.start(schedule.tones)
    elif schedule.is_spoken:
        microphone = Microphone(now, sound_device)
        stack.callback(_close_device, microphone, warn)
        microphone.start()
    outlet = Outlet(marker_header(stream))
    rig = Rig(
        send=outlet.send_text,
        speaker=speaker,
        microphone=microphone,
        has_listener=lambda: outlet.has_listener,
        warn=warn,
    )
    if script_seed is not None:
        rig.responder = Behaviour(Effects(), np.random.default_rng(script_seed)).react
    if stop_on_detection:
        verdict_stream = VERDICT_STREAM if schedule.flickers else TRIAL_VERDICT_STREAM
        verdicts = stack.enter_context(closing(VerdictListener(warn, verdict_stream)))
        if schedule.flickers:
            rig.was_detected = verdicts.was_detected
        else:
            rig.has_enough_trials = verdicts.has_enough_trials
    return rig


def _close_device(device: Speaker | Microphone, warn: Callable[[str], None]) -> None:
    if device.lacks_device_clock:
        warn(NO_DEVICE_CLOCK)
    device.close()


class VerdictListener:
    """The receiver of the markers by which monitors say that they have detected a response."""

    def __init__(self, warn: Callable[[str], None], stream: str = VERDICT_STREAM) -> None:
        self._warn = warn
        self._was_asked = False
        self._inbox = MarkerInbox(lambda header: header.name == stream)
        self._was_connected = False

    def was_detected(self, condition: str, since: float) -> bool:
        """Return whether a verdict on the condition has newly come, stamped after `since`."""
        return self._has_come(VERDICT + condition, since)

    def has_enough_trials(self, task: str, since: float) -> bool:
        """Return whether a verdict on the task's trials has newly come, stamped after `since`."""
        return self._has_come(trial_verdict_label(task), since)

    def close(self) -> None:
        """Stop listening, and warn if stimuli ran while no monitor was heard."""
        self._inbox.close()
        if self._was_asked and not self._was_connected:
            self._warn(
                "No monitor sent verdicts, so nothing could stop on detection; "
                "start liveconn monitor first."
            )

    def _has_come(self, label: str, since: float) -> bool:
        self._was_asked = True
        if self._inbox.is_connected:
            self._was_connected = True
        return any(marker.label == label and marker.time > since for marker in self._inbox.take())
