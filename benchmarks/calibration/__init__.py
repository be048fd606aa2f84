"""Whether the tests of trials stay quiet on real resting EEG, and find what is planted in it."""

from concurrent.futures import ProcessPoolExecutor


from benchmarks.calibration.found import fists, photic, planted_effects, real_oddballs
from benchmarks.calibration.quiet import groups, one_person
from benchmarks.calibration.verdicts import long_runs
from benchmarks.measuring import real_data, show as show
from liveconn.analyses.events.families import ACROSS as ACROSS, ERP as ERP
from liveconn.analyses.events.group import tables as tables
from liveconn.analyses.events.group.averages import band_courses as band_courses
from liveconn.analyses.events.group.clusters import group_clusters as group_clusters
from liveconn.analyses.events.group.planned import (
    TrialTests as TrialTests,
    planned_findings as planned_findings,
    plans_of as plans_of,
)
from liveconn.analyses.events.group.stored import read_trials as read_trials, scores_of as scores_of
from liveconn.analyses.events.report import EventReporter as EventReporter
from liveconn.analyses.events.result import Events as Events
from liveconn.analyses.events.samples import stacked as stacked
from liveconn.analyses.events.stopping import FEWEST_TRIALS as FEWEST_TRIALS
from liveconn.analyses.events.trial_tests import (
    clusters_between as clusters_between,
    main_clusters as main_clusters,
)
from liveconn.estimators.statistics import sequential as sequential
from liveconn.estimators.statistics.moments import Moments as Moments
from liveconn.output.group import Cohort as Cohort
from liveconn.output.group_tables import paired_tests as paired_tests, sum_tests as sum_tests
from liveconn.report.group.results import analyse_group as analyse_group
from liveconn.report.group.runs import read_run as read_run
from liveconn.report.group.selection import gather as gather
from liveconn.report.output import write_output as write_output
from stimulus.profiles import profile_of as profile_of
from tests.support import made_up_trials as made_up
from tests.support.mne_erps import oddball_clusters as oddball_clusters
from tests.support.signals import (
    analysis_of as analysis_of,
    needed_for as needed_for,
    result_of as result_of,
    results_of_file as results_of_file,
)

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
