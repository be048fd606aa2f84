"""A group's pairs of wide bands: each person's means, ANOVAs, and MI against reaction time."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import compress, product
from typing import NamedTuple

import numpy as np

from liveconn.analyses.pac.group.stored import Comodulograms, Ends
from liveconn.core.arrays import Floats
from liveconn.core.text import p_phrase
from liveconn.estimators.statistics.group_tests import FEWEST_PEOPLE, Effect, repeated_measures
from liveconn.estimators.statistics.rank_correlation import rank_correlations
from liveconn.output.group import GroupTable
from liveconn.output.group_scores import across_people
from liveconn.output.group_tables import ALPHA, bonferroni

_MAX_EFFECTS_TOLD = 6


class PersonRow(NamedTuple):
    """One person's means over the cells of a pair of bands."""

    participant: str
    condition: str
    phase_channel: str
    amplitude_channel: str
    bands: str
    mi_z: float
    comparable_z: float
    mi_beyond_chance: float
    mean_rt_s: float


class AnovaRow(NamedTuple):
    """One effect on the z of a pair of bands, within channels or between them."""

    bands: str
    routes: str  # "within" or "between"
    effect: str
    n: int
    f: float
    df_effect: float
    df_error: float
    epsilon: float
    p: float
    p_corrected: float
    partial_eta_squared: float


class ReactionRow(NamedTuple):
    """The correlation across people of MI with the mean reaction time."""

    condition: str
    phase_channel: str
    amplitude_channel: str
    bands: str
    n: int
    rho: float
    p: float
    p_corrected: float


PEOPLE = GroupTable("pac_participants.csv", PersonRow)
ANOVA = GroupTable("pac_anova.csv", AnovaRow)
REACTION = GroupTable("pac_reaction_time.csv", ReactionRow)


class _Design(NamedTuple):
    """Routes that are compared in one ANOVA, in the order of their factors' levels."""

    name: str
    routes: list[Ends]
    levels: dict[str, int]  # their number, by factor


def band_means(values: Floats, data: Comodulograms) -> Floats:
    """Turn (..., cells) into (..., pairs of bands), over the cells that are known."""
    by_cell = np.moveaxis(values, -1, 0)
    means = np.empty((*values.shape[:-1], len(data.grid.band_pairs)))
    for index, pair in enumerate(data.grid.band_pairs):
        means[..., index] = across_people(by_cell[pair.cells]).mean
    return means


def person_rows(data: Comodulograms, names: Sequence[str]) -> Iterator[PersonRow]:
    """Give the values on which the tests rest."""
    z = band_means(data.z, data)
    comparable_z = band_means(data.comparable_z, data)
    excess = band_means(data.excess, data)
    for person, condition, route, pair in np.argwhere(np.isfinite(z)):
        place = (person, condition, route, pair)
        yield PersonRow(
            participant=names[person],
            condition=data.conditions[condition],
            phase_channel=data.routes[route].phase,
            amplitude_channel=data.routes[route].amplitude,
            bands=data.grid.band_pairs[pair].name,
            mi_z=z[place],
            comparable_z=comparable_z[place],
            mi_beyond_chance=excess[place],
            mean_rt_s=data.reaction_times[person, condition],
        )


def anova_rows(data: Comodulograms, between: Mapping[str, list[str]]) -> list[AnovaRow]:
    """Test conditions and sources in each pair of bands, corrected over all effects."""
    z = band_means(data.comparable_z, data)
    common = list(compress(data.routes, data.is_common))
    found = []
    for design, (index, pair) in product(_designs(common), enumerate(data.grid.band_pairs)):
        columns = [data.routes.index(route) for route in design.routes]
        values = z[..., index][:, :, columns]
        for n, effect in _effects(values, design, between):
            found.append((pair.name, design.name, n, effect))
    return [
        AnovaRow(
            bands=bands,
            routes=routes,
            effect=effect.name,
            n=n,
            f=effect.f,
            df_effect=effect.df_effect,
            df_error=effect.df_error,
            epsilon=effect.epsilon,
            p=effect.p,
            p_corrected=bonferroni(effect.p, len(found)),
            partial_eta_squared=effect.partial_eta_squared,
        )
        for bands, routes, n, effect in found
    ]


