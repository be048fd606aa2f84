"""The cluster tests of one person's trials. They take seconds, so no tick or frame makes them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from weakref import WeakKeyDictionary

from liveconn.analyses.events.clusters import (
    BASELINE,
    Cluster,
    TestedMap,
    channel_neighbours,
    clusters_in,
    pair_neighbours,
)
from liveconn.analyses.events.families import EEG_FAMILIES
from liveconn.analyses.events.result import Events
from liveconn.analyses.events.sums import ConditionSums
from liveconn.estimators.statistics.across_trials import FEWEST_TRIALS
from liveconn.estimators.statistics.clusters import one_sample_test, two_sample_test


@dataclass(frozen=True, eq=False, kw_only=True)
class TrialClusters:
    """The clusters of one condition less another, or less its baseline."""

    condition: str
    minus: str
    clusters: list[Cluster]


# The findings, the table and the figures all ask for a finished run's test.
_MAIN_TESTS: WeakKeyDictionary[Events, TrialClusters | None] = WeakKeyDictionary()


def main_clusters(events: Events) -> TrialClusters | None:
    """Test the run's first two conditions, or its only one. None means too few trials."""
    if events not in _MAIN_TESTS:
        _MAIN_TESTS[events] = clusters_between(events, events.compared)
    return _MAIN_TESTS[events]


def clusters_between(
    events: Events,
    conditions: Sequence[ConditionSums],
    is_wanted: Callable[[], bool] = lambda: True,
) -> TrialClusters | None:
    """Test two conditions, or one against its baseline.

    None means that the trials are too few, or that `is_wanted` said no between two maps.
    """
    if min(sums.n_kept for sums in conditions) < FEWEST_TRIALS:
        return None
    maps = []
    for tested in _tested_maps(events, conditions):
        if not is_wanted():
            return None
        maps.append(tested)
    return TrialClusters(
        condition=conditions[0].name,
        minus=conditions[1].name if len(conditions) > 1 else BASELINE,
        clusters=clusters_in(maps),
    )


def _tested_maps(events: Events, conditions: Sequence[ConditionSums]) -> Iterator[TestedMap]:
    design = events.design
    of_channels = channel_neighbours(len(design.channels), design.pairs[design.mapped])
    of_pairs = pair_neighbours(design.pairs)
    for family in EEG_FAMILIES.values():
        if not family.sites(events):
            continue
        sites = design.pair_names if family.is_of_pairs else design.channels
        neighbours = of_pairs if family.is_of_pairs else of_channels
        band_names = [band.name for band in family.bands(events)] or [""]
        for band, band_name in enumerate(band_names):
            scores = family.scores(events, conditions, band)
            if scores is None:
                continue
            first, *others = scores.by_condition
            if others:
                test = two_sample_test(first, others[0], neighbours)
            else:
                test = one_sample_test(first, neighbours)
            yield TestedMap(family.name, band_name, times=scores.times, sites=sites, test=test)
