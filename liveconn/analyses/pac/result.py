"""The phase-amplitude coupling so far. Nothing in it changes afterwards."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from liveconn.analyses.pac.grid import Grid
from liveconn.analyses.pac.settings import Span
from liveconn.core.arrays import Bools, Floats
from liveconn.engine.conditions import ranked_conditions
from liveconn.estimators.pac.comodulogram import Comodulogram
from liveconn.estimators.pac.contrast import Contrast, Profiles, contrast_test
from liveconn.estimators.pac.filters import Cell
from liveconn.estimators.pac.naming import clearest_patch
from liveconn.estimators.pac.sums import Index, critical_score

MIN_TRIALS_COMPARED = 10  # in each condition


def route_name(phase_channel: str, amplitude_channel: str) -> str:
    """Return the channel's name, or for two channels a name such as Fz → Pz."""
    if phase_channel == amplitude_channel:
        return phase_channel
    return f"{phase_channel} → {amplitude_channel}"


class KeptTrial(NamedTuple):
    """What the comparison of conditions needs of one trial."""

    number: int  # the same for every route
    profile: Floats  # (bins, cells)


@dataclass(frozen=True, eq=False, kw_only=True)
class PacEstimate:
    """The coupling of one channel's phase with one channel's amplitude, in one condition."""

    condition: str
    phase_channel: str
    amplitude_channel: str
    comodulogram: Comodulogram | None = None  # None while every stretch has been left out
    n_left_out: int = 0
    trials: tuple[KeptTrial, ...] = ()  # the first few hundred
    n_timed: int = 0  # the trials that count and have a reaction time
    total_rt: float = 0.0  # seconds

    @property
    def route(self) -> str:
        """The channel's name, or for two channels a name such as Fz → Pz."""
        return route_name(self.phase_channel, self.amplitude_channel)

    @property
    def label(self) -> str:
        """The condition and the route."""
        return f"{self.condition}, {self.route}"

    @property
    def n_trials(self) -> int:
        """The number of stretches that count."""
        return self.comodulogram.n_trials if self.comodulogram else 0


class Coupling(NamedTuple):
    """The clearest patch of significant cells in a comodulogram."""

    cell: int  # whose frequencies are those of the two rhythms
    patch: Bools  # (cells,)
    largest_z: float


class Comparison(NamedTuple):
    """Two conditions, compared in each route that has enough trials of both."""

    pairs: list[tuple[PacEstimate, PacEstimate]]  # one for each row of the contrast
    contrast: Contrast


@dataclass(frozen=True, eq=False, kw_only=True)
class PacResult:
    """The estimates of every condition and route."""

    cells: tuple[Cell, ...]
    grid: Grid
    sfreq: float
    span: Span
    estimates: tuple[PacEstimate, ...]
    events: tuple[str, ...] = ()  # the rules of --event, whose order is that of the comparison

    @cached_property
    def pictures(self) -> list[Comodulogram]:
        """The comodulograms of the estimates that have one."""
        return [estimate.comodulogram for estimate in self.estimates if estimate.comodulogram]

    @cached_property
    def conditions(self) -> list[str]:
        """The conditions, beginning with the demanding or rare one and then its control."""
        n_trials: Counter[str] = Counter()
        for estimate in self.estimates:
            n_seen = estimate.n_trials + estimate.n_left_out
            n_trials[estimate.condition] = max(n_trials[estimate.condition], n_seen)
        return ranked_conditions(n_trials, self.events)

    def run_threshold(self, index: Index) -> float:
        """Return the z that chance passes in 5% of runs, in any cell of any comodulogram."""
        largest = [picture.sums.largest_scores(index) for picture in self.pictures]
        return critical_score(np.max(largest, axis=0))

    def coupling(self, comodulogram: Comodulogram, index: Index = "mi") -> Coupling | None:
        """Return the clearest coupling, or None if no cell passes the picture's threshold."""
        sums = comodulogram.sums
        z = sums.z(index)
        swings = self.grid.image(sums.power_swing(index))
        patch = clearest_patch(self.grid.image(z), swings, sums.threshold(index))
        if patch is None:
            return None
        return Coupling(
            cell=self.grid.cell_at(patch.row, patch.column),
            patch=self.grid.cells_of(patch.cells),
            largest_z=float(np.nanmax(z)),
        )

    def peak(self, comodulogram: Comodulogram, index: Index = "mi") -> int:
        """Return the cell that names the coupling, or else the one with the largest z."""
        coupling = self.coupling(comodulogram, index)
        if coupling:
            return coupling.cell
        return int(np.nan_to_num(comodulogram.sums.z(index)).argmax())

    @cached_property
    def comparison(self) -> Comparison | None:
        """The test of the first condition against the second. It is too slow for a live view."""
        if len(self.conditions) < 2:
            return None
        firsts, seconds = (self._comparable(condition) for condition in self.conditions[:2])
        pairs = [(first, seconds[route]) for route, first in firsts.items() if route in seconds]
        if not pairs:
            return None
        first_numbers = sorted({trial.number for first, _ in pairs for trial in first.trials})
        second_numbers = sorted({trial.number for _, second in pairs for trial in second.trials})
        index_of = {number: index for index, number in enumerate(first_numbers + second_numbers)}
        pictures = []
        for first, second in pairs:
            trials = first.trials + second.trials
            indices = np.array([index_of[trial.number] for trial in trials])
            pictures.append(Profiles(indices, np.array([trial.profile for trial in trials])))
        return Comparison(pairs, contrast_test(pictures, len(first_numbers), len(second_numbers)))

    def _comparable(self, condition: str) -> dict[str, PacEstimate]:
        return {
            estimate.route: estimate
            for estimate in self.estimates
            if estimate.condition == condition and len(estimate.trials) >= MIN_TRIALS_COMPARED
        }
