"""Whether the tests of trials stay quiet on real resting EEG, and find what is planted in it."""

from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import cache
from pathlib import Path
from unittest import mock

import numpy as np

from benchmarks.measuring import real_data, show
from liveconn.analyses.events.families import ACROSS, ERP
from liveconn.analyses.events.group import tables
from liveconn.analyses.events.group.averages import band_courses
from liveconn.analyses.events.group.clusters import group_clusters
from liveconn.analyses.events.group.planned import TrialTests, planned_findings, plans_of
from liveconn.analyses.events.group.stored import read_trials, scores_of
from liveconn.analyses.events.report import EventReporter
from liveconn.analyses.events.result import Events
from liveconn.analyses.events.samples import stacked
from liveconn.analyses.events.stopping import FEWEST_TRIALS
from liveconn.analyses.events.trial_tests import clusters_between, main_clusters
from liveconn.estimators.statistics import sequential
from liveconn.estimators.statistics.moments import Moments
from liveconn.output.group import Cohort
from liveconn.output.group_tables import paired_tests, sum_tests
from liveconn.report.group.results import analyse_group
from liveconn.report.group.runs import read_run
from liveconn.report.group.selection import gather
from liveconn.report.output import write_output
from stimulus.profiles import profile_of
from tests.support import made_up_trials as made_up
from tests.support.mne_erps import oddball_clusters
from tests.support.signals import analysis_of, needed_for, result_of, results_of_file

N_RUNS_A_PERSON = 30
N_GROUPS = 400
N_LONG_RUNS = 2000
N_WORKERS = 2
ALPHA = 0.05
MAX_FALSE_ALARMS = 0.07
GROUP_TABLES = ("measures.csv", "event_coherence.csv")  # the others would only cost time


@cache
def people():
    return made_up.resting_people(real_data())


def show_rate(what, alarms):
    rate = np.mean(alarms)
    show(what, f"{rate:.1%} of {len(alarms)}", target="at most 7%", met=rate <= MAX_FALSE_ALARMS)


def planted_effects():
    rng = np.random.default_rng(0)
    for estimator in ("arma", "filterbank", "arma-published"):
        bursts = [made_up.planted_burst(rest, rng, estimator=estimator) for rest in people()]
        true_rise = np.mean([burst.true_rise for burst in bursts])
        for kind in ("within", "across") if estimator == "arma" else ("within",):
            times = getattr(bursts[0], kind)[0]
            curves = np.array([getattr(burst, kind)[1] for burst in bursts])
            peak_ms = 1000 * times[curves.mean(axis=0).argmax()]
            own_ms = sorted(round(1000 * time) for time in times[curves.argmax(axis=1)])
            rise = curves.mean(axis=0).max()
            show(
                f"Burst {kind} trials, {estimator}: peak; rise of {true_rise:.2f}; each person",
                f"{peak_ms:.0f} ms; {rise:.2f}; {own_ms}",
                target="within 40 ms of 400" + (", half the rise" if kind == "across" else ""),
                met=abs(peak_ms - 400) <= 40 and (kind == "within" or rise >= true_rise / 2),
            )
    for start in (0.1, 0.3, 0.6):
        peak_times = [made_up.planted_burst(rest, rng, start).peak_time for rest in people()]
        what = f"Burst around {1000 * start + 100:.0f} ms: mean peak time of single trials"
        show(what, f"{1000 * np.mean(peak_times):.0f} ms")
    # By default the wave itself may lift a trial over the limit, and other trials are then used.
    for rule, settings in (("default", {}), ("all trials kept", {"reject": 0})):
        changes = np.array([made_up.planted_erp(rest, rng, **settings) for rest in people()])
        total, induced = np.abs(changes.mean(axis=0)).max(axis=1)
        show(
            f"Planted ERP, {rule}: delta coherence; induced; worst person",
            f"{total:.3f}; {induced:.3f}; {np.abs(changes[:, 1]).max():.3f}",
            target="induced at most 0.02",
            met=induced <= 0.02,
        )


def has_alarm(tested):
    return any(cluster.is_significant for cluster in tested.clusters)


def write_for_group(results, folder):
    folder.mkdir(parents=True)
    few_tables = [table for table in EventReporter.tables if table.file in GROUP_TABLES]
    with (
        mock.patch("liveconn.report.run_report.write_report"),
        mock.patch.object(EventReporter, "tables", few_tables),
    ):
        write_output(results, folder)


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


