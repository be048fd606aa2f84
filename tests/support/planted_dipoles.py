"""Dipoles that are planted in real EEG, through heads that differ from the standard sphere."""

from dataclasses import replace
from pathlib import Path

import mne
import numpy as np
from scipy import signal

from tests.support.planted_coupling import band_noise

# In metres, in MNE's head coordinates: beneath F3, F4, Cz, P3, P4 and Oz.
PLACES = np.array(
    [
        (-0.035, 0.055, 0.075),
        (0.035, 0.055, 0.075),
        (0.0, 0.020, 0.100),
        (-0.038, -0.025, 0.080),
        (0.038, -0.025, 0.080),
        (0.0, -0.050, 0.055),
    ]
)


def _info(channels):
    return mne.create_info(list(channels), 100, "eeg").set_montage("colin27_1005")


def _patterns(info, conductor, trans, seed):
    """Return (channels, dipoles) of random orientations, each 1 at its strongest electrode."""
    places = {"rr": PLACES, "nn": np.tile([0.0, 0, 1], (len(PLACES), 1))}
    if trans:
        places["rr"] = mne.transforms.apply_trans(trans, PLACES)
    sources = mne.setup_volume_source_space(pos=places)
    forward = mne.make_forward_solution(info, trans, sources, conductor, meg=False)
    gains = forward["sol"]["data"].reshape(len(info.ch_names), len(PLACES), 3)
    orientations = np.random.default_rng(seed).standard_normal((len(PLACES), 3))
    patterns = (gains * orientations).sum(axis=2)
    return patterns / np.abs(patterns).max(axis=0)


def through_three_shells(channels, seed=0):
    """Use a sphere with a thicker skull, which conducts four times as well as the standard one."""
    with mne.use_log_level("error"):
        info = _info(channels)
        shells = {"relative_radii": (0.85, 0.93, 1.0), "sigmas": (0.33, 0.0165, 0.33)}
        return _patterns(info, mne.make_sphere_model("auto", "auto", info, **shells), None, seed)


def through_a_real_head(channels, seed=0):
    """Use boundary elements of the template head that comes with MNE, with a skull of 5 mm."""
    folder = Path(mne.__file__).parent / "data" / "fsaverage"
    with mne.use_log_level("error"):
        (brain,) = mne.read_bem_surfaces(folder / "fsaverage-inner_skull-bem.fif")
        (scalp,) = mne.read_bem_surfaces(folder / "fsaverage-head.fif")
        brain = mne.bem._ico_downsample(brain, 3)
        skull = {"rr": brain["rr"] + 0.005 * brain["nn"], "tris": brain["tris"]}
        surfaces = [
            {"rr": 1000 * each["rr"], "tris": each["tris"]} for each in (brain, skull, scalp)
        ]
        constants = mne.io.constants.FIFF
        kinds = [
            constants.FIFFV_BEM_SURF_ID_BRAIN,
            constants.FIFFV_BEM_SURF_ID_SKULL,
            constants.FIFFV_BEM_SURF_ID_HEAD,
        ]
        model = mne.bem._surfaces_to_bem(surfaces, kinds, (0.3, 0.006, 0.3))
        trans = mne.read_trans(folder / "fsaverage-trans.fif")
        return _patterns(_info(channels), mne.make_bem_solution(model), trans, seed)


def with_dipoles(recording, patterns, microvolts=30, seed=0):
    """Add a rhythm in bursts to each dipole. `microvolts` is its RMS at the strongest electrode."""
    random = np.random.default_rng(seed)
    n_samples = len(recording.data)
    smoothing = signal.windows.hann(round(recording.sfreq))
    courses = []
    for index in range(patterns.shape[1]):
        slow = signal.fftconvolve(random.standard_normal(n_samples), smoothing, "same")
        rhythm = band_noise((5 + index, 8 + index), n_samples, recording.sfreq, random)
        course = rhythm * np.exp(0.6 * slow / slow.std())
        courses.append(microvolts * course / course.std())
    return replace(recording, data=recording.data + np.transpose(courses) @ patterns.T)
