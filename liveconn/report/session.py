"""A session is a live run whose recordings begin and end, each with an output folder."""

from collections.abc import Iterator, Mapping
from concurrent.futures import Future
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from liveconn.analyses import ANALYSES
from liveconn.core.errors import LiveconnError
from liveconn.core.folders import RECORDING, RUNS, dated_folder, file_name, new_folder
from liveconn.core.labels import note_label
from liveconn.core.notes import Notes
from liveconn.engine.live import LiveRun
from liveconn.engine.replay import Replay
from liveconn.engine.settings import Settings
from liveconn.report.saver import EndedTake, Saver, TakeFolder
from liveconn.report.saving import Rescue


class Session:
    """All that a technician does to a live run. Only one thread may call its methods.

    Attributes
    ----------
    participant
        Gives its name to the folder of the next recording.
    data_folder
        Holds the folders of the recordings to come.
    ended
        What came of each take, once the session is closed.
    """

    def __init__(
        self,
        live: LiveRun,
        first_folder: TakeFolder | None = None,
        *,
        data_folder: Path = RUNS,
        replay: Replay | None = None,
    ) -> None:
        self.live = live
        self.replay = replay
        self.participant = ""
        self.data_folder = data_folder
        self.saver = Saver()
        self.ended: list[EndedTake] = []
        self._folder = first_folder
        self._early_notes: list[str] = []

    @property
    def folder(self) -> Path | None:
        """The folder for the results of the take that is running, or None if they are not kept."""
        return self._folder.path if self._folder else None

    @property
    def is_recording(self) -> bool:
        """Whether the EEG is being written to the disk."""
        return self.live.recorder is not None

    @property
    def can_recompute(self) -> bool:
        """Whether the results can be computed again after a change of settings."""
        return self.is_recording or self.can_seek

    @property
    def can_seek(self) -> bool:
        """Whether this is a replay that can be moved. One whose results are kept cannot."""
        return self.replay is not None and self._folder is None

    def record(self) -> Path:
        """Begin a recording in a new folder, and return that folder. The results start afresh."""
        if self.replay and self.replay.target is not None:
            raise LiveconnError("The replay is still on its way; wait until it has arrived.")
        name = self.participant.strip()
        if name:
            path = new_folder(file_name(name), parent=self.data_folder)
        else:
            path = dated_folder(parent=self.data_folder)
        self._next_take(TakeFolder(path, is_new=True))
        for text in self._early_notes:
            self.live.mark(note_label(f"(before the recording) {text}"))
        self._early_notes.clear()
        return path

    def new_calibration_folder(self) -> Path:
        """Make a folder for components, which is named for the participant if there is one."""
        name = self.participant.strip()
        if name:
            return new_folder(file_name(f"{name}_components"), parent=self.data_folder)
        return dated_folder("_components", parent=self.data_folder)

    def stop_recording(self) -> None:
        """End the recording, and save its results in the background. The run goes on."""
        self._next_take(None)

    def revise(self, changes: Mapping[str, Any]) -> None:
        """Change settings, and compute the results again wherever that can be done."""
        self.live.revise(**changes)
        if self.replay and self.can_seek:
            target = self.replay.target
            self.replay.restart(until=self.replay.played if target is None else target)

    def mark(self, label: str) -> None:
        """Set a marker now."""
        self.live.mark(label)
        if self.replay:
            self.replay.remember(label)

    def note(self, text: str) -> None:
        """Set a typed note as a marker. One that comes before the recording waits for it."""
        self.live.mark(note_label(text))
        if self._folder is None:
            self._early_notes.append(text)

    def report(self) -> "Future[Path]":
        """Ask for the report of the take that is running, or after Stop for the last one's."""
        if self._folder is None and self.saver.saves:
            return self.saver.last_report()
        return self.saver.report_so_far(self.live.results_so_far(), self._folder)

    def close(self, rescue: Rescue) -> None:
        """Stop the run, and save all that is not yet saved."""
        if self.replay:
            self.replay.stop()
        try:
            results = self.live.stop()
            self.saver.wait(rescue)
            if self._folder:
                self.ended.append(self._folder.save(results, self.live.recorder, rescue))
            elif not self.saver.saves:
                self.ended.append(EndedTake(results, saved=None))
        finally:
            if self._folder:
                self._folder.release()
        self.ended[:0] = [save.result() for save in self.saver.saves]

    def _next_take(self, folder: TakeFolder | None) -> None:
        ended = self.live.next_take(folder.path / RECORDING if folder else None)
        if self._folder:
            self.saver.save(ended, self._folder)
        self._folder = folder


@contextmanager
def open_session(
    settings: Settings,
    folder: TakeFolder | None,
    *,
    rescue: Rescue,
    records: bool = True,
    publishes: bool = False,
    data_folder: Path = RUNS,
    replay: Replay | None = None,
    source_notes: Notes | None = None,
) -> Iterator[Session]:
    """Start a live run, whose first take goes into `folder`. However the block ends, save it."""
    listeners = [each for analysis in ANALYSES for each in analysis.new_listeners(publishes)]
    recording = folder.path / RECORDING if folder and records else None
    live = LiveRun(settings, ANALYSES, recording, listeners, source_notes)
    del listeners  # their outlets close when the run lets go of them
    session = Session(live, folder, data_folder=data_folder, replay=replay)
    live.start()
    try:
        if replay:
            replay.start(live)
        yield session
    finally:
        session.close(rescue)
