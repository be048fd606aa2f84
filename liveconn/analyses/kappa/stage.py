"""The stage that follows κ² in windows locked to the stimulation."""

from collections import deque
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from liveconn.analyses.kappa.locking import FREE_RUNNING, WindowLocker
from liveconn.analyses.kappa.result import Detection, KappaEstimate, KappaResult
from liveconn.analyses.kappa.settings import KappaSettings
from liveconn.analyses.kappa.spectrum import SPECTRUM_HZ, empty_estimate
from liveconn.analyses.kappa.trains import LockedWindow, StimulusTrain
from liveconn.core.arrays import Complexes, Floats, Ints
from liveconn.core.errors import LiveconnError
from liveconn.core.limits import MAX_CONDITIONS
from liveconn.core.signals import Marker
from liveconn.engine.conditions import MarkerQueue
from liveconn.engine.stage import Context, Stage
from liveconn.estimators.kappa.frequency_search import REACH, FrequencySearch
from liveconn.estimators.kappa.sums import coefficients, detrended, probes

_CUSTOMARY_PAIRS = [("O1", "O2")]
_MAX_PAIRS = 2100  # enough for all pairs of 64 channels
_MAX_TRAINS = 1000  # the latest ones keep rows of their own
_CLOCK_RESET_SECONDS = 1.0  # a longer step back in the stamps loses the phase
# A time belongs to its nearest sample, and a window stops one sample after its last one.
_ROUNDING_SAMPLES = 0.5
_HORIZON_SAMPLES = 1 + _ROUNDING_SAMPLES


class _WindowSamples(NamedTuple):
    samples: Floats  # (samples, channels) in µV, with NaN for a channel that has an artefact
    start: float  # the time of the first sample, in seconds after the stimulus's phase zero


