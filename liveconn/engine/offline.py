"""The pipeline on recordings, at full speed."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from liveconn.core.errors import LiveconnError
from liveconn.core.notes import Notes
from liveconn.core.signals import Chunk
from liveconn.engine.bad_channels import with_recorded_bad_channels
from liveconn.engine.joining import Joiner
from liveconn.engine.results import Results
from liveconn.engine.run import Run
from liveconn.engine.settings import Settings
from liveconn.engine.stage_maker import StageMaker
from liveconn.engine.unmixing import with_own_ica
from liveconn.files.reading import open_source


class _Feeder:
    """Feeds a run, and tells `progress` the share of `n_samples` that is done."""

    def __init__(self, run: Run, n_samples: int, progress: Callable[[float], None] | None) -> None:
        self.n_done = 0
        self._run = run
        self._n_samples = n_samples
        self._progress = progress

    def feed(self, chunks: Iterable[Chunk]) -> None:
        for chunk in chunks:
            self._run.feed(chunk)
            self.n_done += len(chunk.stamps)
            if self._progress:
                self._progress(self.n_done / max(1, self.n_done, self._n_samples))


def analyze_recording(
    recording: Any,
    settings: Settings,
    analyses: Sequence[StageMaker[Settings]],
    progress: Callable[[float], None] | None = None,
) -> Results:
    """Analyse a path or an `mne.io.Raw`, or a list of them as one run.

    `progress` is told the share that is done.
    """
    if isinstance(recording, list | tuple):
        return _analyze_joined(recording, settings, analyses, progress)
    notes = Notes()
    source = open_source(recording, settings.source_options, notes)
    settings = with_recorded_bad_channels(settings, source, notes)
    run = Run(with_own_ica(settings, recording, notes), analyses, notes)
    feeder = _Feeder(run, source.n_samples, progress)
    feeder.feed(source.chunks())
    if not feeder.n_done:
        raise LiveconnError(
            f"{source.description.name} holds no samples; give a recording that does."
        )
    return replace(run.finish(), started=source.started)


def _analyze_joined(
    recordings: Sequence[Any],
    settings: Settings,
    analyses: Sequence[StageMaker[Settings]],
    progress: Callable[[float], None] | None,
) -> Results:
    notes = Notes()
    joiner = Joiner(recordings, settings.source_options, notes)
    settings = with_recorded_bad_channels(settings, [file.source for file in joiner.files], notes)
    run = Run(with_own_ica(settings, recordings, notes), analyses, notes)
    feeder = _Feeder(run, sum(file.source.n_samples for file in joiner.files), progress)
    for file in joiner.files:
        run.begin_file(file.description, file.intake)
        feeder.feed(joiner.chunks_of(file))
    started = joiner.files[0].source.started
    return replace(run.finish(), joined=tuple(joiner.joined), started=started)
