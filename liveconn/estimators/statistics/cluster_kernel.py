"""Finds the clusters of a map of times and sites.

A map holds each cell's r, which is t / sqrt(t² + df). Unlike t, it is linear in the observations.
"""

import numpy as np

from liveconn.core.arrays import Floats, Ints
from liveconn.estimators.compiled import kernel

_MIN_UNEXPLAINED = 1e-6  # of the variance; keeps t finite


@kernel
def find_clusters(
    maps: Floats, limits: Floats, dfs: Floats, first_neighbour: Ints, neighbours: Ints
) -> tuple[Floats, Ints, Floats]:
    """Return each map's largest cluster mass in size, and the first map's labels and masses.

    Parameters
    ----------
    maps : ndarray, shape (maps, times * sites)
        The r of each cell.
    limits, dfs : ndarray, shape (times * sites,)
        The r beyond which a cell belongs to a cluster, and its degrees of freedom.
    first_neighbour, neighbours : ndarray of int
        The neighbours of site s are ``neighbours[first_neighbour[s] : first_neighbour[s + 1]]``.

    Returns
    -------
    largest : ndarray, shape (maps,)
    labels : ndarray of int, shape (times * sites,)
        The number of each cell's cluster, or -1.
    masses : ndarray, shape (clusters,)
        Each cluster's sum of t.
    """
    n_maps, n_cells = maps.shape
    n_sites = len(first_neighbour) - 1
    largest = np.zeros(n_maps)
    labels = np.full(n_cells, -1, np.int64)
    masses = np.zeros(n_cells)
    n_clusters = 0
    last_visit = np.full(n_cells, -1, np.int64)  # the map in which a cell was last taken
    waiting = np.empty(n_cells, np.int64)
    for index in range(n_maps):
        r = maps[index]
        for seed in range(n_cells):
            if abs(r[seed]) <= limits[seed] or last_visit[seed] == index:
                continue
            sign = 1.0 if r[seed] > 0 else -1.0
            mass = 0.0
            last_visit[seed] = index
            waiting[0] = seed
            n_waiting = 1
            while n_waiting:
                n_waiting -= 1
                cell = waiting[n_waiting]
                mass += r[cell] * np.sqrt(dfs[cell] / max(1.0 - r[cell] ** 2, _MIN_UNEXPLAINED))
                if index == 0:
                    labels[cell] = n_clusters
                site = cell % n_sites
                start = first_neighbour[site]
                # The two places before `start` stand for the time before and the time after.
                for place in range(start - 2, first_neighbour[site + 1]):
                    if place < start:
                        other = cell + (n_sites if place == start - 1 else -n_sites)
                    else:
                        other = cell - site + neighbours[place]
                    is_free = 0 <= other < n_cells and last_visit[other] != index
                    if is_free and sign * r[other] > limits[other]:
                        last_visit[other] = index
                        waiting[n_waiting] = other
                        n_waiting += 1
            largest[index] = max(largest[index], abs(mass))
            if index == 0:
                masses[n_clusters] = mass
                n_clusters += 1
    return largest, labels, masses[:n_clusters]
