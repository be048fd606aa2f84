"""Phase-amplitude coupling in real EEG: its name, and the tests of conditions and of groups."""

from collections import Counter
from itertools import product

import numpy as np

import liveconn
from benchmarks.measuring import real_data, show
from liveconn.analyses.pac.group import band_tests, pictures
from liveconn.analyses.pac.group.stored import Comodulograms, Ends
from liveconn.analyses.pac.result import PacResult
from tests.support.band_groups import twelve_people
from tests.support.planted_coupling import (
    TRIAL_SETTINGS,
    made_up_task,
    real_channel,
    resting_files,
    with_coupling,
)
from tests.support.signals import chunk_of, result_of

N_CASES = 30
N_SEEDS = 15  # of each person's made-up trials
N_GROUPS = 200
ALPHA = 0.05


def naming(data):
    cases = list(product(("Fz", "Cz", "Pz"), resting_files(data)))[:N_CASES]
    backgrounds = [real_channel(path, name) for name, path in cases]
    for rhythm in ({}, {"fast_width": 10}, {"fast_microvolts": 4}):
        names = Counter()
        for seed, (background, sfreq) in enumerate(backgrounds):
            samples = with_coupling(background, sfreq, seed, **rhythm)
            result = result_of(PacResult, chunk_of(samples[:, None], sfreq=sfreq), protocol="pac")
            coupling = result.coupling(result.estimates[0].comodulogram)
            names[result.grid.label(coupling.cell) if coupling else "none"] += 1
        n_right = sum(names[f"7 Hz × {hz} Hz"] for hz in (35, 40, 45))
        show(f"7 × 40 Hz, {rhythm}", dict(names), target="27 within 5 Hz", met=n_right >= 27)


def results_of(people, n_seeds=N_SEEDS, **task):
    """Return each person's results with several sets of made-up trials."""
    return [
        [
            result_of(
                PacResult, made_up_task(person, 100 * number + seed, **task), **TRIAL_SETTINGS
            )
            for seed in range(n_seeds)
        ]
        for number, person in enumerate(people)
    ]


def show_differences(what, results):
    smallest = np.array(
        [each.comparison.contrast.p_corrected.min() for own in results for each in own]
    )
    show(
        f"one person's conditions differ, {what}", f"{(smallest <= ALPHA).sum()} of {len(smallest)}"
    )


def drawn_group(results, random):
    """Take one of each person's runs, and give each person a reaction time at random."""
    chosen = [own[random.integers(len(own))] for own in results]
    conditions = ("rare", "frequent")
    routes = [Ends("Fz", "Pz"), Ends("Fz", "Cz")]
    by_label = [{each.label: each.comodulogram for each in run.estimates} for run in chosen]
    labels = [f"{condition}, {route.name}" for condition, route in product(conditions, routes)]

    def gathered(read):
        values = [[read(own[label]) for label in labels] for own in by_label]
        return np.reshape(values, (len(chosen), len(conditions), len(routes), -1))

    z = gathered(lambda each: each.sums.z("mi"))
    return Comodulograms(
        conditions=conditions,
        routes=routes,
        grid=chosen[0].grid,
        z=z,
        excess=gathered(lambda each: each.sums.value("mi") - each.sums.chance("mi")),
        swing=gathered(lambda each: each.sums.power_swing("mi")),
        n_trials=np.broadcast_to(gathered(lambda each: each.n_trials), z.shape),
        reaction_times=random.normal(0.5, 0.1, (len(chosen), len(conditions))),
    )


def show_groups(what, results):
    random = np.random.default_rng(0)
    found = []
    for _ in range(N_GROUPS):
        data = drawn_group(results, random)
        means = pictures.mean_pictures(data)
        anova = band_tests.anova_rows(data, between={}) if len(found) % 2 == 0 else None
        found.append(
            [
                any(each.is_significant.any() for each in means),
                any(
                    each.is_significant.any() for each in pictures.difference_pictures(data, means)
                ),
                np.nan if anova is None else any(is_of_condition(row) for row in anova),
                any(row.p_corrected <= ALPHA for row in band_tests.reaction_rows(data)),
            ]
        )
    shares = " ".join(f"{share:.1%}" for share in np.nanmean(found, axis=0))
    show(f"groups, {what}: coupling, difference, ANOVA, reaction time", shares)


def is_of_condition(row):
    return "condition" in row.effect and row.p_corrected <= ALPHA


def conditions_and_groups(data):
    people = [liveconn.read_recording(path, channels="Fz,Cz,Pz") for path in twelve_people(data)]
    for what, depths in (("no coupling", (0, 0)), ("equal coupling", (0.6, 0.6))):
        results = results_of(people, depths=depths)
        show_differences(what, results)
        show_groups(what, results)
    show_differences("depths of 0.8 and 0.4", results_of(people, 2, depths=(0.8, 0.4)))
    show_differences(
        "equal depths, twice the gamma", results_of(people, 2, depths=(0.6, 0.6), gain=2)
    )


def main():
    data = real_data()
    if data:
        naming(data)
        conditions_and_groups(data)
