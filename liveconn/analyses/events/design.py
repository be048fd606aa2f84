"""The axes on which trials are measured."""

import math

import numpy as np

from liveconn.analyses.events import planning, published
from liveconn.analyses.events.intervals import ROUNDING, within
from liveconn.analyses.events.planning import PlacedPlan
from liveconn.analyses.events.plans import Plan
from liveconn.analyses.events.settings import LONG_EPOCH_SECONDS, EventSettings
from liveconn.core.arrays import Floats
from liveconn.core.bands import Band, band_grid
from liveconn.core.errors import LiveconnError
from liveconn.core.notes import Notes
from liveconn.engine.pair_estimators import usable_bands
from liveconn.engine.stage import Context
from liveconn.scalp.pairs import distinct
from liveconn.scalp.regions import Sites

MARGIN_SECONDS = 2.5  # of real samples on either side, for the filters and the slowest wavelet
STEP_SECONDS = 0.02  # between readings of the wavelets and of coherence, unless the epoch is long

# Coherence within trials is followed beyond a short epoch, since it is measured up to the answer.
_BEYOND_EPOCH_SECONDS = 0.5
_LATEST_ANSWER_SECONDS = 1.5
_MAX_WAVELET_SHARE = 0.36  # of the sampling rate; a wavelet is wide, and must stay below half of it
_MAX_COHERENCE_HZ = 45.0  # below the mains
_MAX_FOURIER_HZ = _MAX_COHERENCE_HZ + 0.5  # at some rates, the last bin lies a little higher
_MAX_PAIRS = 500  # each has a time-frequency plane in each condition
_SAMPLED_SFREQ = 250.0  # single trials' ERPs are kept at this rate or up to twice as high
# Single trials' wavelets are kept at these frequencies only. Those between say nearly the same.
_SAMPLED_HZ = (1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 17, 20, 24, 28, 33, 38, 44, 56)


