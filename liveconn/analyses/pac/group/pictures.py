"""The mean comodulograms of a group, each cell with a test across people."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from liveconn.analyses.pac.grid import Grid
from liveconn.analyses.pac.group.stored import Comodulograms, Ends
from liveconn.core.arrays import Bools, Floats
from liveconn.core.text import counted, p_phrase
from liveconn.estimators.pac.naming import clearest_patch
from liveconn.estimators.statistics.map_tests import paired_map_test
from liveconn.output.group import GroupTable
from liveconn.output.group_scores import across_people
from liveconn.output.group_tables import ALPHA


class CellRow(NamedTuple):
    """One cell of a mean comodulogram, or with `minus` of a difference between two."""

    condition: str
    minus: str
    phase_channel: str
    amplitude_channel: str
    phase_hz: float
    amplitude_hz: float
    n: int
    measure: str  # "mi_z", or "mi" for a difference
    mean: float
    t: float
    p: float
    p_corrected: float


CELLS = GroupTable("pac_comodulograms.csv", CellRow)


@dataclass(frozen=True, eq=False, kw_only=True)
class MeanPicture:
    """The mean of one route in one condition, or of a difference. Each array is (cells,)."""

    condition: str
    minus: str  # empty unless this is a difference
    route: Ends
    n: Floats
    mean: Floats
    t: Floats
    p: Floats
    p_corrected: Floats

    @property
    def subject(self) -> str:
        """The condition, or the difference in words."""
        return f"{self.condition} minus {self.minus}" if self.minus else self.condition

    @property
    def is_tested(self) -> bool:
        """Whether enough people have this picture for a test."""
        return bool(np.isfinite(self.p).any())

    @property
    def is_significant(self) -> Bools:
        """Which cells pass the corrected test. Less coupling than by chance means nothing."""
        passes = self.p_corrected <= ALPHA
        return np.asarray(passes if self.minus else passes & (self.mean > 0))


def mean_pictures(data: Comodulograms) -> list[MeanPicture]:
    """Test every condition and route against chance, corrected together."""
    return _tested(data.z, [(condition, "") for condition in data.conditions], data.routes)


def difference_pictures(data: Comodulograms, means: Sequence[MeanPicture]) -> list[MeanPicture]:
    """Test the first condition's MI against the second's in every route, corrected together.

    z would not do, since it stops growing once a coupling is deep. Only the cells count in which
    either condition has coupling. Elsewhere MI is so skewed that the difference between a rare and
    a frequent condition would pass too often.
    """
    differences = data.excess[:, :1] - data.excess[:, 1:2]
    if not np.isfinite(differences).any():
        return []
    compared = data.conditions[:2]
    is_coupled = np.zeros(differences.shape[2:], bool)  # (routes, cells)
    for mean in means:
        if mean.condition in compared:
            is_coupled[data.routes.index(mean.route)] |= mean.is_significant
    subjects = [(compared[0], compared[1])]
    everywhere = _tested(differences, subjects, data.routes)
    where_coupled = _tested(np.where(is_coupled, differences, np.nan), subjects, data.routes)
    return [
        replace(picture, p_corrected=coupled.p_corrected)
        for picture, coupled in zip(everywhere, where_coupled, strict=True)
    ]


def _tested(
    values: Floats, subjects: Sequence[tuple[str, str]], routes: Sequence[Ends]
) -> list[MeanPicture]:
    """Test (people, subjects, routes, cells). A subject is a condition, and what is subtracted."""
    shape = values.shape[1:]
    n_subjects, n_routes, n_cells = shape
    maps = np.repeat(np.arange(n_subjects * n_routes), n_cells)
    # The test takes a tiny error for rounding, and MI is tiny.
    scale = np.nanmax(np.abs(values), initial=0) or 1.0
    test = paired_map_test(values.reshape(len(values), -1) / scale, maps)
    moments = across_people(values)
    pictures = []
    for place in np.ndindex(n_subjects, n_routes):
        subject, route = place
        condition, minus = subjects[subject]
        picture = MeanPicture(
            condition=condition,
            minus=minus,
            route=routes[route],
            n=moments.n[place],
            mean=moments.mean[place],
            t=test.t.reshape(shape)[place],
            p=test.p.reshape(shape)[place],
            p_corrected=test.p_corrected.reshape(shape)[place],
        )
        pictures.append(picture)
    return pictures


def cell_rows(pictures: Sequence[MeanPicture], grid: Grid) -> Iterator[CellRow]:
    """Give a row for each cell that anyone has."""
    for picture in pictures:
        for cell in np.flatnonzero(picture.n):
            yield CellRow(
                condition=picture.condition,
                minus=picture.minus,
                phase_channel=picture.route.phase,
                amplitude_channel=picture.route.amplitude,
                phase_hz=grid.centres[cell, 0],
                amplitude_hz=grid.centres[cell, 1],
                n=int(picture.n[cell]),
                measure="mi" if picture.minus else "mi_z",
                mean=picture.mean[cell],
                t=picture.t[cell],
                p=picture.p[cell],
                p_corrected=picture.p_corrected[cell],
            )


def coupling_sentences(pictures: Sequence[MeanPicture], data: Comodulograms) -> list[str]:
    """Name the coupling in each mean comodulogram that has one."""
    grid = data.grid
    swings = across_people(data.swing).mean.reshape(len(pictures), -1)
    sentences = []
    for picture, swing in zip(pictures, swings, strict=True):
        significant_z = grid.image(np.where(picture.is_significant, picture.mean, 0))
        patch = clearest_patch(significant_z, grid.image(swing), threshold=0)
        if patch is None:
            continue
        cell = grid.cell_at(patch.row, patch.column)
        phase_hz, amplitude_hz = grid.centres[cell]
        sentences.append(
            f"{picture.subject}, {picture.route.name}: {phase_hz:g} Hz phase couples to "
            f"{amplitude_hz:g} Hz amplitude "
            f"(mean z = {picture.mean[cell]:.1f} in {picture.n[cell]:.0f} people, corrected "
            f"{p_phrase(picture.p_corrected[cell])}). The cells that pass span "
            f"{grid.reach(grid.cells_of(patch.cells))}."
        )
    n_tested = sum(picture.is_tested for picture in pictures)
    if sentences or not n_tested:
        return sentences
    looked_at = counted(n_tested, "mean comodulogram")
    return [f"There is no phase-amplitude coupling beyond chance in {looked_at}."]


def difference_sentences(pictures: Sequence[MeanPicture], grid: Grid) -> list[str]:
    """Say where the first condition's coupling is stronger or weaker than the second's."""
    sentences = []
    for picture in pictures:
        for sign, word in ((1, "stronger"), (-1, "weaker")):
            differs = picture.is_significant & (np.sign(picture.mean) == sign)
            if differs.any():
                p = p_phrase(picture.p_corrected[differs].min())
                sentences.append(
                    f"{picture.route.name}: coupling at {grid.reach(differs)} is {word} for "
                    f"{picture.condition} than for {picture.minus} (corrected {p})."
                )
    if sentences or not any(picture.is_tested for picture in pictures):
        return sentences
    first = pictures[0]
    return [f"No cell differs beyond chance between {first.condition} and {first.minus}."]
