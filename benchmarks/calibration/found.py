"""Planted and real effects, which must be found at their time, place and size."""

from collections import defaultdict
from pathlib import Path

import numpy as np

from benchmarks.calibration.common import N_RUNS_A_PERSON, people, show_rate, write_for_group
from benchmarks.measuring import real_data, show
from liveconn.analyses.events.result import Events
from liveconn.report.group.results import analyse_group
from liveconn.report.group.selection import gather
from tests.support import made_up_trials as made_up
from tests.support.mne_erps import oddball_clusters
from tests.support.signals import needed_for, results_of_file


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
        ours, theirs, _ = oddball_clusters(path)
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
