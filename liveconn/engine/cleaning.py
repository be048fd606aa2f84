"""Adaptive cleaning of the running EEG. It holds samples back, and their stamps with them.

So the results come a little later, and every marker still falls on its own sample.
"""

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from liveconn.core.arrays import Floats
from liveconn.core.errors import LiveconnError
from liveconn.core.notes import Notes
from liveconn.core.text import listed
from liveconn.core.timeline import PAUSE_SECONDS
from liveconn.engine.cleaning_status import RECENT_SECONDS, CleaningStatus
from liveconn.engine.settings import Settings
from liveconn.engine.states import StateLog
from liveconn.estimators.guard import ChannelGuard
from liveconn.estimators.subspace import STEPS_AHEAD, DetectionView, SubspaceModel
from liveconn.scalp.layout import Layout

_MIN_CHANNELS = 4
_MIN_SFREQ = 100.0
_BASELINE_LIMITS = (10.0, 120.0)  # seconds; less is too little to learn from, and more is no use
_STATE_SECONDS = 20.0  # of a state that is the baseline
_LATE_MARKER_SECONDS = 2.0  # for which a step waits to hear of its state
_STEPS_TO_SETTLE = 4 * STEPS_AHEAD
_MIN_KNOWN_SHARE = 0.9  # of the baseline, for a channel to be cleaned


class Step(NamedTuple):
    """A few samples that are due, and what cleaning takes out of their EEG."""

    samples: Floats  # (samples, EEG and then EOG channels), as recorded
    stamps: Floats
    artefact: Floats  # (samples, EEG channels)


class _Held(NamedTuple):
    samples: Floats
    stamps: Floats
    eeg: Floats  # with NaN where a channel is broken


