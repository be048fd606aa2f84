"""What the scalp sees of a source: dipoles in MNE's four-shell sphere."""

from functools import cache

import mne
import numpy as np

from liveconn.core.arrays import Floats
from liveconn.core.errors import LiveconnError
from liveconn.scalp.pairs import CAP_1020
from liveconn.scalp.positions import positions_of, standard_cap

_RADIUS = 0.095
_CORTEX = 0.78  # of the head's radius
_EYES = np.array([[-0.35, 0.93, -0.1], [0.35, 0.93, -0.1]])


class Head:
    def __init__(self, channels: tuple[str, ...]) -> None:
        self.channels = channels
        self._positions = positions_of(channels)

    def beneath(self, sites: str, depth: float = _CORTEX) -> Floats:
        """(sites, channels) for a radial dipole under each named electrode, 1 at that electrode."""
        return self._patterns(positions_of(sites.split()), depth)

    def cortex(self, n_sources: int) -> Floats:
        """(sources, channels), spread evenly over the upper part of the brain."""
        height = np.linspace(0.99, -0.25, n_sources)
        angle = np.arange(n_sources) * np.pi * (3 - np.sqrt(5))
        ring = np.sqrt(1 - height**2)
        return self._patterns(np.column_stack([ring * np.cos(angle), ring * np.sin(angle), height]), _CORTEX)

    def eyes(self) -> Floats:
        """The eyes lie outside the sphere's brain, so their field is a plain fall-off with distance."""
        distances = np.linalg.norm(self._positions[:, None] - _EYES, axis=2)
        return np.asarray(np.exp(-(distances - 0.4) / 0.3).sum(axis=1) / 1.35)

    def _patterns(self, directions: Floats, depth: float) -> Floats:
        cosines = np.clip(directions @ self._positions.T, -1, 1)
        return np.interp(np.arccos(cosines), *_fall_off(depth))


@cache
def _fall_off(depth: float) -> tuple[Floats, Floats]:
    """In a sphere, a radial dipole's potential depends only on the angle from it."""
    angles = np.linspace(0, np.pi, 181)
    points = _RADIUS * np.column_stack([np.sin(angles), 0 * angles, np.cos(angles)])
    electrodes = {str(index): point for index, point in enumerate(points)}
    with mne.use_log_level("error"):
        info = mne.create_info(list(electrodes), 1.0, "eeg")
        info.set_montage(mne.channels.make_dig_montage(electrodes, coord_frame="head"))
        source = {"rr": np.array([[0, 0, depth * _RADIUS]]), "nn": np.array([[0, 0, 1.0]])}
        space = mne.setup_volume_source_space(pos=source)
        forward = mne.make_forward_solution(info, None, space, _sphere(), meg=False)
    potentials = forward["sol"]["data"][:, 2]
    return angles, potentials / potentials[0]


@cache
def _sphere() -> object:
    return mne.make_sphere_model((0.0, 0.0, 0.0), _RADIUS, verbose="error")


def cap_of(n_channels: int) -> tuple[str, ...]:
    """The 10-20 cap; a larger one adds, again and again, the 10-05 site farthest from all chosen."""
    sites = {name: position for name, position in standard_cap().items() if position[2] > -0.01}
    if not len(CAP_1020) <= n_channels <= 300:
        raise LiveconnError(f"A simulated cap cannot have {n_channels} channels; give 19 to 300.")
    names, positions = list(sites), np.array(list(sites.values()))
    chosen = [names.index(name) for name in CAP_1020]
    while len(chosen) < n_channels:
        chosen.append(int((positions @ positions[chosen].T).max(axis=1).round(6).argmin()))
    return tuple(names[index] for index in chosen)
