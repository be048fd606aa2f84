"""A replay that the window can pause, speed up and move."""

import logging
import math
import os
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path

from liveconn.core.errors import LiveconnError
from liveconn.core.notes import Notes
from liveconn.core.packets import PlainSender
from liveconn.core.signals import Chunk, Marker
from liveconn.engine.bad_channels import with_recorded_bad_channels
from liveconn.engine.live import LiveRun
from liveconn.engine.settings import Settings
from liveconn.engine.unmixing import with_own_ica
from liveconn.files.rerun import Rerun
from liveconn.scalp.layout import layout_of
from liveconn.streams.lsl import now
from liveconn.streams.playback import Player, paced

_POLL_SECONDS = 0.004
_MAX_STEP_SECONDS = 0.25  # of the recording
_MAX_AHEAD_SECONDS = 0.5  # of the analysis
_PATIENCE_SECONDS = 5.0  # for samples that were sent to arrive

_log = logging.getLogger(__name__)


class Replay:
    """Sends a recording to a live run, on a thread of its own, and never outruns the analysis.

    Nothing is skipped. To go forward it plays as fast as the analysis allows, and to go back it
    starts the run afresh and does the same. So the results at any place are always those of
    playing up to there. Any thread may set `is_paused` and `speed`.

    Attributes
    ----------
    duration
        The length of the recording in seconds.
    target
        The value of `played` to which it is on its way, or None.
    failure
        Says why the recording could not be read to its end.
    """

    def __init__(self, rerun: Rerun, player: Player, *, speed: float, loop: bool) -> None:
        self._sfreq = rerun.description.sfreq
        self.duration = rerun.source.n_samples / self._sfreq
        self.speed = speed
        self.is_paused = False
        self.is_finished = False
        self.target: float | None = None
        self.failure = ""
        self._rerun = rerun
        self._player = player
        self._loop = loop
        self._n_played = 0  # samples since the last start
        self._hand_marks: list[tuple[int, str]] = []  # each after the number of its sample
        self._must_restart = False
        # The replay's own clock, which gives the stamps. It stands still or races as need be.
        self._time = now()
        self._looked_at = now()
        self._sent_at = now()
        self._thread: threading.Thread | None = None

    @property
    def played(self) -> float:
        """The seconds of EEG since the last start, over all laps of a loop."""
        return self._n_played / self._sfreq

    @property
    def position(self) -> float:
        """The place in the recording, in seconds."""
        return self.played % self.duration if self._loop else self.played

    @property
    def destination(self) -> float:
        """The place to which it is on its way, or else its position."""
        target = self.target
        if target is None:
            return self.position
        return target % self.duration if self._loop else target

    def start(self, run: LiveRun) -> None:
        """Begin to play, once the run listens."""
        self._run = run
        self._thread = threading.Thread(target=self._work, name="replay", daemon=True)
        self._thread.start()

    def stop(self) -> None:
        """End the thread, once what it has sent has arrived."""
        self._player.stopping.set()
        if self._thread:
            self._thread.join()

    def seek(self, position: float) -> None:
        """Go to a place. Going back begins a new take, so a recording must be stopped first."""
        if position < self.position or self._must_restart:
            self.restart(until=position)
        else:
            self.target = self.played - self.position + position

    def restart(self, until: float) -> None:
        """Start the run afresh, and play quickly until so many seconds have been played."""
        self._must_restart = True
        self.target = until

    def remember(self, label: str) -> None:
        """Send a marker that the user has just set again, whenever this place is passed again."""
        self._hand_marks.append((max(0, self._n_played - 1), label))

    def _work(self) -> None:
        if not self._player.wait_for_listener(math.inf):
            return
        self._time = now()
        self._looked_at = now()
        while not self._player.stopping.is_set():
            try:
                self._play()
            except Exception as error:
                if not isinstance(error, LiveconnError):
                    _log.exception("The replay failed.")
                self.failure = f"The replay cannot go on. {error}"
            self._wait_for_arrival()
            while not (self._must_restart or self._player.stopping.wait(_POLL_SECONDS)):
                self.is_finished = True
                if not self._must_restart:
                    self.target = None
            if self._must_restart:
                self._start_afresh()

    def _start_afresh(self) -> None:
        self._run.next_take(recording=None)
        self._time += _MAX_STEP_SECONDS  # so that the stamps only rise
        self._n_played = 0
        self.is_finished = False
        self._must_restart = False

    def _play(self) -> None:
        chunks = self._rerun.chunks(self._loop)
        for chunk in paced(chunks, speed=1.0, clock=lambda: self._time, pause=self._wait):
            self._player.send(self._with_hand_marks(chunk))
            self._n_played += len(chunk.stamps)
            self._sent_at = now()

    def _with_hand_marks(self, chunk: Chunk) -> Chunk:
        markers = list(chunk.markers)
        for sample, label in self._hand_marks:
            index = sample - self._n_played
            if 0 <= index < len(chunk.stamps):
                markers.append(Marker(float(chunk.stamps[index]), label))
        return replace(chunk, markers=tuple(markers))

    def _wait(self, seconds: float) -> bool:
        """Let the replay's clock move on by so much, and return whether to break off."""
        due = self._time + seconds
        while not (self._must_restart or self._player.stopping.is_set()):
            if self._time >= due:
                return False
            self._player.stopping.wait(_POLL_SECONDS)
            self._time += min(_MAX_STEP_SECONDS, self._next_step())
        return True

    def _next_step(self) -> float:
        """Return how far the replay's clock may move now, in seconds."""
        elapsed = now() - self._looked_at
        self._looked_at += elapsed
        if self._run.backlog + self._seconds_under_way() > _MAX_AHEAD_SECONDS:
            return 0.0
        target = self.target
        if target is None:
            return 0.0 if self.is_paused else elapsed * self.speed
        if self.played < target:
            return target - self.played
        if not self._must_restart:
            self.target = None
        return 0.0

    def _seconds_under_way(self) -> float:
        """Return how much has been sent and has not arrived. What takes too long is lost."""
        if now() - self._sent_at > _PATIENCE_SECONDS:
            return 0.0
        return (self._player.n_sent - self._run.n_received) / self._sfreq

    def _wait_for_arrival(self) -> None:
        while self._seconds_under_way() > 0:
            time.sleep(_POLL_SECONDS)


