"""The clusters of a comparison, corrected over all its families and bands, and in words.

A person's trials and a group's people share this.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from liveconn.analyses.events.families import EEG_FAMILIES, ERP
from liveconn.analyses.events.intervals import Interval
from liveconn.analyses.events.result import OF_PAIRS
from liveconn.analyses.events.rows import ClusterRow
from liveconn.core.arrays import Bools, Floats, Ints
from liveconn.core.bands import Band
from liveconn.core.text import listed, p_phrase
from liveconn.estimators.kappa.statistics import ALPHA
from liveconn.estimators.statistics.clusters import ClusterTest, corrected_together
from liveconn.scalp.regions import REGIONS

BASELINE = "baseline"  # what a lone condition is compared with

_MAX_LISTED_P = 0.2  # within its own map; a map's largest cluster is listed whatever its p
_MIN_SHARE_HELD = 0.25
_MAX_TOLD = 6
_MAX_SITES_TOLD = 4


class TestedMap(NamedTuple):
    """The test of one family in one band."""

    family: str
    band: str  # "" for the ERP
    times: Floats  # seconds
    sites: Sequence[str]
    test: ClusterTest


@dataclass(frozen=True, eq=False, kw_only=True)
class Cluster:
    """Neighbouring times and sites at which a difference has one sign."""

    of: TestedMap
    cells: Bools  # (times, sites)
    mass: float  # the sum of t
    p: float  # corrected over all maps
    p_alone: float  # corrected over its own map

    @property
    def is_significant(self) -> bool:
        """Whether it passes the test of all maps."""
        return self.p < ALPHA

    @property
    def span(self) -> tuple[float, float]:
        """Its first and last time, in seconds."""
        times = self.of.times[self.cells.any(axis=1)]
        return float(times[0]), float(times[-1])

    @property
    def sites(self) -> list[str]:
        """Its sites, beginning with the one that it holds longest."""
        n_times = self.cells.sum(axis=0)
        by_length = np.argsort(-n_times, kind="stable")
        return [self.of.sites[site] for site in by_length if n_times[site]]


def channel_neighbours(n_channels: int, neighbour_pairs: Ints) -> Bools:
    """Return which channels join in a cluster, as (channels, channels)."""
    are_neighbours = np.zeros((n_channels, n_channels), bool)
    are_neighbours[tuple(neighbour_pairs.T)] = True
    return np.asarray(are_neighbours | are_neighbours.T)


def pair_neighbours(pairs: Ints) -> Bools:
    """Return which pairs join in a cluster, as (pairs, pairs): those that share a channel."""
    return np.asarray((pairs[:, None, :, None] == pairs[None, :, None, :]).any(axis=(2, 3)))


def clusters_in(maps: Sequence[TestedMap]) -> list[Cluster]:
    """Return the clusters that are worth listing, the strongest first.

    The ERP, the amplitudes and the coherences each get a third of the false alarms. Otherwise the
    many maps of coherence would take most of the test's power.
    """
    if not maps:
        return []
    kinds = [(each.family == ERP.name, each.family in OF_PAIRS) for each in maps]
    weights = [1 / kinds.count(kind) for kind in kinds]
    corrected = corrected_together([each.test for each in maps], weights)
    clusters = []
    for each, p in zip(maps, corrected, strict=True):
        masses = each.test.masses
        p_alone = each.test.p
        is_largest = np.abs(masses) == np.abs(masses).max(initial=0)
        for index in np.flatnonzero(is_largest | (p_alone <= _MAX_LISTED_P)):
            cluster = Cluster(
                of=each,
                cells=each.test.labels == index,
                mass=float(masses[index]),
                p=float(p[index]),
                p_alone=float(p_alone[index]),
            )
            clusters.append(cluster)
    return sorted(clusters, key=lambda cluster: (cluster.p, cluster.p_alone, -abs(cluster.mass)))


def foremost(clusters: Sequence[Cluster]) -> list[Cluster]:
    """Return the few significant clusters to tell of. Each family's strongest goes first."""
    significant = [cluster for cluster in clusters if cluster.is_significant]
    families = [cluster.of.family for cluster in significant]
    places = [families[:index].count(family) for index, family in enumerate(families)]
    return [significant[index] for index in np.argsort(places, kind="stable")[:_MAX_TOLD]]


