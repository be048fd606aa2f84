"""Regions of the scalp serve for means over channels, and for tests of parts of the head."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from liveconn.core.arrays import Floats
from liveconn.scalp.names import EARS, hemisphere, is_electrode

REGIONS = {  # Ergen et al. (2014)
    "frontal": ("F3", "Fz", "F4"),
    "central": ("C3", "Cz", "C4"),
    "parietal": ("P3", "Pz", "P4"),
    "occipital": ("O1", "Oz", "O2"),
}


class SourceRegion(NamedTuple):
    """Where one of the sources lies that stand in for the channels."""

    side: str
    lobe: str
    electrode: str  # above it


SOURCE_REGIONS = {  # Hülsemann's thesis
    f"{side}_{lobe}": SourceRegion(side, lobe, electrode)
    for lobe in ("frontal", "parietal")
    for side, electrode in zip(("left", "midline", "right"), REGIONS[lobe], strict=True)
}
_LOBES_FROM_FRONT = ("frontal", "central", "temporal", "parietal", "occipital")
_LOBE_BY_INITIAL = {
    "N": "frontal",
    "A": "frontal",
    "F": "frontal",
    "C": "central",
    "T": "temporal",
    "P": "parietal",
}
_POSTERIOR_TEMPORAL = ("P7", "P8")  # T5 and T6 by their old names


class Sites:
    """The channels, and after them each region that has at least two of them."""

    def __init__(self, channels: Sequence[str]) -> None:
        members = {}
        for region, electrodes in REGIONS.items():
            sources = [name for name, place in SOURCE_REGIONS.items() if place.lobe == region]
            is_member = np.isin(channels, [*electrodes, *sources])
            if is_member.sum() >= 2 and region not in channels:
                members[region] = is_member
        self.names = (*channels, *members)
        by_region = np.array(list(members.values()), np.float32).reshape(-1, len(channels))
        self._membership = by_region.T  # (channels, regions), 1 for a member

    def with_regions(self, values: Floats) -> Floats:
        """Turn (..., channels) into (..., sites). A region is the mean of its known channels."""
        counts = np.isfinite(values).astype(np.float32) @ self._membership
        totals = np.nan_to_num(values) @ self._membership
        means = totals / np.where(counts > 0, counts, np.nan)
        return np.concatenate([values, means], axis=-1)


def lobe(name: str) -> str:
    """Return the lobe under an electrode, or "" for an ear or a name that does not say."""
    if name in SOURCE_REGIONS:
        return SOURCE_REGIONS[name].lobe
    if not is_electrode(name) or name in EARS:
        return ""
    if name in _POSTERIOR_TEMPORAL:
        return "temporal"
    return _LOBE_BY_INITIAL.get(name[0], "occipital")


def side_of(names: Sequence[str]) -> str:
    """Return "left", "right", "midline" or "both" for a channel or a pair, or "" if unknown.

    A pair with one end on the midline counts for the side of its other end.
    """
    sides = {
        SOURCE_REGIONS[name].side if name in SOURCE_REGIONS else hemisphere(name) for name in names
    }
    if "" in sides:
        return ""
    lateral_sides = sides - {"midline"}
    if not lateral_sides:
        return "midline"
    if len(lateral_sides) > 1:
        return "both"
    return lateral_sides.pop()


def region_of(names: Sequence[str]) -> str:
    """Return the lobes of a channel or a pair, such as "frontal-parietal", or "" if unknown."""
    lobes = {lobe(name) for name in names}
    if "" in lobes:
        return ""
    return "-".join(sorted(lobes, key=_LOBES_FROM_FRONT.index))
