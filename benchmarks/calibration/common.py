"""What the parts of the benchmark share."""

from functools import cache
from unittest import mock

import numpy as np

from benchmarks.measuring import real_data, show
from liveconn.analyses.events.report import EventReporter
from liveconn.report.output import write_output
from tests.support import made_up_trials as made_up

N_RUNS_A_PERSON = 30
ALPHA = 0.05
MAX_FALSE_ALARMS = 0.07
GROUP_TABLES = ("measures.csv", "event_coherence.csv")  # the others would only cost time


@cache
def people():
    return made_up.resting_people(real_data())


def show_rate(what, alarms):
    rate = np.mean(alarms)
    show(what, f"{rate:.1%} of {len(alarms)}", target="at most 7%", met=rate <= MAX_FALSE_ALARMS)


def write_for_group(results, folder):
    folder.mkdir(parents=True)
    few_tables = [table for table in EventReporter.tables if table.file in GROUP_TABLES]
    with (
        mock.patch("liveconn.report.run_report.write_report"),
        mock.patch.object(EventReporter, "tables", few_tables),
    ):
        write_output(results, folder)
