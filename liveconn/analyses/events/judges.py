"""The two rules by which a trial's EEG is judged: the person's own signal, or a fixed level."""

from abc import ABC, abstractmethod
from collections import deque
from typing import NamedTuple

import numpy as np

from liveconn.analyses.events.rejection import Reason, Rejection
from liveconn.core.arrays import Bools, Floats
from liveconn.engine.settings import Settings
from liveconn.engine.stage import ARTEFACT_MEDIANS

PUBLISHED_MICROVOLTS = 90.0  # the level of Ergen et al. (2014)
CEILING_MICROVOLTS = 500.0  # no EEG is this large, however usual it is in a channel
NOISY_CHANNEL_RATIO = 5.0  # of a channel's usual size to that of the median channel
USUAL_TRIALS = 20  # over which a channel's usual size is learnt
MAX_SHARE_LEFT_OUT = 0.75  # of the channels; an artefact in more of them is in the rest too

# With a fixed level, a channel beyond it is steadily noisy if it was so in most of the recent
# trials, or if it is beyond half the level for this share of the time around the epoch.
_RECENT_TRIALS = 4
_MIN_NOISY_TRIALS = 3
_MIN_NOISY_SHARE = 0.4
_CHANNELS_PER_NOISY_ONE = 3  # if more than one in this many is noisy, the fault is the trial's
_MIN_EOG_CORRELATION = 0.8  # a channel that follows an EOG this closely shows the eyes
_MEDIAN_STRIDE = 4  # neighbouring samples are alike, and a median is slow


class FilteredTrial(NamedTuple):
    """A trial in the ERP's band, in µV. The columns are the EEG and then the EOG."""

    erp: Floats  # the epoch, less its baseline
    wide: Floats  # the epoch and its margins
    margin: int  # samples


class Judge(ABC):
    """Judges the trials of one stage, in their order."""

    def __init__(self, channels: tuple[str, ...]) -> None:
        self._channels = channels
        self._eeg = slice(len(channels))
        self._eog = slice(len(channels), None)

    @abstractmethod
    def judge(self, trial: FilteredTrial) -> Bools | Rejection:
        """Reject the trial, or flag the channels to leave out of it."""

    def _too_large(self, is_large: Bools) -> Rejection:
        names = tuple(self._channels[channel] for channel in np.flatnonzero(is_large))
        return Rejection(Reason.AMPLITUDE, names)


def judge_for(settings: Settings, channels: tuple[str, ...]) -> Judge:
    """Return the judge that the setting `reject` asks for."""
    if settings.reject is not None:
        return FixedLevel(channels, settings.rejection_level(PUBLISHED_MICROVOLTS))
    is_in_microvolts = settings.reference != "laplacian"
    return OwnSignal(channels, floor=PUBLISHED_MICROVOLTS if is_in_microvolts else 0.0)


class OwnSignal(Judge):
    """Leaves a channel out of a trial in which it is far larger than it usually is.

    Nothing within `floor` is left out, so that a large response on a quiet head stays.
    """

    def __init__(self, channels: tuple[str, ...], floor: float) -> None:
        super().__init__(channels)
        self._floor = floor
        self._recent_sizes: deque[Floats] = deque(maxlen=USUAL_TRIALS)

    def judge(self, trial: FilteredTrial) -> Bools | Rejection:
        peaks = np.abs(trial.wide[trial.margin : -trial.margin]).max(axis=0)
        is_broken = np.isnan(peaks[self._eeg])
        if is_broken.all():
            return Rejection(Reason.NO_SIGNAL)

        usual = self._usual_sizes(trial.wide)
        limits = np.clip(ARTEFACT_MEDIANS * usual, self._floor, CEILING_MICROVOLTS)
        is_beyond_limit = peaks > limits
        is_loud = usual[self._eeg] > NOISY_CHANNEL_RATIO * np.median(usual[self._eeg][~is_broken])
        is_large = is_beyond_limit[self._eeg] | (is_loud & (peaks[self._eeg] > self._floor))
        shows_eyes = np.zeros_like(is_large)
        for eye in trial.erp[:, self._eog].T[is_beyond_limit[self._eog]]:
            shows_eyes |= _follows(trial.erp[:, self._eeg], eye)

        max_spoilt = MAX_SHARE_LEFT_OUT * np.count_nonzero(~is_broken)
        if np.count_nonzero(is_large) > max_spoilt:
            return self._too_large(is_large)
        if np.count_nonzero(is_large | shows_eyes) > max_spoilt:
            return Rejection(Reason.EOG)
        return np.asarray(is_broken | is_large | shows_eyes)

    def _usual_sizes(self, wide: Floats) -> Floats:
        """Take in a trial, and return each column's median absolute value around recent trials."""
        self._recent_sizes.append(np.median(np.abs(wide[::_MEDIAN_STRIDE]), axis=0))
        by_trial = np.sort(self._recent_sizes, axis=0)  # NaN comes last
        middles = np.maximum(np.isfinite(by_trial).sum(axis=0) - 1, 0) // 2
        return np.asarray(by_trial[middles, np.arange(len(middles))])


class FixedLevel(Judge):
    """Rejects a trial in which any channel passes a level, as the publications did.

    A channel that is broken, or noisy trial after trial, is left out alone. Otherwise it would
    cost every trial.
    """

    def __init__(self, channels: tuple[str, ...], level: float) -> None:
        super().__init__(channels)
        self._level = level
        self._recently_large: deque[Bools] = deque(maxlen=_RECENT_TRIALS)

    def judge(self, trial: FilteredTrial) -> Bools | Rejection:
        eeg = trial.erp[:, self._eeg]
        peaks = np.abs(eeg).max(axis=0)
        is_broken = np.isnan(peaks)
        is_large = peaks > self._level
        self._recently_large.append(is_large)
        is_often_large = np.sum(self._recently_large, axis=0) >= _MIN_NOISY_TRIALS
        share_large_around = (np.abs(trial.wide[:, self._eeg]) > self._level / 2).mean(axis=0)
        is_noisy = is_large & (is_often_large | (share_large_around > _MIN_NOISY_SHARE))
        is_left_out = np.asarray(is_broken | is_noisy)

        if self._has_eye_artefact(eeg, trial.erp[:, self._eog]):
            return Rejection(Reason.EOG)
        if is_broken.all():
            return Rejection(Reason.NO_SIGNAL)
        has_passing_artefact = (is_large & ~is_noisy).any()
        max_noisy = max(1, len(peaks) // _CHANNELS_PER_NOISY_ONE)
        if has_passing_artefact or is_left_out.all() or is_noisy.sum() > max_noisy:
            return self._too_large(is_large)
        return is_left_out

    def _has_eye_artefact(self, eeg: Floats, eog: Floats) -> bool:
        """Return whether an EOG is large, or half as large and shows in the EEG."""
        for eye in eog.T:
            peak = np.abs(eye).max()
            if peak > self._level:
                return True
            if peak > self._level / 2 and _follows(eeg, eye).any():
                return True
        return False


def _follows(eeg: Floats, eye: Floats) -> Bools:
    """Flag the channels of (samples, channels) that correlate closely with an EOG."""
    covariances = (eye - eye.mean()) @ eeg / len(eeg)
    # This compares Pearson's r without dividing by a flat channel's zero.
    limits = _MIN_EOG_CORRELATION * eye.std() * eeg.std(axis=0)
    return np.asarray(np.abs(covariances) > limits)
