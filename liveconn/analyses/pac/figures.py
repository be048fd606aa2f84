"""The reports' figures of phase-amplitude coupling."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from liveconn.analyses.pac.grid import Grid
from liveconn.analyses.pac.result import Comparison, PacResult
from liveconn.analyses.pac.wording import ALPHA
from liveconn.core.arrays import Bools, Floats
from liveconn.estimators.pac.comodulogram import Comodulogram
from liveconn.estimators.pac.sums import N_BINS, Index, bin_centres
from liveconn.output.drawing import COLOURS, colour_range, panels, short

ROW_INCHES = 2.6
MAX_TITLE_LENGTH = 44
_BAR_DEGREES = 0.9 * 360 / N_BINS  # leaves a gap between the bars
_PHASE_TICKS = (-180, -90, 0, 90, 180)
_MAX_DIFFERENCES = 3


def pictures_and_histogram(result: PacResult, comodulogram: Comodulogram) -> Figure:
    """Draw the z of both indices, and the amplitude by phase in the cell that is named."""
    figure, (row,) = panels(rows=1, columns=3, row_height=ROW_INCHES)
    mi_axes, mvl_axes, histogram_axes = row
    _index_picture(mi_axes, result.grid, comodulogram, index="mi")
    _index_picture(mvl_axes, result.grid, comodulogram, index="mvl")
    _histogram(histogram_axes, result, comodulogram)
    return figure


def differences(grid: Grid, comparison: Comparison) -> Figure:
    """Draw the difference between two conditions, in the routes in which it is clearest."""
    contrast = comparison.contrast
    rows = np.argsort(-np.abs(contrast.z).max(axis=1))[:_MAX_DIFFERENCES]
    figure, (all_axes,) = panels(rows=1, columns=len(rows), row_height=ROW_INCHES)
    colours = colour_range(contrast.z, is_difference=True)
    for axes, row in zip(all_axes, rows, strict=True):
        estimate, _ = comparison.pairs[row]
        is_marked = contrast.p_corrected[row] <= ALPHA
        title = short(estimate.route, MAX_TITLE_LENGTH)
        image = picture(axes, grid, contrast.z[row], is_marked, title=title, colours=colours)
    figure.colorbar(image, ax=all_axes, label="z of the difference")
    return figure


def picture(
    axes: Any, grid: Grid, values: Floats, is_marked: Bools, *, title: str, colours: dict[str, Any]
) -> Any:
    """Draw one value for each cell with a dot on the marked ones, and return the image."""
    extent = (*grid.phase_extent, *grid.amplitude_extent)
    image = axes.imshow(grid.image(values), origin="lower", extent=extent, aspect="auto", **colours)
    phase_hz, amplitude_hz = grid.centres[is_marked].T
    axes.plot(
        phase_hz,
        amplitude_hz,
        "o",
        markersize=3,
        color="white",
        markeredgecolor="k",
        markeredgewidth=0.4,
    )
    axes.set(title=title, xlabel="phase (Hz)", ylabel="amplitude (Hz)")
    return image


def _index_picture(axes: Any, grid: Grid, comodulogram: Comodulogram, index: Index) -> None:
    z = comodulogram.sums.z(index)
    threshold = comodulogram.sums.threshold(index)
    title = f"{index.upper()}, threshold {threshold:.1f}"
    colours = {"vmin": 0, "vmax": np.nanmax(z, initial=threshold)}
    image = picture(axes, grid, z, z > threshold, title=title, colours=colours)
    axes.figure.colorbar(image, ax=axes, label="z")


def _histogram(axes: Any, result: PacResult, comodulogram: Comodulogram) -> None:
    cell = result.peak(comodulogram)
    shares = comodulogram.sums.histogram[:, cell]
    axes.bar(np.degrees(bin_centres()), shares, width=_BAR_DEGREES, color=COLOURS[0])
    axes.axhline(1 / N_BINS, color="0.4", linestyle="--", linewidth=0.8)
    axes.set(
        title=result.grid.label(cell),
        xlabel="phase (°)",
        ylabel="share of amplitude",
        xticks=_PHASE_TICKS,
    )
