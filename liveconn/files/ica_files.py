"""This module fits independent components with MNE, and reads any of its ICA files as matrices."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from liveconn.core.arrays import Floats
from liveconn.core.bad_spans import marks_bad_span
from liveconn.core.errors import LiveconnError
from liveconn.core.signals import Recording
from liveconn.core.text import listed
from liveconn.core.units import MICROVOLTS_A_VOLT
from liveconn.scalp.names import standard_names

_VOLTS_A_MICROVOLT = 1 / MICROVOLTS_A_VOLT
_MAX_REASON_LENGTH = 120

_MIN_SECONDS = 20
_MIN_COMPONENTS = 2
_HIGH_PASS_HZ = 1.0  # slow drifts would take up the first components
_FIT_SFREQ = 250.0  # faster recordings are decimated to no less than this
_MAX_ITERATIONS = 400
# Without a number of components, this share of the variance is kept. It drops only empty
# dimensions, such as the one that an average reference leaves.
_KEPT_VARIANCE = 0.99999

_CHANNELS_NEAR_EYES = ("Fp1", "Fp2", "Fpz", "AF7", "AF8")
_MIN_BLINK_CORRELATION = 0.7
_MAX_BLINK_COMPONENTS = 2


@dataclass(frozen=True, eq=False)
class Components:
    """Independent components, each scaled to microvolts at its strongest electrode."""

    channels: tuple[str, ...]
    unmixing: Floats  # (components, channels)
    patterns: Floats  # (channels, components)
    excluded: tuple[int, ...]  # the components that the file marks for removal

    def on(self, channels: Sequence[str]) -> tuple[Floats, Floats]:
        """Return the unmixing and the patterns for a source's channels.

        Channels that the ICA lacks get zeros.
        """
        missing = [name for name in self.channels if name not in channels]
        if missing:
            raise LiveconnError(
                f"The ICA needs the channels {listed(missing, most=20)}, which the source lacks; "
                "fit it with the same cap."
            )
        selection = np.array([[name == own for name in channels] for own in self.channels], float)
        return self.unmixing @ selection, selection.T @ self.patterns


def read_components(path: Path) -> Components:
    """Return the components in one of MNE's ICA files."""
    with _quiet_mne() as mne:
        try:
            ica = mne.preprocessing.read_ica(path)
        except Exception as error:
            reason = "there is no such file"
            if path.exists():
                reason = " ".join(str(error).split())[:_MAX_REASON_LENGTH]
            raise LiveconnError(
                f"{path} is no ICA file ({reason}); make one with: liveconn ica FILE"
            ) from None
        unmixing = _unmixing_of(ica, mne)
        patterns = _patterns_of(ica)
    strongest_channels = np.abs(patterns).argmax(axis=0)
    peaks = patterns[strongest_channels, np.arange(patterns.shape[1])]
    return Components(
        channels=tuple(standard_names(ica.ch_names)),
        unmixing=peaks[:, None] * unmixing,
        patterns=patterns / peaks,
        excluded=tuple(int(component) for component in ica.exclude),
    )


def fit_components(recording: Recording, path: Path, n_components: int | None, seed: int) -> Floats:
    """Fit FastICA after a 1 Hz high-pass, mark blinks for removal, and save the result at `path`.

    Bad spans, and channels that are flat or hold NaN, are left out of the fit. The result is the
    filtered EEG of the other channels, shape (samples, channels), in microvolts.
    """
    data = recording.data
    is_usable = np.isfinite(data).all(axis=0) & (np.ptp(data, axis=0) > 0)
    names = [recording.channels[column] for column in np.flatnonzero(is_usable)]
    seconds = len(data) / recording.sfreq
    n_needed = max(_MIN_COMPONENTS, n_components) if n_components else _MIN_COMPONENTS
    if len(names) < n_needed or seconds < _MIN_SECONDS:
        raise LiveconnError(
            f"An ICA needs {_MIN_SECONDS} s, and a live channel for each of at least two "
            f"components; this has {seconds:.0f} s and {len(names)} channels. "
            "Record more, or ask for fewer."
        )
    with _quiet_mne() as mne:
        info = mne.create_info(names, recording.sfreq, ch_types="eeg")
        raw = mne.io.RawArray(data[:, is_usable].T * _VOLTS_A_MICROVOLT, info)
        raw.filter(l_freq=_HIGH_PASS_HZ, h_freq=None)
        ica = mne.preprocessing.ICA(
            n_components=n_components if n_components else _KEPT_VARIANCE,
            random_state=seed,
            max_iter=_MAX_ITERATIONS,
        )
        spans = [marker for marker in recording.markers if marks_bad_span(marker)]
        onsets = [span.time for span in spans]
        raw.set_annotations(mne.Annotations(onsets, [span.duration for span in spans], "BAD_span"))
        ica.fit(raw, decim=max(1, int(recording.sfreq // _FIT_SFREQ)))
        near_eyes = [name for name in _CHANNELS_NEAR_EYES if name in names]
        if near_eyes:
            blinks, _ = ica.find_bads_eog(
                raw, ch_name=near_eyes, measure="correlation", threshold=_MIN_BLINK_CORRELATION
            )
            ica.exclude = blinks[:_MAX_BLINK_COMPONENTS]
        ica.save(path)
    return np.asarray(raw.get_data().T * MICROVOLTS_A_VOLT)


@contextmanager
def _quiet_mne() -> Iterator[Any]:
    """Import MNE, and yield it with its log and its warnings silenced."""
    import mne

    with warnings.catch_warnings(), mne.use_log_level("error"):
        warnings.simplefilter("ignore")
        yield mne


def _unmixing_of(ica: Any, mne: Any) -> Floats:
    """Return the (components, channels) matrix that MNE applies to volts.

    MNE is asked what it makes of an impulse at each electrode, so its whitening and projections
    are included. A first sample of zeros measures the mean that it subtracts.
    """
    n_channels = len(ica.ch_names)
    samples = np.column_stack([np.zeros(n_channels), np.eye(n_channels)]) * _VOLTS_A_MICROVOLT
    impulses = mne.EvokedArray(samples, ica.info)
    sources = ica.get_sources(impulses).data
    return np.asarray((sources[:, 1:] - sources[:, :1]) / _VOLTS_A_MICROVOLT)


def _patterns_of(ica: Any) -> Floats:
    """Return the (channels, components) patterns in volts, with the pre-whitening undone."""
    whitened = ica.get_components()
    if ica.noise_cov:
        return np.asarray(np.linalg.pinv(ica.pre_whitener_) @ whitened)
    return np.asarray(ica.pre_whitener_ * whitened)
