"""The Cleaning tab."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
from PyQt5.QtCore import QUrl
from PyQt5.QtGui import QDesktopServices
from PyQt5.QtWidgets import (
    QCheckBox,
    QComboBox,
    QHBoxLayout,
    QPushButton,
    QSizePolicy,
    QVBoxLayout,
)

from liveconn.components.fitting import MIN_SECONDS, seconds_needed
from liveconn.core.arrays import Floats
from liveconn.core.errors import LiveconnError
from liveconn.core.extras import HOW_TO_INSTALL_ICA, has_iclabel
from liveconn.core.folders import dated_folder
from liveconn.core.text import as_clock, counted, listed, printable
from liveconn.dashboard.cleaning.before_after import SECONDS, BeforeAfter
from liveconn.dashboard.cleaning.calibration import Calibration
from liveconn.dashboard.cleaning.cards import ComponentCards
from liveconn.dashboard.cleaning.shown_ica import ShownIca
from liveconn.dashboard.plain_errors import for_window
from liveconn.engine.cleaning_status import RECENT_SECONDS, CleaningStatus
from liveconn.engine.last_minutes import MAX_MINUTES, LastMinutes
from liveconn.engine.snapshot import Snapshot
from liveconn.widgets import theme
from liveconn.widgets.tab import Tab
from liveconn.widgets.tooltips import tooltip

_ADAPTIVE_OFF = "It learns from the baseline, and then takes out blinks and movements."
_NO_COMPONENTS = (
    "Let the participant sit and blink as usual for a few minutes, and then find the components."
)
_FITTING = "Finding the components, which takes about a minute. The run goes on."
_ADVICE_HEIGHT = 44  # pixels, for two lines
_STRETCHES = (55, 45)  # of the cards and of the traces


class CleaningTab(Tab):
    """Switches adaptive cleaning, has components fitted, and previews their removal.

    Attributes
    ----------
    new_folder
        Makes the folder for a calibration. The window sets it, to follow the session's own.
    """

    title = "Cleaning"

    def __init__(self) -> None:
        super().__init__()
        self.new_folder: Callable[[], Path] = lambda: dated_folder("_components")
        self.calibration = Calibration(self)
        self.adaptive = QCheckBox("Adaptive cleaning")
        self.adaptive.setStyleSheet(theme.TICK_BOX_STYLE)
        self.adaptive.setToolTip("Artefact subspace reconstruction. The recording stays raw.")
        self.adaptive_state = theme.plain_label()
        self.find_components = QPushButton("Find components")
        self.minutes = QComboBox()
        for n_minutes in range(MAX_MINUTES, 0, -1):
            self.minutes.addItem(f"in the last {counted(n_minutes, 'minute')}", 60.0 * n_minutes)
        self.apply = QPushButton("Remove the ticked ones")
        self.open_page = QPushButton("Spectra and dipoles")
        self.advice = theme.plain_label(wrap=True)
        self.cards = ComponentCards()
        self.traces = BeforeAfter()
        self._snapshot: Snapshot | None = None
        self._ica: ShownIca | None = None
        self._in_force: tuple[object, ...] = ()  # the settings of components, as last seen
        self._remark = ""  # on the last fit
        self._caution = ""  # on the fit that is running
        self._lay_out()

        self.adaptive.clicked.connect(self._switch_adaptive)
        self.find_components.clicked.connect(self._start_or_cancel)
        self.apply.clicked.connect(self._ask_for_removal)
        self.open_page.clicked.connect(self._open_page)
        self.cards.toggled.connect(self._display_components)
        self.calibration.finished.connect(self._take_fit)
        self.calibration.failed.connect(self._take_remark)

    def display(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot
        self.adaptive.setChecked(snapshot.cleaning is not None)
        colour = theme.TEXT if snapshot.cleaning else theme.FAINT
        theme.write(self.adaptive_state, _adaptive_sentence(snapshot.cleaning), colour)
        settings = snapshot.settings
        in_force = (settings.ica, settings.ica_remove, snapshot.recorded.channels)
        if in_force != self._in_force:
            self._in_force = in_force
            self._follow_settings(snapshot)
        self._display_components()

    def _lay_out(self) -> None:
        for label in (self.adaptive_state, self.advice):
            label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.advice.setFixedHeight(_ADVICE_HEIGHT)
        adaptive = QHBoxLayout()
        adaptive.addWidget(self.adaptive)
        adaptive.addWidget(self.adaptive_state, stretch=1)
        buttons = QHBoxLayout()
        for widget in (self.find_components, self.minutes, self.apply, self.open_page):
            buttons.addWidget(widget)
        buttons.addWidget(self.advice, stretch=1)
        views = QHBoxLayout()
        for view, stretch in zip((self.cards, self.traces), _STRETCHES, strict=True):
            views.addWidget(view, stretch)
        page = QVBoxLayout(self)
        page.setContentsMargins(4, 4, 4, 0)
        page.addLayout(adaptive)
        page.addLayout(buttons)
        page.addLayout(views, stretch=1)

    def _follow_settings(self, snapshot: Snapshot) -> None:
        """Show the ICA that is in force, with the components ticked that it removes."""
        if self._ica and self._ica.channels != snapshot.recorded.channels:
            self._ica = None
        path = snapshot.settings.ica
        if path and not (self._ica and self._ica.path == Path(path)):
            self._show_ica(Path(path), snapshot)
        if self._ica:
            self.cards.tick(self._ica.removed_by(snapshot.settings) or ())

    def _show_ica(self, path: Path, snapshot: Snapshot) -> None:
        try:
            ica = ShownIca(path, snapshot.recorded)
        except LiveconnError as error:
            self._remark = str(error)
            return
        self.cards.display(ica.components, ica.positions, ica.described)
        self._ica = ica
        self.cards.tick(ica.components.excluded)

    def _display_components(self) -> None:
        snapshot = self._snapshot
        if snapshot is None:
            return
        ica = self._ica
        ticked = self.cards.ticked if ica else []
        is_pending = ica is not None and ticked != (ica.removed_by(snapshot.settings) or [])
        seconds = snapshot.recorded.last_minutes.seconds
        is_fitting = self.calibration.is_running
        self.find_components.setText("Cancel" if is_fitting else "Find components")
        self.find_components.setEnabled(is_fitting or seconds >= MIN_SECONDS)
        self.apply.setEnabled(is_pending)
        self.open_page.setEnabled(ica is not None and ica.path.with_suffix(".html").is_file())
        self.cards.setVisible(ica is not None)
        advice = _FITTING if is_fitting else self._advice(ticked, is_pending, seconds)
        is_urgent = is_pending or bool(self._remark)
        theme.write(self.advice, advice, theme.WARNING if is_urgent else theme.FAINT)
        self.advice.setToolTip(tooltip(advice))
        self._display_traces(snapshot, ticked)

    def _advice(self, ticked: list[int], is_pending: bool, seconds: float) -> str:
        state = f"{_NO_COMPONENTS} There are {as_clock(seconds)} min so far."
        if is_pending:
            state = "The traces are a preview, until you press Remove."
        elif ticked:
            state = f"Removed before every analysis: {listed(f'IC{number}' for number in ticked)}."
        elif self._ica:
            state = "Tick the components to remove."
        return f"{state} {for_window(printable(self._remark))}".strip()

    def _display_traces(self, snapshot: Snapshot, ticked: list[int]) -> None:
        recorded = snapshot.recorded
        after = recorded.cleaned(SECONDS)
        interest = _frontal_first(recorded.positions)
        if self._ica and ticked:
            after = self._ica.without(ticked, after, snapshot.bad)
            interest = self._ica.reach(ticked)
        self.traces.display(
            recorded.channels,
            before=recorded.traces(SECONDS, slice(None), is_raw=False),
            after=after,
            sfreq=recorded.sfreq,
            interest=np.where(np.isin(recorded.channels, snapshot.bad), -np.inf, interest),
        )

    def _switch_adaptive(self, is_wanted: bool) -> None:
        self.change_asked.emit({"clean": "asr" if is_wanted else "off"})

    def _start_or_cancel(self) -> None:
        snapshot = self._snapshot
        self._remark = ""
        if self.calibration.is_running:
            self.calibration.cancel()
        elif snapshot:
            self._caution = _caution(snapshot.recorded.last_minutes, self.minutes.currentData())
            try:
                self.calibration.start(
                    snapshot.recorded.last_minutes,
                    seconds=self.minutes.currentData(),
                    settings=snapshot.settings,
                    folder=self.new_folder().absolute(),
                )
            except LiveconnError as error:
                self._remark = str(error)
        self._display_components()

    def _take_fit(self, ica_file: Path) -> None:
        self._remark = self._caution
        if self._snapshot:
            self._show_ica(ica_file, self._snapshot)
        self._display_components()

    def _take_remark(self, sentence: str) -> None:
        self._remark = sentence
        self._display_components()

    def _ask_for_removal(self) -> None:
        assert self._ica
        ticked = [str(number) for number in self.cards.ticked]
        path = str(self._ica.path) if ticked else None
        self.change_asked.emit(
            {"ica": path, "ica_mode": "remove", "ica_remove": ticked, "sources": None}
        )

    def _open_page(self) -> None:
        assert self._ica
        page = self._ica.path.with_suffix(".html").absolute()
        if not QDesktopServices.openUrl(QUrl.fromLocalFile(str(page))):
            self._take_remark(f"No browser opened; open {page} by hand.")


def _adaptive_sentence(status: CleaningStatus | None) -> str:
    if status is None:
        return _ADAPTIVE_OFF
    delay = f"It delays the results by up to {status.delay:.2f} s."
    if status.seconds_to_learn:
        return f"It needs {status.seconds_to_learn:.0f} s more of baseline to learn from. {delay}"
    return (
        f"In the last {RECENT_SECONDS:g} s it changed the EEG for {status.recent_time_share:.0%} "
        f"of the time, and took out {status.recent_power_share:.0%} of its power. {delay}"
    )


def _caution(minutes: LastMinutes, seconds: float) -> str:
    """Say why a fit to the last `seconds` gives less than it could, or return ""."""
    if not has_iclabel():
        return f"Only blinks are labelled; {HOW_TO_INSTALL_ICA}."
    n_channels = len(minutes.layout.channels)
    needed = seconds_needed(n_channels, minutes.sfreq)
    if min(seconds, minutes.seconds) >= needed:
        return ""
    return f"{n_channels} channels need {as_clock(needed)} min for all their components."


def _frontal_first(positions: Floats) -> Floats:
    """Return how far forward each channel lies, since blinks are what most cleaning is for."""
    return np.asarray(np.nan_to_num(positions[:, 1], nan=-1))