def _designs(routes: Sequence[Ends]) -> Iterator[_Design]:
    within = [route for route in routes if route.phase == route.amplitude]
    if within:
        yield _Design("within", within, {"source": len(within)})
    between = [route for route in routes if route.phase != route.amplitude]
    phases = list(dict.fromkeys(route.phase for route in between))
    amplitudes = list(dict.fromkeys(route.amplitude for route in between))
    crossed = [Ends(phase, amplitude) for phase, amplitude in product(phases, amplitudes)]
    if set(crossed) != set(between):
        yield _Design("between", between, {"route": len(between)})
    elif between:
        levels = {"source of phase": len(phases), "source of amplitude": len(amplitudes)}
        yield _Design("between", crossed, levels)


def _effects(
    values: Floats, design: _Design, between: Mapping[str, list[str]]
) -> Iterator[tuple[int, Effect]]:
    """Test (people, conditions, routes), without the people who lack a value."""
    is_complete = np.asarray(np.isfinite(values).all(axis=(1, 2)))
    n = int(is_complete.sum())
    groups = {factor: np.array(levels)[is_complete].tolist() for factor, levels in between.items()}
    if n < FEWEST_PEOPLE or any(len(set(levels)) < 2 for levels in groups.values()):
        return
    scores = values[is_complete].reshape(n, values.shape[1], *design.levels.values())
    for effect in repeated_measures(scores, ("condition", *design.levels), groups):
        yield n, effect


def anova_sentences(rows: Sequence[AnovaRow]) -> list[str]:
    """Name the clearest significant effects."""
    significant = sorted((row for row in rows if row.p_corrected <= ALPHA), key=lambda row: row.p)
    sentences = [
        f"{row.bands.capitalize()} coupling {row.routes} sources depends on {row.effect}: "
        f"F({row.df_effect:g}, {row.df_error:g}) = {row.f:.1f}, corrected "
        f"{p_phrase(row.p_corrected)}."
        for row in significant[:_MAX_EFFECTS_TOLD]
    ]
    if len(significant) > _MAX_EFFECTS_TOLD:
        sentences.append(f"{ANOVA.file} has all {len(significant)} significant effects.")
    if rows and not significant:
        sentences.append(f"None of the {len(rows)} effects in the ANOVAs is significant.")
    return sentences


def reaction_rows(data: Comodulograms) -> list[ReactionRow]:
    """Correlate MI beyond chance with reaction time, corrected over all that is correlated."""
    excess = band_means(data.excess, data)
    timed = np.flatnonzero(np.isfinite(data.reaction_times).any(axis=0))
    variables = list(product(data.routes, data.grid.band_pairs))
    rows = []
    for condition in timed:
        values = excess[:, condition].reshape(len(excess), len(variables))
        test = rank_correlations(values, data.reaction_times[:, condition])
        for column in np.flatnonzero(np.isfinite(test.rho)):
            route, pair = variables[column]
            row = ReactionRow(
                condition=data.conditions[condition],
                phase_channel=route.phase,
                amplitude_channel=route.amplitude,
                bands=pair.name,
                n=int(test.n[column]),
                rho=test.rho[column],
                p=test.p[column],
                p_corrected=bonferroni(test.p_corrected[column], len(timed)),
            )
            rows.append(row)
    return rows


def reaction_sentences(rows: Sequence[ReactionRow]) -> list[str]:
    """Name the significant correlations."""
    sentences = [
        f"{row.condition}, {Ends(row.phase_channel, row.amplitude_channel).name}: people with more "
        f"{row.bands} coupling answer {'later' if row.rho > 0 else 'sooner'} (rho = {row.rho:.2f}, "
        f"corrected {p_phrase(row.p_corrected)})."
        for row in rows
        if row.p_corrected <= ALPHA
    ]
    if rows and not sentences:
        sentences.append("Coupling does not go with reaction time beyond chance.")
    return sentences
