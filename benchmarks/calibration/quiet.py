"""Made-up Stroop runs and groups of them, in which no test may find more than chance does."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.calibration.common import ALPHA, N_RUNS_A_PERSON, people, show_rate, write_for_group
from benchmarks.measuring import show
from liveconn.analyses.events.families import ACROSS, ERP
from liveconn.analyses.events.group import tables
from liveconn.analyses.events.group.averages import band_courses
from liveconn.analyses.events.group.clusters import group_clusters
from liveconn.analyses.events.group.planned import TrialTests, planned_findings, plans_of
from liveconn.analyses.events.group.stored import read_trials, scores_of
from liveconn.analyses.events.result import Events
from liveconn.analyses.events.trial_tests import clusters_between, main_clusters
from liveconn.output.group import Cohort
from liveconn.output.group_tables import paired_tests, sum_tests
from liveconn.report.group.runs import read_run
from stimulus.profiles import profile_of
from tests.support import made_up_trials as made_up
from tests.support.signals import analysis_of, needed_for

N_GROUPS = 400


def has_alarm(tested):
    return any(cluster.is_significant for cluster in tested.clusters)


def null_run(person, draw):
    """Analyse made-up Stroop markers. Return the run's folder, and what each test said."""
    rest = people()[person]
    markers = made_up.null_stroop(rest, np.random.default_rng([person, draw]))
    results = analysis_of(rest.chunk(markers), analyses=needed_for(Events)).finish()
    [(_, events)] = results.of_type(Events)
    folder = Path(f"{rest.name}-{draw}")
    write_for_group(results, folder)

    first, second = events.compared
    pair = events.design.pair_channels.index(made_up.PAIR)
    delta = ACROSS.measures(events, first)["delta_maximum"]
    pz = events.design.channels.index("Pz")
    peaks = [ERP.measures(events, sums)["P300_peak"].value[pz] for sums in (first, second)]
    erp_clusters = [each for each in main_clusters(events).clusters if each.of.family == "erp"]
    alarms = {
        "any cluster": has_alarm(main_clusters(events)),
        "a cluster of the ERP, by p_alone": any(each.p_alone < ALPHA for each in erp_clusters),
        "any cluster against the baseline": has_alarm(clusters_between(events, [second])),
        "a verdict, looking after each trial": bool(events.latches),
        "delta coherence above its chance line": delta.value[pair] > delta.chance[pair],
    }
    return folder, alarms, peaks[0] - peaks[1]


def one_person(pool):
    """Return each person's folders."""
    draws = [(person, draw) for person in range(len(people())) for draw in range(N_RUNS_A_PERSON)]
    folders, alarms, peak_differences = zip(*pool.map(null_run, *np.transpose(draws)), strict=True)
    for test in alarms[0]:
        show_rate(f"One person, 1:2 trials: {test}", [each[test] for each in alarms])
    error = np.std(peak_differences) / np.sqrt(len(draws))
    show("P300 peak, rare less common", f"{np.mean(peak_differences):+.2f} ± {error:.2f} µV")
    return np.reshape(folders, (len(people()), -1))


def null_group(folders):
    """Return what each test says of a group."""
    members = [read_trials(read_run(folder.name, folder)) for folder in folders]
    cohort = Cohort(members, ("incongruent", "congruent"), {})
    scores = scores_of(cohort)
    stroop = [plan for plan in plans_of(cohort, scores) if plan.family != "behaviour"]
    oddball = profile_of("oddball").planned_tests
    tested = {(plan.family, plan.measure) for plan in (*stroop, *oddball)}
    tests = TrialTests(
        paired=[row for key in tested for row in paired_tests(scores[key])],
        sums=[row for key in tested for row in sum_tests(scores[key])],
        peak_times=[],
        anova=[],
    )

    def fires(plans):
        return any("beyond chance" not in line for line in planned_findings(plans, tests))

    keys = [key for key in scores if key == tables.REACTION_TIMES or key[1].startswith("beta1")]
    peak_rows = list(tables.peak_time_rows({key: scores[key] for key in keys}))
    peak_rows = [row for row in peak_rows if row.condition == "incongruent"]
    with_baseline = replace(cohort, conditions=("congruent", "baseline"))
    alarms = {
        "any planned Stroop test": fires(stroop),
        "any planned oddball test": fires(oddball),
        "the peak-time test by itself": fires([p for p in stroop if "peak_time" in p.measure]),
        "peak time with RT across people, any pair": any(r.p_corrected < ALPHA for r in peak_rows),
        "the same within people": any(row.within_p_corrected < ALPHA for row in peak_rows),
        "P300 peak, any site": any(
            row.p_corrected < ALPHA for row in paired_tests(scores["erp", "P300_peak"])
        ),
    }
    for name, each in (
        ("any cluster", cohort),
        ("any cluster against the baseline", with_baseline),
    ):
        alarms[name] = any(
            cluster.is_significant for cluster in group_clusters(each, band_courses(each))
        )
    return alarms, np.nanmean([row.r for row in peak_rows])


def groups(pool, folders):
    rng = np.random.default_rng(2)
    chosen = [[rng.choice(own) for own in folders] for _ in range(N_GROUPS)]
    alarms, correlations = zip(*pool.map(null_group, chosen), strict=True)
    for test in alarms[0]:
        show_rate(f"Groups of {len(folders)}: {test}", [each[test] for each in alarms])
    show("Mean r of peak time with RT across people", f"{np.mean(correlations):+.2f}")
