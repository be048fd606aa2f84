"""Artefact subspace reconstruction, or ASR (Mullen et al. 2015), from meegkit, in fixed steps.

ASR learns how large clean EEG is in every direction across the channels. Where half a second is far
larger in some directions, it rebuilds those from the others.

meegkit calibrates and rebuilds. Its own `transform` looks only back and depends on the chunks, so
the window is kept here, with its middle on the samples that are cleaned.
"""

import math
from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from meegkit.asr import ASR, asr_process
from meegkit.utils.asr import yulewalk_filter

from liveconn.core.arrays import Bools, Floats
from liveconn.estimators.filters import RestartingFilter, drift_and_mains_sections

STEP_SECONDS = 1 / 16
STEPS_AHEAD = 4
_WINDOW_STEPS = 2 * STEPS_AHEAD
# meegkit's filter, which spares alpha, loses its shape above this rate.
_MAX_DETECTION_SFREQ = 256.0
_HIGHPASS_HZ = 1.0
_LEVEL_SECONDS = 1.0
_ROUNDING_MICROVOLTS = 1e-6


class Removal(NamedTuple):
    """What is taken out of one step."""

    artefact: Floats  # (samples, channels); exactly 0 in clean EEG
    removed_squares: float  # their sum, as is the next
    kept_squares: float


class DetectionView:
    """Turns steps of raw EEG into what ASR judges: no drift, no mains, and a moderate rate.

    Attributes
    ----------
    sfreq : float
        The view's rate in Hz.
    step_samples : int
        The number of raw samples in a step.
    """

    def __init__(self, sfreq: float, n_channels: int, mains: Sequence[float]) -> None:
        self._factor = math.ceil(sfreq / _MAX_DETECTION_SFREQ)
        self.sfreq = sfreq / self._factor
        self.step_samples = self._factor * round(STEP_SECONDS * self.sfreq)
        sections = drift_and_mains_sections(sfreq, _HIGHPASS_HZ, mains)
        self._filter = RestartingFilter(sections, n_channels)

    def of(self, step: Floats) -> Floats:
        """Return the view of the next (step_samples, channels). NaN stays NaN."""
        filtered = self._filter.apply(step)
        return np.asarray(filtered.reshape(-1, self._factor, step.shape[1]).mean(axis=1))


class SubspaceModel:
    """What ASR has learnt of some channels, and the state of its cleaning.

    Parameters
    ----------
    view : ndarray, shape (samples, channels)
        The baseline as a `DetectionView` gives it, without NaN in the channels that are used.
    is_used : ndarray of bool, shape (channels,)
        The channels that are cleaned. The others stay as they are.
    sfreq : float
        The view's rate in Hz.
    cutoff : float
        A direction is rebuilt beyond so many standard deviations of its size in clean EEG.

    Raises
    ------
    ValueError
        If too little of the baseline is clean.
    """

    def __init__(self, view: Floats, is_used: Bools, *, sfreq: float, cutoff: float) -> None:
        self._is_used = is_used
        self._asr = ASR(sfreq=sfreq, cutoff=cutoff, win_len=_WINDOW_STEPS * STEP_SECONDS)
        with np.errstate(all="ignore"):  # a direction may be empty, as with an average reference
            self._asr.fit(view[:, is_used].T)
        if not np.isfinite(self._asr.state_["M"]).all():
            raise ValueError("the baseline has no clean stretch")
        self._asr.state_["T"] = np.nan_to_num(self._asr.state_["T"])
        self._covariance = np.cov(view[:, is_used].T)
        self._is_missing = np.zeros(is_used.sum(), bool)
        self._prediction = np.zeros((is_used.sum(), 0))  # of the missing channels from the others
        self._filter_state: Floats | None = None
        self._covariances: deque[Floats] = deque(maxlen=_WINDOW_STEPS)
        self._level = np.full(is_used.sum(), np.nan)
        self._level_step = np.zeros(is_used.sum())

    def look_ahead(self, view: Floats) -> None:
        """Take the view of the newest step, which lies `STEPS_AHEAD` after the next to clean."""
        known = self._completed(view[:, self._is_used]).T
        shaped, self._filter_state = yulewalk_filter(
            known, self._asr.sfreq, zi=self._filter_state, ab=self._asr.ab_
        )
        self._covariances.append(shaped @ shaped.T / shaped.shape[1])

    def artefact_in(self, step: Floats) -> Removal:
        """Return what to subtract from the next raw (samples, channels).

        ASR needs EEG without an offset. A high-pass filter would give each blink a long tail, so
        the slow level of the *cleaned* EEG is taken off instead, which no blink moves.
        """
        samples = step[:, self._is_used]
        is_new = np.isnan(self._level)
        self._level[is_new] = samples[:, is_new].mean(axis=0)
        self._level_step[is_new] = 0
        ramp = np.arange(1, len(samples) + 1)[:, None] / len(samples)
        swings = samples - (self._level + ramp * self._level_step)
        known = self._completed(swings)
        covariance = np.mean(self._covariances, axis=0)
        cleaned, _ = asr_process(known.T, None, self._asr.state_, cov=covariance, method="euclid")
        removed = known - cleaned.T

        # A broken channel makes its level NaN, so that it begins anew when the channel returns.
        drift = (swings - removed).mean(axis=0)
        self._level = np.where(np.isnan(drift), np.nan, self._level + self._level_step)
        self._level_step = drift * STEP_SECONDS / _LEVEL_SECONDS
        artefact = np.zeros(step.shape)
        if np.abs(removed).max() > _ROUNDING_MICROVOLTS:
            artefact[:, self._is_used] = removed
        return Removal(artefact, float((artefact**2).sum()), float((cleaned**2).sum()))

    def _completed(self, samples: Floats) -> Floats:
        """Fill in broken channels from the others. A silent one would pass for an artefact."""
        is_missing = np.asarray(np.isnan(samples).any(axis=0))
        if not is_missing.any():
            return samples
        if not np.array_equal(is_missing, self._is_missing):
            self._is_missing = is_missing
            of_known = self._covariance[~is_missing]
            self._prediction = np.linalg.lstsq(of_known[:, ~is_missing], of_known[:, is_missing])[0]
        completed = samples.copy()
        completed[:, is_missing] = samples[:, ~is_missing] @ self._prediction
        return completed
