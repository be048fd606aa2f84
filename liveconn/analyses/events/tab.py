"""The Events tab: its choices, its cursor and its layout. The module `views` does the drawing."""

import numpy as np
from PyQt5.QtCore import Qt
from PyQt5.QtWidgets import QLabel, QPushButton, QSizePolicy, QSlider, QWidget

from liveconn.analyses.events import tab_words, views
from liveconn.analyses.events.accounts import trial_account
from liveconn.analyses.events.cluster_watch import ClusterWatch
from liveconn.analyses.events.design import STEP_SECONDS
from liveconn.analyses.events.families import EEG_FAMILIES, ERP
from liveconn.analyses.events.focus import focus_band, focus_of, focus_site
from liveconn.analyses.events.plain_names import plain_measure
from liveconn.analyses.events.plan_dialog import PlanDialog, suggestion_from
from liveconn.analyses.events.result import Events
from liveconn.analyses.events.settings import EventSettings
from liveconn.analyses.events.trial_tests import TrialClusters
from liveconn.analyses.events.views import EventSelection
from liveconn.core.arrays import Floats
from liveconn.core.text import printable
from liveconn.engine.snapshot import Snapshot
from liveconn.widgets import theme
from liveconn.widgets.head_map import HeadMap
from liveconn.widgets.plots import Plot
from liveconn.widgets.tab import ResultTab
from liveconn.widgets.tooltips import tooltip
from liveconn.widgets.unused_markers import unused_markers_advice

_AT_CURSOR = "the cursor"
_NO_BAND = "–"

# The grid has a column for each condition, one for the difference, and one at the side.
_N_PANELS = 3
_SIDE_COLUMN = 3
_PANEL_STRETCH = 10
_SIDE_STRETCH = 13


