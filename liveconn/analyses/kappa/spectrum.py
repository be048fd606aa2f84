"""The frequencies at which κ² is computed, and the harmonics among them."""

import numpy as np

from liveconn.analyses.kappa.result import KappaEstimate
from liveconn.analyses.kappa.settings import KappaSettings
from liveconn.core.arrays import Bools, Floats, Ints
from liveconn.engine.stage import Context
from liveconn.estimators.kappa.sums import KappaSums

SPECTRUM_HZ = 45.0  # the spectrum ends below the mains, unless a harmonic lies higher
_BEYOND_HARMONIC_HZ = 2.0  # then it goes on a little, so that the peak shows as one
_BELOW_NYQUIST_HZ = 1e-6  # at the Nyquist frequency itself a wave has no phase
_MAX_IRREGULAR_HZ = 30.0  # an evoked potential has little power above this


def empty_estimate(
    context: Context[KappaSettings],
    *,
    condition: str,
    frequency: float | None,
    window_seconds: float,
    pairs: Ints,
) -> KappaEstimate:
    """Return a condition's estimate before its first window.

    `frequency` is the stimulus rate in Hz, or None for irregular stimuli.
    """
    if frequency:
        freqs, harmonics = _rhythmic_grid(context, frequency, window_seconds)
    else:
        freqs, harmonics = _irregular_grid(context)
    return KappaEstimate(
        condition=condition,
        channels=context.channels,
        sfreq=context.sfreq,
        window_seconds=window_seconds,
        has_rate=bool(frequency),
        freqs=freqs,
        harmonics=harmonics,
        is_tested=_is_clear_of_mains(context, condition, freqs[harmonics], window_seconds),
        sums=KappaSums.empty(len(context.channels), len(freqs), pairs),
    )


def _rhythmic_grid(
    context: Context[KappaSettings], frequency: float, window_seconds: float
) -> tuple[Floats, Ints]:
    """Return frequencies about 1 / window apart that hit each harmonic, and the harmonics."""
    n_harmonics = context.settings.harmonics
    steps_a_harmonic = max(1, round(frequency * window_seconds))
    highest = max(SPECTRUM_HZ, n_harmonics * frequency + _BEYOND_HARMONIC_HZ)
    freqs = _multiples(frequency / steps_a_harmonic, highest, context.sfreq)
    harmonics = np.arange(steps_a_harmonic - 1, len(freqs), steps_a_harmonic)
    return freqs, harmonics[:n_harmonics]


def _irregular_grid(context: Context[KappaSettings]) -> tuple[Floats, Ints]:
    """Return the frequencies of a window's spectrum, and the indices of those to test."""
    freqs = _multiples(1 / context.settings.kappa_window, SPECTRUM_HZ, context.sfreq)
    return freqs, np.flatnonzero(freqs <= _MAX_IRREGULAR_HZ)


def _multiples(step: float, highest: float, sfreq: float) -> Floats:
    highest = min(highest, sfreq / 2 - _BELOW_NYQUIST_HZ)
    return step * np.arange(1, int(highest / step) + 1)


def _is_clear_of_mains(
    context: Context[KappaSettings], condition: str, harmonic_freqs: Floats, window_seconds: float
) -> Bools:
    """Return which harmonics may be tested. The mains keeps its phase just as a response does."""
    settings = context.settings
    half_resolution = 0.5 / window_seconds
    advice = "; --mains names yours" if settings.mains == "auto" else ""
    is_clear = np.ones(len(harmonic_freqs), bool)
    for mains in settings.mains_frequencies:
        nearest_multiple = mains * np.maximum(1, np.rint(harmonic_freqs / mains))
        is_on_mains = np.abs(harmonic_freqs - nearest_multiple) < half_resolution
        is_clear[is_on_mains] = False
        for frequency in harmonic_freqs[is_on_mains]:
            context.notes.add(
                f"{frequency:.4g} Hz, a harmonic of {condition}, falls on {mains:g} Hz mains "
                f"and is left out of the verdict{advice}."
            )
    return is_clear
