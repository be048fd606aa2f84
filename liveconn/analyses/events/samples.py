"""Random samples of single trials, whose memory is bounded.

Each trial draws a random number, its *lot*, and a sample keeps the trials with the lowest. So any
number of its first trials are a random sample too.
"""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from liveconn.analyses.events.trial_values import Keepsake
from liveconn.core.arrays import Ints
from liveconn.estimators.statistics.across_trials import FEWEST_TRIALS

MAX_SAMPLED = 400  # trials of one condition
MAX_SPECTRA = 200
_MIN_SAMPLED = 10  # whatever the memory

# Over all conditions. With 64 channels and two conditions, this holds 130 trials' wavelets each.
_MEGABYTES: dict[Keepsake, int] = {
    "erp": 96,
    "total_curves": 48,
    "band_curves": 64,
    "wavelets": 192,
    "spectra": 64,
}


class Drawn(NamedTuple):
    """One keepsake of a trial."""

    lot: float
    values: NDArray[Any]


Sample: TypeAlias = tuple[Drawn, ...]  # in the order of the lots


def with_trial(sample: Sample, trial_number: int, values: NDArray[Any]) -> Sample:
    """Return a sample with one more trial."""
    drawn = Drawn(np.random.default_rng(trial_number).random(), values)
    return tuple(sorted([*sample, drawn], key=lambda each: each.lot))


def room_for_each(keepsake: Keepsake, samples: Sequence[Sample]) -> int:
    """Return the most trials that one condition may keep. A small one leaves its room to others."""
    bytes_a_trial = max(sample[0].values.nbytes for sample in samples if sample)
    n_in_all = 1e6 * _MEGABYTES[keepsake] // bytes_a_trial
    sizes = np.array([len(sample) for sample in samples])
    most = MAX_SPECTRA if keepsake == "spectra" else MAX_SAMPLED
    room = min(most, int(sizes.max()))
    while room > _MIN_SAMPLED and np.minimum(sizes, room).sum() > n_in_all:
        room -= 1
    return room


def stacked(sample: Sample, index: Any = ...) -> NDArray[Any]:
    """Return a sample as one array, with the trials first. `index` chooses within each trial."""
    return np.array([drawn.values[index] for drawn in sample])


def common_counts(counts_by_condition: Iterable[Ints]) -> Ints:
    """Return, for each site, the fewest trials of any condition that has enough for a result."""
    counts = np.array(list(counts_by_condition))
    return np.asarray(np.where(counts >= FEWEST_TRIALS, counts, MAX_SAMPLED).min(axis=0))
