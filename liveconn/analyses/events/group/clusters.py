"""The cluster tests of a group, which flip the signs of each person's differences."""

import numpy as np

from liveconn.analyses.events.clusters import (
    Cluster,
    TestedMap,
    channel_neighbours,
    clusters_in,
    pair_neighbours,
)
from liveconn.analyses.events.group.averages import BandCourses
from liveconn.analyses.events.group.stored import TrialCohort
from liveconn.analyses.events.result import OF_PAIRS
from liveconn.estimators.statistics.across_trials import fisher_z
from liveconn.estimators.statistics.clusters import one_sample_test

FEWEST_FOR_CLUSTERS = 6  # people; with five, the smallest p is 0.0625


def group_clusters(cohort: TrialCohort, courses: BandCourses) -> list[Cluster]:
    """Return the clusters of the first condition less the second."""
    if len(cohort.members) < FEWEST_FOR_CLUSTERS:
        return []
    first = cohort.members[0].data
    pairs = first.arrays["pairs"].astype(int)
    of_channels = channel_neighbours(len(first.channels), pairs[first.arrays["mapped"]])
    of_pairs = pair_neighbours(pairs)
    maps = []
    for (family, band), course in courses.items():
        is_of_pairs = family in OF_PAIRS
        names = first.sites(family) if is_of_pairs else first.channels
        neighbours = of_pairs if is_of_pairs else of_channels
        values = fisher_z(course.values) if is_of_pairs else course.values
        sites = [site for site in course.sites if site in names]  # without the regions
        if not sites:
            continue
        differences = (values[:, 0] - values[:, 1])[..., np.isin(course.sites, sites)]
        indices = [names.index(site) for site in sites]
        test = one_sample_test(differences, neighbours[np.ix_(indices, indices)])
        maps.append(TestedMap(family, band, times=course.axes[0], sites=sites, test=test))
    return clusters_in(maps)