class EventsTab(ResultTab[Events]):
    """Shows two conditions and their difference, as maps, curves and time-frequency planes."""

    title = "Events"

    def __init__(self) -> None:
        self._settings = EventSettings()
        super().__init__(tab_words.waiting_text(self._settings))
        self.first = self.add_choice("Compare")
        self.second = self.add_choice("with")
        self.family = self.add_choice("Measure")
        self.site = self.add_choice("at")
        self.band = self.add_choice("Band")
        self.mapped = self.add_choice("Map")
        self.headline.setFont(theme.font(15))
        self.verdict = theme.plain_label(pixels=19, wrap=True)
        self.verdict.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.plan = self._new_plan_button()
        self.above_headline.addWidget(self.verdict, stretch=1)
        self.above_headline.addWidget(self.plan)
        self.plan_ahead = self._new_plan_button()  # while there are no trials
        self.page.addWidget(self.plan_ahead, alignment=Qt.AlignmentFlag.AlignHCenter)
        self._selection: EventSelection | None = None
        self._cluster_watch = ClusterWatch(self)
        self._cluster_watch.finished.connect(self.redraw)

        self.maps = [HeadMap() for _ in range(_N_PANELS)]
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self._planes = [Plot("s", "Hz") for _ in range(_N_PANELS)]
        self._curves = Plot("s", "")
        self._difference = Plot("s", "")

        # Each family has a cursor of its own, in the unit of its axis.
        self._cursors: dict[str, float] = {}
        self._shown_family = ERP.name
        self._slider_origin = 0.0
        self._slider_step = STEP_SECONDS
        self.slider.valueChanged.connect(self._follow_slider)
        for plot in (self._curves, self._difference, *self._planes):
            plot.clicked.connect(lambda x, _: self._move_cursor(x))

        for column in range(_N_PANELS):
            self._put(self.maps[column], row=0, column=column)
            self._put(self._planes[column], row=1, column=column)
            self.grid.setColumnStretch(column, _PANEL_STRETCH)
        self._put(self.slider, row=2, column=0, n_columns=_SIDE_COLUMN + 1)
        self.grid.setRowStretch(0, 1)
        self.grid.setRowStretch(1, 1)
        self._has_planes: bool | None = None
        self._arrange(has_planes=False)

    def result_in(self, snapshot: Snapshot) -> Events | None:
        return snapshot.of_type(Events)

    def display(self, snapshot: Snapshot) -> None:
        super().display(snapshot)
        if isinstance(snapshot.settings, EventSettings):
            self._settings = snapshot.settings
        self.plan_ahead.setVisible(not self.has_result(snapshot))
        if not self.has_result(snapshot):
            self._selection = None
            advice = unused_markers_advice(snapshot, "a condition")
            self.waiting.setText(advice or tab_words.waiting_text(self._settings))

    def draw(self, result: Events) -> None:
        selection = self._offer_choices(result)
        family = selection.family
        self._shown_family = family.name
        self._selection = selection
        tested = self._cluster_watch.latest(result, selection.conditions)
        self._write_texts(selection, tested)

        curves = selection.curves()
        planes = family.planes(result, [selection.first, selection.second])
        has_planes = len(planes) == 2
        self._arrange(has_planes)
        for view in (*self.maps, self._curves, self._difference):
            view.setVisible(curves is not None)
        if curves is None:
            return

        axis = curves[0].axis
        focus = focus_of(result.task, result.settings, family.name)
        wanted = self._cursors.get(family.name, focus.at)
        row = int(np.abs(axis - wanted).argmin())
        cursor = float(axis[row])
        self._set_slider(axis, cursor)
        views.draw_maps(self.maps, selection, views.map_values(selection, curves, row))
        marks = views.Marks(cursor, clusters=tested.clusters if tested else [])
        views.draw_curves(self._curves, selection, curves, marks)
        views.draw_difference(self._difference, selection, curves, marks)
        if has_planes:
            views.draw_planes(self._planes, selection, planes, marks)

    def _offer_choices(self, events: Events) -> EventSelection:
        """Fill the lists, and return what is chosen in them."""
        conditions = events.ranked
        names = [sums.name for sums in conditions]
        first = conditions[self.first.offer(names)]
        second = conditions[self.second.offer(names, default=min(1, len(names) - 1))]

        families = [family for family in EEG_FAMILIES.values() if family.sites(events)]
        family = families[self.family.offer([family.title for family in families])]
        site = self.site.offer(family.sites(events), default=focus_site(events, family))

        band_names = [band.name for band in family.bands(events)]
        self.band.setEnabled(len(band_names) > 0)
        if not band_names:
            band_names = [_NO_BAND]
        band = self.band.offer(band_names, default=focus_band(events, family))

        mappable = [_AT_CURSOR, *family.measures(events, first)]
        mapped = mappable[self.mapped.offer([plain_measure(name) for name in mappable])]
        return EventSelection(
            events=events,
            first=first,
            second=second,
            family=family,
            site=site,
            band=band,
            measure=None if mapped == _AT_CURSOR else mapped,
        )

    def _write_texts(self, selection: EventSelection, tested: TrialClusters | None) -> None:
        accounts = [printable(trial_account(sums)) for sums in selection.conditions]
        self.headline.setText("  |  ".join(accounts))
        _write(self.verdict, tab_words.verdict_line(selection))
        _write(self.detail, tab_words.detail_line(selection, tested))

    def _new_plan_button(self) -> QPushButton:
        button = QPushButton("Plan a measure…")
        button.setToolTip(tooltip("Choose what the verdict tests, in place of the task's own."))
        button.clicked.connect(self._open_plan_dialog)
        return button

    def _open_plan_dialog(self) -> None:
        suggested = suggestion_from(self._selection) if self._selection else {}
        dialog = PlanDialog(self._settings, suggested, self._plan, parent=self)
        dialog.open()

    def _plan(self, planned: tuple[str, ...]) -> None:
        self.change_asked.emit({"planned": list(planned)})

    def _follow_slider(self, n_steps: int) -> None:
        self._move_cursor(self._slider_origin + n_steps * self._slider_step)

    def _move_cursor(self, position: float) -> None:
        self._cursors[self._shown_family] = position
        self.redraw()

    def _set_slider(self, axis: Floats, cursor: float) -> None:
        self._slider_origin = float(axis[0])
        self._slider_step = max(STEP_SECONDS, axis[1] - axis[0])
        self.slider.blockSignals(True)
        self.slider.setMaximum(round((axis[-1] - axis[0]) / self._slider_step))
        self.slider.setValue(round((cursor - axis[0]) / self._slider_step))
        self.slider.blockSignals(False)

    def _arrange(self, has_planes: bool) -> None:
        """Put the curves below the maps, or at the side where the planes need that room."""
        if has_planes == self._has_planes:
            return
        self._has_planes = has_planes
        for plane in self._planes:
            plane.setVisible(has_planes)
        if has_planes:
            self._put(self._curves, row=0, column=_SIDE_COLUMN)
            self._put(self._difference, row=1, column=_SIDE_COLUMN)
            self.grid.setColumnStretch(_SIDE_COLUMN, _SIDE_STRETCH)
        else:
            self._put(self._curves, row=1, column=0, n_columns=2)
            self._put(self._difference, row=1, column=2)
            self.grid.setColumnStretch(_SIDE_COLUMN, 0)

    def _put(self, widget: QWidget, *, row: int, column: int, n_columns: int = 1) -> None:
        n_rows = 1
        self.grid.addWidget(widget, row, column, n_rows, n_columns)


def _write(label: QLabel, words: tab_words.Words) -> None:
    theme.write(label, printable(words.text), words.colour)
    label.setToolTip(tooltip(*words.tips) if words.tips else "")
