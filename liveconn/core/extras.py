"""The extra `ica`, whose libraries label components and clean the EEG."""

from importlib.util import find_spec

HOW_TO_INSTALL_ICA = "in liveconn's folder, run pip install '.[ica]'"


def has_iclabel() -> bool:
    """Return whether the classifier of components is installed."""
    return all(find_spec(name) for name in ("mne_icalabel", "onnxruntime"))


def has_asr() -> bool:
    """Return whether the library of artefact subspace reconstruction is installed."""
    return find_spec("meegkit") is not None
