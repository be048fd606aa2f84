"""Starts the presenter, follows it and stops it."""

import ctypes
import sys
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from PyQt5.QtCore import QObject, QProcess, QTimer, pyqtSignal

from liveconn.analyses.events.tab import EventsTab
from liveconn.analyses.kappa.tab import KappaTab
from liveconn.analyses.states.tab import StatesTab
from liveconn.core.errors import LiveconnError
from liveconn.core.text import counted, decoded, printable
from liveconn.core.toml_settings import write_toml
from liveconn.dashboard.plain_errors import for_window
from liveconn.dashboard.processes import liveconn_arguments
from liveconn.streams.lsl import is_kept_local
from stimulus.paradigms import PARADIGMS, title_of
from stimulus.paradigms.base import Paradigm
from stimulus.supervision import KEYBOARD_REQUEST, STOP_REQUEST, Phase, Progress, parse_news

_PATIENCE_MILLISECONDS = 10_000  # a presenter that does not stop when asked is then killed
_ANY_PROCESS = -1  # Windows's ASFW_ANY


@dataclass(frozen=True, kw_only=True)
class Launch:
    """A paradigm with its parameters, and the further options of `liveconn present`."""

    name: str
    paradigm: Paradigm
    options: tuple[str, ...] = ()

    @property
    def is_scripted(self) -> bool:
        """Whether a script answers, so that no keyboard is needed."""
        return "--auto" in self.options


def result_tab_title(task: str) -> str:
    """Return the title of the tab that shows the result of the paradigm of this name."""
    profile = PARADIGMS[task].profile
    if profile.has_states:
        return StatesTab.title
    return KappaTab.title if profile.is_rhythmic else EventsTab.title


def unit_of(task: str) -> str:
    """Return what one trial of the paradigm of this name is called."""
    profile = PARADIGMS[task].profile
    if profile.has_states:
        return "block"
    return "train" if profile.is_rhythmic else "trial"


class TaskRunner(QObject):
    """Runs one presenter at a time.

    Attributes
    ----------
    launch, progress
        The running task or else the last one, and how far it has come.
    has_failed
        Whether the last task ended with an error.
    started
        Gives the paradigm's name.
    progressed
        Says that `progress` has changed.
    warned
        Gives a warning of the presenter.
    finished
        Gives the paradigm's name, and a sentence on how it ended.
    """

    started = pyqtSignal(str)
    progressed = pyqtSignal()
    warned = pyqtSignal(str)
    finished = pyqtSignal(str, str)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.launch: Launch | None = None
        self.progress = Progress()
        self.has_failed = False
        self._requests: TemporaryDirectory[str] | None = None  # None while no task runs
        self._error = ""
        self._result = ""
        self._process = QProcess(self)
        self._process.readyReadStandardOutput.connect(self._read_news)
        self._process.finished.connect(self._on_exit)
        self._process.errorOccurred.connect(self._on_error)
        self._patience = QTimer(self)
        self._patience.setSingleShot(True)
        self._patience.setInterval(_PATIENCE_MILLISECONDS)
        self._patience.timeout.connect(self._process.kill)

    @property
    def is_running(self) -> bool:
        """Whether a presenter has been started, and has not yet ended."""
        return self._requests is not None

    def start(self, launch: Launch, folder: Path) -> None:
        """Start a presenter that logs its trials in the folder, or raise `LiveconnError`."""
        if self.is_running:
            raise LiveconnError("A task is running; stop it first, or wait for its end.")
        try:
            requests = TemporaryDirectory(prefix="liveconn-task-", ignore_cleanup_errors=True)
        except OSError as error:
            raise LiveconnError(f"The task cannot start ({error}); check the disk.") from None
        parameters = Path(requests.name, "paradigm.toml")
        write_toml(parameters, launch.paradigm.model_dump(mode="json"))
        arguments = liveconn_arguments("present", launch.name, *launch.options)
        arguments += [f"--config={parameters}", f"--out={folder}"]
        arguments.append(f"--supervised-in={requests.name}")
        if is_kept_local():  # any other configuration of LSL is inherited
            arguments.append("--local")
        self._requests = requests
        self.launch = launch
        self.progress = Progress()
        self.has_failed = False
        self._error = ""
        self._result = ""
        self.started.emit(launch.name)
        _let_others_take_the_keyboard()
        self._process.start(sys.executable, arguments)

    def stop(self) -> None:
        """Ask the running task to end, as Escape does. `finished` follows."""
        if self.is_running and not self._patience.isActive():
            self._patience.start()
            self._request(STOP_REQUEST)

    def stop_and_wait(self) -> None:
        """End the running task, and return once it has sent its last marker."""
        self.stop()
        if self.is_running and not self._process.waitForFinished(_PATIENCE_MILLISECONDS):
            self._process.kill()
            self._process.waitForFinished()

    def hand_back_keyboard(self) -> None:
        """Ask the task's window to take the keyboard."""
        _let_others_take_the_keyboard()
        self._request(KEYBOARD_REQUEST)

    def _request(self, name: str) -> None:
        if self._requests:
            with suppress(OSError):  # a stop is enforced in the end, and the other can be repeated
                Path(self._requests.name, name).touch()

    def _read_news(self) -> None:
        while self._process.canReadLine():
            news = parse_news(bytes(self._process.readLine()))
            if news.error:
                self._error = news.error
            if news.result:
                self._result = news.result
            if news.warning:
                self.warned.emit(for_window(news.warning))
            if news.progress:
                self.progress = news.progress
                self.progressed.emit()

    def _on_error(self, error: QProcess.ProcessError) -> None:
        if error == QProcess.ProcessError.FailedToStart:  # no `finished` follows this one
            self._error = f"Python cannot be started ({self._process.errorString()})."
            self._finish(has_failed=True)

    def _on_exit(self, code: int, status: QProcess.ExitStatus) -> None:
        self._read_news()
        has_failed = code != 0 or status != QProcess.ExitStatus.NormalExit
        lines = decoded(self._process.readAllStandardError().data()).strip().splitlines()
        if has_failed and not self._error:
            self._error = "The presenter ended unexpectedly."
            if lines and status == QProcess.ExitStatus.NormalExit:
                self._error += f" Its last words were: {lines[-1]}"
        self._finish(has_failed)

    def _finish(self, has_failed: bool) -> None:
        if self._requests is None or self.launch is None:
            return
        self._patience.stop()
        self._requests.cleanup()
        self._requests = None
        self.has_failed = has_failed
        self.finished.emit(self.launch.name, printable(self._ending(self.launch.name)))

    def _ending(self, task: str) -> str:
        title = title_of(task)
        progress = self.progress
        unit = unit_of(task)
        if self.has_failed:
            return f"“{title}” failed. {for_window(self._error)}"
        if progress.phase is Phase.DONE:
            return (
                f"“{title}” is done, after {counted(progress.n_done, unit)}. {self._result}".strip()
            )
        if progress.n_done == 0:
            return f"“{title}” was stopped before its first {unit} was done."
        return (
            f"“{title}” was stopped after {progress.n_done} of {counted(progress.n_trials, unit)}."
        )


def _let_others_take_the_keyboard() -> None:
    """Windows lets a window come to the front only if the program that is there allows it."""
    if sys.platform == "win32":
        ctypes.windll.user32.AllowSetForegroundWindow(_ANY_PROCESS)