def sender_of(rerun: Rerun) -> PlainSender:
    """Return the sender of a recording's EEG and markers."""
    return PlainSender(
        rerun.description, "double64", is_replay=True, sends_durations=rerun.has_durations
    )


def settings_for_replay(settings: Settings, rerun: Rerun, notes: Notes) -> Settings:
    """Return the settings with which a monitor takes a recording's streams, and no others."""
    eeg, markers, *_ = sender_of(rerun).headers
    settings = with_recorded_bad_channels(settings, rerun.source, notes)
    settings = with_own_ica(settings, rerun.path, notes)
    layout = layout_of(rerun.source.description, settings.source_options, Notes())
    # The replay has applied the channels, the unit, the rate and the events already.
    settings = settings.changed(
        stream=eeg.name,
        markers=[markers.name],
        channels=(),
        montage=layout.montage,
        unit=None,
        sfreq=None,
        events=None,
    )
    if layout_of(rerun.description, settings.source_options, Notes()).set_aside:
        return settings.changed(channels=layout.channels)  # the user has asked for unusual names
    return settings


@contextmanager
def open_replay(path: Path, settings: Settings, notes: Notes) -> Iterator[tuple[Settings, Replay]]:
    """Open a recording's streams, and give the settings with which to watch it, and its replay."""
    name = f"{path.stem}-replay-{os.getpid()}"  # most recordings are called recording.xdf
    rerun = Rerun(path, name, settings.source_options, notes)
    with closing(Player(sender_of(rerun))) as player:
        replay = Replay(rerun, player, speed=1.0, loop=False)
        yield settings_for_replay(settings, rerun, notes), replay
