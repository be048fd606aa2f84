"""The event-related potential (Ergen et al. 2014)."""

from collections.abc import Iterator, Sequence

import numpy as np

from liveconn.analyses.events.families.base import Curves, EegFamily, TrialScores
from liveconn.analyses.events.measures import Measure
from liveconn.analyses.events.result import Events
from liveconn.analyses.events.samples import stacked
from liveconn.analyses.events.sums import ConditionSums


class ErpFamily(EegFamily):
    """The mean of the epochs, with its means over the published windows and its peaks."""

    name = "erp"
    title = "ERP"
    unit = "µV"

    def curves(self, events: Events, sums: ConditionSums, band: int = 0) -> Curves:
        erp = sums.moments["erp"]
        return Curves(axis=events.design.times, mean=erp.mean, error=erp.standard_error)

    def scores(self, events: Events, conditions: Sequence[ConditionSums], band: int) -> TrialScores:
        design = events.design
        at_channels = np.s_[:, : len(design.channels)]
        trials = [stacked(sums.samples["erp"], at_channels) for sums in conditions]
        return TrialScores(times=design.times[design.sampled_rows], by_condition=trials)

    def hint(self, events: Events) -> str:
        return "The band around a curve shows how uncertain it is."

    def caveat(self, events: Events) -> str:
        return "The band around a curve is one standard error. Peaks use equally many trials."

    def _measures(self, events: Events, sums: ConditionSums) -> Iterator[Measure]:
        for index, name in enumerate(events.design.erp_windows):
            moments = sums.moments["erp_windows"][index]
            yield Measure.mean_of(moments, name=f"{name}_mean", unit=self.unit)

        peaks = events.peaks[sums.name]
        n = peaks.counts.astype(float)
        for name, microvolts in peaks.microvolts.items():
            yield Measure(name=f"{name}_peak", unit=self.unit, value=microvolts, n=n)
            yield Measure(name=f"{name}_latency", unit="s", value=peaks.latencies[name], n=n)
