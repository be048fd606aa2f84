"""Phase-amplitude coupling with surrogates, as running totals over trials.

    MVL = |mean(a exp(i phase))|                 (Canolty et al. 2006)
    direct MVL = MVL / sqrt(mean(a²))            (Özkurt and Schnitzler 2011)
    MI = (log 18 + sum p log p) / log 18         (Tort et al. 2008), p the mean amplitude by phase bin

A surrogate cuts each trial's amplitude at a random point and swaps the parts. Row 0 of a total has no cut.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, Self, TypeAlias

import numpy as np
from scipy import fft, special

from liveconn.core.arrays import Complexes, Floats, Ints
from liveconn.estimators.compiled import kernel

Index: TypeAlias = Literal["mi", "mvl"]

N_BINS = 18
CRITICAL_Z: dict[Index, float] = {"mi": 1.99, "mvl": 1.86}  # Hülsemann's, at 5% for one cell chosen beforehand


@kernel
def _bin_totals(bins: Ints, running: Floats, cuts: Ints, totals: Floats) -> None:
    """The phase stays in a bin for many samples, so each stay costs one difference of the running sum."""
    starts = np.flatnonzero(bins[1:] != bins[:-1]) + 1
    for row in range(len(cuts)):
        start = 0
        for stay in range(len(starts) + 1):
            stop = starts[stay] if stay < len(starts) else len(bins)
            for cell in range(running.shape[1]):
                totals[row, bins[start], cell] += running[stop + cuts[row], cell] - running[start + cuts[row], cell]
            start = stop


def random_cuts(n_samples: int, n_surrogates: int, seed: int) -> Ints:
    return np.append(0, np.random.default_rng(seed).integers(1, n_samples, n_surrogates))


@dataclass(frozen=True, eq=False)
class PacSums:
    n_samples: int
    occupancy: Floats  # (bins, cells)
    by_bin: Floats  # (1 + surrogates, bins, cells)
    vectors: Complexes  # (1 + surrogates, cells)
    squares: Floats  # (cells,)

    @classmethod
    def of_trial(cls, phases: Floats, amplitudes: Floats, phase_rows: Ints, cuts: Ints) -> Self:
        """`amplitudes` is (cells, samples), and `phase_rows` names each cell's row of `phases`."""
        n_cells, n = amplitudes.shape
        occupancy, by_bin = np.empty((N_BINS, n_cells)), np.empty((len(cuts), N_BINS, n_cells))
        for row in np.unique(phase_rows):
            cells = np.flatnonzero(phase_rows == row)
            bins = np.minimum(((phases[row] + np.pi) * (N_BINS / (2 * np.pi))).astype(np.int64), N_BINS - 1)
            running, totals = np.zeros((2 * n + 1, len(cells))), np.zeros((len(cuts), N_BINS, len(cells)))
            np.cumsum(amplitudes[cells].T, axis=0, dtype=float, out=running[1 : n + 1])
            running[n + 1 :] = running[1 : n + 1] + running[n]
            _bin_totals(bins, running, cuts, totals)
            occupancy[:, cells], by_bin[..., cells] = np.bincount(bins, minlength=N_BINS)[:, None], totals
        # One cross-correlation gives the vector at every cut.
        vectors = fft.ifft(fft.fft(amplitudes) * fft.fft(np.exp(-1j * phases)).conj()[phase_rows], overwrite_x=True)
        return cls(n, occupancy, by_bin, vectors[:, cuts].T.astype(complex), (amplitudes**2).sum(axis=1, dtype=float))

    def __add__(self, other: Self) -> Self:
        return type(self)(*(getattr(self, name) + getattr(other, name) for name in self.__dataclass_fields__))

    @cached_property
    def _histograms(self) -> Floats:
        means = self.by_bin / np.where(self.occupancy > 0, self.occupancy, np.nan)
        return np.asarray(means / means.sum(axis=1, keepdims=True))

    @property
    def histogram(self) -> Floats:
        """(bins, cells): the share of the mean amplitude at each phase from -180°, where 0° is the peak."""
        return np.asarray(self._histograms[0])

    @cached_property
    def _indices(self) -> dict[Index, Floats]:
        mi = 1 - special.entr(self._histograms).sum(axis=1) / np.log(N_BINS)
        return {"mi": mi, "mvl": np.abs(self.vectors) / self.n_samples}

    def value(self, index: Index) -> Floats:
        return np.asarray(self._indices[index][0])

    @property
    def direct_mvl(self) -> Floats:
        return np.asarray(self.value("mvl") / np.sqrt(self.squares / self.n_samples))

    @property
    def preferred_phase(self) -> Floats:
        """Degrees. From the histogram, which an uneven distribution of the phase does not bias."""
        return np.asarray(np.angle(np.exp(1j * bin_centres()) @ self.histogram, deg=True))

    def z(self, index: Index) -> Floats:
        surrogates = self._indices[index][1:]
        return np.asarray((self.value(index) - surrogates.mean(axis=0)) / (surrogates.std(axis=0, ddof=1) + 1e-300))

    def threshold(self, index: Index, cells: slice) -> float:
        """The z that any of these cells passes in 5% of runs without coupling.

        Each surrogate is scored against the others, as the observed value is.
        """
        surrogates = self._indices[index][1:, cells]
        n, deviations = len(surrogates), surrogates - surrogates.mean(axis=0)
        others = ((deviations**2).sum(axis=0) - deviations**2 * n / (n - 1)) / (n - 2)
        scores = deviations * n / (n - 1) / np.sqrt(np.maximum(others, 1e-300))
        return float(np.quantile(np.nanmax(scores, axis=1, initial=0), 0.95, method="higher"))


def bin_centres() -> Floats:
    return (np.arange(N_BINS) + 0.5) * 2 * np.pi / N_BINS - np.pi
