"""The peaks of ERPs at equal counts.

The mean of fewer trials is noisier, and so has larger peaks. A condition with more trials than the
others therefore gives the mean of the peaks of several random subsets of the others' size.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from liveconn.analyses.events.design import Design
from liveconn.analyses.events.published import PEAKS
from liveconn.analyses.events.samples import common_counts, stacked
from liveconn.analyses.events.sums import ConditionSums
from liveconn.core.arrays import Floats, Ints

N_SUBSETS = 20
_SEED = 0


@dataclass(frozen=True, eq=False, kw_only=True)
class Peaks:
    """A condition's peaks by their names. Each array is (sites,)."""

    microvolts: dict[str, Floats]
    latencies: dict[str, Floats]  # seconds
    counts: Ints  # the trials in each mean


def peaks_by_condition(conditions: Sequence[ConditionSums], design: Design) -> dict[str, Peaks]:
    """Return the peaks of each condition that has a trial."""
    kept = [sums for sums in conditions if sums.n_kept]
    n_usable = [np.isfinite(stacked(sums.samples["erp"], 0)).sum(axis=0) for sums in kept]
    n_common = common_counts(n_usable)
    return {
        sums.name: _peaks(sums, np.minimum(counts, n_common), design)
        for sums, counts in zip(kept, n_usable, strict=True)
    }


def _peaks(sums: ConditionSums, counts: Ints, design: Design) -> Peaks:
    erp = sums.moments["erp"]
    if np.array_equal(counts, erp.n[0]):
        times = design.times
        means = erp.mean[None]
    else:
        times = design.times[design.sampled_rows]
        means = _means_of_subsets(stacked(sums.samples["erp"]), counts)

    peaks = Peaks(microvolts={}, latencies={}, counts=counts)
    for name, interval in PEAKS.items():
        if name not in design.erp_windows:
            continue
        is_inside = interval.holds(times)
        waves = means[:, is_inside]
        rows = waves.argmin(axis=1) if name.startswith("N") else waves.argmax(axis=1)
        heights = np.take_along_axis(waves, rows[:, None], axis=1).mean(axis=(0, 1), dtype=float)
        latencies = times[is_inside][rows].mean(axis=0)
        peaks.microvolts[name] = heights
        peaks.latencies[name] = np.where(np.isnan(heights), np.nan, latencies)
    return peaks


def _means_of_subsets(trials: Floats, counts: Ints) -> Floats:
    """Turn (trials, times, sites) into (subsets, times, sites), from `counts` trials a site."""
    is_usable = np.isfinite(trials[:, 0])
    lots = np.random.default_rng(_SEED).random((N_SUBSETS, len(trials), 1))
    ranks = np.where(is_usable, lots, np.inf).argsort(axis=1).argsort(axis=1)
    is_taken = (ranks < counts).astype(np.float32)  # (subsets, trials, sites)
    totals = is_taken.transpose(2, 0, 1) @ np.nan_to_num(trials).transpose(2, 0, 1)
    return np.asarray(totals.transpose(1, 2, 0) / np.where(counts > 0, counts, np.nan))
