"""Reads from the markers where trains begin and end. It works on times alone.

A train is an unbroken run of stimuli. All times are stamps in seconds.
"""

import math
from collections import deque
from collections.abc import Iterator

from liveconn.analyses.kappa.beats import FlashFinder
from liveconn.analyses.kappa.settings import KappaSettings
from liveconn.analyses.kappa.trains import (
    JITTER_SECONDS,
    MAX_TRIGGERS,
    LockedWindow,
    StimulusTrain,
    next_window,
)
from liveconn.core.labels import PhoticLabel, is_file_label, is_own_label
from liveconn.core.notes import Notes
from liveconn.core.photic_notes import begins_flashes, is_remark, rate_in, says_end
from liveconn.core.signals import Marker
from liveconn.engine.conditions import Conditions

FREE_RUNNING = "free-running"  # the condition of windows that no marker has placed

_MAX_MISSED_FLASHES = 2.5  # intervals; a longer pause ends a train
# A clinical train lasts about 10 s, and a verdict needs about 8 windows.
_EXAMINATION_TRAIN_SECONDS = 10.0
_EXAMINATION_WINDOW_SECONDS = 1.0


class WindowLocker:
    """Follows one train at a time.

    Give it markers in the order of their times, and ask for the windows before each of them.
    """

    def __init__(self, settings: KappaSettings, notes: Notes) -> None:
        self._settings = settings
        self._notes = notes
        self._window_seconds = settings.kappa_window
        takes_any = settings.protocol == "photic"
        self._conditions = Conditions(settings.event, notes, takes_any=takes_any)
        self._runs_freely = settings.stim_frequency("") is not None and not settings.event
        self._takes_every_condition = settings.is_rhythmic
        self._flickers = settings.flicker_conditions
        has_trains = self._takes_every_condition or bool(self._flickers)
        self._takes_other_programs = has_trains and not self._runs_freely
        self._reads_examinations = settings.protocol in ("auto", "photic") and not self._runs_freely
        self._flash_finder = FlashFinder()
        self._window_seconds_of: dict[str, float] = {}  # by condition, since only equal ones pool
        self._train: StimulusTrain | None = None
        self._n_trains = 0

    @property
    def has_begun(self) -> bool:
        """Whether there has been any train."""
        return self._n_trains > 0

    def run_freely_from(self, time: float) -> None:
        """Begin a train without a marker, if the settings give a rate and no events."""
        if self._runs_freely:
            self._begin(FREE_RUNNING, time, self._settings.stim_frequency(""))

    def add(self, marker: Marker) -> None:
        """Take a marker, which may begin, continue or end a train."""
        if is_file_label(marker.label):
            self._end_with_file(marker.time)
        label = PhoticLabel.parse(marker.label)
        if label:
            self._follow_presenter(label, marker.time)
        elif not self._presenters_open_train() and not self._runs_freely:
            self._follow_other_program(marker)

    def windows_until(self, time: float) -> Iterator[LockedWindow]:
        """Take out the windows that are over by this time."""
        train = self._train
        if train is None:
            return
        while True:
            window = next_window(train, time)
            if window is None:
                return
            train.next_start = window.start + train.window_seconds
            train.has_windows = True
            self._window_seconds_of[train.condition] = train.window_seconds
            if train.is_length_assumed and not train.flash_label:
                self._notes.add(
                    "No marker tells how long the flashes go on, so a train is taken to last "
                    f"{_EXAMINATION_TRAIN_SECONDS:g} s at most; --train gives its true length."
                )
            while len(train.triggers) > 1 and train.triggers[1] <= window.start:
                train.triggers.popleft()
            is_partly_filled = window.frequency is None and train.frequency is not None
            if not is_partly_filled:
                yield window

    def train_lost_by_restart(self, time: float) -> StimulusTrain | None:
        """Return the train that goes on after this time, if a new locker could not pick it up.

        That is a train whose rate stood in a single marker. Every other kind soon tells it again.
        """
        train = self._train
        if train is None or train.is_presented:
            return None
        if train.flash_label:
            return train if time - train.triggers[-1] < train.window_seconds else None
        if train.is_triggered:
            return None
        if train.condition == FREE_RUNNING or train.end <= time:
            return None
        return train

    def _end_with_file(self, next_file_start: float) -> None:
        """End the train, since its phase says nothing about the next of several joined files."""
        train = self._train
        if train and train.onset < next_file_start:
            self._train = None
            self.run_freely_from(next_file_start)

    def _presenters_open_train(self) -> StimulusTrain | None:
        train = self._train
        if train and train.is_presented and train.end == math.inf:
            return train
        return None

    def _follow_presenter(self, label: PhoticLabel, time: float) -> None:
        self._runs_freely = False
        open_train = self._presenters_open_train()
        if label.event == "off":
            if open_train:
                open_train.end = time
            elif self._train is None or not self._train.is_presented:
                self._notes.add(
                    f"κ² started during a train of {label.condition}, and no sync marker followed; "
                    "the rest of that train was not analysed."
                )
        elif label.event == "sync" and open_train:
            open_train.triggers.append(time)
        elif self._conditions.admit(label.condition):
            # A sync marker begins a train too, for a stage that starts in the middle of one.
            train = self._begin(label.condition, time, label.frequency)
            train.is_presented = True

    def _follow_other_program(self, marker: Marker) -> None:
        # A typed note, or a channel marked bad, says nothing about the stimulation.
        is_named = self._conditions.is_named(marker.label)
        if is_own_label(marker.label) and not is_named:
            return
        if not is_named and self._takes_as_flash_or_note(marker):
            return
        condition = self._condition_of(marker.label)
        train = self._train
        if condition is None:
            if train and self._takes_other_programs:
                self._end_at_other_marker(train, marker.time)
        elif train and self._continues(train, condition, marker.time):
            train.is_triggered = True
            train.may_have_flashes = False
            train.triggers.append(marker.time)
        else:
            self._begin_at(marker, condition)

    def _condition_of(self, label: str) -> str | None:
        """Return the condition whose train a label begins, or None."""
        if self._reads_examinations and self._conditions.is_free(label) and begins_flashes(label):
            return self._conditions.admit(" ".join(label.split()))
        if not self._takes_other_programs:
            return None
        condition = self._conditions.of(label)
        return condition if self._takes_every_condition or condition in self._flickers else None

    def _takes_as_flash_or_note(self, marker: Marker) -> bool:
        """Deal with a marker that neither begins nor ends a train, and return whether it is one."""
        label = marker.label
        train = self._train
        if rate_in(label) and not says_end(label):
            return False
        self._flash_finder.add(marker)
        if train is None or train.frequency is None or not train.may_have_flashes:
            return is_remark(label)
        if label == train.flash_label:
            self._add_flash(train, train.frequency, marker.time)
        elif not train.flash_label and marker.time < train.end:
            self._look_for_flashes(train, train.frequency, label)
        if train.is_examination:
            if says_end(label) and not train.flash_label and not is_remark(label):
                self._end_at_other_marker(train, marker.time)
            return True
        is_first_window = marker.time < train.onset + train.window_seconds - JITTER_SECONDS
        return is_first_window or is_remark(label)

    def _look_for_flashes(self, train: StimulusTrain, rate: float, label: str) -> None:
        """Lock a train to a label that keeps its rate. It is then over when the flashes are."""
        flashes = self._flash_finder.flashes(label, rate, train.onset)
        if not flashes:
            return
        if not train.has_windows:
            train.next_start = flashes[0] + self._settings.skip
        train.flash_label = label
        train.is_triggered = True
        train.triggers = deque(flashes, maxlen=MAX_TRIGGERS)
        train.end = train.onset + (self._settings.train or math.inf)
        self._make_examination(train, rate)

    def _add_flash(self, train: StimulusTrain, rate: float, time: float) -> None:
        longest_pause = max(_MAX_MISSED_FLASHES / rate, _EXAMINATION_WINDOW_SECONDS)
        if time - train.triggers[-1] > longest_pause:
            train.end = min(train.end, train.triggers[-1] + 1 / rate)
        if time <= train.end + JITTER_SECONDS:
            train.triggers.append(time)

    def _make_examination(self, train: StimulusTrain, rate: float) -> None:
        train.is_examination = True
        if self._settings.window is None and rate * _EXAMINATION_WINDOW_SECONDS >= 1:
            fixed = self._window_seconds_of.get(train.condition, _EXAMINATION_WINDOW_SECONDS)
            train.window_seconds = fixed

    def _begin_at(self, marker: Marker, condition: str) -> None:
        rate = self._settings.stim_frequency(condition) or rate_in(condition)
        train = self._begin(condition, marker.time, rate)
        train.may_have_flashes = rate is not None
        train.end = marker.time + self._train_seconds(rate)
        if rate and begins_flashes(marker.label) and self._conditions.is_free(marker.label):
            self._make_examination(train, rate)
            if self._settings.train is None:
                train.is_length_assumed = not marker.duration
                train.end = marker.time + (marker.duration or _EXAMINATION_TRAIN_SECONDS)

    def _continues(self, train: StimulusTrain, condition: str, time: float) -> bool:
        """Return whether a marker is one more stimulus of the train, and not a new train."""
        if train.flash_label:  # its flashes have a label of their own
            return False
        is_within_window = time - train.triggers[-1] < train.window_seconds - JITTER_SECONDS
        return condition == train.condition and is_within_window

    def _end_at_other_marker(self, train: StimulusTrain, time: float) -> None:
        """End a train of no given length, unless its first window is not yet over."""
        first_stop = train.onset + self._settings.skip + train.window_seconds
        if self._settings.train is None and time > first_stop - JITTER_SECONDS:
            train.end = min(train.end, time)

    def _train_seconds(self, rate: float | None) -> float:
        if self._settings.train is not None:
            return self._settings.train
        if rate is None:  # a single stimulus gets a single window
            return self._settings.skip + self._window_seconds
        return math.inf

    def _begin(self, condition: str, time: float, frequency: float | None) -> StimulusTrain:
        self._n_trains += 1
        self._train = StimulusTrain(
            number=self._n_trains,
            condition=condition,
            onset=time,
            frequency=frequency,
            next_start=time + self._settings.skip,
            window_seconds=self._window_seconds_of.get(condition, self._window_seconds),
        )
        self._train.triggers.append(time)
        return self._train
