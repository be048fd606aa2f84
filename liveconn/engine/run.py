"""A whole run: chunks of any source go in, and snapshots and results come out."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from liveconn.core.bad_spans import BadSpans, bad_span_note, marks_bad_span
from liveconn.core.errors import LiveconnError
from liveconn.core.labels import VERDICT, note_of
from liveconn.core.notes import Notes
from liveconn.core.signals import Chunk, Description
from liveconn.core.text import as_clock, listed
from liveconn.engine.declaration import Scope, declarations_of
from liveconn.engine.marker_log import MarkerLog, unmatched_patterns
from liveconn.engine.pair_estimators import refuse_bands_beyond_nyquist
from liveconn.engine.pipeline import Pipeline
from liveconn.engine.results import Outcome, Part, Results, Segment
from liveconn.engine.settings import Settings
from liveconn.engine.snapshot import Snapshot
from liveconn.engine.stage_maker import StageMaker
from liveconn.engine.states import StateLog
from liveconn.scalp.intake import Intake
from liveconn.scalp.layout import Layout


@dataclass(frozen=True)
class _OpenSegment:
    source: Description
    intake: Intake
    pipeline: Pipeline


class Run:
    """The segments, parts and results of one run. Only one thread may call its methods.

    A source that returns with another rate or other channels begins a new segment, which has a
    pipeline of its own.
    """

    def __init__(
        self,
        settings: Settings,
        analyses: Sequence[StageMaker[Settings]],
        notes: Notes,
        is_watched: bool = False,
    ) -> None:
        self.settings = settings
        self.refusal: LiveconnError | None = None  # why the settings do not fit the source
        self._analyses = analyses
        self.notes = notes
        self._is_watched = is_watched
        self._markers = MarkerLog(notes)
        self._states = StateLog(settings.state, notes)
        self._bad_spans = BadSpans()
        self._open: _OpenSegment | None = None
        self._refused_source: Description | None = None
        self._segments: list[Segment] = []
        self._parts: list[Part] = []
        self._began_in: dict[str, Part] = {}  # by analysis, for its running stage
        self._outcomes: list[Outcome[Any]] = []
        self._origin: float | None = None  # the stamp of the first sample
        self._unanalysed_seconds = 0.0

    @property
    def pipeline(self) -> Pipeline | None:
        """The pipeline of the segment that is open."""
        segment = self._open
        return segment.pipeline if segment else None

    @property
    def n_lost(self) -> int:
        """The number of samples that are missing from the source so far."""
        n_lost = sum(segment.n_lost for segment in self._segments)
        pipeline = self.pipeline
        return n_lost + pipeline.timeline.n_lost if pipeline else n_lost

    def feed(self, chunk: Chunk) -> None:
        """Analyse a chunk.

        If the settings do not fit its source, this raises `LiveconnError` once. Later chunks of
        that source are passed over, until the settings change.
        """
        try:
            if chunk.description != self._refused_source:
                self._follow_source(chunk)
        finally:
            if self._origin is None and len(chunk.stamps):
                self._origin = float(np.nan_to_num(chunk.stamps[0]))
            if self._open is None:
                self._pass_over(chunk)
        if self._open:
            self._pass_on(self._open.pipeline, self._open.intake.convert(chunk))

    def feed_or_note(self, chunk: Chunk) -> None:
        """Analyse a chunk of a live run, in which settings that do not fit can still be mended."""
        try:
            self.feed(chunk)
        except LiveconnError as error:
            if error is not self.refusal:
                raise
            self.notes.add(str(error))

    def snapshot(self, focus: tuple[str, ...] = ()) -> Snapshot | None:
        """Return the state of the run, or None before its first sample.

        `focus` names the channels that the user has clicked.
        """
        pipeline = self.pipeline
        if pipeline is None or not pipeline.timeline.n_samples:
            return None
        return replace(pipeline.snapshot(focus), marker_counts=dict(self._markers.counts))

    def begin_file(self, source: Description, intake: Intake) -> None:
        """Take the next chunks as those of another file, which goes on in the same segment.

        Its `intake` must give the first file's channels in their order.
        """
        earlier = self._open
        if earlier is None:
            pipeline = self._new_pipeline(intake.layout, self.settings)
            self._begin_part(pipeline, start=0.0, cause="start", changes={})
        else:
            pipeline = earlier.pipeline
            self._pass_on(pipeline, earlier.intake.flush())
            pipeline.add_seam()
        self._open = _OpenSegment(source, intake, pipeline)

    def change(self, changes: Mapping[str, Any]) -> None:
        """Change settings, all or nothing. With no changes, start every analysis afresh.

        What a restarted analysis has measured so far is kept as the result of its part.
        """
        settings = self.settings.changed(**changes)
        if self._open is None:
            self.settings = settings
            self._states.set_patterns(settings.state)
            self._refused_source = None  # the next chunk tries again
            return
        changed = self.settings.differences(settings)
        declarations = declarations_of(type(settings))
        scopes = {name: declarations[name].setting.scope for name in changed}
        fixed = sorted(name for name, scope in scopes.items() if scope is Scope.FIXED)
        if fixed:
            raise LiveconnError(f"A run cannot change its {listed(fixed)}; start a new run.")
        if changes and set(scopes.values()) <= {Scope.OUTPUT}:
            self.settings = settings
            return
        new_bands = set(settings.bands) - set(self.settings.bands)
        refuse_bands_beyond_nyquist(new_bands, self._open.pipeline.layout.sfreq)
        logged = settings.model_dump(mode="json", include=changed)
        if Scope.SOURCE in scopes.values():
            self._change_source(self._open, settings, logged)
        else:
            self._restart_stages(self._open.pipeline, settings, logged, set(scopes.values()))
        self._states.set_patterns(settings.state)
        self.settings = settings

    def finish(self) -> Results:
        """End the run, and return all that it found."""
        self._close_segment(is_last=True)
        for sentence in unmatched_patterns(self.settings, self._markers.counts):
            self.notes.add(sentence)
        if self._unanalysed_seconds and self._segments:
            self.notes.add(
                f"{self._unanalysed_seconds:.0f} s of EEG were not analysed, because the settings "
                "did not fit the stream."
            )
        return self.results_so_far()

    def results_so_far(self) -> Results:
        """Return what the run has found, without the trials that are still open. It goes on."""
        segments = list(self._segments)
        outcomes = list(self._outcomes)
        if self._open:
            segments.append(self._summary_of(self._open))
            results = self._open.pipeline.stages.collect(lambda stage: stage.result())
            outcomes += self._outcomes_of(results)
        order = [maker.name for maker in self._analyses]
        outcomes.sort(key=lambda outcome: (outcome.part.number, order.index(outcome.analysis)))
        return Results(
            settings=self._settings_to_store(),
            segments=tuple(segments),
            parts=tuple(self._parts),
            outcomes=tuple(outcomes),
            markers=dict(self._markers.counts),
            notes=self.notes.all,
        )

    def _follow_source(self, chunk: Chunk) -> None:
        """Open a segment for the chunk's source, unless one is open already."""
        if self._open and self._open.source == chunk.description:
            return
        earlier = self._open
        self._close_segment(is_last=False)
        # Until the segment is open the source counts as refused, whatever goes wrong.
        self._refused_source = chunk.description
        try:
            segment = self._new_segment(chunk.description, self.settings)
        except LiveconnError as error:
            self.refusal = error
            raise
        self._refused_source = None
        self.refusal = None
        start = 0.0
        if len(chunk.stamps) and self._origin is not None:
            start = float(chunk.stamps[0]) - self._origin
        cause = "start"
        if self._segments:
            cause = "new segment"
            self.notes.add(
                f"The stream changed its rate or channels after {start:.0f} s; "
                "a new segment begins."
            )
        self._open_segment(segment, earlier)
        self._begin_part(segment.pipeline, start=start, cause=cause, changes={})

    def _change_source(
        self, earlier: _OpenSegment, settings: Settings, changes: dict[str, Any]
    ) -> None:
        segment = self._new_segment(earlier.source, settings)
        self._close_segment(is_last=False)
        self._open_segment(segment, earlier)
        start = self._time_reached(earlier.pipeline)
        self._begin_part(segment.pipeline, start=start, cause="change", changes=changes)

    def _restart_stages(
        self, pipeline: Pipeline, settings: Settings, changes: dict[str, Any], scopes: set[Scope]
    ) -> None:
        changes_signal = Scope.SIGNAL in scopes
        restarted = self._analyses
        if changes and not changes_signal:
            restarted = [maker for maker in restarted if _must_restart(maker, pipeline, changes)]
        restart = pipeline.prepare(settings, restarted, changes_signal)
        self._outcomes += self._outcomes_of(pipeline.swap(restart))
        self._begin_part(
            pipeline,
            start=self._time_reached(pipeline),
            cause="change" if changes else "reset",
            changes=changes,
            restarted=restart.stages,
        )
        for maker in self._analyses:
            kept = sorted(maker.kept_settings & changes.keys())
            if kept and maker.name in pipeline.stages.running and maker not in restarted:
                self.notes.add(
                    f"The {maker.name} analysis had begun, and keeps its {listed(kept)} "
                    "until a reset."
                )

    def _new_segment(self, source: Description, settings: Settings) -> _OpenSegment:
        intake = Intake(source, settings.source_options, self.notes)
        return _OpenSegment(source, intake, self._new_pipeline(intake.layout, settings))

    def _new_pipeline(self, layout: Layout, settings: Settings) -> Pipeline:
        return Pipeline(
            layout,
            settings,
            self._analyses,
            states=self._states,
            notes=self.notes,
            is_watched=self._is_watched,
            run_origin=self._origin,
        )

    def _open_segment(self, segment: _OpenSegment, earlier: _OpenSegment | None) -> None:
        self._open = segment
        if earlier:
            for marker in earlier.pipeline.markers_ahead.until(np.inf):
                segment.pipeline.add_marker(marker)

    def _close_segment(self, is_last: bool) -> None:
        if self._open is None:
            return
        segment = self._open
        self._open = None
        pipeline = segment.pipeline
        self._pass_on(pipeline, segment.intake.flush())
        self._outcomes += self._outcomes_of(pipeline.finish(is_last))
        self._segments.append(self._summary_of(segment))

    def _summary_of(self, segment: _OpenSegment) -> Segment:
        pipeline = segment.pipeline
        timeline = pipeline.timeline
        quality = pipeline.preprocessor.quality
        mains = pipeline.context.settings.mains
        start = pipeline.context.run_time(timeline.first_stamp)
        if not timeline.n_samples and self._parts:
            start = self._parts[-1].start
        return Segment(
            name=segment.source.name,
            layout=pipeline.layout,
            start=start,
            duration=(timeline.n_samples + timeline.n_lost) / timeline.sfreq,
            n_samples=timeline.n_samples,
            gaps=tuple(timeline.gaps),
            n_gaps=timeline.n_gaps,
            n_lost=timeline.n_lost,
            quality=quality.shares,
            bridged=pipeline.layout.names_of(quality.bridges.lasting),
            cleaning=pipeline.cleaner.status if pipeline.cleaner else None,
            mains=quality.mains if mains == "auto" else float(mains),
        )

    def _pass_on(self, pipeline: Pipeline, chunk: Chunk) -> None:
        for marker in chunk.markers:
            if marker.label.startswith(VERDICT):
                continue  # liveconn's own output, heard back
            admitted = self._markers.admit(marker)
            if admitted:
                pipeline.add_marker(admitted)
            typed = note_of(marker.label)
            if admitted and typed and self._origin is not None:
                self.notes.add(f"Noted at {as_clock(marker.time - self._origin)}: {typed}")
            if marks_bad_span(marker) and not self.settings.names_label(marker.label):
                self._bad_spans.add(marker)
                self.notes.add(bad_span_note(marker))
        pipeline.push(self._bad_spans.blanked(chunk.samples, chunk.stamps), chunk.stamps)

    def _pass_over(self, chunk: Chunk) -> None:
        for marker in chunk.markers:
            self._markers.admit(marker)
        if chunk.description.sfreq:
            self._unanalysed_seconds += len(chunk.stamps) / chunk.description.sfreq

    def _time_reached(self, pipeline: Pipeline) -> float:
        """Return the time of the newest sample, in seconds since the run's first one."""
        if not pipeline.timeline.n_samples:
            return self._parts[-1].start
        return pipeline.context.run_time(pipeline.timeline.last_stamp)

    def _begin_part(
        self,
        pipeline: Pipeline,
        *,
        start: float,
        cause: str,
        changes: dict[str, Any],
        restarted: Iterable[str] | None = None,
    ) -> None:
        """Log a new part, in which the `restarted` analyses begin. By default all do."""
        part = Part(
            number=len(self._parts) + 1,
            start=start,
            segment=len(self._segments),
            cause=cause,
            changes=changes,
            settings=pipeline.context.settings,
        )
        self._parts.append(part)
        for name in pipeline.stages.running if restarted is None else restarted:
            self._began_in[name] = part

    def _outcomes_of(self, results: Mapping[str, object]) -> list[Outcome[Any]]:
        return [Outcome(name, self._began_in[name], result) for name, result in results.items()]

    def _settings_to_store(self) -> Settings:
        """Return the first part's settings, with the latest values of those that shape output."""
        if not self._parts:
            return self.settings
        latest = {
            name: getattr(self.settings, name)
            for name, declaration in declarations_of(type(self.settings)).items()
            if declaration.setting.scope is Scope.OUTPUT
        }
        return self._parts[0].settings.changed(**latest)


def _must_restart(maker: StageMaker[Settings], pipeline: Pipeline, changed: Iterable[str]) -> bool:
    if not maker.restarting_settings.isdisjoint(changed):
        return True
    if maker.kept_settings.isdisjoint(changed):
        return False
    stage = pipeline.stages.running.get(maker.name)
    return stage is not None and not stage.has_begun
