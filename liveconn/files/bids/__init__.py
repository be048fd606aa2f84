"""BIDS, the Brain Imaging Data Structure: a standard tree of folders for a study's recordings."""

import importlib.util

from liveconn.core.errors import LiveconnError

HOW_TO_INSTALL = "in liveconn's folder, run pip install '.[bids]'"


def has_mne_bids() -> bool:
    """Return whether the extra `bids` is installed."""
    return importlib.util.find_spec("mne_bids") is not None


def require_mne_bids() -> None:
    """Raise `LiveconnError` unless the extra `bids` is installed."""
    if not has_mne_bids() or importlib.util.find_spec("pybv") is None:
        raise LiveconnError(f"BIDS needs the packages mne-bids and pybv; {HOW_TO_INSTALL}.")
