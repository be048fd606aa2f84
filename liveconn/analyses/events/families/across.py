"""Coherence across trials (Güntekin and Başar 2010)."""

from collections.abc import Iterator

import numpy as np

from liveconn.analyses.events.across import CoherenceSpectrum
from liveconn.analyses.events.families.base import Curves, EegFamily
from liveconn.analyses.events.intervals import within
from liveconn.analyses.events.measures import Measure
from liveconn.analyses.events.published import ACROSS_BANDS
from liveconn.analyses.events.result import Events
from liveconn.analyses.events.sums import ConditionSums
from liveconn.core.arrays import Floats
from liveconn.estimators.kappa.statistics import ALPHA
from liveconn.estimators.statistics.across_trials import FEWEST_TRIALS, fisher_z


class AcrossFamily(EegFamily):
    """A spectrum of coherence at each pair, with each band's maximum and its Fisher's z."""

    name = "across"
    title = "coherence across trials"
    unit = "coherence"
    axis_unit = "Hz"

    def curves(self, events: Events, sums: ConditionSums, band: int = 0) -> Curves:
        spectrum = events.across[sums.name].total
        return Curves(
            axis=events.design.fourier_freqs,
            mean=spectrum.after,
            error=np.full_like(spectrum.after, np.nan),
            chance=spectrum.chance,
        )

    def axis_label(self, position: float) -> str:
        return f"{position:.3g} Hz"

    def hint(self, events: Events) -> str:
        return (
            "Above its dashed line, a curve is higher than before the stimulus. "
            f"It needs {FEWEST_TRIALS} trials a condition."
        )

    def caveat(self, events: Events) -> str:
        return (
            f"Equally many trials a condition, at least {FEWEST_TRIALS}. If the stimulus changes "
            f"nothing, a curve passes its dashed line at up to {ALPHA:.0%} of the frequencies."
        )

    def _measures(self, events: Events, sums: ConditionSums) -> Iterator[Measure]:
        across = events.across[sums.name]
        n = across.counts.astype(float)
        for band in ACROSS_BANDS:
            bins = np.flatnonzero(within(events.design.fourier_freqs, band.low, band.high))
            yield from self._of_band(band.name, across.total.band_maximum(bins), n)
            yield from self._of_band(f"{band.name}_induced", across.induced.band_maximum(bins), n)

    def _of_band(self, name: str, maximum: CoherenceSpectrum, n: Floats) -> Iterator[Measure]:
        chance = maximum.chance
        yield Measure(
            name=f"{name}_maximum", unit=self.unit, value=maximum.after, n=n, chance=chance
        )
        yield Measure(
            name=f"{name}_z",
            unit="Fisher's z",
            value=fisher_z(maximum.after),
            n=n,
            error=maximum.after_error,
            chance=fisher_z(chance),
        )
