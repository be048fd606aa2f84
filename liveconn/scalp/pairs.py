"""This module chooses sets of channel pairs. A pair is two indices into a list of channels."""

from collections.abc import Sequence
from itertools import combinations, pairwise, product
from typing import TypeAlias

import numpy as np

from liveconn.core.arrays import Floats
from liveconn.core.errors import LiveconnError
from liveconn.core.limits import MAX_PAIRS
from liveconn.core.text import comma_separated, listed
from liveconn.scalp.names import EARS, standard_name
from liveconn.scalp.positions import has_position

Pair: TypeAlias = tuple[int, int]

_CHAINS_1020 = (
    "Fp1 F7 T7 P7 O1",
    "Fp1 F3 C3 P3 O1",
    "Fz Cz Pz",
    "Fp2 F8 T8 P8 O2",
    "Fp2 F4 C4 P4 O2",
    "F7 F3 Fz F4 F8",
    "T7 C3 Cz C4 T8",
    "P7 P3 Pz P4 P8",
)
NEIGHBOURS_1020 = tuple(pair for chain in _CHAINS_1020 for pair in pairwise(chain.split()))
DISTANT_1020 = tuple(product(("F3", "Fz", "F4"), ("P3", "Pz", "P4")))
_ROWS_1020 = ("Fp1 Fp2", "F7 F3 Fz F4 F8", "T7 C3 Cz C4 T8", "P7 P3 Pz P4 P8", "O1 O2")
CAP_1020 = tuple(name for row in _ROWS_1020 for name in row.split())

_MAX_CHANNELS_OF_1020_CAP = 22  # the 19, and a few additions such as Fpz and Oz
_MAX_CHANNELS_FOR_ALL_PAIRS = 8
_MAX_UNLOCATED_CHANNELS_FOR_ALL_PAIRS = 64
# Gabriel's graph has a margin of 1. A larger one also drops the diagonals of a square grid.
_DETOUR_MARGIN = 1.25
_SAME_SITE_SQUARED_DISTANCE = 1e-9


def present(named_pairs: Sequence[tuple[str, str]], channels: Sequence[str]) -> list[Pair]:
    """Return those of the named pairs of which both channels are there."""
    return [
        (channels.index(a), channels.index(b))
        for a, b in named_pairs
        if a in channels and b in channels
    ]


def all_pairs(n_channels: int) -> list[Pair]:
    """Return every pair of channels, or raise LiveconnError if those are too many."""
    if n_channels * (n_channels - 1) // 2 > MAX_PAIRS:
        raise LiveconnError(
            f"{n_channels} channels have more than the limit of {MAX_PAIRS:,} pairs; "
            "use --pairs local, name the pairs, or select fewer channels with --channels."
        )
    return list(combinations(range(n_channels), 2))


def neighbour_pairs(channels: Sequence[str], positions: Floats) -> list[Pair]:
    """Return the pairs that a map is drawn from.

    On a 10-20 cap these are Schack's 30. On other caps, two electrodes are neighbours if no third
    lies between them. `positions` is (channels, 3), NaN where unknown.
    """
    n_on_scalp = len(set(channels) - EARS)
    if set(CAP_1020) <= set(channels) and n_on_scalp <= _MAX_CHANNELS_OF_1020_CAP:
        return present(NEIGHBOURS_1020, channels)
    located = np.flatnonzero(has_position(positions))
    return [(int(located[a]), int(located[b])) for a, b in _gabriel_edges(positions[located])]


def local_pairs(channels: Sequence[str], positions: Floats) -> list[Pair]:
    """Return the neighbours and the fronto-parietal pairs.

    A few channels get all their pairs, and so do channels without positions. If there are many of
    the latter, each is paired with the next.
    """
    n_channels = len(channels)
    if n_channels <= _MAX_CHANNELS_FOR_ALL_PAIRS:
        return all_pairs(n_channels)
    neighbours = neighbour_pairs(channels, positions)
    if neighbours:
        return distinct(neighbours + present(DISTANT_1020, channels))
    if n_channels <= _MAX_UNLOCATED_CHANNELS_FOR_ALL_PAIRS:
        return all_pairs(n_channels)
    return list(pairwise(range(n_channels)))


def chosen_pairs(choice: str, channels: Sequence[str], positions: Floats) -> list[Pair]:
    """Return the pairs meant by `local`, `all`, `A-B`, or several of these with commas between."""
    pairs: list[Pair] = []
    for item in comma_separated(choice):
        if item.lower() == "local":
            pairs += local_pairs(channels, positions)
        elif item.lower() == "all":
            pairs += all_pairs(len(channels))
        else:
            pairs.append(_required_pair(item, channels))
    return distinct(pairs)


def distinct(pairs: Sequence[Pair]) -> list[Pair]:
    """Return the pairs without those that repeat an earlier one, in either direction."""
    first_by_ends: dict[frozenset[int], Pair] = {}
    for pair in pairs:
        first_by_ends.setdefault(frozenset(pair), pair)
    return list(first_by_ends.values())


def find_channel(name: str, channels: Sequence[str]) -> int | None:
    """Return the index of the channel that a name means in any spelling, or None."""
    if name in channels:
        return channels.index(name)
    wanted = "-".join(standard_name(end) for end in name.split("-")).upper()
    for index, channel in enumerate(channels):
        if channel.upper() == wanted:
            return index
    return None


def named_pair(text: str, channels: Sequence[str]) -> Pair | None:
    """Return the two different channels that a text such as `F3-P3` joins, or None."""
    # The names of bipolar channels have hyphens of their own, so every hyphen is tried.
    hyphens = [index for index, character in enumerate(text) if character == "-"]
    for hyphen in hyphens:
        a = find_channel(text[:hyphen], channels)
        b = find_channel(text[hyphen + 1 :], channels)
        if a is not None and b is not None and a != b:
            return a, b
    return None


def _gabriel_edges(points: Floats) -> list[Pair]:
    """Return the pairs of unit vectors with no third in or near the sphere that they span."""
    squared_distances = 2 - 2 * points @ points.T
    edges: list[Pair] = []
    for a, direct in enumerate(squared_distances):
        # detours[b, c] is the sum of the squared distances from a to c and from c to b.
        detours = direct + squared_distances
        detours[:, a] = np.inf
        np.fill_diagonal(detours, np.inf)
        is_unobstructed = detours.min(axis=1) > _DETOUR_MARGIN * direct
        is_apart = direct > _SAME_SITE_SQUARED_DISTANCE
        edges += [(a, int(b)) for b in np.flatnonzero(is_unobstructed & is_apart) if b > a]
    return edges


def _required_pair(text: str, channels: Sequence[str]) -> Pair:
    pair = named_pair(text, channels)
    if pair:
        return pair
    raise LiveconnError(
        f"The pair '{text}' does not join two different channels of this source; "
        f"write it as A-B with two of {listed(channels, most=24)}, or give local or all."
    )
