"""The event-related results so far. The package `families` reads curves and measures from them."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from liveconn.analyses.events.across import AcrossTrials, Ensembles, spectra_by_condition
from liveconn.analyses.events.design import Design
from liveconn.analyses.events.peaks import Peaks, peaks_by_condition
from liveconn.analyses.events.rejection import Rejection
from liveconn.analyses.events.settings import EventSettings
from liveconn.analyses.events.stopping import Latches, Verdict, needed_evidence, verdict_on
from liveconn.analyses.events.sums import ConditionSums
from liveconn.core.arrays import Floats
from liveconn.engine.conditions import ranked_conditions
from liveconn.engine.trials import Trial

OF_PAIRS = ("coherence", "across", "ensemble", "induced")  # the families whose sites are pairs


class TrialCoherence(NamedTuple):
    """The measures of one trial's instantaneous coherence. Each is (bands, pairs)."""

    late_mean: Floats
    peak: Floats
    peak_time: Floats  # seconds


@dataclass(frozen=True, eq=False, kw_only=True)
class TrialRecord:
    """What became of a trial."""

    trial: Trial
    onset: float  # seconds from the run's first sample
    rejection: Rejection | None
    left_out: tuple[str, ...]  # channels
    coherence: TrialCoherence | None

    @property
    def fault(self) -> str:
        """The rejection in words, or "" for a trial that was kept."""
        return self.rejection.text if self.rejection else ""


@dataclass(frozen=True, eq=False, kw_only=True)
class Events:
    """The trials of one stage, up to some moment."""

    design: Design
    settings: EventSettings
    task: str  # "" for other programs' markers
    conditions: tuple[ConditionSums, ...]  # in the order of their first trials
    latches: Latches
    # The stage goes on appending to this list, because a copy would cost more with each trial.
    shared_records: list[TrialRecord]
    n_records: int

    @property
    def records(self) -> list[TrialRecord]:
        """The trials, in order."""
        return self.shared_records[: self.n_records]

    @property
    def ranked(self) -> list[ConditionSums]:
        """The conditions, beginning with the demanding or rare one and then its control."""
        by_name = {sums.name: sums for sums in self.conditions}
        n_trials = {name: sums.n_trials for name, sums in by_name.items()}
        return [by_name[name] for name in ranked_conditions(n_trials, self.settings.event)]

    @property
    def compared(self) -> list[ConditionSums]:
        """The first two of the ranked conditions, or the only one beside stray markers."""
        leading = self.ranked[:2]
        repeated = [sums for sums in leading if sums.n_trials > 1]
        return repeated if repeated else leading

    @property
    def kept(self) -> list[ConditionSums]:
        """The ranked conditions of which any trial was kept."""
        return [sums for sums in self.ranked if sums.n_kept]

    @cached_property
    def across(self) -> dict[str, AcrossTrials]:
        """The spectra of coherence across trials, by condition."""
        return spectra_by_condition(self.conditions, self.design)

    @cached_property
    def ensembles(self) -> Ensembles:
        """Coherence across trials as a function of time."""
        return Ensembles(self.conditions, self.design)

    @cached_property
    def peaks(self) -> dict[str, Peaks]:
        """The peaks of the ERPs, by condition."""
        return peaks_by_condition(self.conditions, self.design)

    def verdicts(self, first: ConditionSums, second: ConditionSums) -> list[Verdict]:
        """Return the sequential test's verdict on each planned measure in two conditions."""
        plans = [placed.plan for placed in self.design.plans]
        needed = needed_evidence(len(plans), self.conditions)
        return [
            verdict_on(plan, index, first=first, second=second, latches=self.latches, needed=needed)
            for index, plan in enumerate(plans)
        ]
