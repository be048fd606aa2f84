"""Importing this loads what nearly every command needs, and nothing that reads the environment."""

from importlib import import_module

import numpy as np

from liveconn.estimators.guard import ChannelGuard

for name in ("scipy.signal", "matplotlib.figure", "mne.io", "mne.channels", "pydantic", "typer"):
    import_module(name)

ChannelGuard(sfreq=100, n_channels=1).check(np.zeros((1, 1)))  # numba loads the rest of itself
