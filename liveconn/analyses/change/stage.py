"""The stage that learns a baseline, and then compares every tick with it."""

import math
from collections import Counter

import numpy as np

from liveconn.analyses.change.logs import MAX_LOGGED_SECONDS, PeakLog, StripLog
from liveconn.analyses.change.result import BaselineProgress, ChangeMap, ChangeNow, ChangeRecord
from liveconn.analyses.change.wording import Clause, clauses_of, main_clauses
from liveconn.core.arrays import Floats
from liveconn.core.labels import BASELINE_LABEL
from liveconn.core.signals import Marker
from liveconn.core.text import listed
from liveconn.engine.board import BandMeasure
from liveconn.engine.settings import Settings
from liveconn.engine.site_memory import SiteMemory
from liveconn.engine.stage import Context, Stage
from liveconn.estimators.baseline import Baseline, BaselineLearner

MAP_ALPHA = 0.05  # the share of the time for which a map is outlined though nothing has changed
_MIN_STATE_SECONDS = 20.0  # shorter blocks of a state are added up until the baseline has this
_MAX_CLAUSES_COUNTED = 1000
_MAX_BASELINES_LISTED = 1000


class _Comparison:
    """One measure's baseline, with its thresholds."""

    def __init__(self, baseline: Baseline, n_maps: int, memory: SiteMemory) -> None:
        self.baseline = baseline
        self.threshold = baseline.threshold(MAP_ALPHA)
        # The sentence speaks for all maps at once, so its threshold is corrected for their number.
        self.clear_threshold = baseline.threshold(MAP_ALPHA / n_maps)
        self.memory = memory


