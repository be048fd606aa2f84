"""Instantaneous coherence within trials (Schack et al. 1999)."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy import stats

from liveconn.analyses.events.families.base import Curves, EegFamily, Plane, TrialScores
from liveconn.analyses.events.intervals import less_baseline
from liveconn.analyses.events.measures import Measure
from liveconn.analyses.events.result import Events
from liveconn.analyses.events.samples import stacked
from liveconn.analyses.events.sums import ConditionSums
from liveconn.core.arrays import Floats
from liveconn.core.bands import Band
from liveconn.estimators.kappa.statistics import ALPHA
from liveconn.estimators.statistics.moments import correlation


class CoherenceFamily(EegFamily):
    """Each band's late mean, its maximum, the maximum's time, and how that follows the answer."""

    name = "coherence"
    title = "instantaneous coherence"
    unit = "coherence"

    def bands(self, events: Events) -> tuple[Band, ...]:
        return events.design.bands

    def curves(self, events: Events, sums: ConditionSums, band: int = 0) -> Curves:
        moments = sums.moments["band_curves"][:, band]
        times = events.design.coherence_times
        return Curves(axis=times, mean=moments.mean, error=moments.standard_error)

    def plane(self, events: Events, sums: ConditionSums) -> Plane:
        design = events.design
        mean = sums.moments["coherence"].mean
        return Plane(times=design.coherence_times, freqs=design.coherence_freqs, mean=mean)

    def scores(self, events: Events, conditions: Sequence[ConditionSums], band: int) -> TrialScores:
        design = events.design
        times = design.coherence_times
        trials = [stacked(sums.samples["band_curves"], np.s_[:, band]) for sums in conditions]
        if len(trials) == 1:
            by_time = trials[0].astype(np.float32).swapaxes(0, 1)
            trials = [less_baseline(by_time, times, design.wavelet_baseline).swapaxes(0, 1)]
        return TrialScores(times=times, by_condition=trials)

    def hint(self, events: Events) -> str:
        return "A short change shows at its time, but wider and lower than it is."

    def caveat(self, events: Events) -> str:
        return (
            "The estimator runs forwards and backwards, so it does not lag. It spreads a change "
            f"over about its memory of {events.settings.event_memory:g} s."
        )

    def _measures(self, events: Events, sums: ConditionSums) -> Iterator[Measure]:
        for index, band in enumerate(self.bands(events)):
            late = sums.moments["late"][index]
            peak = sums.moments["peak"][index]
            peak_time = sums.moments["peak_time"][index]
            yield Measure.mean_of(late, name=f"{band.name}_late", unit=self.unit)
            yield Measure.mean_of(peak, name=f"{band.name}_peak", unit=self.unit)
            yield Measure.mean_of(peak_time, name=f"{band.name}_peak_time", unit="s")
            if "search_end" in sums.moments:
                yield from _correlations_with_rt(sums, band, index)


def _correlations_with_rt(sums: ConditionSums, band: Band, index: int) -> Iterator[Measure]:
    """Give the correlation of the maximum's time with the reaction time, and that of chance."""
    rts = sums.moments["search_end"][:, index]
    peak_times = sums.moments["search_peak_time"][:, index]
    products = sums.moments["search_product"][:, index]
    r = correlation(rts, peak_times, products)
    observed = r[0]
    shuffled = r[1:]
    chance = prediction_limit(shuffled)
    yield Measure(name=f"{band.name}_rt_r", unit="r", value=observed, n=rts.n[0], chance=chance)
    null = shuffled.mean(axis=0)
    yield Measure(name=f"{band.name}_rt_r_shuffled", unit="r", value=null, n=rts.n[1])


def prediction_limit(draws: Floats) -> Floats:
    """Return the level that one more draw exceeds with the probability `ALPHA`.

    Parameters
    ----------
    draws : ndarray, shape (draws, ...)
        Independent draws from a normal distribution in each cell.

    Returns
    -------
    ndarray, shape (...)
        The levels. They allow for the error of the draws' mean and standard deviation.
    """
    n = len(draws)
    factor = stats.t.ppf(1 - ALPHA, df=n - 1) * np.sqrt(1 + 1 / n)
    return np.asarray(draws.mean(axis=0) + factor * draws.std(axis=0, ddof=1))
