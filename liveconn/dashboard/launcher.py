"""The start page, and the sessions that are opened from it."""

import logging
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, ExitStack
from pathlib import Path
from typing import Any, TypeAlias

from PyQt5.QtCore import QObject, Qt, QTimer
from PyQt5.QtWidgets import QApplication

from liveconn.analyses.settings import checked_settings
from liveconn.core.errors import LiveconnError
from liveconn.core.folders import RUNS
from liveconn.core.notes import Notes
from liveconn.dashboard.application import refreshing, show_within_screen
from liveconn.dashboard.plain_errors import for_window
from liveconn.dashboard.presets import lab_preset
from liveconn.dashboard.rescue_dialog import ask_for_rescue
from liveconn.dashboard.settings_dialog import SettingsDialog
from liveconn.dashboard.start.page import StartPage
from liveconn.dashboard.start.recent import last_data_folder
from liveconn.dashboard.window import MonitorWindow
from liveconn.dashboard.wording import Narrator
from liveconn.engine.replay import Replay, open_replay
from liveconn.engine.settings import Settings
from liveconn.report.session import open_session

# Runs the demo of a name, and gives the settings with which to watch it, and its narrator.
OpenDemo: TypeAlias = Callable[[str, Settings], AbstractContextManager[tuple[Settings, Narrator]]]

_log = logging.getLogger(__name__)


class Launcher(QObject):
    """Shows the start page, then a session's window, and after that the start page again.

    Parameters
    ----------
    demos
        A description of one line for each demo's name.
    """

    def __init__(self, demos: Mapping[str, str], open_demo: OpenDemo) -> None:
        super().__init__()
        self.page = StartPage(demos)
        self.page.setWindowTitle("liveconn")
        self.window: MonitorWindow | None = None
        self._open_demo = open_demo
        self._running = ExitStack()  # all that the open session needs
        self._changes: dict[str, Any] = {}  # from the preset, for the next session
        self.page.amplifier_chosen.connect(lambda name: self._start(self._watch_amplifier, name))
        self.page.recording_chosen.connect(lambda path: self._start(self._watch_replay, path))
        self.page.demo_chosen.connect(lambda name: self._start(self._watch_demo, name))
        self.page.settings_asked.connect(self._open_settings)

    def show(self) -> None:
        """Show the start page."""
        show_within_screen(self.page)

    def close(self) -> None:
        """End and save any session, and close the start page."""
        if self.window:
            self.window.close_without_asking()
        self._end_session()
        self.page.close()
        # Python's collector might otherwise free the page on some other thread.
        self.page.deleteLater()

    def _settings(self) -> Settings:
        return lab_preset().changed(**self._changes)

    def _open_settings(self) -> None:
        try:
            settings = self._settings()
        except LiveconnError as error:
            self.page.show_problem(for_window(str(error)))
            settings = checked_settings({})
        dialog = SettingsDialog(settings, self.page, is_running=False)
        dialog.change_asked.connect(self._changes.update)
        dialog.open()

    def _start(self, watch: Callable[[Any], None], choice: object) -> None:
        if self.window:  # the second click of a double click
            return
        QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
        try:
            watch(choice)
        except Exception as error:
            if not isinstance(error, LiveconnError | OSError):
                _log.exception("A session could not start.")
            self._running.close()
            self.page.show_problem(for_window(str(error)))
        finally:
            QApplication.restoreOverrideCursor()

    def _watch_amplifier(self, stream: str) -> None:
        window = self._watch(self._settings().changed(stream=stream))
        window.tabs.turn_to_signal()

    def _watch_replay(self, path: Path) -> None:
        notes = Notes()
        opened = open_replay(path, self._settings(), notes)
        settings, replay = self._running.enter_context(opened)
        self._watch(settings, replay=replay, source_notes=notes)

    def _watch_demo(self, name: str) -> None:
        # The lab's channels and markers are not the simulator's.
        demo = self._open_demo(name, checked_settings(self._changes))
        settings, narrator = self._running.enter_context(demo)
        self._watch(settings, narrator=narrator)

    def _watch(
        self,
        settings: Settings,
        *,
        replay: Replay | None = None,
        narrator: Narrator | None = None,
        source_notes: Notes | None = None,
    ) -> MonitorWindow:
        opened = open_session(
            settings,
            folder=None,
            rescue=ask_for_rescue,
            data_folder=last_data_folder() or Path.home() / RUNS,
            replay=replay,
            source_notes=source_notes,
        )
        session = self._running.enter_context(opened)
        window = MonitorWindow(session, narrator)
        window.closed.connect(self._return_to_start)
        self._running.callback(window.deleteLater)
        self._running.enter_context(refreshing(window))
        self.window = window
        self._changes.clear()  # the next participant begins with the preset
        self.page.hide()
        return window

    def _return_to_start(self) -> None:
        self.show()  # before the last window is gone, which would end the program
        QTimer.singleShot(0, self._end_session)

    def _end_session(self) -> None:
        try:
            self._running.close()
        except (LiveconnError, OSError) as error:
            self.page.show_problem(for_window(str(error)))
        finally:
            self.window = None
