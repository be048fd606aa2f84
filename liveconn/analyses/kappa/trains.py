"""Trains of stimuli, and the windows that κ² lays on them. All times are stamps in seconds."""

import math
from collections import deque
from dataclasses import dataclass, field

import numpy as np

from liveconn.analyses.kappa.beats import Beat, agrees, steady_beat
from liveconn.engine.stage import HISTORY_SECONDS

JITTER_SECONDS = 0.012  # a window may overlap the last one, or its train's end, by this much
_MAX_BACKLOG_SECONDS = 2 * HISTORY_SECONDS  # older windows are counted, but not visited one by one
MAX_TRIGGERS = 4096  # more than the longest window holds of the fastest flashes
_MAX_SILENT_END = 1.5  # intervals without a flash at the end of a window that counts as filled


@dataclass(kw_only=True)
class StimulusTrain:
    """A train, and how far its windows have got."""

    number: int  # from 1
    condition: str
    onset: float
    frequency: float | None  # Hz; None while no rate is known
    next_start: float  # of a window
    window_seconds: float
    end: float = math.inf
    has_windows: bool = False
    is_presented: bool = False  # by liveconn, whose markers give frequency and phase
    is_triggered: bool = False  # each stimulus has a marker, and each window starts on one
    may_have_flashes: bool = False  # another program's label gave its rate
    flash_label: str = ""  # the other label that marks each of its flashes
    is_examination: bool = False  # of a clinical photic examination, amid unrelated notes
    is_length_assumed: bool = False
    # The times of the train's markers, each of which is at phase zero.
    triggers: deque[float] = field(default_factory=lambda: deque(maxlen=MAX_TRIGGERS))


@dataclass(frozen=True, kw_only=True)
class LockedWindow:
    """A window of a train, with the time to which its phases refer."""

    train: StimulusTrain
    start: float
    phase_zero: float
    frequency: float | None  # Hz; None for irregular stimuli
    n_missed: int = 0  # windows before it that lie beyond the history


def next_window(train: StimulusTrain, time: float) -> LockedWindow | None:
    """Return a train's next window, or None if that is not over by this time."""
    return _next_on_trigger(train, time) if train.is_triggered else _next_in_row(train, time)


def _next_in_row(train: StimulusTrain, time: float) -> LockedWindow | None:
    """Return the window that follows the last one directly, or None if it is not over."""
    latest_stop = min(time, train.end + JITTER_SECONDS)
    backlog = latest_stop - train.next_start
    n_missed = max(0, int((backlog - _MAX_BACKLOG_SECONDS) // train.window_seconds))
    start = train.next_start + n_missed * train.window_seconds
    if start + train.window_seconds > latest_stop:
        return None
    earlier = (trigger for trigger in train.triggers if trigger <= start + JITTER_SECONDS)
    return LockedWindow(
        train=train,
        start=start,
        phase_zero=max(earlier, default=train.onset),
        frequency=train.frequency,
        n_missed=n_missed,
    )


def _next_on_trigger(train: StimulusTrain, time: float) -> LockedWindow | None:
    """Return the window on the first free trigger, or None if it is not over.

    Steady flashes give their own rate and phase. A window that they do not fill has no rate.
    """
    earliest = train.next_start - JITTER_SECONDS
    start = next((trigger for trigger in train.triggers if trigger >= earliest), math.inf)
    if start + train.window_seconds > time:
        return None
    delays = np.array(train.triggers) - start
    flashes = delays[(delays >= 0) & (delays <= train.window_seconds)]
    beat = steady_beat(flashes)
    if beat and agrees(beat, train.frequency):
        rate = 1 / beat.interval
    elif train.flash_label and train.frequency:  # too slow or too uneven to show their beat
        beat = Beat(first=0.0, interval=1 / train.frequency)
        rate = train.frequency
    else:
        return LockedWindow(train=train, start=start, phase_zero=start, frequency=train.frequency)
    if flashes[-1] < train.window_seconds - _MAX_SILENT_END * beat.interval:
        if train.frequency is None:
            train.frequency = rate
        return LockedWindow(train=train, start=start, phase_zero=start, frequency=None)
    return LockedWindow(train=train, start=start, phase_zero=start + beat.first, frequency=rate)
