"""A trial's contribution to a comodulogram, from raw samples.

A comodulogram shows the coupling of many phase bands with many amplitude bands.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from liveconn.core.arrays import Complexes, Floats
from liveconn.estimators.pac.filters import AnalyticFilters, Cell, analytic_taps, notched
from liveconn.estimators.pac.sums import PacSums, random_cuts

_HARMONICS = (2, 3)
_MIN_LOCKING = 0.15  # the phase-locking value from which a harmonic keeps step
_NOISE_SECONDS = 2.0  # in T seconds, noise locks by up to about sqrt(this / T)


@dataclass(frozen=True, eq=False)
class Comodulogram:
    """The coupling of one phase channel with one amplitude channel. Adding two pools their trials.

    Attributes
    ----------
    sums : PacSums
        The totals of every cell.
    n_trials : int
        The number of trials in them.
    harmonic_vectors : ndarray of complex, shape (harmonics, cells)
        For k = 2 and 3, the sum over the samples of exp(i (phase of the k-th harmonic - k phase)).
        It is long if the slow rhythm's own harmonics keep step with it.
    """

    sums: PacSums
    n_trials: int
    harmonic_vectors: Complexes

    def __add__(self, other: Self) -> Self:
        return type(self)(
            sums=self.sums + other.sums,
            n_trials=self.n_trials + other.n_trials,
            harmonic_vectors=self.harmonic_vectors + other.harmonic_vectors,
        )

    def has_harmonics(self, cell: int, sfreq: float) -> bool:
        """Return whether a cell's slow rhythm is no sine, so that its edges could mimic coupling.

        Parameters
        ----------
        cell : int
            The cell's index.
        sfreq : float
            The sampling rate in Hz.
        """
        locking = np.abs(self.harmonic_vectors[:, cell]).max() / self.sums.n_samples
        seconds = self.sums.n_samples / sfreq
        return bool(locking > max(_MIN_LOCKING, np.sqrt(_NOISE_SECONDS / seconds)))


class ComodulogramMeter:
    """Measures the coupling in trials of one length.

    Parameters
    ----------
    cells : list of Cell
        The combinations of a phase band and an amplitude band.
    sfreq : float
        The sampling rate in Hz.
    n_samples : int
        The length of a trial, without its margins.
    n_surrogates : int
        The number of surrogates.
    mains : tuple of float, default ()
        The frequencies in Hz that are kept out of the amplitude bands.
    """

    def __init__(
        self,
        cells: list[Cell],
        sfreq: float,
        n_samples: int,
        n_surrogates: int,
        mains: tuple[float, ...] = (),
    ) -> None:
        self._n_samples = n_samples
        self._n_surrogates = n_surrogates
        phase_bands = list(dict.fromkeys(cell.phase for cell in cells))
        self._phase_rows = np.array([phase_bands.index(cell.phase) for cell in cells])

        # The phase bands come first, and then all of them again at each harmonic.
        phase_taps = [analytic_taps(band, sfreq) for band in phase_bands]
        self._is_measurable = np.zeros((len(_HARMONICS), len(phase_bands)), bool)
        for row, k in enumerate(_HARMONICS):
            for column, (low, high) in enumerate(phase_bands):
                if k * high < sfreq / 2:
                    self._is_measurable[row, column] = True
                    phase_taps.append(analytic_taps((k * low, k * high), sfreq))
                else:
                    phase_taps.append(phase_taps[column])  # it only keeps the rows in order
        self._phase_filters = AnalyticFilters(phase_taps, sfreq, n_samples)

        amplitude_taps = [analytic_taps(cell.amplitude, sfreq, cell.skirt(sfreq)) for cell in cells]
        without_mains = notched(np.array(amplitude_taps), mains, sfreq)
        self._amplitude_filters = AnalyticFilters(without_mains, sfreq, n_samples)

    def measure(self, slow: Floats, fast: Floats, seed: int) -> Comodulogram:
        """Return the comodulogram of one trial.

        Parameters
        ----------
        slow : ndarray, shape (samples + 2 * margin,)
            The channel that gives the phase, with `margin_samples` more at either end.
        fast : ndarray, shape (samples + 2 * margin,)
            The channel that gives the amplitude. It may be the same channel.
        seed : int
            The seed of the surrogates' cuts. Each trial needs its own.

        Returns
        -------
        Comodulogram
        """
        all_phases = np.angle(self._phase_filters.apply(slow))
        phases, *harmonic_phases = np.split(all_phases, 1 + len(_HARMONICS))
        amplitudes = np.abs(self._amplitude_filters.apply(fast))
        cuts = random_cuts(self._n_samples, self._n_surrogates, seed)
        sums = PacSums.of_trial(phases, amplitudes, self._phase_rows, cuts)

        multiples = np.array(_HARMONICS, np.float32)[:, None, None]
        phase_differences = np.array(harmonic_phases) - multiples * phases
        vectors = np.exp(1j * phase_differences).sum(axis=2)
        vectors[~self._is_measurable] = 0
        return Comodulogram(sums=sums, n_trials=1, harmonic_vectors=vectors[:, self._phase_rows])
