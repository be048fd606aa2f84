"""People's comodulograms, as they are read from their output folders and put side by side."""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from liveconn.analyses.pac.grid import Grid
from liveconn.analyses.pac.result import route_name
from liveconn.analyses.pac.settings import PacSettings
from liveconn.core.arrays import Bools, Floats
from liveconn.engine.conditions import ranked_conditions
from liveconn.output.group import Cohort, Member, StoredRun

_TABLE = "pac.csv"


class Ends(NamedTuple):
    """The channel that gives the phase, and the one that gives the amplitude."""

    phase: str
    amplitude: str

    @property
    def name(self) -> str:
        """Such as Fz → Pz."""
        return route_name(self.phase, self.amplitude)


class StoredCell(NamedTuple):
    """One person's values in one cell."""

    z: float
    excess: float  # MI less its chance level; NaN in a folder of the first release
    swing: float  # of the power
    n_trials: int


Picture: TypeAlias = dict[tuple[float, float], StoredCell]  # by the cell's two frequencies


class StoredCoupling(NamedTuple):
    """One person's comodulograms, and mean reaction time in seconds by condition."""

    pictures: dict[tuple[str, Ends], Picture]
    reaction_times: dict[str, float]


def read_coupling(run: StoredRun) -> Member[StoredCoupling] | None:
    """Return the part of a run that has the most stretches, or None if it has no comodulogram."""
    if not run.has_rows(_TABLE):
        return None
    part, rows = run.fullest_part(_TABLE, "n_trials")
    pictures: dict[tuple[str, Ends], Picture] = defaultdict(dict)
    n_seen: dict[str, int] = {}
    for row in rows:
        ends = Ends(row["phase_channel"], row["amplitude_channel"])
        centres = (float(row["phase_hz"]), float(row["amplitude_hz"]))
        pictures[row["condition"], ends][centres] = _cell_of(row)
        n_seen[row["condition"]] = int(row["n_trials"]) + int(row["n_left_out"])

    entries = [entry for entry in run.summary.get("coupling", []) if entry["part"] == part]
    times = defaultdict(list)
    for entry in entries:
        if entry.get("mean_rt_s") is not None:
            times[entry["condition"]].append(entry["mean_rt_s"])
    settings = run.settings_in(part, PacSettings)
    return Member(
        name=run.name,
        settings=settings,
        data=StoredCoupling(
            pictures=dict(pictures),
            reaction_times={name: float(np.mean(each)) for name, each in times.items()},
        ),
        conditions=tuple(ranked_conditions(n_seen, settings.event)),
        traits={"stretch of coupling": f"{entries[0]['stretch_s']:g} s" if entries else "unknown"},
    )


def _cell_of(row: dict[str, str]) -> StoredCell:
    mi, z, mvl, direct_mvl = (
        float(row[column] or "nan") for column in ("mi", "mi_z", "mvl", "direct_mvl")
    )
    excess = mi - float(row.get("mi_chance") or "nan")
    mean_power = (mvl / direct_mvl) ** 2 if direct_mvl else math.nan
    depth = math.sqrt(max(0.0, mi if math.isnan(excess) else excess))
    return StoredCell(z=z, excess=excess, swing=mean_power * depth, n_trials=int(row["n_trials"]))


@dataclass(frozen=True, eq=False, kw_only=True)
class Comodulograms:
    """Everyone's values. Each array is (people, conditions, routes, cells), NaN where unknown."""

    conditions: tuple[str, ...]
    routes: list[Ends]
    grid: Grid
    z: Floats
    excess: Floats
    swing: Floats
    n_trials: Floats
    reaction_times: Floats  # (people, conditions)

    @cached_property
    def is_common(self) -> Bools:
        """Which routes at least half of the people have."""
        return np.asarray(np.isfinite(self.z).any(axis=(1, 3)).mean(axis=0) >= 1 / 2)

    @cached_property
    def comparable_z(self) -> Floats:
        """The z that each condition would have with as few trials as the person's smallest.

        The z of a true coupling grows in proportion to the trials, so that of a frequent condition
        would otherwise be the larger.
        """
        return np.asarray(self.z * self.n_trials.min(axis=1, keepdims=True) / self.n_trials)


def comodulograms_of(cohort: Cohort[StoredCoupling]) -> Comodulograms:
    """Put the cohort's conditions side by side, in every route and cell that anyone has."""
    people = [member.data for member in cohort.members]
    pictures = [picture for person in people for picture in person.pictures.values()]
    # Whoever has the most routes sets their order.
    fullest_first = sorted(people, key=lambda person: -len(person.pictures))
    routes = list(dict.fromkeys(ends for person in fullest_first for _, ends in person.pictures))
    cells = sorted({centres for picture in pictures for centres in picture})
    unknown = (math.nan,) * len(StoredCell._fields)
    values = np.empty((len(people), len(cohort.conditions), len(routes), len(cells), len(unknown)))
    for person, condition, route in np.ndindex(values.shape[:3]):
        picture = people[person].pictures.get((cohort.conditions[condition], routes[route]), {})
        values[person, condition, route] = [picture.get(centres, unknown) for centres in cells]
    z, excess, swing, n_trials = np.moveaxis(values, -1, 0)
    reaction_times = [
        [person.reaction_times.get(condition, math.nan) for condition in cohort.conditions]
        for person in people
    ]
    return Comodulograms(
        conditions=cohort.conditions,
        routes=routes,
        grid=Grid(np.array(cells)),
        z=z,
        excess=excess,
        swing=swing,
        n_trials=n_trials,
        reaction_times=np.array(reaction_times),
    )