def spans_at(
    clusters: Sequence[Cluster], *, family: str, band: str, sites: Sequence[str]
) -> list[tuple[float, float]]:
    """Return the stretches, in seconds, in which significant clusters hold the sites.

    A region stands for its channels. Of several sites, a quarter must be held.
    """
    chosen = [
        cluster
        for cluster in clusters
        if cluster.is_significant and (cluster.of.family, cluster.of.band) == (family, band)
    ]
    if not chosen:
        return []
    tested = chosen[0].of
    wanted = [channel for site in sites for channel in (site, *REGIONS.get(site, ()))]
    cells = np.any([cluster.cells for cluster in chosen], axis=0)[:, np.isin(tested.sites, wanted)]
    is_held = cells.sum(axis=1) >= max(1, _MIN_SHARE_HELD * cells.shape[1])
    edges = np.flatnonzero(np.diff(is_held, prepend=False, append=False)).reshape(-1, 2)
    half_step = (tested.times[1] - tested.times[0]) / 2
    return [
        (float(tested.times[start] - half_step), float(tested.times[stop - 1] + half_step))
        for start, stop in edges
    ]


def outline_at(
    clusters: Sequence[Cluster], *, family: str, bands: Sequence[Band], site: str
) -> tuple[Floats, Floats]:
    """Return the times and frequencies of a line around a site's clusters, broken by NaN."""
    corners = [(np.nan, np.nan)]
    for band in bands:
        for start, end in spans_at(clusters, family=family, band=band.name, sites=[site]):
            times = (start, end, end, start, start, np.nan)
            freqs = (band.low, band.low, band.high, band.high, band.low, np.nan)
            corners += zip(times, freqs, strict=True)
    all_times, all_freqs = np.transpose(corners)
    return all_times, all_freqs


def cluster_rows(clusters: Sequence[Cluster], condition: str, minus: str) -> list[ClusterRow]:
    """Return the rows of clusters.csv."""
    return [
        ClusterRow(
            condition=condition,
            minus=minus,
            family=cluster.of.family,
            band=cluster.of.band,
            sites=" ".join(site.replace(" ", "_") for site in cluster.sites),
            start_s=cluster.span[0],
            end_s=cluster.span[1],
            sign=1 if cluster.mass > 0 else -1,
            p=cluster.p,
            p_alone=cluster.p_alone,
            mass=cluster.mass,
        )
        for cluster in clusters
    ]


def cluster_sentences(clusters: Sequence[Cluster], condition: str, minus: str) -> list[str]:
    """Tell of the significant clusters, or that there is none."""
    significant = [cluster for cluster in clusters if cluster.is_significant]
    if not significant:
        return [
            f"No cluster of {condition} minus {minus} passes the test of all times, sites, bands "
            "and measures."
        ]
    sentences = [_sentence(cluster, condition, minus) for cluster in foremost(clusters)]
    if len(significant) > len(sentences):
        sentences.append(f"clusters.csv lists all {len(significant)} significant clusters.")
    return sentences


def _sentence(cluster: Cluster, condition: str, minus: str) -> str:
    measure = f"{cluster.of.band} {EEG_FAMILIES[cluster.of.family].title}".strip()
    direction = "higher" if cluster.mass > 0 else "lower"
    return (
        f"Cluster of {measure}: {condition} is {direction} than {minus} at "
        f"{listed(cluster.sites, _MAX_SITES_TOLD)}, about {Interval.of_seconds(cluster.span).text} "
        f"(corrected {p_phrase(cluster.p)})."
    )
