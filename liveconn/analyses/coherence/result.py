"""Band coherence at one moment, and its means over a run. Nothing in them changes afterwards."""

from dataclasses import dataclass

from liveconn.core.arrays import Bools, Floats, Ints
from liveconn.core.bands import Band
from liveconn.engine.site_memory import SiteHistory


@dataclass(frozen=True, eq=False, kw_only=True)
class PairSet:
    """The pairs that are followed: the chosen ones, and then those that only pictures need."""

    channels: tuple[str, ...]
    positions: Floats  # (channels, 3)
    pairs: Ints  # (pairs, 2), as indices of channels
    n_chosen: int
    n_tested: int  # the chosen pairs and the neighbours, which a file's analysis has too
    mapped: Ints  # the indices of the pairs of neighbours, which the head maps show

    def names(self, index: int) -> tuple[str, str]:
        """Return the names of a pair's two channels."""
        a, b = self.pairs[index]
        return self.channels[a], self.channels[b]


@dataclass(frozen=True, eq=False, kw_only=True)
class CoherenceMeans:
    """Means as (pairs, bands), each over the time for which it was known."""

    pair_set: PairSet
    bands: tuple[Band, ...]
    coherence: Floats
    above_chance: Floats  # the share of that time
    valid_seconds: Floats
    is_bridged: Bools  # (pairs,)
    is_distorted: Bools  # (pairs,), by the removal of components
    chance: Floats  # (bands,)
    measure: str


@dataclass(frozen=True, eq=False, kw_only=True)
class CoherenceNow:
    """Band coherence at the newest sample. NaN is unknown."""

    pair_set: PairSet
    bands: tuple[Band, ...]
    values: Floats  # (pairs, bands)
    is_bridged: Bools  # (pairs,)
    chance: Floats  # (bands,)
    measure: str
    freqs: Floats
    history: SiteHistory  # of the pair in focus, with a row for each of `freqs`
    band_history: SiteHistory  # the same, with a row for each band