class KappaStage(Stage):
    """Adds each finished window to the estimates of its condition and of its train.

    It is idle until the settings or a marker name a rhythmic stimulus.
    """

    def __init__(self, context: Context[KappaSettings]) -> None:
        self._context = context
        self._refuse_unmeasurable_rates()
        self._locker = WindowLocker(context.settings, context.notes)
        self._markers = MarkerQueue()
        self._last_horizon = np.inf
        self._conditions: dict[str, KappaEstimate] = {}
        self._earlier_trains: deque[KappaEstimate] = deque(maxlen=_MAX_TRAINS)
        self._last_train: KappaEstimate | None = None
        self._detection: Detection | None = None
        self._search: FrequencySearch | None = None
        self._probed_freqs: Floats = np.zeros(0)
        self._probes: Complexes = np.zeros(0, complex)
        self._result: KappaResult | None = None  # kept until the next window

    @property
    def has_begun(self) -> bool:
        return self._locker.has_begun

    def add_marker(self, marker: Marker) -> None:
        self._markers.add(marker)

    def tick(self) -> None:
        timeline = self._context.timeline
        if not timeline.settled:
            return
        horizon = timeline.settled_stamp + _HORIZON_SAMPLES / timeline.sfreq
        if horizon < self._last_horizon - _CLOCK_RESET_SECONDS:  # true at the first tick too
            is_first_second = timeline.settled < timeline.sfreq
            self._locker.run_freely_from(timeline.first_stamp if is_first_second else horizon)
        self._last_horizon = horizon
        self._advance_to(horizon)

    def finish(self) -> None:
        self.tick()

    def interrupt(self) -> None:
        self.tick()
        context = self._context
        timeline = context.timeline
        if not timeline.n_samples:
            return
        # A tick stops short of the newest samples, but no later one will come for their windows.
        self._advance_to(timeline.last_stamp + _HORIZON_SAMPLES / timeline.sfreq)
        train = self._locker.train_lost_by_restart(timeline.last_stamp)
        if train:
            context.notes.add(
                f"κ² started afresh after {context.run_time(timeline.last_stamp):.0f} s, during a "
                f"train of {train.condition}; the rest of that train was not analysed."
            )

    def result(self) -> KappaResult | None:
        if self._result is None and self.has_begun:
            trains = list(self._earlier_trains)
            if self._last_train:
                trains.append(self._last_train.at_harmonics())
            self._result = KappaResult(
                channels=self._context.channels,
                positions=self._context.positions,
                pairs=self._pairs,
                background=self._context.settings.background,
                conditions=tuple(self._conditions.values()),
                trains=tuple(trains),
                last_train=self._last_train,
                detection=self._detection,
            )
        return self._result

    @cached_property
    def _pairs(self) -> Ints:
        # They are chosen on first use, so that an idle stage makes no note about them.
        return self._context.pairs_with(_CUSTOMARY_PAIRS, _MAX_PAIRS)

    def _is_measurable(self, frequency: float, window_seconds: float) -> bool:
        return 1 / window_seconds <= frequency < self._context.sfreq / 2

    def _refuse_unmeasurable_rates(self) -> None:
        sfreq = self._context.sfreq
        window_seconds = self._context.settings.kappa_window
        for frequency in self._context.settings.stim_frequencies.values():
            if not self._is_measurable(frequency, window_seconds):
                raise LiveconnError(
                    f"A response at {frequency:g} Hz cannot be measured in windows of "
                    f"{window_seconds:g} s at {sfreq:g} Hz; give a longer --window, "
                    f"or a --stim-freq below {sfreq / 2:g}."
                )

    def _advance_to(self, horizon: float) -> None:
        """Take the markers and the windows up to a stamp, in the order of their times."""
        rounding = _ROUNDING_SAMPLES / self._context.sfreq
        for marker in self._markers.until(horizon):
            self._take_windows(min(horizon, marker.time + rounding))
            self._locker.add(marker)
        self._take_windows(horizon)

    def _take_windows(self, time: float) -> None:
        for window in self._locker.windows_until(time):
            pooled = self._condition_of(window)
            if pooled:
                self._add(window, pooled)
                self._result = None

    def _condition_of(self, window: LockedWindow) -> KappaEstimate | None:
        """Return the estimate that a window belongs to, or None if it can have none."""
        if window.train.condition != FREE_RUNNING:
            self._conditions.pop(FREE_RUNNING, None)  # markers know the phase better
        if window.train.is_examination and not self._context.settings.event:
            self._forget_notes()
        name = self._condition_name(window)
        window_seconds = window.train.window_seconds
        if window.frequency and not self._is_measurable(window.frequency, window_seconds):
            self._context.notes.add(
                f"The rate of {name} is beyond what the window and the sampling rate can show."
            )
            return None
        if name not in self._conditions and len(self._conditions) < MAX_CONDITIONS:
            self._conditions[name] = empty_estimate(
                self._context,
                condition=name,
                frequency=window.frequency,
                window_seconds=window_seconds,
                pairs=self._pairs,
            )
        return self._conditions.get(name)

    def _forget_notes(self) -> None:
        """Drop what came before a photic examination's first train, and was taken for stimuli."""
        notes = [name for name, estimate in self._conditions.items() if not estimate.has_rate]
        if not notes:
            return
        for name in notes:
            del self._conditions[name]
        trains = [train for train in self._earlier_trains if train.has_rate]
        self._earlier_trains = deque(trains, maxlen=_MAX_TRAINS)
        if self._last_train and not self._last_train.has_rate:
            self._last_train = None

    def _condition_name(self, window: LockedWindow) -> str:
        """Return the name to pool a window under. One marker at several rates gets several."""
        name = window.train.condition
        frequency = window.frequency
        if frequency is None or name not in self._conditions:
            return name
        if _has_rate(self._conditions[name], frequency):
            return name
        for other_name, estimate in self._conditions.items():
            if other_name.startswith(f"{name} ") and _has_rate(estimate, frequency):
                return other_name
        return f"{name} {frequency:.3g}Hz"

    def _add(self, window: LockedWindow, pooled: KappaEstimate) -> None:
        train = self._estimate_of_train(window.train, pooled)
        was_detected = train.detected_after is not None
        eeg = self._read(window)
        if eeg is None:
            pooled = pooled.with_left_out(window.n_missed + 1)
            train = train.with_left_out(window.n_missed + 1)
        else:
            values = self._coefficients(eeg, window, pooled)
            n_recent = self._context.settings.last_windows
            pooled = pooled.with_left_out(window.n_missed).with_window(values, n_recent)
            train = train.with_left_out(window.n_missed).with_window(values, n_recent)
            if pooled.condition == FREE_RUNNING and window.frequency:
                measured = self._search_frequency(eeg, window.frequency)
                pooled = replace(pooled, measured_frequency=measured)
        self._conditions[pooled.condition] = pooled
        self._last_train = train
        if train.detected_after is not None and not was_detected:
            self._detection = Detection(pooled.condition, stamp=window.start + train.window_seconds)

    def _estimate_of_train(self, train: StimulusTrain, pooled: KappaEstimate) -> KappaEstimate:
        """Return the train's estimate so far. A new train puts the last one away."""
        last = self._last_train
        if last and last.train == train.number and last.condition == pooled.condition:
            return last
        if last:
            self._earlier_trains.append(last.at_harmonics())
        return pooled.for_train(train.number, onset=self._context.run_time(train.onset))

    def _read(self, window: LockedWindow) -> _WindowSamples | None:
        """Return a window's detrended samples, or None if no channel can be used."""
        context = self._context
        first = context.nearest_sample(window.start)
        position = context.timeline.position(window.start)
        if first is None or position is None:
            return None
        stop = first + round(window.train.window_seconds * context.sfreq)
        if not context.holds(first, stop):
            return None
        eeg_columns = slice(len(context.channels))
        samples = detrended(context.history.read(first, stop, eeg_columns))
        has_artefact = context.has_artefact(self._without_mains(samples))
        if has_artefact.all():
            return None
        samples[:, has_artefact] = np.nan
        rounding_seconds = (first - position) / context.sfreq
        return _WindowSamples(samples, start=window.start - window.phase_zero + rounding_seconds)

    def _without_mains(self, samples: Floats) -> Floats:
        """Return a window low-passed, since a strong mains hum is no reason to leave it out."""
        n_bins = round(SPECTRUM_HZ * len(samples) / self._context.sfreq)
        spectrum = np.fft.rfft(samples, axis=0)
        return np.fft.irfft(spectrum[:n_bins], len(samples), axis=0)

    def _coefficients(
        self, eeg: _WindowSamples, window: LockedWindow, pooled: KappaEstimate
    ) -> Complexes:
        freqs = pooled.freqs
        if window.frequency:  # follow the rate that this window's flashes really had
            freqs = freqs * (window.frequency / pooled.fundamental_hz)
        n_samples = len(eeg.samples)
        if len(self._probes) != n_samples or not np.array_equal(freqs, self._probed_freqs):
            self._probed_freqs = freqs
            self._probes = probes(n_samples, self._context.sfreq, freqs)
        return coefficients(eeg.samples, waves=self._probes, freqs=freqs, start=eeg.start)

    def _search_frequency(self, eeg: _WindowSamples, given: float) -> float | None:
        """Add a window to the search, and return the frequency beside the given one, if any."""
        if self._search is None:
            n_samples, n_channels = eeg.samples.shape
            self._search = FrequencySearch(
                given, sfreq=self._context.sfreq, n_samples=n_samples, n_channels=n_channels
            )
        self._search.add(eeg.samples, eeg.start)
        return self._search.measured


def _has_rate(estimate: KappaEstimate, frequency: float) -> bool:
    return abs(frequency / estimate.fundamental_hz - 1) <= REACH
