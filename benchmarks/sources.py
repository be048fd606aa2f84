"""Twelve virtual participants, from their recordings through `cluster` to the group's coupling."""

import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from benchmarks.measuring import show
from liveconn.cli.scenarios import Simulation
from liveconn.components.sources import read_sources
from liveconn.files.ica_files import read_components
from liveconn.scalp.positions import positions_of
from simulators.head import radial_dipole
from tests.support.running import COMMAND, table

N_PEOPLE = 12
N_CHANNELS = 32
N_TRIALS = 80
PLANTED_ROUTE = ("midline_frontal", "midline_parietal")


def run(line):
    done = subprocess.run([*COMMAND, *line.split()], capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(done.stdout + done.stderr)
    return done.stdout


def record_and_fit(folder, effect, seed):
    name = f"{folder}/p{seed:02}"
    run(
        f"simulate sources --seed {seed} --effect {effect} --n-channels {N_CHANNELS} "
        f"--trials {N_TRIALS} --out {name}.xdf"
    )
    run(f"ica {name}.xdf --out {name}-ica.fif")


def n_recovered(person):
    """Count the regions whose component has, of all components, the planted map."""
    seed = int(person.name.removeprefix("p"))
    places = Simulation(seed=seed, n_channels=N_CHANNELS, rate=250).scenario("sources").places
    components = read_components(person.ica_file)
    electrodes = positions_of(components.channels)
    n_right = 0
    for region, number in person.components.items():
        radius = np.linalg.norm(places[region])
        planted = radial_dipole(electrodes @ places[region] / radius, radius)
        n_right += np.abs(np.corrcoef(planted, components.patterns.T)[0, 1:]).argmax() == number
    return n_right


def study(effect, seeds):
    """Return the significant cells of the group's mean comodulograms and of their differences."""
    folder = Path(effect)
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda seed: record_and_fit(folder, effect, seed), seeds))
    run(f"cluster {folder} --out {folder}/sources.csv")
    people = read_sources(folder / "sources.csv")
    n_given = sum(len(person.components) for person in people)
    n_right = sum(map(n_recovered, people))
    show(
        f"effect {effect}: sources given, and right, of {6 * len(people)}", f"{n_given}, {n_right}"
    )
    recordings = " ".join(map(str, sorted(folder.glob("*.xdf"))))
    run(f"analyze {recordings} --sources {folder}/sources.csv --out {folder}/runs")
    print(run(f"group {folder}/runs --out {folder}/group").rpartition("amplitude coupling:")[2])
    cells = table(folder / "group" / "pac_comodulograms.csv")
    return [
        row
        for row in cells
        if float(row["p_corrected"] or 1) <= 0.05 and (row["minus"] or float(row["mean"]) > 0)
    ]


def main():
    found = study("demo", range(N_PEOPLE))
    routes = {(row["phase_channel"], row["amplitude_channel"]) for row in found}
    show("routes found", sorted(routes), target="the planted one", met=routes == {PLANTED_ROUTE})
    found = study("none", range(N_PEOPLE, 2 * N_PEOPLE))
    show("cells found without an effect", len(found), target="none", met=not found)
