"""Fits one dipole to each component's map, with MNE, in a sphere of four shells."""

from typing import NamedTuple

from liveconn.components.head import CENTRE_MM, MM_A_METRE, RADIUS_MM, info_of
from liveconn.core.arrays import Floats
from liveconn.files.ica_files import quiet_mne


class Dipoles(NamedTuple):
    """A dipole for each component."""

    positions: Floats  # (components, 3) in millimetres, all within the brain
    orientations: Floats  # (components, 3) unit vectors
    residual_variances: Floats  # the share of each map that its dipole does not explain


def fit_dipoles(patterns: Floats, electrodes: Floats) -> Dipoles:
    """Fit (channels, components) maps in any reference, at (channels, 3) electrodes."""
    with quiet_mne() as mne:
        maps = mne.EvokedArray(patterns - patterns.mean(axis=0), info_of(electrodes, sfreq=1.0))
        maps.set_eeg_reference("average", projection=True)
        sphere = mne.make_sphere_model(CENTRE_MM / MM_A_METRE, RADIUS_MM / MM_A_METRE)
        fitted, _ = mne.fit_dipole(maps, mne.make_ad_hoc_cov(maps.info), sphere)
    return Dipoles(MM_A_METRE * fitted.pos, fitted.ori, 1 - fitted.gof / 100)
