"""Whether the tests of trials stay quiet on real resting EEG, and find what is planted in it."""

from concurrent.futures import ProcessPoolExecutor

from benchmarks.calibration.found import fists, photic, planted_effects, real_oddballs
from benchmarks.calibration.quiet import groups, one_person
from benchmarks.calibration.verdicts import long_runs
from benchmarks.measuring import real_data

N_WORKERS = 2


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
