"""The start page's layout, and the opening of a recording."""

import os
from collections.abc import Mapping
from pathlib import Path

from PyQt5.QtCore import QMimeData, Qt, pyqtSignal
from PyQt5.QtGui import QDragEnterEvent, QDropEvent, QShowEvent
from PyQt5.QtWidgets import QFileDialog, QHBoxLayout, QPushButton, QSizePolicy, QVBoxLayout, QWidget

from liveconn.core.folders import RECORDING
from liveconn.core.text import printable
from liveconn.dashboard.start.amplifiers import AmplifierList
from liveconn.dashboard.start.cards import Card, CardList
from liveconn.dashboard.start.recent import last_data_folder, recent_sessions
from liveconn.dashboard.start.session_card import SessionCard
from liveconn.widgets import theme
from liveconn.widgets.tooltips import tooltip

_FORMATS = {
    "liveconn and LabRecorder": "*.xdf *.xdfz",
    "EDF, BDF and GDF": "*.edf *.bdf *.gdf",
    "BrainVision": "*.vhdr *.ahdr",
    "EEGLAB": "*.set",
    "MNE": "*.fif *.fif.gz",
    "Neuroscan, ANT and Curry": "*.cnt *.cdt *.dat",
    "Nihon Kohden, Persyst, Neuroelectrics and eXimia": "*.eeg *.lay *.nedf *.nxe",
    "Tables, as from OpenBCI and Muse": "*.csv *.tsv *.txt *.tab *.asc *.easy *.m00",
}
_TAGLINE = "Watch EEG while it is recorded. A research tool, not a medical device."
_NO_SESSIONS = "The sessions that you record will be listed here, each with its report."
_MAX_PROBLEM_LENGTH = 330  # characters, which fill about two lines

# In pixels.
_MARGINS = (28, 14, 28, 14)  # left, top, right and bottom
_COLUMN_GAP = 28
_ROW_GAP = 8
_NAME_PIXELS = 32
_HEADING_PIXELS = 22
_SUBHEADING_PIXELS = 18
_PROBLEM_PIXELS = 17


class StartPage(QWidget):
    """The ways to begin: an amplifier, a recording, a recent session or a demo.

    Parameters
    ----------
    demos
        A description of one line for each demo's name.

    Attributes
    ----------
    amplifier_chosen
        Gives the value for the setting `stream`.
    recording_chosen
        Gives the path of a recording to replay.
    demo_chosen
        Gives the name of a demo.
    settings_asked
        Asks for the form of settings.
    """

    amplifier_chosen = pyqtSignal(str)
    recording_chosen = pyqtSignal(Path)
    demo_chosen = pyqtSignal(str)
    settings_asked = pyqtSignal()

    def __init__(self, demos: Mapping[str, str]) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        self.amplifiers = AmplifierList()
        self.open_recording = Card(
            "Open a recording…", "XDF, EDF, BrainVision, CSV and more. Or drop it here."
        )
        self.session_cards: list[SessionCard] = []
        self.demo_cards = {name: self._demo_card(name, line) for name, line in demos.items()}
        self.problem = theme.plain_label(pixels=_PROBLEM_PIXELS, colour=theme.BAD, wrap=True)
        self.open_settings = QPushButton("Settings…")
        self._sessions = CardList(_NO_SESSIONS)
        self._lay_out()

        self.amplifiers.chosen.connect(self.amplifier_chosen)
        self.open_settings.clicked.connect(self.settings_asked)
        self.open_recording.clicked.connect(self.ask_for_recording)
        for choice in (self.amplifier_chosen, self.recording_chosen, self.demo_chosen):
            choice.connect(lambda: self.show_problem(""))

    def show_problem(self, text: str) -> None:
        """Say why a start failed. The next choice clears it, and so does an empty text."""
        line = printable(" ".join(text.split()))
        if len(line) > _MAX_PROBLEM_LENGTH:
            line = f"{line[:_MAX_PROBLEM_LENGTH]}…"
        self.problem.setText(line)
        self.problem.setToolTip(tooltip(*text.splitlines()))

    def ask_for_recording(self) -> None:
        """Open the file dialog. It returns at once, and a choice comes as `recording_chosen`."""
        dialog = QFileDialog(self, "Open a recording", str(last_data_folder() or ""))
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
        dialog.setNameFilters(_name_filters())
        dialog.setOption(QFileDialog.Option.HideNameFilterDetails)
        dialog.setOption(QFileDialog.Option.ReadOnly)
        dialog.fileSelected.connect(lambda name: self.recording_chosen.emit(Path(name)))
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def showEvent(self, event: QShowEvent) -> None:
        self.session_cards = [SessionCard(session) for session in recent_sessions()]
        for card in self.session_cards:
            card.replay_asked.connect(self.recording_chosen)
            card.failed.connect(self.show_problem)
        self._sessions.show_cards(self.session_cards)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _files_in(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        files = _files_in(event.mimeData())
        if not files:
            return
        # BrainVision's three files are often dragged together, and only the header opens them.
        headers = [file for file in files if file.suffix.lower() == ".vhdr"]
        candidates = headers or files
        if len(candidates) > 1:
            self.show_problem("Drop one recording at a time.")
            return
        # A move would let the file manager delete the recording.
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        self.recording_chosen.emit(_recording_at(candidates[0]))

    def _demo_card(self, name: str, line: str) -> Card:
        card = Card(name, line)
        card.clicked.connect(lambda: self.demo_chosen.emit(name))
        return card

    def _lay_out(self) -> None:
        recent = theme.plain_label("Recent sessions", _SUBHEADING_PIXELS)
        demos = CardList()
        demos.show_cards(list(self.demo_cards.values()))
        columns = QHBoxLayout()
        columns.setSpacing(_COLUMN_GAP)
        columns.addLayout(_column("Choose an amplifier", self.amplifiers), stretch=1)
        columns.addLayout(
            _column("Look at a recording", self.open_recording, recent, self._sessions),
            stretch=1,
        )
        columns.addLayout(_column("Try a simulated brain", demos), stretch=1)

        title = QHBoxLayout()
        title.setSpacing(_COLUMN_GAP)
        title.addWidget(theme.plain_label("liveconn", _NAME_PIXELS, theme.ACCENT))
        title.addWidget(theme.plain_label(_TAGLINE, colour=theme.FAINT), stretch=1)
        title.addWidget(self.open_settings)
        # At the bottom, a message moves nothing that is about to be clicked.
        self.problem.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        page = QVBoxLayout(self)
        page.setContentsMargins(*_MARGINS)
        page.setSpacing(_ROW_GAP)
        page.addLayout(title)
        page.addLayout(columns, stretch=1)
        page.addWidget(self.problem)


def _column(heading: str, *widgets: QWidget) -> QVBoxLayout:
    column = QVBoxLayout()
    column.setSpacing(_ROW_GAP)
    column.addWidget(theme.plain_label(heading, _HEADING_PIXELS))
    for widget in widgets:
        column.addWidget(widget)
    return column


def _name_filters() -> list[str]:
    each = [f"{name} ({patterns})" for name, patterns in _FORMATS.items()]
    return [f"Recordings ({' '.join(_FORMATS.values())})", *each, "All files (*)"]


def _files_in(dragged: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in dragged.urls() if url.isLocalFile()]


def _recording_at(path: Path) -> Path:
    """Return the recording in a session's folder, and any other path as it is."""
    inside = path / RECORDING
    return inside if os.access(inside, os.F_OK) else path
