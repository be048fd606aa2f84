"""Finds the same source in everyone, by k-means on position and spectrum, as Hülsemann did."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from sklearn.cluster import KMeans

from liveconn.components.head import CENTRE_MM, electrodes_mm
from liveconn.components.table import Component
from liveconn.core.arrays import Floats, Ints
from liveconn.scalp.regions import SOURCE_REGIONS

_ANCHOR_DEPTH = 0.6  # as a share of the head's radius, from its centre
_REGION_REACH_MM = 35.0  # from a region's anchor to the centre of its cluster
CLUSTER_REACH_MM = 25.0  # from that centre to a person's dipole
# The spectra's spread counts as this distance. So position leads, and spectrum settles near ties.
_SPECTRUM_MM = 10.0


class Clusters(NamedTuple):
    """The six regions' centres in millimetres, and each person's component by region."""

    centres: dict[str, Floats]
    choices: list[dict[str, Component]]


def anchors() -> Floats:
    """Return the (regions, 3) points beneath each region's electrode, in millimetres."""
    scalp = electrodes_mm([region.electrode for region in SOURCE_REGIONS.values()], montage=None)
    return np.asarray(CENTRE_MM + _ANCHOR_DEPTH * (scalp - CENTRE_MM))


def clusters_of(people: Sequence[Sequence[Component]]) -> Clusters:
    """Give each person at most one dipolar brain component in each region."""
    sources = [[each for each in components if each.is_source] for components in people]
    pooled = [each for own in sources for each in own]
    choices: list[dict[str, Component]] = [{} for _ in people]
    if not pooled:
        return Clusters(dict(zip(SOURCE_REGIONS, anchors(), strict=True)), choices)
    owners = np.repeat(np.arange(len(people)), [len(own) for own in sources])
    features = _features(pooled)
    centres = _region_centres(features, owners)

    distances = np.linalg.norm(features[:, None] - centres, axis=2)  # (components, regions)
    distances_mm = np.linalg.norm(features[:, None, :3] - centres[:, :3], axis=2)
    names = list(SOURCE_REGIONS)
    nearest = distances_mm.argmin(axis=1)
    for index in np.argsort(distances[np.arange(len(pooled)), nearest], kind="stable"):
        if distances_mm[index, nearest[index]] <= CLUSTER_REACH_MM:
            choices[owners[index]].setdefault(names[nearest[index]], pooled[index])
    return Clusters(dict(zip(names, centres[:, :3], strict=True)), choices)


def _features(components: Sequence[Component]) -> Floats:
    """Return each component's position, and then the shape of its spectrum on the same scale."""
    spectra = np.array([each.spectrum - each.spectrum.mean() for each in components])
    spectra -= spectra.mean(axis=0)
    spread = np.sqrt((spectra**2).sum(axis=1).mean())
    scaled = spectra * _SPECTRUM_MM / spread if spread else spectra
    return np.column_stack([[each.position for each in components], scaled])


def _region_centres(features: Floats, owners: Ints) -> Floats:
    """Return (regions, features): near each anchor, the cluster to which most people belong."""
    n_distinct = len(np.unique(features, axis=0))
    n_clusters = min(n_distinct, max(len(SOURCE_REGIONS), np.bincount(owners).max()))
    means = KMeans(n_clusters, n_init=20, random_state=0).fit(features)
    n_people = np.array([len(set(owners[means.labels_ == each])) for each in range(n_clusters)])

    centres = np.zeros((len(SOURCE_REGIONS), features.shape[1]))
    centres[:, :3] = anchors()  # which stay for a region without a cluster
    distances = np.linalg.norm(means.cluster_centers_[:, None, :3] - centres[:, :3], axis=2)
    for region in range(len(centres)):
        is_near = (distances.argmin(axis=1) == region) & (distances[:, region] <= _REGION_REACH_MM)
        best_first = np.lexsort((distances[:, region], -n_people))
        candidates = best_first[is_near[best_first]]
        if len(candidates):
            centres[region] = means.cluster_centers_[candidates[0]]
    return centres
