"""The work on one trial, in steps so small that none holds the maps up for long."""

from collections import deque
from collections.abc import Callable

import numpy as np

from liveconn.analyses.events.design import Design
from liveconn.analyses.events.epochs import Epoch, EpochCutter
from liveconn.analyses.events.rejection import Reason, Rejection
from liveconn.analyses.events.settings import EventSettings
from liveconn.analyses.events.tally import Tally
from liveconn.analyses.events.tracker import BackwardTracker, ForwardTracker, mean_of_both
from liveconn.analyses.events.trial_values import (
    Keepsakes,
    band_values,
    behaviour_values,
    erp_values,
    keepsakes_of,
    planned_values,
    wavelet_values,
)
from liveconn.engine.stage import Context
from liveconn.engine.trials import Trial


class Workbench:
    """What the jobs of one stage share."""

    def __init__(self, context: Context[EventSettings], first_sample: int, task: str) -> None:
        self.design = Design(context, task)
        self.cutter = EpochCutter(context, self.design, first_sample)
        self.forwards = ForwardTracker(context, self.design)
        self.backwards = BackwardTracker(context, self.design)
        self.tally = Tally(context)


class TrialJob:
    """Measures one trial, and adds it to the tally.

    A rejected trial goes through the same steps with nothing to do, so that the trials reach the
    tally in order.
    """

    def __init__(self, trial: Trial, workbench: Workbench) -> None:
        self._trial = trial
        self._workbench = workbench
        self._design = workbench.design
        self._epoch: Epoch | None = None
        self._rejection: Rejection | None = None
        self._values = behaviour_values(trial)
        self._steps: deque[Callable[[], None]] = deque(
            [
                self._cut,
                self._apply_wavelets,
                self._follow_coherence_forwards,
                self._follow_coherence_backwards,
                self._add_to_tally,
            ]
        )

    @property
    def is_done(self) -> bool:
        """Whether the trial is in the tally."""
        return not self._steps

    def run_next_step(self) -> None:
        """Do one of the steps that are left."""
        step = self._steps.popleft()
        step()

    def _cut(self) -> None:
        # Even a trial with a wrong answer is cut, since it tells which channels are noisy.
        cut = self._workbench.cutter.cut(self._trial.onset)
        if self._trial.fault:
            self._rejection = Rejection(Reason(self._trial.fault))
        elif isinstance(cut, Rejection):
            self._rejection = cut
        else:
            self._epoch = cut
            self._values |= erp_values(cut, self._design)

    def _apply_wavelets(self) -> None:
        if self._epoch:
            self._values |= wavelet_values(self._epoch, self._design)

    def _follow_coherence_forwards(self) -> None:
        if self._epoch and len(self._design.pairs):
            self._values["coherence"] = self._workbench.forwards.through(self._epoch.sample)

    def _follow_coherence_backwards(self) -> None:
        pairs = self._design.pairs
        if self._epoch and len(pairs):
            backwards = self._workbench.backwards.through(self._epoch.sample)
            coherence = mean_of_both(self._values["coherence"], backwards)
            lacks_a_channel = self._epoch.is_left_out[pairs].any(axis=1)
            coherence[..., lacks_a_channel] = np.nan
            self._values["coherence"] = coherence

    def _add_to_tally(self) -> None:
        trial = self._trial
        design = self._design
        tally = self._workbench.tally
        if "coherence" in self._values:
            earlier_rts = tally.sums_of(trial.condition).recent_rts
            self._values |= band_values(self._values["coherence"], trial, earlier_rts, design)
        keepsakes: Keepsakes = {}
        left_out: tuple[str, ...] = ()
        if self._epoch:
            self._values |= planned_values(self._values, design)
            keepsakes = keepsakes_of(self._epoch, self._values, design)
            indices = np.flatnonzero(self._epoch.is_left_out)
            left_out = tuple(design.channels[index] for index in indices)
        tally.add(
            trial,
            values=self._values,
            rejection=self._rejection,
            keepsakes=keepsakes,
            left_out=left_out,
        )
