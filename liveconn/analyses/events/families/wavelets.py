"""The evoked and the total amplitude of Morlet wavelets (Ergen et al. 2014)."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence

import numpy as np

from liveconn.analyses.events.design import Design
from liveconn.analyses.events.families.base import Curves, EegFamily, Plane, TrialScores
from liveconn.analyses.events.intervals import less_baseline, mean_during, within
from liveconn.analyses.events.measures import Measure
from liveconn.analyses.events.result import Events
from liveconn.analyses.events.samples import common_counts, stacked
from liveconn.analyses.events.sums import ConditionSums
from liveconn.core.arrays import Floats
from liveconn.core.bands import Band


class WaveletFamily(EegFamily):
    """An amplitude less its baseline. Each band is measured at the person's peak frequency."""

    unit = "µV"

    def bands(self, events: Events) -> tuple[Band, ...]:
        return events.design.wavelet_bands

    def curves(self, events: Events, sums: ConditionSums, band: int = 0) -> Curves:
        plane = self.plane(events, sums)
        edges = self.bands(events)[band]
        mean = plane.mean[:, within(plane.freqs, edges.low, edges.high)].mean(axis=1)
        return Curves(axis=plane.times, mean=mean, error=np.full_like(mean, np.nan))

    def plane(self, events: Events, sums: ConditionSums) -> Plane:
        design = events.design
        amplitude = self._amplitude(events, sums)
        return Plane(times=design.wavelet_times, freqs=design.wavelet_freqs, mean=amplitude)

    @abstractmethod
    def _amplitude(self, events: Events, sums: ConditionSums) -> Floats:
        """Return the amplitude less its baseline, as (times, freqs, sites) in µV."""


class EvokedFamily(WaveletFamily):
    """The amplitude of the mean of the trials, which is the part locked to the stimulus."""

    name = "evoked"
    title = "evoked amplitude"

    def scores(
        self, events: Events, conditions: Sequence[ConditionSums], band: int
    ) -> TrialScores | None:
        """Score each trial by its part in the phase of the mean of both conditions."""
        if len(conditions) < 2:
            return None
        design = events.design
        freqs = design.sampled_in(self.bands(events)[band])
        samples = [sums.samples["wavelets"] for sums in conditions]
        wavelets = np.concatenate([stacked(sample, freqs) for sample in samples])
        mean_phase = np.exp(1j * np.angle(np.nansum(wavelets, axis=0)))
        in_phase = (wavelets * mean_phase.conj()).real.mean(axis=1)
        trials = _less_baseline_by_time(in_phase, design).swapaxes(0, 1)
        return TrialScores(
            times=design.wavelet_times, by_condition=np.split(trials, [len(samples[0])])
        )

    def curves_at_equal_counts(self, events: Events, sums: ConditionSums, band: int) -> Floats:
        """Return (times, channels). Noise adds more to the amplitude of a mean of fewer trials."""
        design = events.design
        first_cells = np.s_[0, :, 0]
        n_common = common_counts(
            np.isfinite(stacked(each.samples["wavelets"], first_cells)).sum(axis=0)
            for each in events.kept
        )
        wavelets = stacked(sums.samples["wavelets"], design.sampled_in(self.bands(events)[band]))
        is_usable = np.isfinite(wavelets[:, :1, :, :1])
        is_taken = is_usable & (is_usable.cumsum(axis=0) <= n_common[:, None])
        n = is_taken.sum(axis=0)
        mean = np.where(is_taken, wavelets, 0).sum(axis=0) / np.maximum(n, 1)
        amplitude = np.where(n > 0, np.abs(mean), np.nan).mean(axis=0)
        return _less_baseline_by_time(amplitude, design)

    def hint(self, events: Events) -> str:
        return "The curves show rhythms that keep time with the stimulus."

    def caveat(self, events: Events) -> str:
        return "Morlet amplitude of the average, less its baseline."

    def _amplitude(self, events: Events, sums: ConditionSums) -> Floats:
        design = events.design
        amplitude = np.hypot(sums.moments["wavelet_real"].mean, sums.moments["wavelet_imag"].mean)
        change = less_baseline(amplitude, design.wavelet_times, design.wavelet_baseline)
        return design.sites.with_regions(change)

    def _measures(self, events: Events, sums: ConditionSums) -> Iterator[Measure]:
        design = events.design
        amplitudes = {other.name: self._amplitude(events, other) for other in events.kept}
        for window in design.evoked_windows:
            means = {
                name: mean_during(amplitude, design.wavelet_times, window.interval)
                for name, amplitude in amplitudes.items()
            }
            peak = _peak_index(design.wavelet_freqs, window.band, list(means.values()))
            yield Measure(
                name=window.name,
                unit=self.unit,
                value=means[sums.name][peak],
                n=sums.moments["erp"].n[0],
                frequency=float(design.wavelet_freqs[peak]),
            )


class TotalFamily(WaveletFamily):
    """The mean of the trials' amplitudes, whatever their phases."""

    name = "total"
    title = "total amplitude"

    def scores(self, events: Events, conditions: Sequence[ConditionSums], band: int) -> TrialScores:
        trials = [stacked(sums.samples["total_curves"], np.s_[:, band]) for sums in conditions]
        return TrialScores(times=events.design.wavelet_times, by_condition=trials)

    def hint(self, events: Events) -> str:
        return "The curves show how rhythms grow or shrink after the stimulus."

    def caveat(self, events: Events) -> str:
        return "Mean Morlet amplitude of the trials, less its baseline."

    def _amplitude(self, events: Events, sums: ConditionSums) -> Floats:
        return sums.moments["total"].mean

    def _measures(self, events: Events, sums: ConditionSums) -> Iterator[Measure]:
        freqs = events.design.wavelet_freqs
        for index, window in enumerate(events.design.total_windows):
            totals = [other.moments["total_windows"].total[index] for other in events.kept]
            peak = _peak_index(freqs, window.band, totals)
            yield Measure.mean_of(
                sums.moments["total_windows"][index, peak],
                name=window.name,
                unit=self.unit,
                frequency=float(freqs[peak]),
            )


def _less_baseline_by_time(values: Floats, design: Design) -> Floats:
    """Turn (..., times) into (times, ...), less the mean over the baseline."""
    by_time = np.moveaxis(values, -1, 0)
    return less_baseline(by_time, design.wavelet_times, design.wavelet_baseline)


def _peak_index(freqs: Floats, band: Band, changes: list[Floats]) -> int:
    """Return the index of the band's frequency at which the amplitude changes most.

    `changes` has a (freqs, sites) array for each condition. All are pooled, so that the choice
    favours no site and no condition.
    """
    pooled = np.abs(np.nansum(changes, axis=(0, 2)))
    candidates = np.flatnonzero(within(freqs, band.low, band.high))
    return int(candidates[pooled[candidates].argmax()])
