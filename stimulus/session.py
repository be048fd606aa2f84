"""A whole run of a paradigm, frame by frame.

A session knows no window, so the simulator's clock can drive it as well as a display can. Its
course is written as generators, each of which yields one frame for each refresh.
"""

import math
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from stimulus.flicker import Flicker
from stimulus.frames import FrameClock
from stimulus.paradigms.base import Paradigm
from stimulus.paradigms.photic import Photic
from stimulus.rig import Frame, Rig
from stimulus.schedule import CountQuestion, Item, Schedule, ScheduledTrial
from stimulus.supervision import Phase, Progress
from stimulus.trial_run import TrialRun

_PAGE_TEXT_SIZE = 0.04  # in screen heights
_SCRIPT_READS_SECONDS = 0.5  # a scripted participant looks at each page for so long
_SCRIPT_WAITS_SECONDS = 10.0  # for a listener
_FEEDBACK_SECONDS = 0.7
_END_SECONDS = 1.0
_MAX_WAITING_KEYS = 16
_MAX_COUNT_DIGITS = 6
_NOBODY_LISTENS = "No program is listening to the markers, so they are not recorded."
_STOPPED_EARLY = (
    "The task ended early, because the monitor found the planned difference. "
    "A difference that is measured at such a stop is overestimated."
)


class PresenterTiming(NamedTuple):
    """How well the swaps kept time during the trials. The fields are keys of presenter.json."""

    refresh_hz: float
    locked_to_refresh: bool
    dropped_frames: int
    median_onset_error_ms: float
    largest_onset_error_ms: float


