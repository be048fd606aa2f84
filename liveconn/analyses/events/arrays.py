"""The file events.npz, which holds what is too large for a table."""

from pathlib import Path
from typing import Any

import numpy as np

from liveconn.analyses.events.families import EEG_FAMILIES, ENSEMBLE, EVOKED, INDUCED
from liveconn.analyses.events.result import Events

ARRAYS_FORMAT_VERSION = 1


def write_arrays(events: Events, path: Path) -> None:
    """Write the ERPs and the time-frequency planes of the conditions, with their axes."""
    design = events.design
    kept = events.kept
    arrays: dict[str, Any] = {
        "format_version": ARRAYS_FORMAT_VERSION,
        "conditions": np.array([sums.name for sums in kept], str),
        "channels": design.channels,
        "positions": design.positions,
        "sites": design.sites.names,
        "pairs": design.pairs,
        "mapped": design.mapped,
        "erp_times": design.times,
        "erp": np.array([sums.moments["erp"].mean for sums in kept], np.float32),
    }
    for name, family in EEG_FAMILIES.items():
        planes = family.planes(events, kept)
        if planes:
            arrays[f"{name}_times"] = planes[0].times
            arrays[f"{name}_freqs"] = planes[0].freqs
            arrays[name] = np.array([plane.mean for plane in planes], np.float32)
    np.savez(path, **arrays, **_curves_at_equal_counts(events))


def _curves_at_equal_counts(events: Events) -> dict[str, Any]:
    """Return (conditions, times, bands, channels or pairs) of what depends on the trials' count."""
    arrays: dict[str, Any] = {}
    for family in (EVOKED, ENSEMBLE, INDUCED):
        bands = family.bands(events)
        if not events.kept or not family.sites(events):
            continue
        curves = [
            [family.curves_at_equal_counts(events, sums, band) for band in range(len(bands))]
            for sums in events.kept
        ]
        arrays[f"{family.name}_curves"] = np.array(curves, np.float32).swapaxes(1, 2)
        arrays[f"{family.name}_bands"] = np.array([band.name for band in bands], str)
    return arrays
