"""The stage that builds comodulograms from stretches of EEG.

A stretch is a trial, or, until the first trial comes, the next few seconds of the signal.
"""

import math
from collections import deque
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from liveconn.analyses.pac.grid import Grid
from liveconn.analyses.pac.result import KeptTrial, PacEstimate, PacResult
from liveconn.analyses.pac.routes import Route, kept_routes
from liveconn.analyses.pac.settings import DEFAULT_AMPLITUDE_HZ, DEFAULT_PHASE_HZ, PacSettings, Span
from liveconn.core.arrays import Floats
from liveconn.core.bands import parse_range
from liveconn.core.errors import LiveconnError
from liveconn.core.signals import Marker
from liveconn.engine.conditions import parse_rule
from liveconn.engine.stage import Context, Stage
from liveconn.engine.trials import Trial, TrialList
from liveconn.estimators.kappa.sums import detrended
from liveconn.estimators.pac.comodulogram import ComodulogramMeter
from liveconn.estimators.pac.contrast import profile_of
from liveconn.estimators.pac.filters import Cell, comodulogram_cells, margin_samples
from liveconn.estimators.pac.sums import N_BINS

CONTINUOUS = "continuous"  # the condition of stretches that are no trials

# In a shorter stretch, cutting and swapping hardly changes the phase that the amplitude meets.
_MIN_STRETCH_SECONDS = 1.0
_MIN_CYCLES = 3
_SPARE_SAMPLES = 2  # an onset is rounded to a sample, and stamps jitter
_ALLOWED_OVERLAP_SECONDS = 0.05  # trials that follow without a pause differ by a frame or two
_MAX_CELLS = 1500
_MAX_NOTCH_HZ = 1000.0
_MAX_TOTALS = 40_000_000  # sums over all comodulograms, of 8 bytes each
_MAX_TRIALS_KEPT = 300  # of each comodulogram, for the comparison of conditions


class _Job(NamedTuple):
    """A stretch of one route that waits to be measured."""

    condition: str
    route: Route
    samples: Floats | None  # (samples, 2) for phase and amplitude, with margins; None if left out
    number: int  # of the stretch, which seeds its surrogates
    mains: tuple[float, ...]
    rt: float | None


