"""The traces of a few channels, before and after cleaning."""

from collections.abc import Sequence

import numpy as np
from PyQt5.QtCore import QRectF
from PyQt5.QtGui import QColor, QPainter, QPaintEvent
from PyQt5.QtWidgets import QWidget

from liveconn.core.arrays import Floats
from liveconn.widgets import theme
from liveconn.widgets.trace_painting import ALIGN_LEFT, TRACE_COLOUR, AutoScale, paint_traces

SECONDS = 10.0
_REMOVED_COLOUR = "#c8642d"
_MAX_ROWS = 8
_SAMPLES_PER_PIXEL = 2
# In pixels.
_NAMES_WIDTH = 52
_LEGEND_HEIGHT = 22
_LEGEND_STEP = 70


class BeforeAfter(QWidget):
    """Draws each channel as recorded, and over that as it is analysed.

    Attributes
    ----------
    names, before, after
        The channels on show, and their (samples, channels) in µV.
    """

    def __init__(self) -> None:
        super().__init__()
        self.names: list[str] = []
        self.before: Floats = np.zeros((0, 0))
        self.after: Floats = np.zeros((0, 0))
        self._sfreq = 1.0
        self._scale = AutoScale()

    def display(
        self, names: Sequence[str], *, before: Floats, after: Floats, sfreq: float, interest: Floats
    ) -> None:
        """Show the channels of the highest `interest`, in the order of the cap."""
        shown = np.sort(np.argsort(-interest, kind="stable")[:_MAX_ROWS])
        self.names = [names[index] for index in shown]
        self.before = before[:, shown]
        self.after = after[:, shown]
        self._sfreq = sfreq
        self._scale.follow(self.after)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if len(self.before) < 2:
            return
        area = QRectF(self.rect()).adjusted(_NAMES_WIDTH, _LEGEND_HEIGHT, 0, 0)
        step = max(1, round(SECONDS * self._sfreq / area.width() / _SAMPLES_PER_PIXEL))
        drawn = np.arange(len(self.before))[::-step][::-1]
        age_seconds = (len(self.before) - 1 - drawn) / self._sfreq
        x = area.right() - age_seconds / SECONDS * area.width()
        painter = QPainter(self)
        for samples, colour in ((self.before, _REMOVED_COLOUR), (self.after, TRACE_COLOUR)):
            swings = samples[drawn] / self._scale.microvolts
            paint_traces(painter, area, x, swings, [colour] * len(self.names))
        self._paint_words(painter, area)
        painter.end()

    def _paint_words(self, painter: QPainter, area: QRectF) -> None:
        painter.setFont(theme.font(theme.LABEL_PIXELS))
        legend = {
            "before": _REMOVED_COLOUR,
            "after": TRACE_COLOUR,
            f"{SECONDS:g} s; {self._scale.microvolts:g} µV a row": theme.FAINT,
        }
        for index, (text, colour) in enumerate(legend.items()):
            painter.setPen(QColor(colour))
            left = area.left() + index * _LEGEND_STEP
            painter.drawText(QRectF(left, 0, area.width(), _LEGEND_HEIGHT), ALIGN_LEFT, text)
        painter.setPen(QColor(theme.TEXT))
        row_height = area.height() / len(self.names)
        for row, name in enumerate(self.names):
            place = QRectF(0, area.top() + row * row_height, _NAMES_WIDTH, row_height)
            painter.drawText(place, ALIGN_LEFT, name)
