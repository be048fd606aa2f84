"""Fits independent components to a recording with MNE, and finds out what each one is."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import signal

from liveconn.components.dipoles import Dipoles, fit_dipoles
from liveconn.components.head import electrodes_mm
from liveconn.components.labels import BRAIN, EYE, LABELS, label_probabilities
from liveconn.core.arrays import Floats
from liveconn.core.bad_spans import marks_bad_span
from liveconn.core.errors import LiveconnError
from liveconn.core.extras import HOW_TO_INSTALL_ICA, has_iclabel
from liveconn.core.signals import Recording
from liveconn.core.text import as_clock
from liveconn.core.units import MICROVOLTS_A_VOLT
from liveconn.files.ica_files import Components, components_of, quiet_mne
from liveconn.scalp.positions import has_position

MIN_SECONDS = 20
_MIN_COMPONENTS = 2
_MIN_LOCATED_CHANNELS = 14  # with fewer, a map says too little for a label or a dipole
_SAMPLES_A_WEIGHT = 20  # n components have n² weights; this is the usual rule of thumb
_HIGH_PASS_HZ = 1.0  # slow drifts would take up the first components
_LOW_PASS_HZ = 100.0
_FIT_SFREQ = 250.0  # faster recordings are resampled to this
_NOTCH_ROOM_HZ = 2.0
_MAX_ITERATIONS = 400
# This is what ICLabel expects. Estimating the kurtosis at every block would take most of the time.
_EXTENDED_INFOMAX = {"method": "infomax", "fit_params": {"extended": True, "ext_blocks": 10}}
# This share of the variance drops only empty dimensions, such as that of an average reference.
_KEPT_VARIANCE = 0.99999
_SPECTRUM_TOP_HZ = 45.0

_CHANNELS_NEAR_EYES = ("Fp1", "Fp2", "Fpz", "AF7", "AF8")
_MIN_BLINK_CORRELATION = 0.7
_MAX_BLINK_COMPONENTS = 2
_MIN_EYE_PROBABILITY = 0.7


@dataclass(frozen=True, eq=False, kw_only=True)
class Fit:
    """The components of one recording, and what is known of each."""

    ica: Any  # MNE's, which can be saved
    components: Components
    samples: Floats  # the filtered EEG, (samples, channels) in µV
    sfreq: float
    labels: list[str]  # "" where it is unknown
    probabilities: Floats  # of those labels; NaN without the classifier
    dipoles: Dipoles | None
    freqs: Floats  # whole numbers of Hz
    spectra: Floats  # (components, freqs) in dB of 1 µV²/Hz


def seconds_needed(n_channels: int, sfreq: float) -> float:
    """Return the length of EEG that is enough for as many components as there are channels."""
    return _SAMPLES_A_WEIGHT * n_channels**2 / min(sfreq, _FIT_SFREQ)


def fit_components(
    recording: Recording,
    *,
    montage: str | None,
    mains: Sequence[float],
    n_components: int | None,
    seed: int,
    warn: Callable[[str], None],
) -> Fit:
    """Fit the components, label them, fit their dipoles, and mark the blinks for removal.

    Bad spans, and channels that are flat or hold NaN, are left out of the fit.
    """
    raw = _prepared(recording, mains, n_needed=max(_MIN_COMPONENTS, n_components or 0))
    sfreq = raw.info["sfreq"]
    electrodes = electrodes_mm(raw.ch_names, montage)
    is_located = has_position(electrodes)
    has_maps = is_located.sum() >= _MIN_LOCATED_CHANNELS
    if not has_maps:
        warn(
            f"Labels and dipoles need {_MIN_LOCATED_CHANNELS} channels of known position, and "
            f"there are {is_located.sum()}. Only blinks are looked for."
        )
    elif not has_iclabel():
        warn(f"Only blinks are labelled. For the other labels, {HOW_TO_INSTALL_ICA}.")
    is_labelled = has_maps and has_iclabel()

    with quiet_mne() as mne:
        samples = raw.get_data(reject_by_annotation="omit").T * MICROVOLTS_A_VOLT
        method = _EXTENDED_INFOMAX if is_labelled else {}
        ica = mne.preprocessing.ICA(
            n_components=_number_to_fit(samples, sfreq, n_components, warn),
            random_state=seed,
            max_iter=_MAX_ITERATIONS,
            **method,
        )
        ica.fit(raw)
        blinks = _following_the_eyes(ica, raw)
    components = components_of(ica)
    courses = samples @ components.unmixing.T
    maps = components.patterns[is_located]

    labels = [EYE if number in blinks else "" for number in range(len(components.unmixing))]
    probabilities = np.full(len(labels), np.nan)
    if is_labelled:
        table = label_probabilities(
            ica, maps, courses, electrodes=electrodes[is_located], sfreq=sfreq
        )
        labels = [LABELS[index] for index in table.argmax(axis=1)]
        probabilities = table.max(axis=1)
        blinks = _of_the_eyes(labels, probabilities, following=blinks)
    ica.exclude = blinks
    freqs, spectra = _spectra(courses, sfreq)
    return Fit(
        ica=ica,
        components=components_of(ica),
        samples=samples,
        sfreq=sfreq,
        labels=labels,
        probabilities=probabilities,
        dipoles=fit_dipoles(maps, electrodes[is_located]) if has_maps else None,
        freqs=freqs,
        spectra=spectra,
    )


def _prepared(recording: Recording, mains: Sequence[float], n_needed: int) -> Any:
    """Return the usable channels as an `mne.io.Raw`, filtered as ICLabel expects."""
    is_missing = np.isnan(recording.data).all(axis=1)
    data = recording.data[~is_missing]
    is_usable = np.isfinite(data).all(axis=0) & (data != data[:1]).any(axis=0)
    names = [recording.channels[column] for column in np.flatnonzero(is_usable)]
    seconds = len(data) / recording.sfreq
    if len(names) < n_needed or seconds < MIN_SECONDS:
        raise LiveconnError(
            f"An ICA needs {MIN_SECONDS} s, and a live channel for each of at least two "
            f"components; this has {seconds:.0f} s and {len(names)} channels. "
            "Record more, or ask for fewer."
        )
    spans = [marker for marker in recording.markers if marks_bad_span(marker)]
    missing_times = np.flatnonzero(is_missing) / recording.sfreq
    onsets = [
        span.time - np.searchsorted(missing_times, span.time) / recording.sfreq for span in spans
    ]
    nyquist = recording.sfreq / 2
    hum = [hz for hz in mains if hz + _NOTCH_ROOM_HZ < nyquist]
    with quiet_mne() as mne:
        info = mne.create_info(names, recording.sfreq, ch_types="eeg")
        raw = mne.io.RawArray(data[:, is_usable].T / MICROVOLTS_A_VOLT, info)
        raw.filter(_HIGH_PASS_HZ, _LOW_PASS_HZ if nyquist > _LOW_PASS_HZ else None)
        if hum:  # which would take up many components
            raw.notch_filter(hum)
        if recording.sfreq > _FIT_SFREQ:
            raw.resample(_FIT_SFREQ)
        raw.set_annotations(mne.Annotations(onsets, [span.duration for span in spans], "BAD_span"))
    return raw


def _number_to_fit(
    samples: Floats, sfreq: float, wanted: int | None, warn: Callable[[str], None]
) -> int:
    """Return the number that was asked for, or else as many as the rank and the length allow."""
    seconds = len(samples) / sfreq
    if seconds < MIN_SECONDS / 2:
        raise LiveconnError(f"Only {seconds:.0f} s lie outside the bad spans; record more.")
    variances = np.linalg.eigvalsh(np.cov(samples.T))[::-1]
    rank = int(np.searchsorted(np.cumsum(variances), _KEPT_VARIANCE * variances.sum())) + 1
    if rank < _MIN_COMPONENTS:
        raise LiveconnError("Every channel holds the same signal; check the reference electrode.")
    if wanted and wanted > rank:
        warn(f"The channels hold only {rank} different signals, so no more components are real.")
    n_ideal = wanted or rank
    n_supported = math.isqrt(len(samples) // _SAMPLES_A_WEIGHT)
    if n_ideal <= n_supported:
        return n_ideal
    consequence = "so they may not be reliable" if wanted else f"so only {n_supported} are fitted"
    warn(
        f"The recording is too short for {n_ideal} components of {samples.shape[1]} channels, "
        f"{consequence}. It has {as_clock(seconds)} min; record "
        f"{as_clock(seconds_needed(n_ideal, sfreq))} min or more."
    )
    return wanted or n_supported


def _following_the_eyes(ica: Any, raw: Any) -> list[int]:
    """Return the components whose course follows a channel above the eyes."""
    near_eyes = [name for name in _CHANNELS_NEAR_EYES if name in raw.ch_names]
    if not near_eyes:
        return []
    found, _ = ica.find_bads_eog(
        raw, ch_name=near_eyes, measure="correlation", threshold=_MIN_BLINK_CORRELATION
    )
    return [int(number) for number in found[:_MAX_BLINK_COMPONENTS]]


def _of_the_eyes(labels: Sequence[str], probabilities: Floats, following: list[int]) -> list[int]:
    """Return the components of which the classifier is sure, or which follow the eyes too."""
    of_the_eyes = [
        number
        for number, label in enumerate(labels)
        if label == EYE and (probabilities[number] >= _MIN_EYE_PROBABILITY or number in following)
    ]
    return of_the_eyes or [number for number in following if labels[number] != BRAIN]


def _spectra(courses: Floats, sfreq: float) -> tuple[Floats, Floats]:
    """Return whole frequencies, and the median power of each of (samples, components) in dB."""
    freqs, power = signal.welch(courses.T, sfreq, nperseg=round(sfreq), average="median")
    is_kept = (freqs > 0) & (freqs.round() <= _SPECTRUM_TOP_HZ)
    return freqs[is_kept].round(), 10 * np.log10(np.maximum(power[:, is_kept], 1e-30))
