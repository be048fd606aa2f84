"""pyqtgraph plots that are redrawn from scratch, and that never read users' text as HTML."""

import html
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pyqtgraph as pg
from PyQt5.QtCore import QRectF, Qt, pyqtSignal
from PyQt5.QtGui import QColor, QPainter, QPaintEvent
from PyQt5.QtWidgets import QGraphicsPathItem, QSizePolicy, QVBoxLayout, QWidget

from liveconn.core.arrays import Floats
from liveconn.core.text import printable
from liveconn.widgets import colour_bar, theme
from liveconn.widgets.theme import Scale

_MIN_SIZE = (120, 90)  # pixels
_TITLE_SIZE = "15px"
_AXIS_LABEL_STYLE = {"font-size": f"{theme.SMALL_PIXELS}px", "color": theme.FAINT}
_DOT_PIXELS = 11
_SHADE_ALPHA = 55  # of 255
_LEGEND_LINE_SPACING = 0.7  # as a share of a text item's height, which includes its margins
_RED_GREEN_BLUE = [2, 1, 0]  # the bytes of 0xAARRGGBB, which is stored with the lowest first


class _Labels(NamedTuple):
    title: str = ""
    x: str = ""
    y: str = ""


class Plot(QWidget):
    """A plot that is drawn anew each time: call `begin`, then draw, then call `end`.

    Its curves, texts and images are reused from one drawing to the next, since making them is slow.
    """

    clicked = pyqtSignal(float, float)  # x and y, in the axes' units

    def __init__(self, x_label: str, y_label: str) -> None:
        super().__init__()
        self._default_labels = _Labels(x=x_label, y=y_label)
        self._labels = _Labels()
        self._items: dict[type, list[Any]] = {}
        self._n_used: dict[type, int] = {}  # since `begin`

        self._widget = pg.PlotWidget(enableMenu=False)
        self._widget.setMinimumSize(*_MIN_SIZE)
        self._widget.scene().sigMouseClicked.connect(self._click)
        self._plot = self._widget.getPlotItem()
        self._plot.hideButtons()
        self._plot.setMouseEnabled(x=False, y=False)
        self._plot.disableAutoRange()
        for side in ("bottom", "left"):
            axis = self._plot.getAxis(side)
            axis.setTickFont(theme.font(theme.SMALL_PIXELS))
            axis.enableAutoSIPrefix(False)
            axis.setStyle(maxTickLevel=0)

        self._colour_bar = _ColourBar()
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self._widget)
        layout.addWidget(self._colour_bar)
        self._colour_bar.hide()

    def make_round(self) -> None:
        """Give both axes one scale and hide them, for a polar plot."""
        self._plot.setAspectLocked(True)
        self._plot.showAxes(False)

    def begin(
        self,
        title: str,
        x: tuple[float, float],
        y: tuple[float, float],
        y_label: str = "",
        x_label: str = "",
    ) -> None:
        """Begin a drawing with these ranges. An empty label leaves the plot's own in place."""
        self._n_used = {}
        self._x_range = (float(x[0]), float(x[1]))
        self._y_range = (float(y[0]), float(y[1]))
        defaults = self._default_labels
        labels = _Labels(title, x=x_label or defaults.x, y=y_label or defaults.y)
        if labels != self._labels:
            self._set_labels(labels)
        self._plot.setRange(xRange=self._x_range, yRange=self._y_range, padding=0)

    def end(self) -> None:
        """Show what was drawn since `begin`, and hide the rest."""
        for kind, items in self._items.items():
            n_used = self._n_used.get(kind, 0)
            for index, item in enumerate(items):
                item.setVisible(index < n_used)
        self._colour_bar.setVisible(pg.ImageItem in self._n_used)

    def curve(
        self, x: Floats, y: Floats, colour: str, width: int = 1, dashed: bool = False
    ) -> None:
        """Draw a line, with a break at each NaN."""
        style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
        pen = pg.mkPen(colour, width=width, style=style)
        item = self._next_item(pg.PlotCurveItem)
        item.setData(np.asarray(x, float), np.asarray(y, float), pen=pen, connect="finite")

    def points(self, x: Floats, y: Floats, colour: str, is_filled: bool = True) -> None:
        """Draw a dot or a ring at each point."""
        is_known = np.isfinite(y)
        brush = pg.mkBrush(colour if is_filled else theme.BACKGROUND)
        item = self._next_item(pg.ScatterPlotItem)
        item.setData(x[is_known], y[is_known], size=_DOT_PIXELS, pen=pg.mkPen(colour), brush=brush)

    def shade(self, x: Floats, low: Floats, high: Floats, colour: str) -> None:
        """Tint the area between two curves."""
        known = np.isfinite(low)
        # The outline runs forwards along the lower curve, and back along the upper one.
        outline_x = np.concatenate([x[known], np.flip(x[known])])
        outline_y = np.concatenate([low[known], np.flip(high[known])])
        fill = QColor(colour)
        fill.setAlpha(_SHADE_ALPHA)
        item = self._next_item(QGraphicsPathItem)
        item.setPath(pg.arrayToQPath(outline_x, outline_y))
        item.setPen(pg.mkPen(None))
        item.setBrush(fill)

    def spans(self, spans: Sequence[tuple[float, float]], colour: str) -> None:
        """Tint these ranges of x from bottom to top."""
        bottom, top = self._y_range
        for span in spans:
            self.shade(np.array(span), np.full(2, bottom), np.full(2, top), colour)

    def level(self, y: float, colour: str = theme.FAINT) -> None:
        """Draw a dashed horizontal line across the plot."""
        self.curve(np.array(self._x_range), np.array([y, y]), colour, dashed=True)

    def vertical_lines(self, xs: Sequence[float], colour: str = theme.FAINT) -> None:
        """Draw a line from bottom to top at each x."""
        bottom, top = self._y_range
        one_line = [bottom, top, np.nan]  # All are one curve, which the NaNs break up.
        self.curve(np.repeat(xs, len(one_line)), np.tile(one_line, len(xs)), colour)

    def text(
        self,
        x: float,
        y: float,
        text: str,
        colour: str = theme.TEXT,
        anchor: tuple[float, float] = (0, 0),
    ) -> None:
        """Write text with its `anchor` at x and y: (0, 0) is top left, (1, 1) bottom right."""
        item = self._next_item(pg.TextItem)
        item.setPlainText(printable(text))
        item.setFont(theme.font(theme.SMALL_PIXELS))
        item.setColor(colour)
        item.setAnchor(anchor)
        item.setPos(x, y)

    def legend(self, entries: Sequence[tuple[str, str]], at_right: bool = False) -> None:
        """List names in their colours, downwards from a top corner."""
        left, right = self._x_range
        _, top = self._y_range
        x = right if at_right else left
        anchor_x = 1 if at_right else 0
        for row, (name, colour) in enumerate(entries):
            anchor_y = -_LEGEND_LINE_SPACING * row
            self.text(x, top, name, colour=colour, anchor=(anchor_x, anchor_y))

    def image(
        self, values: Floats, x: tuple[float, float], y: tuple[float, float], scale: Scale
    ) -> None:
        """Fill the ranges with values of shape (y, x), behind all else, and add a colour bar."""
        colours = np.ascontiguousarray(scale.colours(values))
        colour_bytes = colours.view(np.uint8).reshape(*values.shape, theme.BYTES_PER_PIXEL)
        left, right = x
        bottom, top = y
        item = self._next_item(pg.ImageItem)
        item.setImage(colour_bytes[..., _RED_GREEN_BLUE], levels=None, autoLevels=False)
        item.setRect(QRectF(left, bottom, right - left, top - bottom))
        item.setZValue(-1)
        self._colour_bar.display(scale)

    def _set_labels(self, labels: _Labels) -> None:
        self._labels = labels
        title = html.escape(printable(labels.title))
        self._plot.setTitle(title, color=theme.TEXT, size=_TITLE_SIZE)
        # pyqtgraph would make the plot as wide as its title, and so push it out of the widget.
        self._plot.titleLabel.setMinimumWidth(0)
        self._plot.titleLabel.updateMin = lambda: None
        self._plot.getAxis("bottom").setLabel(html.escape(labels.x), **_AXIS_LABEL_STYLE)
        self._plot.getAxis("left").setLabel(html.escape(labels.y), **_AXIS_LABEL_STYLE)

    def _next_item(self, kind: type) -> Any:
        """Return an item of this class that the drawing has not used yet."""
        items = self._items.setdefault(kind, [])
        n_used = self._n_used.get(kind, 0)
        if n_used == len(items):
            item = kind()
            items.append(item)
            self._plot.addItem(item, ignoreBounds=True)
        self._n_used[kind] = n_used + 1
        return items[n_used]

    def _click(self, event: Any) -> None:
        point = self._plot.vb.mapSceneToView(event.scenePos())
        self.clicked.emit(point.x(), point.y())


class _ColourBar(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._scale = Scale(unit="")
        self.setFixedHeight(colour_bar.HEIGHT)

    def display(self, scale: Scale) -> None:
        if scale != self._scale:
            self._scale = scale
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        painter = QPainter(self)
        painter.fillRect(self.rect(), QColor(theme.BACKGROUND))
        colour_bar.paint_colour_bar(painter, QRectF(self.rect()), self._scale)
        painter.end()
