"""Applies a matrix across channels, such as a reference, and leaves broken channels out of it."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from liveconn.core.arrays import Bools, Floats
from liveconn.estimators.products import mixed_channels

# A channel has jumped if its step from one sample to the next passes both of these.
_JUMP_MICROVOLTS = 1000.0
_JUMP_RATIO = 20.0  # times the median channel's step at that sample


class Mixer:
    """A matrix that follows the set of good channels.

    A channel leaves at the sample at which it breaks, and returns when `admit` says so. At each
    change a constant is added, so that the output stays continuous whatever the channels' offsets.

    Parameters
    ----------
    matrix_for
        Gives the (outputs, channels) matrix for a (channels,) mask of good channels.
    keeps_channels
        Whether output i stands for channel i, and so is unknown while that channel is.
    """

    def __init__(
        self, matrix_for: Callable[[Bools], Floats], n_channels: int, keeps_channels: bool = True
    ) -> None:
        self._matrix_for = matrix_for
        self._keeps_channels = keeps_channels
        self._good = np.ones(n_channels, bool)
        self._matrix = matrix_for(self._good)
        self._weights = np.ascontiguousarray(self._matrix.T, float)
        self._constant = np.zeros(len(self._matrix))
        self._last_sample = np.full(n_channels, np.nan)
        self._has_jumped = np.zeros(n_channels, bool)

    def apply(self, samples: Floats) -> Floats:
        """Turn (samples, channels) into (samples, outputs). NaN marks a broken channel."""
        is_known = ~np.isnan(samples)
        is_steady = is_known & ~self._find_jumps(samples)
        members = np.logical_and.accumulate(is_steady & self._good)
        changes = np.flatnonzero((members[1:] != members[:-1]).any(axis=1)) + 1
        filled = np.ascontiguousarray(np.where(is_known, samples, 0), float)
        mixed = np.empty((len(samples), len(self._matrix)))
        for start, stop in pairwise([0, *changes, len(samples)]):
            self._use(members[start])
            mixed[start:stop] = mixed_channels(filled[start:stop], self._weights) + self._constant
            self._last_sample = samples[stop - 1]
        if self._keeps_channels:
            return np.where(is_known, mixed, np.nan)
        return np.where(is_known.any(axis=1, keepdims=True), mixed, np.nan)

    def admit(self, trusted: Bools) -> None:
        """From now on use the trusted channels, except those that have just jumped or broken."""
        self._use(trusted & ~self._has_jumped & ~np.isnan(self._last_sample))
        self._has_jumped[:] = False

    def _find_jumps(self, samples: Floats) -> Bools:
        steps = np.diff(samples, axis=0, prepend=self._last_sample[None])
        sizes = np.nan_to_num(np.abs(steps))
        jumps = sizes > _JUMP_MICROVOLTS
        if jumps.any():
            jumps &= sizes > _JUMP_RATIO * np.median(sizes, axis=1, keepdims=True)
            self._has_jumped |= jumps.any(axis=0)
        return np.asarray(jumps)

    def _use(self, good: Bools) -> None:
        if np.array_equal(good, self._good):
            return
        matrix = self._matrix_for(good)
        step = (self._matrix - matrix) @ np.nan_to_num(self._last_sample)
        self._constant = np.nan_to_num(self._constant + step)
        self._good = good
        self._matrix = matrix
        self._weights = np.ascontiguousarray(matrix.T, float)
