"""The stage that measures each trial once its samples and its answer are in."""

import math

from liveconn.analyses.events.design import MARGIN_SECONDS, check_design
from liveconn.analyses.events.epochs import check_erp_filter
from liveconn.analyses.events.job import TrialJob, Workbench
from liveconn.analyses.events.result import Events
from liveconn.analyses.events.settings import EventSettings
from liveconn.core.signals import Marker
from liveconn.engine.stage import Context, Stage
from liveconn.engine.trials import TrialList


class EventStage(Stage):
    """Turns markers into trials, and gives each trial a job that takes a few ticks."""

    def __init__(self, context: Context[EventSettings]) -> None:
        check_erp_filter(context.settings, context.sfreq)
        check_design(context)
        self._context = context
        self._epoch_end = context.settings.epoch_interval.end
        self._first_sample = context.timeline.n_samples
        self._trials = TrialList(context.settings, context.notes)
        # This waits for the first trial, so that a run without trials has no cost and no notes.
        self._workbench: Workbench | None = None
        self._jobs: list[TrialJob] = []
        self._result: Events | None = None

    @property
    def has_begun(self) -> bool:
        return self._trials.has_begun

    def add_marker(self, marker: Marker) -> None:
        self._trials.add_marker(marker)

    def tick(self) -> None:
        self._open_jobs(horizon=self._context.timeline.settled_stamp)
        self._advance_jobs()

    def finish(self) -> None:
        self._open_jobs(horizon=math.inf)
        while self._jobs:
            self._advance_jobs()

    def interrupt(self) -> None:
        # A trial that lacks only its margin can still be measured, as at the end of a file.
        self._trials.interrupt(self._context.timeline.settled_stamp, seconds=self._epoch_end)
        self.finish()

    def result(self) -> Events | None:
        return self._result

    def _open_jobs(self, horizon: float) -> None:
        """Begin on the trials whose samples and answers all lie before the stamp `horizon`."""
        for trial in self._trials.ready(horizon, seconds=self._epoch_end + MARGIN_SECONDS):
            if self._workbench is None:
                self._workbench = Workbench(self._context, self._first_sample, self._trials.task)
            self._jobs.append(TrialJob(trial, self._workbench))

    def _advance_jobs(self) -> None:
        """Do one step of each open trial, so that no tick pays for a whole one."""
        for job in self._jobs:
            job.run_next_step()
        if self._workbench and any(job.is_done for job in self._jobs):
            self._jobs = [job for job in self._jobs if not job.is_done]
            self._result = self._new_result(self._workbench)

    def _new_result(self, workbench: Workbench) -> Events:
        tally = workbench.tally
        return Events(
            design=workbench.design,
            settings=self._context.settings,
            task=self._trials.task,
            conditions=tuple(tally.conditions.values()),
            latches=tally.latches,
            shared_records=tally.records,
            n_records=len(tally.records),
        )
