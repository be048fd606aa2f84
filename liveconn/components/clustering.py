"""Finds the same source in everyone, by k-means on position and spectrum, as Hülsemann did."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment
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
    n_sources = [len(own) for own in sources]
    owners = np.repeat(np.arange(len(people)), n_sources)
    features = _features(pooled)
    strengths = np.concatenate([_strengths(own) for own in sources])
    centres = _region_centres(features, owners, strengths)

    distances = np.linalg.norm(features[:, None] - centres, axis=2)  # (components, regions)
    distances_mm = np.linalg.norm(features[:, None, :3] - centres[:, :3], axis=2)
    names = list(SOURCE_REGIONS)
    claims = strengths[:, None] * np.exp(-((distances / CLUSTER_REACH_MM) ** 2))
    claims[distances_mm > CLUSTER_REACH_MM] = 0
    # Regions are filled together, so that two neighbours do not both claim the one between them.
    for own, chosen, own_claims in zip(
        sources, choices, np.split(claims, np.cumsum(n_sources)[:-1]), strict=True
    ):
        for region, index in zip(*linear_sum_assignment(own_claims.T, maximize=True), strict=True):
            if own_claims[index, region] > 0:
                chosen[names[region]] = own[index]
    return Clusters(dict(zip(names, centres[:, :3], strict=True)), choices)


def _strengths(components: Sequence[Component]) -> Floats:
    """Return the power of one person's components, as shares of the largest.

    An ICA fills its spare dimensions with weak mixtures, some of which look dipolar by chance.
    """
    powers = np.array([np.sum(10 ** (each.spectrum / 10)) for each in components])
    return np.asarray(powers / powers.max(initial=0))


def _features(components: Sequence[Component]) -> Floats:
    """Return each component's position, and then the shape of its spectrum on the same scale."""
    spectra = np.array([each.spectrum - each.spectrum.mean() for each in components])
    spectra -= spectra.mean(axis=0)
    spread = np.sqrt((spectra**2).sum(axis=1).mean())
    scaled = spectra * _SPECTRUM_MM / spread if spread else spectra
    return np.column_stack([[each.position for each in components], scaled])


def _region_centres(features: Floats, owners: Ints, strengths: Floats) -> Floats:
    """Return (regions, features): near each anchor, the cluster that is strong in most people."""
    n_distinct = len(np.unique(features, axis=0))
    n_clusters = min(n_distinct, max(len(SOURCE_REGIONS), np.bincount(owners).max()))
    means = KMeans(n_clusters, n_init=20, random_state=0).fit(features, sample_weight=strengths)
    strongest = np.zeros((n_clusters, owners.max() + 1))  # each person's, in each cluster
    np.maximum.at(strongest, (means.labels_, owners), strengths)
    support = strongest.sum(axis=1)

    centres = np.zeros((len(SOURCE_REGIONS), features.shape[1]))
    centres[:, :3] = anchors()  # which stay for a region without a cluster
    distances = np.linalg.norm(means.cluster_centers_[:, None, :3] - centres[:, :3], axis=2)
    for region in range(len(centres)):
        is_near = (distances.argmin(axis=1) == region) & (distances[:, region] <= _REGION_REACH_MM)
        best_first = np.lexsort((distances[:, region], -support))
        candidates = best_first[is_near[best_first]]
        if len(candidates):
            centres[region] = means.cluster_centers_[candidates[0]]
    return centres
