"""One trial, frame by frame.

When a generator resumes after a `yield`, its frame is on the screen and the clock has its time.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from liveconn.core.labels import Outcome, PhoticLabel, response_label
from stimulus.flicker import Flicker
from stimulus.frames import FrameClock
from stimulus.log import SessionLog
from stimulus.rig import Frame, Reaction, Rig
from stimulus.schedule import Schedule, ScheduledTrial, Step
from stimulus.sound import Microphone
from stimulus.voice import voice_onset

_PATCH_SECONDS = 0.05  # the photodiode's patch is lit for so long at an onset
_SYNC_SECONDS = 1.0  # between the markers that give a train's phase
_NOISE_SECONDS = 0.3  # of audio before the stimulus, which shows how loud the room is
_LISTEN_EVERY_FRAMES = 6  # searching the audio at every frame would take too long
_VOICE = "voice"


class _Answer(NamedTuple):
    meaning: str
    time: float


class TrialRun:
    """A trial while it is presented: its frames, its markers and the participant's answer.

    Attributes
    ----------
    onset
        The time of the stimulus, once it has begun.
    outcome
        How the trial was answered, once that is settled. It stays None if no answer is asked for.
    onset_errors
        For each stimulus and cue, the seconds by which its swap came later than it was due.
    was_interrupted
        Whether the screen stood still during the trial.
    """

    def __init__(
        self,
        trial: ScheduledTrial,
        *,
        schedule: Schedule,
        clock: FrameClock,
        rig: Rig,
        is_practice: bool,
    ) -> None:
        self.onset: float | None = None
        self.outcome: Outcome | None = None
        self.onset_errors: list[float] = []
        self.was_interrupted = False
        self._trial = trial
        self._schedule = schedule
        self._clock = clock
        self._rig = rig
        self._is_practice = is_practice
        tag = "practice" if is_practice else trial.condition
        self._label = f"{schedule.task}/{tag}"
        self._answer: _Answer | None = None
        self._scripted_answer: _Answer | None = None  # given when its time has come
        self._open_train: PhoticLabel | None = None  # a train whose end has not been marked yet
        self._train_columns: dict[str, object] = {}

    @property
    def is_right(self) -> bool | None:
        """Whether the participant did the right thing. None if that is unknown, as for speech."""
        if self.outcome in (None, "voice"):
            return None
        return self.outcome in ("correct", "withheld")

    @property
    def is_worth_logging(self) -> bool:
        """Whether the stimulus has come, and no answer to it is still awaited."""
        return self.onset is not None and not self._awaits_answer

    def frames(self) -> Iterator[Frame]:
        """Yield the trial's frames, sending its markers as they reach the screen."""
        clock = self._clock
        planned_end = clock.number + clock.frames_in(self._trial.length_s)
        *earlier_steps, last_step = self._trial.steps
        for step in earlier_steps:
            yield from self._step_frames(step, clock.frames_in(step.seconds))
        n_frames = max(clock.frames_in(last_step.seconds), planned_end - clock.number)
        if self._open_train:
            n_frames = max(n_frames, 1)  # a train ends only with a frame that is dark
        yield from self._step_frames(last_step, n_frames)
        if self._awaits_answer:
            self._settle_unanswered()

    def press(self, key: str, time: float) -> None:
        """Take a key or a mouse button that was pressed at this time."""
        if self._schedule.is_spoken and not self._rig.microphone:
            self._accept(_Answer(_VOICE, time))  # in silent mode any key stands for the voice
        elif key in self._schedule.answers:
            self._accept(_Answer(self._schedule.answers[key], time))

    def end_train(self, stopped_by: str = "") -> None:
        """Mark the end of the train of flashes, if one is open. Call it once the light is off."""
        if self._open_train is None or self.onset is None:
            return
        self._rig.send(str(replace(self._open_train, event="off")), self._light_time)
        self._train_columns["duration_s"] = round(self._light_time - self.onset, 4)
        if stopped_by:
            self._train_columns["stopped_by"] = stopped_by
        self._open_train = None

    def row(self, start_time: float) -> dict[str, object]:
        """Return the trial's columns of trials.csv, with its onset counted from `start_time`."""
        onset = self._logged_onset
        answer = None
        reaction_time = None
        if self._answer:
            answer = self._answer.meaning
            reaction_time = round(self._answer.time - onset, 6)
        return {
            "onset_s": round(onset - start_time, 6),
            "condition": self._trial.condition,
            "rt_s": reaction_time,
            "correct": self.is_right,
            "rejected": self.was_interrupted,
            "answer": answer,
            "expected": self._trial.expected,
            "marker": self._label,
            "lsl_time": f"{onset:.6f}",
            **self._trial.details,
            **self._train_columns,
        }

    def save_audio(self, log: SessionLog, name: str) -> dict[str, object]:
        """Save what the microphone heard, if there is one, and return the columns about it."""
        microphone = self._rig.microphone
        if microphone is None:
            return {}
        start, samples = microphone.since(self._logged_onset - _NOISE_SECONDS)
        return {
            "audio": log.add_audio(name, samples, microphone.rate),
            "audio_onset_s": round(self._logged_onset - start, 4),
        }

    @property
    def _logged_onset(self) -> float:
        # A trial can end without an onset if the sound card never reports on its tone.
        return 0.0 if self.onset is None else self.onset

    @property
    def _light_time(self) -> float:
        """The time at which the light of the last swap leaves the screen."""
        return self._clock.stamp + self._rig.latency

    @property
    def _awaits_answer(self) -> bool:
        return self._trial.answer_s > 0 and self.outcome is None

    def _step_frames(self, step: Step, n_frames: float) -> Iterator[Frame]:
        if step.flicker_hz:
            flicker = Flicker.of(step.flicker_hz, self._clock.refresh)
            return self._train_frames(step, flicker, n_frames)
        return self._still_frames(step, n_frames)

    def _still_frames(self, step: Step, n_frames: float) -> Iterator[Frame]:
        clock = self._clock
        has_marker = step.is_stimulus or bool(step.cue)
        counted_from = clock.number
        is_first_frame = True
        while clock.number - counted_from < n_frames:
            if step.ends_on_answer and self.outcome:
                return
            is_near_onset = clock.number - counted_from < _PATCH_SECONDS * clock.refresh
            due = clock.next_due
            yield Frame(step.items, patch=1.0 if has_marker and is_near_onset else 0.0)
            if is_first_frame:
                is_first_frame = False
                if has_marker:
                    # A stimulus or cue that came late still gets its whole time. A trial of a
                    # fixed length makes up for that in its last step.
                    counted_from = clock.number - 1
                    self.onset_errors.append(clock.stamp - due)
                self._begin_step(step)
            self._look_for_tone()
            self._look_for_answer()

    def _begin_step(self, step: Step) -> None:
        """Do what is due when a step's first frame has reached the screen."""
        self.end_train()
        if step.cue and not self._is_practice:
            self._rig.send(f"{self._schedule.task}/cue/{step.cue}", self._light_time)
        if step.tone and self._rig.speaker:
            self._rig.speaker.play(step.tone)  # its onset is known only once the card has taken it
        elif step.is_stimulus:
            self._begin_stimulus(self._light_time)

    def _look_for_tone(self) -> None:
        if self._rig.speaker:
            onset = self._rig.speaker.onset()
            if onset is not None:
                self._begin_stimulus(onset + self._rig.sound_latency)

    def _begin_stimulus(self, onset: float) -> None:
        self.onset = onset
        self._rig.send(self._label, onset)
        if self._rig.responder and self._trial.answer_s > 0:
            reaction = self._rig.responder(self._label)
            meaning = self._scripted_meaning(reaction)
            if meaning:
                self._scripted_answer = _Answer(meaning, onset + reaction.seconds)

    def _train_frames(self, step: Step, flicker: Flicker, n_frames: float) -> Iterator[Frame]:
        clock = self._clock
        due = clock.next_due
        yield Frame(step.items, flash=1.0, patch=1.0)
        self.onset_errors.append(clock.stamp - due)
        onset = self._light_time
        label = self._begin_train(flicker, onset)
        first_number = clock.number
        last_sync = onset
        # The half cycle lets the phase zero that is nearest to the interval be the one marked.
        min_sync_interval = _SYNC_SECONDS - 0.5 / flicker.frequency
        while True:
            frame = clock.number + 1 - first_number  # the coming one; it skips any dropped
            if frame >= n_frames:
                return
            if self._rig.was_detected(label.condition, onset):
                self._train_columns["stopped_by"] = "detection"
                return
            luminance = flicker.luminance(frame)
            yield Frame(step.items, flash=luminance, patch=luminance)
            was_on_time = clock.number - first_number == frame
            phase_zero = self._light_time - flicker.since_phase_zero(frame)
            if was_on_time and phase_zero - last_sync > min_sync_interval:
                last_sync = phase_zero
                self._rig.send(str(replace(label, event="sync")), phase_zero)

    def _begin_train(self, flicker: Flicker, onset: float) -> PhoticLabel:
        label = PhoticLabel("on", self._trial.condition, flicker.frequency)
        self.onset = onset
        self._open_train = label
        self._label = str(label)
        self._train_columns = {
            "frequency_hz": round(flicker.frequency, 5),
            "duration_s": None,
            "stopped_by": "",
        }
        self._rig.send(self._label, onset)
        return label

    def _scripted_meaning(self, reaction: Reaction) -> str | None:
        """Return the answer that a script gives, or None if it holds back."""
        if self._schedule.is_spoken:
            return _VOICE
        if reaction.is_right:
            return self._trial.expected
        wrong_answers = set(self._schedule.answers.values()) - {self._trial.expected}
        return min(wrong_answers, default=None)

    def _look_for_answer(self) -> None:
        if self.onset is None or not self._awaits_answer:
            return
        scripted = self._scripted_answer
        if scripted and self._clock.stamp >= scripted.time:
            self._accept(scripted)
        elif self._rig.microphone and self._clock.number % _LISTEN_EVERY_FRAMES == 0:
            self._listen(self._rig.microphone, self.onset)
        if self._awaits_answer and self._light_time > self.onset + self._trial.answer_s:
            self._settle_unanswered()

    def _listen(self, microphone: Microphone, onset: float) -> None:
        start, samples = microphone.since(onset - _NOISE_SECONDS)
        n_before = math.floor((onset - start) * microphone.rate)
        speech_begins = voice_onset(samples, microphone.rate, n_before)
        if speech_begins is not None:
            self._accept(_Answer(_VOICE, max(onset, start + speech_begins)))

    def _accept(self, answer: _Answer) -> None:
        """Settle the trial with an answer, if it is the first and came in time."""
        if self.onset is None or self.outcome:
            return
        if not 0 <= answer.time - self.onset <= self._trial.answer_s:
            return
        self._answer = answer
        if self._schedule.is_spoken:
            self._settle("voice", answer.time)
        elif answer.meaning == self._trial.expected:
            self._settle("correct", answer.time)
        else:
            self._settle("incorrect", answer.time)

    def _settle_unanswered(self) -> None:
        self._settle("missed" if self._trial.expected else "withheld", self._light_time)

    def _settle(self, outcome: Outcome, time: float) -> None:
        self.outcome = outcome
        if not self._is_practice:
            self._rig.send(response_label(self._schedule.task, outcome), time)
