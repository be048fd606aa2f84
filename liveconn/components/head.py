"""The standard sphere in which dipoles are fitted, in MNE's head coordinates and in millimetres.

x points to the right ear, y to the nose and z up, and the origin lies between the ears.
"""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from liveconn.core.arrays import Floats
from liveconn.files.ica_files import quiet_mne
from liveconn.scalp.names import standard_name
from liveconn.scalp.positions import has_position, positions_of

# The sphere that fits a cap of 64 electrodes on MNE's template of a real head.
CENTRE_MM = np.array([0.0, 15.0, 45.0])
RADIUS_MM = 96.0
MM_A_METRE = 1000
_TEMPLATE = "colin27_1005"


def electrodes_mm(names: Sequence[str], montage: str | None) -> Floats:
    """Return the electrodes on the sphere as (channels, 3), with NaN where they are unknown.

    Standard names lie as on a real head, and not as on the ideal sphere of the maps.
    """
    directions = positions_of(names, montage)
    if montage is None:
        template = _template_directions()
        for index in np.flatnonzero(has_position(directions)).tolist():
            directions[index] = template.get(names[index], np.nan)
    return np.asarray(CENTRE_MM + RADIUS_MM * directions)


def info_of(electrodes: Floats, sfreq: float) -> Any:
    """Return an `mne.Info` of numbered channels at these (channels, 3) positions."""
    names = [str(number) for number in range(len(electrodes))]
    with quiet_mne() as mne:
        places = dict(zip(names, electrodes / MM_A_METRE, strict=True))
        info = mne.create_info(names, sfreq, ch_types="eeg")
        return info.set_montage(mne.channels.make_dig_montage(places, coord_frame="head"))


@cache
def _template_directions() -> dict[str, Floats]:
    with quiet_mne() as mne:
        montage = mne.channels.make_standard_montage(_TEMPLATE)
        montage.apply_trans(mne.channels.compute_native_head_t(montage))
    offsets = {
        standard_name(name): MM_A_METRE * point - CENTRE_MM
        for name, point in montage.get_positions()["ch_pos"].items()
    }
    return {name: offset / np.linalg.norm(offset) for name, offset in offsets.items()}