class PresenterSession:
    """A run of a schedule. Draw `frame`, call `swapped`, and repeat that until `is_over`."""

    def __init__(self, paradigm: Paradigm, schedule: Schedule, clock: FrameClock, rig: Rig) -> None:
        for frequency in schedule.flickers:
            Flicker.of(frequency, clock.refresh)  # refuses a rate now, and not in mid-run
        self.clock = clock
        self.is_over = False
        self.was_aborted = False
        self.n_done = 0  # trials, without the practice
        self.was_stopped_on_detection = False
        self.question = schedule.question  # its answer follows the trials that were shown
        self.count: int | None = None  # the answer to the closing question
        self._paradigm = paradigm
        self._schedule = schedule
        self._rig = rig
        self._running: TrialRun | None = None
        self._keys: deque[str] = deque(maxlen=_MAX_WAITING_KEYS)  # those pressed outside a trial
        self._start_time: float | None = None  # None until the practice is over and the run starts
        self._onset_errors: list[float] = []
        self._n_dropped_in_trials = 0
        self._phase = Phase.STARTING
        self._trial_began = 0.0
        reaction_s = paradigm.profile.simulated.reaction_s
        self._lengths = [trial.expected_seconds(reaction_s) for trial in schedule.trials]
        self._seconds_left = sum(self._lengths)  # of the trials that are not done
        self._frames = self._all_frames()
        self.frame = next(self._frames)

    @property
    def task_keys(self) -> set[str]:
        """The keys that mean something in this task."""
        return {*self._schedule.answers, self._paradigm.continue_key}

    def swapped(self, stamp: float) -> None:
        """Note that `frame` reached the screen at this time, and move on to the next one."""
        n_dropped_before = self.clock.n_dropped
        if self.clock.has_stood_still(stamp):
            self._resume(stamp)
        self.clock.swapped(stamp)
        if self._running:
            self._n_dropped_in_trials += self.clock.n_dropped - n_dropped_before
        frame = None if self.was_aborted else next(self._frames, None)
        if frame is None:
            self.close()
            frame = Frame()
        self.frame = frame

    def press(self, key: str, time: float) -> None:
        """Take a key or a mouse button that was pressed at this time."""
        if self._running:
            self._running.press(key, time)
        else:
            self._keys.append(key)

    def abort(self) -> None:
        """Make the next frame blank, and the last."""
        self.was_aborted = True
        self.frame = Frame()

    def close(self) -> None:
        """End the session: log a trial that was cut short, and send the last marker."""
        if self.is_over:
            return
        self.is_over = True
        if self._running:
            self._running.end_train(stopped_by="abort")
        if self._start_time is None:
            return
        if self._running and self._running.is_worth_logging:
            self._finish_trial(self._running)
        self._send_run_marker("abort" if self.was_aborted else "end")

    def progress(self) -> Progress:
        """Return how far the session has come."""
        seconds_left = self._seconds_left
        if self._running and self._phase is Phase.TRIALS:
            seconds_left -= min(self.clock.stamp - self._trial_began, self._lengths[self.n_done])
        return Progress(
            phase=Phase.ABORTED if self.was_aborted else self._phase,
            n_done=self.n_done,
            n_trials=len(self._lengths),
            seconds_left=round(seconds_left),
        )

    def timing(self) -> PresenterTiming:
        """Return how well the swaps have kept time so far."""
        errors_ms = np.zeros(1)
        if self._onset_errors:
            errors_ms = 1000 * np.abs(self._onset_errors)
        return PresenterTiming(
            refresh_hz=round(self.clock.refresh, 4),
            locked_to_refresh=self.clock.is_locked,
            dropped_frames=max(0, self._n_dropped_in_trials),
            median_onset_error_ms=round(float(np.median(errors_ms)), 2),
            largest_onset_error_ms=round(float(errors_ms.max()), 2),
        )

    def _resume(self, stamp: float) -> None:
        """Go on where the screen stopped, so that no pause between stimuli is cut short."""
        if self._running and self._phase is Phase.TRIALS:
            self._running.was_interrupted = True
            seconds = stamp - self.clock.stamp
            self._rig.warn(
                f"The task's window was hidden or stood still for {seconds:.0f} s. "
                f"Trial {self.n_done + 1} is marked as rejected, and the task goes on."
            )
        self.clock.resume(stamp)

    def _all_frames(self) -> Iterator[Frame]:
        yield from self._confirm_flashing()
        self._phase = Phase.INSTRUCTIONS
        yield from self._ask_to_go_on(self._schedule.instructions)
        if self._schedule.practice:
            self._phase = Phase.PRACTICE
            yield from self._practice()
        yield from self._wait_for_listener()
        yield from self._trials()
        if self.question:
            self._phase = Phase.QUESTION
            yield from self._ask_for_count(self.question)
        self._phase = Phase.DONE
        yield from self._hold(self._page(self._paradigm.end_text), _END_SECONDS)

    def _confirm_flashing(self) -> Iterator[Frame]:
        if isinstance(self._paradigm, Photic) and not self._rig.flashing_is_confirmed:
            self._phase = Phase.WARNING
            while "y" not in self._keys:
                yield self._page(self._paradigm.warning_text)

    def _practice(self) -> Iterator[Frame]:
        paradigm = self._paradigm
        yield from self._lead_in()
        for trial in self._schedule.practice:
            run = self._start_trial(trial, is_practice=True)
            yield from run.frames()
            self._running = None
            if run.is_right is not None:
                feedback = paradigm.right_text if run.is_right else paradigm.wrong_text
                yield from self._hold(self._page(feedback), _FEEDBACK_SECONDS)
                yield from self._hold(Frame(paradigm.fixation), _FEEDBACK_SECONDS)
        yield from self._ask_to_go_on(paradigm.practice_text)

    def _trials(self) -> Iterator[Frame]:
        self._start_time = self.clock.stamp
        self._send_run_marker("start")
        self._phase = Phase.TRIALS
        yield from self._lead_in()
        for trial in self._schedule.trials:
            if self._rig.has_enough_trials(self._schedule.task, self._start_time):
                self._stop_on_detection()
                return
            if self.n_done > 0 and self.n_done % self._block_length == 0:
                self._send_run_marker("pause")
                self._phase = Phase.BREAK
                yield from self._ask_to_go_on(self._paradigm.pause_text)
                self._phase = Phase.TRIALS
                yield from self._lead_in()
            run = self._start_trial(trial, is_practice=False)
            yield from run.frames()
            self._finish_trial(run)

    def _stop_on_detection(self) -> None:
        self.was_stopped_on_detection = True
        self._seconds_left = 0.0
        self._rig.warn(_STOPPED_EARLY)
        if self.question:
            shown = self._schedule.trials[: self.n_done]
            true_count = sum(trial.condition == self.question.counted for trial in shown)
            self.question = self.question._replace(true_count=true_count)

    @property
    def _block_length(self) -> int:
        if self._paradigm.block_trials:
            return self._paradigm.block_trials
        return len(self._schedule.trials)

    def _start_trial(self, trial: ScheduledTrial, is_practice: bool) -> TrialRun:
        self._trial_began = self.clock.stamp
        self._running = TrialRun(
            trial, schedule=self._schedule, clock=self.clock, rig=self._rig, is_practice=is_practice
        )
        return self._running

    def _finish_trial(self, run: TrialRun) -> None:
        assert self._start_time is not None
        self._running = None
        self._onset_errors += run.onset_errors
        block = 1 + self.n_done // self._block_length
        self._seconds_left -= self._lengths[self.n_done]
        self.n_done += 1
        if self._rig.log:
            row: dict[str, object] = {"trial": self.n_done, "block": block}
            row |= run.row(self._start_time)
            row |= run.save_audio(self._rig.log, name=f"trial-{self.n_done:04}")
            self._rig.log.add_trial(row)
            if self._rig.log.n_unwritten == 1:
                self._rig.warn(
                    f"{self._rig.log.trials_path.name} cannot be written; close it in any other "
                    "program. The task goes on, and its trials are kept."
                )

    def _wait_for_listener(self) -> Iterator[Frame]:
        self._keys.clear()
        deadline = math.inf
        if self._rig.responder:
            deadline = self.clock.stamp + _SCRIPT_WAITS_SECONDS
        while not self._rig.has_listener():
            self._phase = Phase.UNHEARD
            if self.clock.stamp > deadline or "return" in self._keys:
                self._rig.warn(_NOBODY_LISTENS)
                return
            yield self._page(
                f"{_NOBODY_LISTENS}\n\nStart the monitor, or press Enter to go on without it."
            )

    def _ask_to_go_on(self, text: str) -> Iterator[Frame]:
        self._keys.clear()
        page = self._page(f"{text}\n\n{self._paradigm.continue_text}")
        if self._rig.responder:
            yield from self._hold(page, _SCRIPT_READS_SECONDS)
            return
        continue_keys = {self._paradigm.continue_key, "mouse-left"}
        while continue_keys.isdisjoint(self._keys):
            yield page

    def _ask_for_count(self, question: CountQuestion) -> Iterator[Frame]:
        if self._rig.responder:
            self.count = question.true_count
            return
        self._keys.clear()
        typed = ""
        while self.count is None:
            yield self._page(f"{question.text}\n\n{typed}_")
            if not self._keys:
                continue
            key = self._keys.popleft()
            if key in ("return", "enter") and typed:
                self.count = int(typed)
            elif key == "backspace":
                typed = typed[:-1]
            elif key.isdecimal() and len(typed) < _MAX_COUNT_DIGITS:
                typed += key

    def _lead_in(self) -> Iterator[Frame]:
        return self._hold(Frame(self._paradigm.fixation), self._paradigm.lead_in_s)

    def _hold(self, frame: Frame, seconds: float) -> Iterator[Frame]:
        end = self.clock.number + self.clock.frames_in(seconds)
        while self.clock.number < end:
            yield frame

    def _page(self, text: str) -> Frame:
        page = Item(form="page", colour=self._paradigm.foreground, size=_PAGE_TEXT_SIZE, text=text)
        return Frame((page,))

    def _send_run_marker(self, event: str) -> None:
        self._rig.send(f"{self._schedule.task}/run/{event}", self.clock.stamp)
