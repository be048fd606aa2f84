"""What the tables, the figures and the tab ask of a family of results."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from liveconn.analyses.events.measures import Measure
from liveconn.analyses.events.result import OF_PAIRS, Events
from liveconn.analyses.events.sums import ConditionSums
from liveconn.core.arrays import Floats
from liveconn.core.bands import Band


@dataclass(frozen=True, eq=False, kw_only=True)
class Curves:
    """A condition's curve at each site."""

    axis: Floats  # seconds after the stimulus, or Hz
    mean: Floats  # (axis, sites)
    error: Floats  # the standard error, in the same shape; NaN where there is none
    chance: Floats | None = None  # in the same shape


@dataclass(frozen=True, eq=False, kw_only=True)
class Plane:
    """A condition's time-frequency plane at each site."""

    times: Floats  # seconds after the stimulus
    freqs: Floats  # Hz
    mean: Floats  # (times, freqs, sites)


@dataclass(frozen=True, eq=False, kw_only=True)
class TrialScores:
    """Single trials' values at the channels or pairs. A lone condition's are less a baseline."""

    times: Floats  # seconds after the stimulus
    by_condition: list[Floats]  # each is (trials, times, sites)


class MeasureFamily(ABC):
    """A kind of result that has measures. Its `name` stands in the tables."""

    name: str

    @abstractmethod
    def sites(self, events: Events) -> tuple[str, ...]:
        """Return the names of the places at which it is measured."""

    def site_channels(self, events: Events) -> tuple[tuple[str, ...], ...]:
        """Return the channel of each site, or both channels of each pair."""
        return tuple((site,) for site in self.sites(events))

    @abstractmethod
    def measures(self, events: Events, sums: ConditionSums) -> dict[str, Measure]:
        """Return a condition's measures by name, or none if it has nothing to measure."""


class EegFamily(MeasureFamily):
    """A family of the EEG, which also has curves and may have planes.

    Attributes
    ----------
    title
        Its name in sentences.
    unit
        The unit of its curves and planes.
    axis_unit
        The unit of its curves' axis.
    """

    title: str
    unit: str
    axis_unit = "s"

    @property
    def is_of_pairs(self) -> bool:
        """Whether its sites are pairs, and not channels and regions."""
        return self.name in OF_PAIRS

    def sites(self, events: Events) -> tuple[str, ...]:
        return events.design.pair_names if self.is_of_pairs else events.design.sites.names

    def site_channels(self, events: Events) -> tuple[tuple[str, ...], ...]:
        return events.design.pair_channels if self.is_of_pairs else super().site_channels(events)

    def bands(self, events: Events) -> tuple[Band, ...]:
        """Return the bands that have a curve each, or none if a site has only one curve."""
        return ()

    def has_data(self, events: Events, sums: ConditionSums) -> bool:
        """Return whether the condition has a trial that was kept, and the family has a site."""
        return sums.n_kept > 0 and len(self.sites(events)) > 0

    def measures(self, events: Events, sums: ConditionSums) -> dict[str, Measure]:
        if not self.has_data(events, sums):
            return {}
        return {measure.name: measure for measure in self._measures(events, sums)}

    @abstractmethod
    def curves(self, events: Events, sums: ConditionSums, band: int = 0) -> Curves:
        """Return the curves of a condition that `has_data`. `band` is an index into `bands`."""

    def curves_at_equal_counts(self, events: Events, sums: ConditionSums, band: int) -> Floats:
        """Return (axis, sites) that a group may compare between conditions of any size."""
        return self.curves(events, sums, band).mean

    def plane(self, events: Events, sums: ConditionSums) -> Plane | None:
        """Return the planes of a condition that `has_data`, or None if the family has none."""
        return None

    def planes(self, events: Events, conditions: Sequence[ConditionSums]) -> list[Plane]:
        """Return the planes of those of the conditions that have any."""
        planes = [self.plane(events, sums) for sums in conditions if self.has_data(events, sums)]
        return [plane for plane in planes if plane is not None]

    def scores(
        self, events: Events, conditions: Sequence[ConditionSums], band: int
    ) -> TrialScores | None:
        """Return what a cluster test compares, or None if the family has no such test.

        There are two conditions, or one that is held against its baseline.
        """
        return None

    def axis_label(self, position: float) -> str:
        """Name a position on the curves' axis."""
        return f"{1000 * position:.0f} ms"

    @abstractmethod
    def hint(self, events: Events) -> str:
        """Return a sentence that helps a technician to read the curves."""

    @abstractmethod
    def caveat(self, events: Events) -> str:
        """Return what a statistician needs to know of the curves."""

    def _measures(self, events: Events, sums: ConditionSums) -> Iterator[Measure]:
        """Give the measures of a condition that `has_data`."""
        return iter(())