class Design:
    """The sites, times and frequencies of one stage's results.

    Attributes
    ----------
    epoch : Interval
        The stretch around each stimulus.
    erp_windows, evoked_windows, total_windows
        Those of the published windows that lie in the epoch.
    sites : Sites
        The channels, and then the regions.
    pairs : ndarray of int, shape (pairs, 2)
        The channels of the chosen and planned pairs, and then of the other pairs of neighbours.
    mapped : ndarray of int
        The indices of the pairs of neighbours, from which maps are drawn.
    offsets, times : ndarray
        The epoch's samples, counted from the stimulus, and their times in seconds.
    sampled_rows, sampled_freqs : ndarray of int
        The indices of the times at which a single trial's ERP is kept, and of the frequencies at
        which its wavelets are.
    step : float
        The seconds between readings.
    wavelet_times, coherence_times : ndarray
        The times of the readings, in seconds after the stimulus.
    wavelet_freqs, coherence_freqs, fourier_freqs : ndarray
        The frequencies in Hz of the wavelets, and of coherence within and across trials.
    n_fourier : int
        The number of samples in `FOURIER_WINDOW`.
    bands, wavelet_bands, ensemble_bands : tuple of Band
        The bands of coherence within trials, of the amplitudes, and of coherence across trials
        in time.
    band_weights : ndarray, shape (bands, coherence_freqs)
        The weights that average a spectrum of coherence over each band.
    plans : tuple of PlacedPlan
        The user's planned measures, or else the task's.
    """

    def __init__(self, context: Context[EventSettings], task: str) -> None:
        settings = context.settings
        self.sfreq = context.sfreq
        self.channels = context.channels
        self.positions = context.positions
        self.sites = Sites(context.channels)
        self.epoch = settings.epoch_interval
        self.erp_baseline = settings.erp_baseline
        self.wavelet_baseline = settings.wavelet_baseline
        self.amplitude_smoothing = settings.amplitude_smoothing
        self._set_pairs(context)
        self._set_times()
        self._set_frequencies(context)
        self._set_windows()
        plans = settings.plans or planning.task_plans(
            task, sites=self.sites.names + self.pair_names, bands=self.bands, epoch=self.epoch
        )
        self.plans = tuple(self._placed(plan, context) for plan in plans)

    def sampled_in(self, band: Band) -> list[int]:
        """Return the indices into `sampled_freqs` of the frequencies that stand for a band."""
        is_inside = within(self.wavelet_freqs[self.sampled_freqs], band.low, band.high)
        return [int(index) for index in np.flatnonzero(is_inside)]

    def _set_pairs(self, context: Context[EventSettings]) -> None:
        chosen = [
            (a, b) for a, b in context.pairs_with(published.ODDBALL_PAIRS, _MAX_PAIRS).tolist()
        ]
        for plan in context.settings.plans:
            if plan.kind == "coherence":
                chosen += planning.pairs_of(plan, context.electrodes)
        neighbours = context.electrodes.neighbour_pairs()
        pairs = distinct(chosen + neighbours)
        self._index_of_pair = {frozenset(pair): index for index, pair in enumerate(pairs)}
        self.pairs = np.array(pairs, np.int64).reshape(-1, 2)
        self.pair_channels = tuple((self.channels[a], self.channels[b]) for a, b in pairs)
        self.pair_names = tuple(f"{a}-{b}" for a, b in self.pair_channels)
        self.mapped = np.array(
            [self._index_of_pair[frozenset(ends)] for ends in neighbours], np.int64
        )

    def _set_times(self) -> None:
        epoch = self.epoch
        self.offsets = np.arange(round(epoch.start * self.sfreq), round(epoch.end * self.sfreq) + 1)
        self.times = self.offsets / self.sfreq
        stride = max(1, int(self.sfreq // _SAMPLED_SFREQ))
        self.sampled_rows = np.flatnonzero(self.offsets % stride == 0)

        self.step = STEP_SECONDS * math.ceil((epoch.end - epoch.start) / LONG_EPOCH_SECONDS)
        self.wavelet_times = self._reading_times(epoch.start, epoch.end)
        latest_answer = min(epoch.end + _BEYOND_EPOCH_SECONDS, _LATEST_ANSWER_SECONDS)
        coherence_end = max(epoch.end, latest_answer)
        self.coherence_times = self._reading_times(epoch.start, coherence_end)

    def _set_frequencies(self, context: Context[EventSettings]) -> None:
        self.wavelet_freqs = _whole_frequencies(_highest_wavelet_hz(self.sfreq))
        highest_hz = self.wavelet_freqs[-1]
        self.sampled_freqs = np.flatnonzero(np.isin(self.wavelet_freqs, _SAMPLED_HZ))
        self.wavelet_bands = tuple(
            band for band in published.WAVELET_BANDS if band.low <= highest_hz
        )

        self.n_fourier = round(published.FOURIER_WINDOW.end * self.sfreq)
        bin_hz = np.arange(1, self.n_fourier // 2) * self.sfreq / self.n_fourier
        self.fourier_freqs = bin_hz[bin_hz <= _MAX_FOURIER_HZ]

        self.bands = usable_bands(context.settings, self.sfreq, context.notes)
        self.ensemble_bands = tuple(band for band in self.bands if band.low <= highest_hz)
        grids = [band_grid(band.low, band.high) for band in self.bands]
        plane_freqs = _whole_frequencies(_highest_coherence_hz(self.sfreq))
        self.coherence_freqs = np.unique(np.concatenate([*grids, plane_freqs]))
        weights = [np.isin(self.coherence_freqs, grid) / len(grid) for grid in grids]
        self.band_weights = np.array(weights, np.float32)

    def _set_windows(self) -> None:
        self.erp_windows = {
            name: interval
            for name, interval in published.ERP_WINDOWS.items()
            if self.epoch.covers(interval)
        }
        self.evoked_windows = self._measurable(published.EVOKED_WINDOWS)
        self.total_windows = self._measurable(published.TOTAL_WINDOWS)

    def _measurable(self, windows: tuple[published.BandWindow, ...]) -> list[published.BandWindow]:
        return [
            window
            for window in windows
            if window.band in self.wavelet_bands and self.epoch.covers(window.interval)
        ]

    def _reading_times(self, start: float, end: float) -> Floats:
        """Return the multiples of the step between two times, so that one is the stimulus."""
        first = math.ceil(start / self.step - ROUNDING)
        last = math.floor(end / self.step + ROUNDING)
        return np.asarray(self.step * np.arange(first, last + 1)).round(6)

    def _placed(self, plan: Plan, context: Context[EventSettings]) -> PlacedPlan:
        if plan.kind == "coherence":
            pairs = planning.pairs_of(plan, context.electrodes)
            sites = [self._index_of_pair[frozenset(pair)] for pair in pairs]
            return PlacedPlan(
                plan=plan, times=self.coherence_times, freqs=self.coherence_freqs, sites=sites
            )
        return PlacedPlan(
            plan=plan,
            times=self.times if plan.kind == "erp" else self.wavelet_times,
            freqs=self.wavelet_freqs,
            sites=planning.sites_of(plan, context.electrodes),
        )


def check_design(context: Context[EventSettings]) -> None:
    """Raise `LiveconnError` if the settings do not fit the signal, without a design's cost."""
    settings = context.settings
    usable_bands(settings, context.sfreq, Notes())
    # The local pairs always exist, and they are slow to find on a dense cap.
    if settings.pairs != "local" and len(context.channels) > 1:
        context.electrodes.chosen_pairs(settings.pairs, Notes())
    for plan in settings.plans:
        if plan.kind == "coherence":
            planning.pairs_of(plan, context.electrodes)
            highest_hz = _highest_coherence_hz(context.sfreq)
        else:
            planning.sites_of(plan, context.electrodes)
            highest_hz = _highest_wavelet_hz(context.sfreq)
        if plan.band and plan.band[1] > highest_hz:
            raise LiveconnError(
                f"The band of the planned measure '{plan.name}' lies too high; "
                f"give one up to {math.floor(highest_hz)} Hz."
            )


def _highest_wavelet_hz(sfreq: float) -> float:
    return min(published.MAX_WAVELET_HZ, _MAX_WAVELET_SHARE * sfreq)


def _highest_coherence_hz(sfreq: float) -> float:
    return min(_MAX_COHERENCE_HZ, sfreq / 2)


def _whole_frequencies(highest_hz: float) -> Floats:
    return np.arange(1.0, highest_hz + ROUNDING)
