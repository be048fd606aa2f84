"""The cells of a comodulogram, and the linear-phase filters that give their phase and amplitude."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import fft, signal

from liveconn.core.arrays import Complexes, Floats
from liveconn.estimators.inputs import inclusive_range

_HAMMING_WIDTH = 3.3  # a Hamming filter's fall-off in Hz, times its length in seconds
_STEEPEST_FALL_OFF_HZ = 2.0
FILTER_SECONDS = _HAMMING_WIDTH / _STEEPEST_FALL_OFF_HZ
PHASE_STEP_HZ = 2.0  # the phase bands are this wide too
AMPLITUDE_STEP_HZ = 5.0
_MIN_PHASE_HZ = 1.0  # of a band's lower edge, whose fall-off must end above 0 Hz
_SKIRT_SHARE = 0.25  # of an amplitude band's lower edge, as is usual
# A notch is this wide between its half gains. That stops 0.5 Hz, enough for hum that drifts.
_NOTCH_HZ = 2.5


@dataclass(frozen=True)
class Cell:
    """One combination of a phase band and an amplitude band.

    Attributes
    ----------
    phase, amplitude : (float, float)
        The bands' edges in Hz.
    """

    phase: tuple[float, float]
    amplitude: tuple[float, float]

    @property
    def centres(self) -> tuple[float, float]:
        """The centres in Hz of the phase band and of the amplitude band."""
        return sum(self.phase) / 2, sum(self.amplitude) / 2

    def skirt(self, sfreq: float) -> float:
        """Return the width in Hz over which the amplitude's filter falls off outside its band.

        It is a quarter of the lower edge, but reaches neither into the phase band nor beyond the
        Nyquist frequency.
        """
        low, high = self.amplitude
        room_below = low - self.phase[1]
        room_above = sfreq / 2 - high
        return min(_SKIRT_SHARE * low, room_below, room_above)


def comodulogram_cells(
    phase: tuple[float, float], amplitude: tuple[float, float], sfreq: float, n_side_bands: int = 1
) -> list[Cell]:
    """Return the cells of a comodulogram, ordered by phase and then by amplitude.

    An amplitude band is its centre ± the phase band's upper edge. A narrower one would lose the
    side bands that carry the modulation.

    Parameters
    ----------
    phase : (float, float)
        The lowest and the highest centre of a phase band, in Hz. Centres lie 2 Hz apart.
    amplitude : (float, float)
        The lowest and the highest centre of an amplitude band, in Hz. Centres lie 5 Hz apart.
    sfreq : float
        The sampling rate in Hz.
    n_side_bands : int, default 1
        With 2 an amplitude band reaches twice as far, and holds the side bands of an amplitude
        that rises twice in each slow cycle.

    Returns
    -------
    list of Cell
        The cells whose two bands do not overlap, and lie between 1 Hz and the Nyquist frequency.
    """
    half_width = PHASE_STEP_HZ / 2
    phase_centres = inclusive_range(phase[0], phase[1], PHASE_STEP_HZ).tolist()
    amplitude_centres = inclusive_range(amplitude[0], amplitude[1], AMPLITUDE_STEP_HZ).tolist()
    cells = []
    for phase_hz in phase_centres:
        phase_low = phase_hz - half_width
        phase_high = phase_hz + half_width
        for amplitude_hz in amplitude_centres:
            low = amplitude_hz - n_side_bands * phase_high
            high = amplitude_hz + n_side_bands * phase_high
            if phase_low >= _MIN_PHASE_HZ and low >= phase_high and high < sfreq / 2:
                cells.append(Cell(phase=(phase_low, phase_high), amplitude=(low, high)))
    return cells


def margin_samples(sfreq: float) -> int:
    """Return the filters' common delay, which a stretch needs as a margin at either end."""
    return round(FILTER_SECONDS * sfreq / 2)


def analytic_taps(edges: tuple[float, float], sfreq: float, skirt: float = 0.0) -> Complexes:
    """Return a filter whose output is a band's analytic signal.

    It is a Hamming low-pass filter that is moved to the band's centre.

    Parameters
    ----------
    edges : (float, float)
        The band's edges in Hz.
    sfreq : float
        The sampling rate in Hz.
    skirt : float, default 0
        The width in Hz over which the filter falls off outside the edges, up to which it is flat.
        With 0 it is as steep as its length allows, and has half its gain at the edges.

    Returns
    -------
    ndarray of complex, shape (2 * margin + 1,)
        The taps. A shorter filter is padded with zeros, so that all have the same delay.
    """
    low, high = edges
    margin = margin_samples(sfreq)
    half_length = margin
    if skirt > 0:
        half_length = min(margin, round(_HAMMING_WIDTH * sfreq / skirt / 2))
    low_pass = signal.firwin(2 * half_length + 1, cutoff=(high - low + skirt) / 2, fs=sfreq)
    low_pass = np.pad(low_pass, margin - half_length)
    centre = (low + high) / 2
    lags = np.arange(-margin, margin + 1)
    return np.asarray(2 * low_pass * np.exp(2j * np.pi * centre * lags / sfreq))


def notched(filters: Complexes, lines: Sequence[float], sfreq: float) -> Complexes:
    """Return filters of the same length and delay that pass nothing at these frequencies in Hz.

    From each of the (filters, taps), a narrow band around each line is taken at its own gain there.
    """
    margin = margin_samples(sfreq)
    lags = np.arange(-margin, margin + 1)
    narrow = signal.firwin(len(lags), cutoff=_NOTCH_HZ / 2, fs=sfreq)
    for line_hz in lines:
        wave = np.exp(2j * np.pi * line_hz * lags / sfreq)
        gains = filters @ wave.conj()
        filters = filters - np.outer(gains, narrow * wave)
    return filters


class AnalyticFilters:
    """Applies several filters at once to stretches of one length.

    Parameters
    ----------
    filters : iterable of ndarray
        Results of `analytic_taps`.
    sfreq : float
        The sampling rate in Hz.
    n_samples : int
        The length of a stretch, without its margins.
    """

    def __init__(self, filters: Iterable[Complexes], sfreq: float, n_samples: int) -> None:
        first_kept = 2 * margin_samples(sfreq)  # after the stretch's margin and the filters' delay
        self._kept = slice(first_kept, first_kept + n_samples)
        self._fft_length = fft.next_fast_len(self._kept.stop)
        self._gains = np.array([fft.fft(taps, self._fft_length) for taps in filters], np.complex64)

    def apply(self, stretch: Floats) -> Complexes:
        """Return each band's analytic signal.

        Parameters
        ----------
        stretch : ndarray, shape (samples + 2 * margin,)
            One channel, with `margin_samples` of real signal at either end, so that no output
            feels an edge.

        Returns
        -------
        ndarray of complex64, shape (filters, samples)
            The outputs without delay and without the margins, in the unit of the stretch.
        """
        centred = (stretch - stretch.mean()).astype(np.float32)
        spectrum = fft.fft(centred, self._fft_length)
        filtered = fft.ifft(self._gains * spectrum, overwrite_x=True)
        return np.asarray(filtered[:, self._kept])
