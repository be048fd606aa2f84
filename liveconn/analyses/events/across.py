"""Coherence across trials, by frequency and in time.

It is higher for fewer trials. So at each pair, all conditions that have enough trials use equally
many, which are drawn at random.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from liveconn.analyses.events.design import Design
from liveconn.analyses.events.samples import Sample, common_counts, stacked
from liveconn.analyses.events.sums import ConditionSums
from liveconn.analyses.events.trial_values import Keepsake
from liveconn.core.arrays import Complexes, Floats, Ints
from liveconn.core.bands import Band
from liveconn.estimators.statistics import across_trials

_BEFORE = 0
_AFTER = 1


class CoherenceSpectrum(NamedTuple):
    """The coherence after the stimulus and before it. Each array is (bins, pairs)."""

    after: Floats
    after_error: Floats  # of its Fisher's z
    before: Floats
    before_error: Floats

    @property
    def chance(self) -> Floats:
        """The level that `after` seldom exceeds if the stimulus changes nothing."""
        return across_trials.level_above(self.before, np.hypot(self.after_error, self.before_error))

    def band_maximum(self, bins: Ints) -> "CoherenceSpectrum":
        """Return the largest of some bins at each pair, each with its own error, as (pairs,)."""
        pairs = np.arange(self.after.shape[1])
        after = (bins[self.after[bins].argmax(axis=0)], pairs)
        before = (bins[self.before[bins].argmax(axis=0)], pairs)
        return CoherenceSpectrum(
            after=self.after[after],
            after_error=self.after_error[after],
            before=self.before[before],
            before_error=self.before_error[before],
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class AcrossTrials:
    """A condition's spectra of coherence across trials."""

    total: CoherenceSpectrum
    induced: CoherenceSpectrum  # without the evoked potential
    counts: Ints  # (pairs,): the trials that were used


def spectra_by_condition(
    conditions: Sequence[ConditionSums], design: Design
) -> dict[str, AcrossTrials]:
    """Return the spectra of each condition that has a trial."""
    samples = _samples(conditions, "spectra")
    by_condition = {}
    for name, counts in _equal_counts(samples, design.pairs).items():
        spectra = stacked(samples[name])
        by_condition[name] = AcrossTrials(
            total=_spectrum(spectra, design.pairs, counts, is_induced=False),
            induced=_spectrum(spectra, design.pairs, counts, is_induced=True),
            counts=counts,
        )
    return by_condition


def _spectrum(spectra: Complexes, pairs: Ints, counts: Ints, is_induced: bool) -> CoherenceSpectrum:
    after = spectra[:, _AFTER]
    before = spectra[:, _BEFORE]
    return CoherenceSpectrum(
        after=across_trials.coherence(after, pairs, counts, is_induced),
        after_error=across_trials.z_error(after, pairs, counts, is_induced),
        before=across_trials.coherence(before, pairs, counts, is_induced),
        before_error=across_trials.z_error(before, pairs, counts, is_induced),
    )


class Ensembles:
    """Coherence across trials as a function of time. A frequency is computed when first wanted."""

    def __init__(self, conditions: Sequence[ConditionSums], design: Design) -> None:
        self._design = design
        self._samples = _samples(conditions, "wavelets")
        self.counts = _equal_counts(self._samples, design.pairs)  # (pairs,), by condition
        self._known: dict[tuple[str, int, bool], Floats] = {}

    def curves(self, condition: str, band: Band, is_induced: bool) -> Floats:
        """Return the mean over a band's frequencies, as (times, pairs)."""
        freqs = self._design.sampled_in(band)
        return np.asarray(np.mean([self._at(condition, f, is_induced) for f in freqs], axis=0))

    def _at(self, condition: str, freq: int, is_induced: bool) -> Floats:
        key = (condition, freq, is_induced)
        if key not in self._known:
            wavelets = stacked(self._samples[condition], freq)
            counts = self.counts[condition]
            coherence = across_trials.coherence(wavelets, self._design.pairs, counts, is_induced)
            self._known[key] = coherence
        return self._known[key]


def _samples(conditions: Sequence[ConditionSums], keepsake: Keepsake) -> dict[str, Sample]:
    return {sums.name: sums.samples[keepsake] for sums in conditions if sums.n_kept}


def _equal_counts(samples: dict[str, Sample], pairs: Ints) -> dict[str, Ints]:
    """Return how many trials each condition uses at each pair. A trial is (any, channels, any)."""
    first_cells = np.s_[0, :, :1]  # a channel that is left out is NaN throughout
    n_usable = {
        name: across_trials.usable(stacked(sample, first_cells), pairs).sum(axis=0)
        for name, sample in samples.items()
    }
    if not n_usable:
        return {}
    n_common = common_counts(n_usable.values())
    return {name: np.minimum(counts, n_common) for name, counts in n_usable.items()}