class AdaptiveCleaner:
    """Learns from the baseline, and from then on finds the artefact in each step."""

    def __init__(
        self,
        layout: Layout,
        settings: Settings,
        bad: tuple[str, ...],
        *,
        states: StateLog,
        notes: Notes,
    ) -> None:
        n_channels = len(layout.channels)
        if n_channels - len(bad) < _MIN_CHANNELS or layout.sfreq < _MIN_SFREQ:
            raise LiveconnError(
                f"Adaptive cleaning needs {_MIN_CHANNELS} good channels and {_MIN_SFREQ:g} Hz, and "
                f"there are {n_channels - len(bad)} at {layout.sfreq:g} Hz; switch --clean off."
            )
        self._layout = layout
        self._settings = settings
        self._states = states
        self._notes = notes
        self._is_good = ~np.isin(layout.channels, bad)
        self._guard = ChannelGuard(layout.sfreq, n_channels)
        self._view = DetectionView(layout.sfreq, n_channels, settings.mains_frequencies)
        self._step_seconds = self._view.step_samples / layout.sfreq
        self._model: SubspaceModel | None = None
        # These two hold less than a step.
        self._loose_samples: Floats = np.zeros((0, n_channels + len(layout.eog)))
        self._loose_stamps: Floats = np.zeros(0)
        self._last_views: deque[Floats] = deque(maxlen=_STEPS_TO_SETTLE)
        self._last_stamp = np.nan
        self._held: deque[_Held] = deque()
        n_recent = round(RECENT_SECONDS / self._step_seconds)
        self._recent: deque[tuple[float, float]] = deque(maxlen=n_recent)  # squares removed, kept
        self._n_cleaned = 0  # steps, as is the next
        self._n_changed = 0
        self._unassigned: deque[tuple[float, Floats]] = deque()  # views, each after its stamp
        self._baseline: list[Floats] | None = None  # None while nothing is being learnt
        self._state = ""  # whose blocks are the baseline
        self.learn(state=settings.baseline if isinstance(settings.baseline, str) else "")

    @property
    def status(self) -> CleaningStatus:
        """How far it has learnt, and how much it is changing."""
        removed, kept = np.reshape(self._recent, (-1, 2)).T
        seconds_to_learn = 0.0
        if self._model is None:
            seconds_to_learn = self._n_steps_to_learn * self._step_seconds
        return CleaningStatus(
            delay=(STEPS_AHEAD + 1) * self._step_seconds,
            seconds_to_learn=seconds_to_learn,
            recent_time_share=np.count_nonzero(removed) / max(1, len(removed)),
            recent_power_share=removed.sum() / (removed + kept).sum() if removed.any() else 0.0,
            seconds_cleaned=self._n_cleaned * self._step_seconds,
            seconds_changed=self._n_changed * self._step_seconds,
        )

    def learn(self, state: str = "") -> None:
        """Learn from the EEG to come, or from a state. What was learnt before holds meanwhile."""
        self._baseline = []
        self._state = state
        self._unassigned.clear()

    def push(self, samples: Floats, stamps: Floats) -> Iterator[Step]:
        """Take a chunk of any size, and yield the steps that are due."""
        samples = np.concatenate([self._loose_samples, samples])
        stamps = np.concatenate([self._loose_stamps, stamps])
        size = self._view.step_samples
        n_whole = len(stamps) - len(stamps) % size
        self._loose_samples = samples[n_whole:]
        self._loose_stamps = stamps[n_whole:]
        for start in range(0, n_whole, size):
            self._take(samples[start : start + size], stamps[start : start + size])
            if len(self._held) > STEPS_AHEAD:
                yield self._cleaned(self._held.popleft())

    def flush(self) -> Iterator[Step]:
        """Yield all that is held back, since the samples end or break here."""
        if len(self._loose_stamps):
            eeg = self._known_eeg(self._loose_samples, self._loose_stamps)
            self._held.append(_Held(self._loose_samples, self._loose_stamps, eeg))
        self._loose_samples = self._loose_samples[:0]
        self._loose_stamps = self._loose_stamps[:0]
        self._last_stamp = -np.inf
        while self._held:
            yield self._cleaned(self._held.popleft())

    def held_back(self) -> tuple[Floats, Floats]:
        """Return the samples and stamps that are not yet due, for whatever takes over."""
        samples = [*(held.samples for held in self._held), self._loose_samples]
        stamps = [*(held.stamps for held in self._held), self._loose_stamps]
        return np.concatenate(samples), np.concatenate(stamps)

    @property
    def _n_steps_to_learn(self) -> int:
        seconds = float(np.clip(self._settings.baseline_seconds, *_BASELINE_LIMITS))
        n_wanted = round((_STATE_SECONDS if self._state else seconds) / self._step_seconds)
        return n_wanted - len(self._baseline or ())

    def _known_eeg(self, samples: Floats, stamps: Floats) -> Floats:
        """Return the EEG with NaN in broken channels, and after a pause, which restarts filters."""
        eeg = np.ascontiguousarray(samples[:, : len(self._is_good)])
        after_pause = np.diff(stamps, prepend=self._last_stamp) > PAUSE_SECONDS
        self._last_stamp = stamps[-1]
        is_known = (self._guard.check(eeg) == 0) & self._is_good & ~after_pause[:, None]
        return np.where(is_known, eeg, np.nan)

    def _take(self, samples: Floats, stamps: Floats) -> None:
        eeg = self._known_eeg(samples, stamps)
        view = self._view.of(eeg)
        if self._baseline is not None:
            self._gather(self._baseline, view, stamp=float(stamps[0]))
        if self._model:
            self._model.look_ahead(view)
        self._last_views.append(view)
        self._held.append(_Held(samples, stamps, eeg))

    def _gather(self, baseline: list[Floats], view: Floats, stamp: float) -> None:
        if self._state:
            self._unassigned.append((stamp, view))
            if len(self._unassigned) * self._step_seconds < _LATE_MARKER_SECONDS:
                return
            stamp, view = self._unassigned.popleft()
            block = self._states.block_at(stamp)
            if block is None or block.name != self._state:
                return
        baseline.append(view)
        if self._n_steps_to_learn <= 0:
            self._calibrate(np.concatenate(baseline))

    def _calibrate(self, view: Floats) -> None:
        is_used = np.isfinite(view).mean(axis=0) >= _MIN_KNOWN_SHARE
        whole = view[np.isfinite(view[:, is_used]).all(axis=1)]
        try:
            if is_used.sum() < _MIN_CHANNELS:
                raise ValueError("too few channels carried a signal")
            cutoff = self._settings.clean_limit
            self._model = SubspaceModel(whole, is_used, sfreq=self._view.sfreq, cutoff=cutoff)
        except (ValueError, IndexError):
            self._notes.add("The baseline was too poor for adaptive cleaning, which learns again.")
            self.learn(self._state)
            return
        for earlier_view in self._last_views:  # half a window would pass for an artefact
            self._model.look_ahead(earlier_view)
        self._baseline = None
        broken = np.array(self._layout.channels)[self._is_good & ~is_used].tolist()
        if broken:
            self._notes.add(f"Broken during the baseline, and so not cleaned: {listed(broken)}.")

    def _cleaned(self, held: _Held) -> Step:
        if self._model is None:
            return Step(held.samples, held.stamps, np.zeros(held.eeg.shape))
        artefact, removed_squares, kept_squares = self._model.artefact_in(held.eeg)
        self._n_cleaned += 1
        self._n_changed += int(removed_squares > 0)
        self._recent.append((removed_squares, kept_squares))
        return Step(held.samples, held.stamps, artefact)