class PacStage(Stage):
    """Cuts stretches when they are due, and spreads the measuring of them over the ticks."""

    def __init__(self, context: Context[PacSettings]) -> None:
        settings = context.settings
        self._context = context
        self._routes = kept_routes(settings.pac_channels, context.electrodes, context.notes)
        self._cells = _picture_cells(settings, context.sfreq)
        self._grid = Grid(np.array([cell.centres for cell in self._cells]))
        self._trials = TrialList(settings, context.notes)
        self._margin = margin_samples(context.sfreq)
        self._next_continuous_start = context.history.stop + self._margin
        self._last_trial_stop = 0
        self._n_stretches = 0
        self._jobs: deque[_Job] = deque()
        self._estimates: dict[tuple[str, Route], PacEstimate] = {}
        self._result: PacResult | None = None  # kept until the next job
        self._meters: dict[tuple[float, ...], ComodulogramMeter] = {}  # by what they notch
        self._has_trials = False
        # With exact rules alone, the first trial tells that there are trials.
        self._awaits_trials = any(not parse_rule(text).is_exact for text in settings.event)
        self._start_afresh(
            settings.trial_span("") if self._awaits_trials else settings.continuous_span
        )

    def add_marker(self, marker: Marker) -> None:
        self._trials.add_marker(marker)

    def tick(self) -> None:
        self._queue_stretches(self._context.timeline.settled_stamp)
        # One job a tick keeps the display smooth. Every two stretches of backlog add another.
        n_extra = len(self._jobs) // (2 * len(self._routes))
        for _ in range(min(len(self._jobs), 1 + n_extra)):
            self._measure(self._jobs.popleft())

    def finish(self) -> None:
        self._queue_stretches(math.inf)
        while self._jobs:
            self._measure(self._jobs.popleft())

    def interrupt(self) -> None:
        self._look_for_trials(math.inf)
        self._trials.interrupt(self._context.timeline.last_stamp, self._seconds_needed)
        self.finish()

    def result(self) -> PacResult | None:
        if self._result is None and self._estimates:
            self._result = PacResult(
                cells=tuple(self._cells),
                grid=self._grid,
                sfreq=self._context.sfreq,
                span=self._span,
                estimates=tuple(self._estimates.values()),
                events=self._context.settings.event,
            )
        return self._result

    def _start_afresh(self, span: Span) -> None:
        """Drop what was measured, and prepare for stretches of another kind."""
        self._span = span
        self._stretch_samples = round(span.seconds * self._context.sfreq)
        self._meters.clear()
        self._jobs.clear()
        self._estimates.clear()
        self._result = None
        slowest_hz, _ = self._cells[0].centres
        if span.seconds < _MIN_STRETCH_SECONDS or span.seconds * slowest_hz < _MIN_CYCLES:
            self._context.notes.add(
                f"Stretches of {span.seconds:g} s are too short to tell coupling from chance; "
                f"finding none means little. Give an --epoch or a --window of at least "
                f"{_MIN_STRETCH_SECONDS:g} s and {_MIN_CYCLES} of the slowest cycles."
            )

    @property
    def _seconds_needed(self) -> float:
        """How much EEG a trial needs from its stimulus on."""
        end = self._span.start + self._span.seconds
        return end + (self._margin + _SPARE_SAMPLES) / self._context.sfreq

    def _look_for_trials(self, horizon: float) -> None:
        """Turn from the continuous signal to trials at the first one, which tells its task."""
        if not self._has_trials and self._trials.advance(horizon):
            self._has_trials = True
            self._start_afresh(self._context.settings.trial_span(self._trials.task))

    def _queue_stretches(self, horizon: float) -> None:
        """Queue the trials that are over by the stamp `horizon`, or else the settled signal."""
        self._look_for_trials(horizon)
        for trial in self._trials.ready(horizon, self._seconds_needed):
            self._queue(trial.condition, self._claim_samples(trial), rt=trial.rt)
        if self._has_trials or self._awaits_trials:
            return
        latest_start = self._context.timeline.settled - self._margin - self._stretch_samples
        while self._next_continuous_start <= latest_start:
            self._queue(CONTINUOUS, self._next_continuous_start, rt=None)
            self._next_continuous_start += self._stretch_samples

    def _claim_samples(self, trial: Trial) -> int | None:
        """Return a trial's first sample, or None if it is left out or overlaps the one before."""
        context = self._context
        anchor = trial.onset
        if self._span.counts_from_cue and trial.cue is not None:
            anchor = trial.cue
        anchor_sample = context.nearest_sample(anchor)
        if anchor_sample is None:
            return None
        first = anchor_sample + round(self._span.start * context.sfreq)
        if 0 <= first < self._last_trial_stop - _ALLOWED_OVERLAP_SECONDS * context.sfreq:
            context.notes.add(
                "Trials that overlap the one before are left out of the coupling; give a shorter "
                "--epoch or --window."
            )
            return None
        if trial.fault:
            return None
        self._last_trial_stop = first + self._stretch_samples
        return first

    def _queue(self, condition: str, first: int | None, rt: float | None) -> None:
        """Queue a stretch for every route. Without a first sample it counts as left out."""
        self._n_stretches += 1
        mains = _mains_lines(self._context)
        for route in self._routes:
            samples = None if first is None else self._read(first, route)
            self._jobs.append(
                _Job(condition, route, samples, number=self._n_stretches, mains=mains, rt=rt)
            )

    def _read(self, first: int, route: Route) -> Floats | None:
        """Return a stretch with its margins, or None if it has a gap or an artefact."""
        context = self._context
        start = first - self._margin
        stop = first + self._stretch_samples + self._margin
        if not context.holds(start, stop):
            return None
        columns = [context.history.read(start, stop, channel) for channel in route]
        samples = detrended(np.column_stack(columns))
        return None if context.has_artefact(samples).any() else samples

    def _measure(self, job: _Job) -> None:
        estimate = self._estimate_for(job)
        if estimate is None:
            return
        if job.samples is None:
            estimate = replace(estimate, n_left_out=estimate.n_left_out + 1)
        else:
            estimate = self._with_stretch(estimate, job, job.samples)
        self._estimates[job.condition, job.route] = estimate
        self._result = None

    def _with_stretch(self, estimate: PacEstimate, job: _Job, samples: Floats) -> PacEstimate:
        phase_signal, amplitude_signal = samples.T
        meter = self._meter(job.mains)
        comodulogram = meter.measure(phase_signal, amplitude_signal, seed=job.number)
        trials = estimate.trials
        if self._has_trials and len(trials) < _MAX_TRIALS_KEPT:
            trials += (KeptTrial(job.number, profile_of(comodulogram.sums)),)
        if estimate.comodulogram:
            comodulogram = estimate.comodulogram + comodulogram
        estimate = replace(estimate, comodulogram=comodulogram, trials=trials)
        if job.rt is None:
            return estimate
        return replace(estimate, n_timed=estimate.n_timed + 1, total_rt=estimate.total_rt + job.rt)

    def _meter(self, mains: tuple[float, ...]) -> ComodulogramMeter:
        if mains not in self._meters:
            self._meters[mains] = ComodulogramMeter(
                self._cells,
                sfreq=self._context.sfreq,
                n_samples=self._stretch_samples,
                n_surrogates=self._context.settings.surrogates,
                mains=mains,
            )
        return self._meters[mains]

    def _estimate_for(self, job: _Job) -> PacEstimate | None:
        """Return the estimate that a job adds to, or None if there is no room for a new one."""
        context = self._context
        if (job.condition, job.route) in self._estimates:
            return self._estimates[job.condition, job.route]
        totals_each = len(self._cells) * N_BINS * context.settings.surrogates
        if len(self._estimates) * totals_each > _MAX_TOTALS:
            context.notes.add(
                "Further comodulograms would pass the limit on memory; give fewer --pac-channels."
            )
            return None
        return PacEstimate(
            condition=job.condition,
            phase_channel=context.channels[job.route.phase],
            amplitude_channel=context.channels[job.route.amplitude],
        )


def _mains_lines(context: Context[PacSettings]) -> tuple[float, ...]:
    """Return the settings' mains frequencies, and the multiples of the one that is known."""
    lines = set(context.settings.mains_frequencies)
    known = min(lines) if len(lines) == 1 else context.found_mains()
    nyquist = context.sfreq / 2
    if known:
        lines.update(np.arange(known, min(nyquist, _MAX_NOTCH_HZ), known).tolist())
    return tuple(sorted(line for line in lines if line < nyquist))


def _picture_cells(settings: PacSettings, sfreq: float) -> list[Cell]:
    cells = comodulogram_cells(
        phase=parse_range(settings.pac_phase or DEFAULT_PHASE_HZ),
        amplitude=parse_range(settings.pac_amplitude or DEFAULT_AMPLITUDE_HZ),
        sfreq=sfreq,
        n_side_bands=2 if settings.pac_width == "wide" else 1,
    )
    if not 0 < len(cells) <= _MAX_CELLS:
        raise LiveconnError(
            f"The comodulogram would have {len(cells)} cells, and may have 1 to {_MAX_CELLS}; "
            "give a --pac-amplitude above twice the --pac-phase (from 2 Hz) and below "
            f"{sfreq / 2:g} Hz."
        )
    return cells
