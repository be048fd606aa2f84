"""Coherence across trials as a function of time, from the trials' wavelets."""

from collections.abc import Sequence

import numpy as np

from liveconn.analyses.events.families.base import Curves, EegFamily, TrialScores
from liveconn.analyses.events.result import Events
from liveconn.analyses.events.samples import stacked
from liveconn.analyses.events.sums import ConditionSums
from liveconn.core.arrays import Complexes
from liveconn.core.bands import Band
from liveconn.estimators.statistics.across_trials import FEWEST_TRIALS, influences


class EnsembleFamily(EegFamily):
    """The coherence of all that the channels share at one time, the evoked potential included."""

    name = "ensemble"
    title = "ensemble coherence"
    unit = "coherence"
    is_induced = False

    def bands(self, events: Events) -> tuple[Band, ...]:
        return events.design.ensemble_bands

    def sites(self, events: Events) -> tuple[str, ...]:
        return super().sites(events) if self.bands(events) else ()

    def curves(self, events: Events, sums: ConditionSums, band: int = 0) -> Curves:
        mean = events.ensembles.curves(sums.name, self.bands(events)[band], self.is_induced)
        return Curves(axis=events.design.wavelet_times, mean=mean, error=np.full_like(mean, np.nan))

    def scores(
        self, events: Events, conditions: Sequence[ConditionSums], band: int
    ) -> TrialScores | None:
        """Score each trial by its influence on the coherence of both conditions together."""
        if len(conditions) < 2:
            return None
        design = events.design
        samples = [sums.samples["wavelets"] for sums in conditions]
        by_frequency = []
        for freq in design.sampled_in(self.bands(events)[band]):
            wavelets = [stacked(sample, freq) for sample in samples]
            if self.is_induced:
                wavelets = [_less_mean(of_condition) for of_condition in wavelets]
            by_frequency.append(influences(np.concatenate(wavelets), design.pairs))
        trials = np.mean(by_frequency, axis=0)
        return TrialScores(
            times=design.wavelet_times, by_condition=np.split(trials, [len(samples[0])])
        )

    def hint(self, events: Events) -> str:
        return "This is coherence across the trials at each moment. The ERP raises it too."

    def caveat(self, events: Events) -> str:
        return (
            f"From Morlet wavelets, with equally many trials a condition, at least {FEWEST_TRIALS}."
        )


class InducedFamily(EnsembleFamily):
    """The same, after each condition's evoked potential is taken off its trials."""

    name = "induced"
    title = "induced coherence"
    is_induced = True

    def hint(self, events: Events) -> str:
        return "This is coherence across the trials at each moment, without the ERP."


def _less_mean(trials: Complexes) -> Complexes:
    """Take the trials' mean off, and give back the share of the variance that went with it."""
    n = np.isfinite(trials).sum(axis=0, dtype=np.float32)
    residuals = trials - np.nansum(trials, axis=0) / np.maximum(n, 1)
    return np.asarray(residuals * np.sqrt(n / np.maximum(n - 1, 1)))
