"""The Coupling tab: comodulograms side by side, and one cell's amplitude by phase."""

from functools import partial
from typing import NamedTuple

import numpy as np

from liveconn.analyses.pac.result import PacEstimate, PacResult
from liveconn.analyses.pac.wording import verdict
from liveconn.core.arrays import Bools, Floats
from liveconn.core.text import printable
from liveconn.engine.snapshot import Snapshot
from liveconn.estimators.pac.filters import AMPLITUDE_STEP_HZ, PHASE_STEP_HZ
from liveconn.estimators.pac.sums import N_BINS, THRESHOLD_QUANTILE, Index, PacSums, bin_centres
from liveconn.widgets import theme
from liveconn.widgets.plots import Plot
from liveconn.widgets.tab import ResultTab
from liveconn.widgets.theme import Scale
from liveconn.widgets.tooltips import tooltip

_WAITING = (
    "Waiting for the first stretch of phase-amplitude coupling.\n\nTo begin, name one or two "
    "channels in the settings, under Phase-amplitude coupling."
)
_HOW_TO_READ = (
    "Cells in a white outline are coupled beyond chance. "
    "Click a cell to see how its fast rhythm follows the slow one."
)
_NO_TEST = "The report tests whether two conditions differ."
_INDEX_TIP = "MI is Tort's modulation index, and MVL is Canolty's mean vector length."
_PICTURE_TIP = "The colour is the index as z against its surrogates, in which timing is shuffled."
_INDICES: tuple[Index, ...] = ("mi", "mvl")
_CELL_SIZE_HZ = np.array([PHASE_STEP_HZ, AMPLITUDE_STEP_HZ])
_MIN_TOP_Z = 6.0  # above the usual threshold, so that chance never looks bright
_EVEN_SHARE = 1 / N_BINS  # of every bin, without coupling
_ROOM_ABOVE_SHARES = 1.15
_COUPLED_WIDTH = 5  # pixels, so that it shows beneath the outline of the chosen cell
_CHOSEN_WIDTH = 2
_PICTURE_STRETCH = 4
_CELL_STRETCH = 3


class _Click(NamedTuple):
    picture: int  # 0 for the left one
    phase_hz: float
    amplitude_hz: float


class PacTab(ResultTab[PacResult]):
    """Shows two estimates on one scale. The headline and the histogram follow a click."""

    title = "Coupling"

    def __init__(self) -> None:
        super().__init__(_WAITING)
        self.left = self.add_choice("Show")
        self.right = self.add_choice("beside")
        self.index = self.add_choice("Method")
        self.pictures = [Plot("phase, Hz", "amplitude, Hz"), Plot("phase, Hz", "amplitude, Hz")]
        self.histogram_plot = Plot("phase, ° (0 is the peak)", "share of amplitude")
        self.polar_plot = Plot("", "")
        self.polar_plot.make_round()
        self._click: _Click | None = None
        self.index.setToolTip(tooltip(_INDEX_TIP))
        for picture in self.pictures:
            picture.setToolTip(tooltip(_PICTURE_TIP))

        # Qt takes the row and the column, and then how many of each are spanned.
        for column, picture in enumerate(self.pictures):
            self.grid.addWidget(picture, 0, column, 2, 1)
            picture.clicked.connect(partial(self._take_click, column))
        self.grid.addWidget(self.histogram_plot, 0, 2)
        self.grid.addWidget(self.polar_plot, 1, 2)
        self.grid.setColumnStretch(0, _PICTURE_STRETCH)
        self.grid.setColumnStretch(2, _CELL_STRETCH)

    def result_in(self, snapshot: Snapshot) -> PacResult | None:
        return snapshot.of_type(PacResult)

    def draw(self, result: PacResult) -> None:
        shown = self._chosen_estimates(result)
        index = _INDICES[self.index.offer([name.upper() for name in _INDICES])]
        are_different = shown[0] is not shown[1]
        self.pictures[1].setVisible(are_different)
        self.grid.setColumnStretch(1, _PICTURE_STRETCH if are_different else 0)

        selected = shown[self._click.picture] if self._click else shown[0]
        cell = self._selected_cell(result, selected, index)
        top_z = _top_z(shown, index)
        for plot, estimate in zip(self.pictures, shown, strict=True):
            marked_cell = cell if estimate is selected else None
            _draw_picture(plot, result, estimate, index=index, top_z=top_z, marked_cell=marked_cell)

        are_conditions = are_different and shown[0].route == shown[1].route
        self.detail.setText(f"{_HOW_TO_READ} {_NO_TEST}" if are_conditions else _HOW_TO_READ)
        self.headline.setText(printable(verdict(result, selected, index, is_plain=True)))
        self.headline.setToolTip(tooltip(verdict(result, selected, index)))
        # Without a comodulogram these would go on showing another estimate's cell.
        for widget in (self.detail, self.histogram_plot, self.polar_plot):
            widget.setVisible(selected.comodulogram is not None)
        if selected.comodulogram:
            sums = selected.comodulogram.sums
            shares = np.nan_to_num(sums.histogram[:, cell])
            self.detail.setToolTip(tooltip(*_statistics(result, sums, index, cell)))
            self._draw_histogram(shares, title=result.grid.label(cell))
            self._draw_polar(shares, preferred_degrees=sums.preferred_phase[cell])

    def _chosen_estimates(self, result: PacResult) -> tuple[PacEstimate, PacEstimate]:
        labels = [estimate.label for estimate in result.estimates]
        left = result.estimates[self.left.offer(labels)]
        right = result.estimates[self.right.offer(labels, default=_counterpart(result, left))]
        return left, right

    def _take_click(self, picture: int, phase_hz: float, amplitude_hz: float) -> None:
        self._click = _Click(picture, phase_hz=phase_hz, amplitude_hz=amplitude_hz)
        self.redraw()

    def _selected_cell(self, result: PacResult, estimate: PacEstimate, index: Index) -> int:
        """Return the cell nearest to the click, or else the strongest."""
        if self._click:
            offsets_hz = result.grid.centres - (self._click.phase_hz, self._click.amplitude_hz)
            return int(np.linalg.norm(offsets_hz / _CELL_SIZE_HZ, axis=1).argmin())
        if estimate.comodulogram:
            return result.peak(estimate.comodulogram, index)
        return 0

    def _draw_histogram(self, shares: Floats, title: str) -> None:
        # Each bin is a step, with a point at either of its edges.
        edges = np.linspace(-180, 180, N_BINS + 1)
        degrees = np.repeat(edges, 2)[1:-1]
        heights = np.repeat(shares, 2)
        plot = self.histogram_plot
        plot.begin(title, x=(-180, 180), y=(0, _top_share(shares)))
        plot.shade(degrees, low=np.zeros_like(heights), high=heights, colour=theme.ACCENT)
        plot.curve(degrees, heights, colour=theme.ACCENT, width=2)
        plot.level(_EVEN_SHARE)
        plot.end()

    def _draw_polar(self, shares: Floats, preferred_degrees: float) -> None:
        # Points are complex numbers, and the first bin comes again to close each ring.
        around = np.append(np.arange(N_BINS), 0)
        directions = np.exp(1j * bin_centres()[around])
        even_ring = _EVEN_SHARE * directions
        ring = shares[around] * directions
        arrow = np.array([0, _EVEN_SHARE * np.exp(1j * np.radians(preferred_degrees))])

        radius = _top_share(shares)
        limits = (-radius, radius)
        plot = self.polar_plot
        plot.begin(f"preferred phase {preferred_degrees:.0f}°", x=limits, y=limits)
        plot.curve(even_ring.real, even_ring.imag, colour=theme.FAINT, dashed=True)
        plot.curve(ring.real, ring.imag, colour=theme.ACCENT, width=2)
        plot.curve(arrow.real, arrow.imag, colour=theme.WARNING, width=2)
        plot.text(radius, 0, "0°", anchor=(0, 0.5))
        plot.text(0, radius, "90°", anchor=(0.5, 0))
        plot.end()