class ChangeStage(Stage):
    """Reads the board at each tick, and logs the change once a second."""

    def __init__(self, context: Context[Settings]) -> None:
        self._context = context
        self._tick_seconds = context.tick_samples / context.sfreq
        self._comparisons: dict[BandMeasure, _Comparison] = {}
        self._maps: dict[str, ChangeMap] = {}
        self._clauses: tuple[Clause, ...] = ()

        self._is_learning = False
        self._learners: dict[BandMeasure, BaselineLearner] = {}
        self._state = ""  # whose blocks are the baseline
        self._seconds_learnt = 0.0
        self._learning_since = 0.0
        baseline = context.settings.baseline
        if baseline != 0:
            self._begin_baseline(state=baseline if isinstance(baseline, str) else "")

        self._second: int | None = None  # the last whole one, counted from the run's start
        self._strip_log = StripLog()
        self._strip = self._strip_log.strip()
        self._baselines: list[tuple[float, float]] = []
        self._peaks: dict[BandMeasure, PeakLog] = {}
        self._n_seconds = 0
        self._n_clear_seconds = 0
        self._clause_counts: Counter[str] = Counter()

    def add_marker(self, marker: Marker) -> None:
        if marker.label == BASELINE_LABEL:
            self._begin_baseline(state="")
        self._strip_log.add_marker(Marker(self._context.run_time(marker.time), marker.label))

    def tick(self) -> None:
        context = self._context
        # The newest sample ends one step after its stamp. Half a step more absorbs rounding.
        time = context.run_time(context.timeline.last_stamp) + 1.5 / context.sfreq
        if self._is_learning:
            self._learn(time)
        else:
            self._compare()
        second = math.floor(time)
        if self._second is None:
            self._strip_log.start = second
        elif second != self._second:
            self._log_second(second)
        self._second = second

    def finish(self) -> None:
        if self._is_learning and self._state and not self._seconds_learnt:
            names = self._context.states.names
            known = f"the states are {listed(names)}" if names else "name it with --state"
            self._context.notes.add(f"The baseline's state {self._state} never came; {known}.")

    def result(self) -> ChangeRecord | None:
        if not (self._baselines or self._is_learning):
            return None
        return ChangeRecord(
            baselines=tuple(self._baselines),
            peaks=self._peaks,
            n_seconds=self._n_seconds,
            n_clear_seconds=self._n_clear_seconds,
            commonest=tuple(self._clause_counts.most_common(2)),
            strip=self._strip_log.strip(),
        )

    def now(self, focus: tuple[str, ...]) -> ChangeNow:
        progress = None
        if self._is_learning and self._state:
            progress = BaselineProgress(seconds_left=None, state=self._state)
        elif self._is_learning:
            progress = BaselineProgress(self._seconds_left)
        histories = {
            measure.name: comparison.memory.history(focus)
            for measure, comparison in self._comparisons.items()
        }
        return ChangeNow(
            progress=progress,
            maps=self._maps,
            histories=histories,
            clauses=self._clauses,
            strip=self._strip,
        )

    @property
    def _seconds_left(self) -> float:
        return self._context.settings.baseline_seconds - self._seconds_learnt

    def _begin_baseline(self, state: str) -> None:
        self._is_learning = True
        self._state = state
        self._learners = {}
        self._seconds_learnt = 0.0
        self._comparisons = {}
        self._maps = {}
        self._clauses = ()

    def _learn(self, time: float) -> None:
        context = self._context
        if self._state:
            block = context.states.block_at(context.timeline.last_stamp)
            if block is None or block.name != self._state:
                if self._seconds_learnt >= _MIN_STATE_SECONDS:
                    self._end_baseline(time)
                return
        if not self._seconds_learnt:
            self._learning_since = time - self._tick_seconds
        self._seconds_learnt += self._tick_seconds
        for measure, values in context.board.items():
            if measure not in self._learners:
                self._learners[measure] = BaselineLearner(
                    (len(measure.bands), len(measure.ends)),
                    n_tested=measure.n_tested,
                    correlation_steps=measure.correlation_seconds / self._tick_seconds,
                    drift=measure.drift,
                )
            self._learners[measure].learn(values)
        if not self._state and self._seconds_left < self._tick_seconds / 2:
            self._end_baseline(time)

    def _end_baseline(self, time: float) -> None:
        context = self._context
        n_maps = sum(len(measure.bands) for measure in self._learners)
        for measure, learner in self._learners.items():
            memory = SiteMemory(context, len(measure.bands), measure.ends)
            comparison = _Comparison(learner.baseline(), n_maps, memory)
            self._comparisons[measure] = comparison
            self._peaks.setdefault(measure, PeakLog(len(measure.bands)))
            if np.isnan(comparison.threshold).all():
                context.notes.add(
                    f"The baseline held too little {measure.name} to judge change by; give a "
                    "longer --baseline or a shorter --memory."
                )
        self._is_learning = False
        self._learners = {}
        if len(self._baselines) < _MAX_BASELINES_LISTED:
            self._baselines.append((self._learning_since, time))

    def _compare(self) -> None:
        maps = {}
        for measure, comparison in self._comparisons.items():
            values = self._context.board.get(measure)
            if values is None:  # its analysis has failed
                continue
            z = comparison.baseline.z(values)
            comparison.memory.add(z)
            maps[measure.name] = ChangeMap(measure, z, comparison.threshold)
        self._maps = maps

    def _log_second(self, second: int) -> None:
        clauses: list[Clause] = []
        strip_z: dict[str, Floats] = {
            measure.name: np.full(len(measure.bands), np.nan) for measure in self._context.board
        }
        for name, change in self._maps.items():
            peaks = change.peaks
            self._peaks[change.measure].add(second, peaks)
            strip_z[name] = np.where(np.abs(peaks.z) <= peaks.threshold, 0.0, peaks.z)
            clear_threshold = self._comparisons[change.measure].clear_threshold
            clauses += clauses_of(change.measure, change.z, change.threshold, clear_threshold)
        self._clauses = tuple(clauses)
        self._strip_log.add_second(second, strip_z)
        self._strip = self._strip_log.strip()
        if self._maps:
            self._count_second()

    def _count_second(self) -> None:
        self._n_seconds += 1
        if self._n_seconds > MAX_LOGGED_SECONDS:
            hours = MAX_LOGGED_SECONDS // 3600
            self._context.notes.add(f"change.csv lists only the first {hours} hours.")
        if self._clauses:
            self._n_clear_seconds += 1
        for clause in main_clauses(self._clauses):
            if (
                clause.text in self._clause_counts
                or len(self._clause_counts) < _MAX_CLAUSES_COUNTED
            ):
                self._clause_counts[clause.text] += 1
