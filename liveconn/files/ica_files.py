"""This module reads any of MNE's ICA files as matrices."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from liveconn.core.arrays import Floats
from liveconn.core.errors import LiveconnError
from liveconn.core.text import listed
from liveconn.core.units import MICROVOLTS_A_VOLT
from liveconn.scalp.names import standard_names

_VOLTS_A_MICROVOLT = 1 / MICROVOLTS_A_VOLT
_MAX_REASON_LENGTH = 120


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
    with quiet_mne() as mne:
        try:
            ica = mne.preprocessing.read_ica(path)
        except Exception as error:
            reason = "there is no such file"
            if path.exists():
                reason = " ".join(str(error).split())[:_MAX_REASON_LENGTH]
            raise LiveconnError(
                f"{path} is no ICA file ({reason}); make one with: liveconn ica FILE"
            ) from None
    return components_of(ica)


def components_of(ica: Any) -> Components:
    """Return the components of an `mne.preprocessing.ICA`."""
    with quiet_mne() as mne:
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


@contextmanager
def quiet_mne() -> Iterator[Any]:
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