def _counterpart(result: PacResult, left: PacEstimate) -> int:
    """Return the index of the same route in another condition, or else of the second estimate."""
    for number, estimate in enumerate(result.estimates):
        if estimate.route == left.route and estimate is not left:
            return number
    return min(1, len(result.estimates) - 1)


def _top_z(estimates: tuple[PacEstimate, ...], index: Index) -> float:
    top = _MIN_TOP_Z
    for estimate in estimates:
        if estimate.comodulogram:
            top = float(np.nanmax(estimate.comodulogram.sums.z(index), initial=top))
    return top


def _top_share(shares: Floats) -> float:
    return _ROOM_ABOVE_SHARES * max(float(shares.max()), _EVEN_SHARE)


def _statistics(result: PacResult, sums: PacSums, index: Index, chosen: int) -> list[str]:
    z = sums.z(index)
    band_pairs = ", ".join(
        f"{pair.name} {z[pair.cells].mean():.1f} ({sums.threshold_of_mean(index, pair.cells):.1f})"
        for pair in result.grid.band_pairs
    )
    return [
        f"White outlines pass the whole picture's {1 - THRESHOLD_QUANTILE:.0%} threshold.",
        f"The chosen cell, {result.grid.label(chosen)}, has z = {z[chosen]:.1f}.",
        f"The mean z of band pairs, and what one chosen beforehand needs: {band_pairs}.",
        "Each holds for one look.",
    ]


def _draw_picture(
    plot: Plot,
    result: PacResult,
    estimate: PacEstimate,
    *,
    index: Index,
    top_z: float,
    marked_cell: int | None,
) -> None:
    x = result.grid.phase_extent
    y = result.grid.amplitude_extent
    plot.begin(estimate.label, x=x, y=y)
    if estimate.comodulogram:
        z = result.grid.image(estimate.comodulogram.sums.z(index))
        threshold = estimate.comodulogram.sums.threshold(index)
        scale = Scale(unit="clarity of coupling", high=top_z, level=threshold)
        plot.image(z, x=x, y=y, scale=scale)
        _draw_outline(plot, result, inside=z > threshold, colour="white", width=_COUPLED_WIDTH)
        if marked_cell is not None:
            cell_numbers = result.grid.image(np.arange(len(result.cells), dtype=float))
            _draw_outline(
                plot,
                result,
                inside=cell_numbers == marked_cell,
                colour=theme.BAD,
                width=_CHOSEN_WIDTH,
            )
    plot.end()


def _draw_outline(plot: Plot, result: PacResult, inside: Bools, colour: str, width: int) -> None:
    """Draw the edges between the cells that are `inside`, (amplitude, phase), and the others."""
    padded = np.pad(inside, 1)
    has_edge_below = np.diff(padded, axis=0)[:, 1:-1]
    has_edge_at_left = np.diff(padded, axis=1)[1:-1]
    pen_up = (np.nan, np.nan)
    corners: list[tuple[float, float]] = []  # counted in cells from the lower left
    for row, column in np.argwhere(has_edge_below):
        corners += [(column, row), (column + 1, row), pen_up]
    for row, column in np.argwhere(has_edge_at_left):
        corners += [(column, row), (column, row + 1), pen_up]
    lower_left = (result.grid.phase_extent[0], result.grid.amplitude_extent[0])
    points = np.reshape(corners, (-1, 2)) * _CELL_SIZE_HZ + lower_left
    plot.curve(points[:, 0], points[:, 1], colour=colour, width=width)