def long_runs():
    """Deal out all people's trials anew. Their sizes differ, which gives heavy tails."""
    rng = np.random.default_rng(1)
    values = []
    for rest in people():
        markers = [(onset, "x") for onset in made_up.onsets_in(rest, rng)]
        events = result_of(Events, rest.chunk(markers), event="x", band="alpha")
        design = events.design
        (placed,) = design.plans
        is_inside = placed.plan.interval.holds(design.times[design.sampled_rows])
        trials = stacked(events.conditions[0].samples["erp"])
        values += trials[:, is_inside, placed.sites[0]].mean(axis=1).tolist()
    values = np.array(values)[np.isfinite(values)]
    for share in (0.5, 0.15):
        alarms = [
            ever_latches(rng.permutation(values), rng.random(len(values)) < share)
            for _ in range(N_LONG_RUNS)
        ]
        show_rate(f"{len(values)} trials, {share:.0%} targets: a verdict at any look", alarms)
    planted_verdicts(values, rng)


def evidence_by_trial(values, is_first):
    def running(is_member):
        return Moments(*(np.cumsum(is_member * values**power) for power in range(3)))

    first, second = running(is_first), running(~is_first)
    is_looked_at = np.minimum(first.n, second.n) >= FEWEST_TRIALS
    first, second = first[is_looked_at], second[is_looked_at]
    t = sequential.pooled_t(first, second)
    return sequential.log_evidence(t, first.n, second.n), t, first.n, second.n


def ever_latches(values, is_first):
    evidence, *_ = evidence_by_trial(values, is_first)
    return evidence.max() >= -np.log(ALPHA)


def planted_verdicts(values, rng, size=0.6, forecast_after=40):
    stops, forecasts, sizes = [], [], []
    for _ in range(N_LONG_RUNS):
        is_first = rng.random(len(values)) < 0.5
        planted = rng.permutation(values) + is_first * size * values.std()
        evidence, t, n_first, n_second = evidence_by_trial(planted, is_first)
        n = n_first + n_second
        stop = (evidence >= -np.log(ALPHA)).argmax()
        stops.append(n[stop])
        sizes.append(t[stop] * np.sqrt(n[stop] / n_first[stop] / n_second[stop]))
        look = np.searchsorted(n, forecast_after)
        if stop > look:
            more = sequential.observations_needed(
                t[look], n_first[look], n_second[look], np.log(20)
            )
            forecasts.append((np.inf if more is None else more, n[stop] - n[look]))
    show(
        f"A difference of {size} SD: median trials to the verdict; its size then",
        f"{np.median(stops):.0f}; {np.median(sizes):.2f} SD",
    )
    forecast, truth = np.median(forecasts, axis=0)
    show(f"  after {forecast_after} trials: median forecast; truth", f"{forecast:.0f}; {truth:.0f}")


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


def photic():
    markers = made_up.examination_markers(real_data())
    rng = np.random.default_rng(3)
    long_enough = [rest for rest in people() if rest.times[-1] > 80]
    for microvolts in (60, 30, 15):
        found = defaultdict(int)
        for rest in long_enough:
            planted = made_up.with_flash_responses(rest, markers, microvolts)
            for estimate in made_up.examined(planted, markers, protocol="photic").conditions:
                found[estimate.condition] += bool({"O1", "O2"} & set(estimate.responding_names))
        show(f"Flashes answered by {microvolts} µV, found in of {len(long_enough)}", dict(found))
    alarms = []
    for rest in long_enough:
        for shift in rng.integers(len(rest.samples), size=N_RUNS_A_PERSON):
            shifted = rest._replace(samples=np.roll(rest.samples, shift, axis=0))
            result = made_up.examined(shifted, markers, protocol="photic")
            alarms += [estimate.detected_after is not None for estimate in result.conditions]
    show_rate("Flashes without a response: a verdict on a train", alarms)


def real_oddballs():
    for path in sorted(real_data().glob("oddball/*.csv")):
        ours, theirs = oddball_clusters(path)
        overlap = np.sum(ours.cells & theirs.cells) / np.sum(ours.cells | theirs.cells)
        show(
            f"{path.name}: mass and p alone; MNE's; shared cells; corrected p",
            f"{ours.mass:.0f}, {ours.p_alone:.3f}; {theirs.mass:.0f}, {theirs.p:.3f}; "
            f"{overlap:.0%}; {ours.p:.3f}",
        )


def fists():
    runs = Path("fists")
    events = ["move=T1", "move=T2", "rest=T0"]
    counts = []
    for path in sorted(real_data().glob("fist/*.edf")):
        results = results_of_file(path, needed_for(Events), event=events, epoch="-1,4")
        [(_, result)] = results.of_type(Events)
        c3 = result.design.channels.index("C3")
        counts.append(int(result.compared[0].moments["erp"].n[0, c3]))
        write_for_group(results, runs / path.stem)
    met = sum(n >= 10 for n in counts) >= 7
    show("Fists: movements kept at C3, of 15", counts, target="10 in seven people", met=met)
    print(*analyse_group(gather([runs], [], pools_anyway=False), factor=None).lines, sep="\n")


def main():
    if not real_data():
        return
    planted_effects()
    photic()
    real_oddballs()
    fists()
    long_runs()
    with ProcessPoolExecutor(N_WORKERS) as pool:
        groups(pool, one_person(pool))
