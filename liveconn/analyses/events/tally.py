"""The trials that are done: the sums of each condition, and a record of each trial."""

import numpy as np

from liveconn.analyses.events.rejection import Rejection
from liveconn.analyses.events.result import TrialCoherence, TrialRecord
from liveconn.analyses.events.samples import room_for_each
from liveconn.analyses.events.settings import EventSettings
from liveconn.analyses.events.stopping import Latches, latches_after
from liveconn.analyses.events.sums import ConditionSums
from liveconn.analyses.events.trial_values import Keepsakes, TrialValues
from liveconn.engine.stage import Context
from liveconn.engine.trials import Trial

# The records are all that grows with the run, so these limits bound its memory.
_MAX_RECORDS = 100_000
_MAX_RECORDED_VALUES = 5_000_000  # of single trials' coherence


class Tally:
    """Collects the finished trials."""

    def __init__(self, context: Context[EventSettings]) -> None:
        self.conditions: dict[str, ConditionSums] = {}
        self.records: list[TrialRecord] = []
        self.latches: Latches = {}
        self._context = context

    def sums_of(self, condition: str) -> ConditionSums:
        """Return a condition's sums so far, which are empty before its first trial."""
        return self.conditions.get(condition, ConditionSums(name=condition))

    def add(
        self,
        trial: Trial,
        *,
        values: TrialValues,
        rejection: Rejection | None,
        keepsakes: Keepsakes,
        left_out: tuple[str, ...],
    ) -> None:
        """Add a trial to its condition's sums, and record it."""
        sums = self.sums_of(trial.condition).plus(
            trial, values=values, rejection=rejection, keepsakes=keepsakes
        )
        self.conditions[trial.condition] = sums
        if rejection is None:
            self._trim_samples(keepsakes)
            self.latches = latches_after(self.latches, sums, self.conditions.values(), trial.onset)
        if len(self.records) >= _MAX_RECORDS:
            self._context.notes.add(
                f"Only the first {_MAX_RECORDS:,} trials are listed; all count in the results."
            )
            return
        record = TrialRecord(
            trial=trial,
            onset=self._context.run_time(trial.onset),
            rejection=rejection,
            left_out=left_out,
            coherence=self._coherence_to_record(values),
        )
        self.records.append(record)

    def _trim_samples(self, keepsakes: Keepsakes) -> None:
        rooms = {}
        for keepsake in keepsakes:
            samples = [sums.samples.get(keepsake, ()) for sums in self.conditions.values()]
            rooms[keepsake] = room_for_each(keepsake, samples)
        self.conditions = {name: sums.trimmed(rooms) for name, sums in self.conditions.items()}

    def _coherence_to_record(self, values: TrialValues) -> TrialCoherence | None:
        if "late" not in values:
            return None
        values_a_trial = len(TrialCoherence._fields) * values["late"].size
        if values_a_trial * len(self.records) >= _MAX_RECORDED_VALUES:
            self._context.notes.add(
                "trial_coherence.csv lists only the earlier trials; all count in the means."
            )
            return None
        return TrialCoherence(
            late_mean=values["late"].astype(np.float32),
            peak=values["peak"].astype(np.float32),
            peak_time=values["peak_time"].astype(np.float32),
        )
