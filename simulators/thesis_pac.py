"""The simulated coupling of Hülsemann's thesis."""

import numpy as np
from scipy import signal

from liveconn.core.arrays import Floats

SFREQ = 1000.0
SLOW, FAST = (8.0, 10.0), (50.0, 70.0)
_TAPS = 1651


def thesis_signal(seconds: float, intensity: float, is_biphasic: bool, seed: int) -> Floats:
    """Brownian noise in two bands, the fast one raised at each slow peak (and trough), plus as much noise again.

    The rise is 1 + intensity * Hann, a quarter of a slow cycle wide.
    """
    random = np.random.default_rng(seed)

    def band_noise(edges: tuple[float, float]) -> Floats:
        brownian = random.standard_normal(round(seconds * SFREQ) + _TAPS).cumsum()
        taps = signal.firwin(_TAPS, edges, pass_zero=False, fs=SFREQ)
        return np.asarray(signal.fftconvolve(brownian, taps - taps.mean(), "valid")[1:])

    slow, fast = band_noise(SLOW), band_noise(FAST)
    extremes = np.zeros(len(slow))
    for sign in (1, -1)[: 1 + is_biphasic]:
        extremes[signal.find_peaks(sign * slow)[0]] = 1
    rise = np.convolve(extremes, signal.windows.hann(round(SFREQ / np.mean(SLOW) / 4) | 1), "same")
    return np.asarray(slow + fast * (1 + intensity * rise) + band_noise(SLOW) + band_noise(FAST))
