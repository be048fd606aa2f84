"""Labels components with ICLabel (Pion-Tonachini et al. 2019), a trained neural network."""

from typing import Any

import numpy as np

from liveconn.components.head import info_of
from liveconn.core.arrays import Floats
from liveconn.core.units import MICROVOLTS_A_VOLT
from liveconn.files.ica_files import quiet_mne

BRAIN = "brain"
EYE = "eye blink"  # which takes in the eyes' movements
LABELS = (BRAIN, "muscle artifact", EYE, "heart beat", "line noise", "channel noise", "other")


def label_probabilities(
    ica: Any, patterns: Floats, courses: Floats, *, electrodes: Floats, sfreq: float
) -> Floats:
    """Return the probability of each of `LABELS`, as (components, labels).

    The network expects the average reference. A reference only mixes the channels, so it changes
    the components' maps and not their courses, and the maps are re-referenced here.

    Parameters
    ----------
    ica
        The `mne.preprocessing.ICA`.
    patterns, courses
        The maps as (channels, components), and the activity as (samples, components) in µV.
    electrodes
        The (channels, 3) positions in millimetres.
    sfreq
        The sampling rate in Hz.
    """
    from mne_icalabel.iclabel import iclabel_label_components

    maps = patterns - patterns.mean(axis=0)
    sizes = np.sqrt((maps**2).mean(axis=0))  # the network learnt from maps of size 1
    info = info_of(electrodes, sfreq)
    # The library recovers maps and courses by inverting a matrix, whose rank must suffice.
    batch_size = len(maps) - 1
    probabilities = []
    with quiet_mne() as mne:
        for start in range(0, maps.shape[1], batch_size):
            batch = slice(start, start + batch_size)
            eeg = maps[:, batch] @ courses[:, batch].T / MICROVOLTS_A_VOLT
            stand_in = _with_maps(ica, maps[:, batch] / sizes[batch], info)
            raw = mne.io.RawArray(eeg, info)
            probabilities.append(
                iclabel_label_components(raw, stand_in, inplace=False, backend="onnx")
            )
    return np.concatenate(probabilities)


def _with_maps(ica: Any, maps: Floats, info: Any) -> Any:
    """Return a copy of an ICA that has just these (channels, components) maps."""
    n_components = maps.shape[1]
    copy = ica.copy()
    copy.info = info
    copy.ch_names = info.ch_names
    copy.n_components_ = n_components
    copy.pca_components_ = np.linalg.pinv(maps)
    copy.pca_explained_variance_ = np.ones(n_components)
    copy.unmixing_matrix_ = np.eye(n_components)
    return copy
