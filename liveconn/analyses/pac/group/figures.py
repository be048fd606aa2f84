"""The figures of a group's phase-amplitude coupling."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from liveconn.analyses.pac.figures import MAX_TITLE_LENGTH, ROW_INCHES, picture
from liveconn.analyses.pac.group.band_tests import ReactionRow, band_means
from liveconn.analyses.pac.group.pictures import MeanPicture
from liveconn.analyses.pac.group.stored import Comodulograms, Ends
from liveconn.output.drawing import COLOURS, colour_range, panels, short

_COLUMNS = 3
_LEAST_TOP_Z = 3.0  # so that chance never looks bright


def picture_grid(pictures: Sequence[MeanPicture], data: Comodulograms) -> Figure:
    """Draw the routes of one condition, or of one difference, on one scale."""
    n_columns = min(_COLUMNS, len(pictures))
    n_rows = math.ceil(len(pictures) / n_columns)
    figure, grid_of_axes = panels(rows=n_rows, columns=n_columns, row_height=ROW_INCHES)
    is_difference = bool(pictures[0].minus)
    sizes = np.abs([each.mean for each in pictures])
    top = np.nanmax(sizes, initial=0 if is_difference else _LEAST_TOP_Z)
    colours = colour_range(np.array([top]), is_difference)
    for axes, each in zip(grid_of_axes.flat, pictures, strict=False):
        title = short(each.route.name, MAX_TITLE_LENGTH)
        image = picture(
            axes, data.grid, each.mean, each.is_significant, title=title, colours=colours
        )
    for axes in grid_of_axes.flat[len(pictures) :]:
        axes.set_axis_off()
    unit = "mean difference in MI" if is_difference else "mean z of MI"
    figure.colorbar(image, ax=grid_of_axes, label=unit, aspect=20 * n_rows)
    return figure


def against_reaction_time(row: ReactionRow, data: Comodulograms) -> Figure:
    """Draw one correlation, with a dot for each person."""
    ends = Ends(row.phase_channel, row.amplitude_channel)
    condition = data.conditions.index(row.condition)
    pair = [each.name for each in data.grid.band_pairs].index(row.bands)
    excess = band_means(data.excess, data)[:, condition, data.routes.index(ends), pair]
    figure, ((axes,),) = panels(rows=1, columns=1, row_height=ROW_INCHES)
    axes.plot(excess, 1000 * data.reaction_times[:, condition], "o", color=COLOURS[0])
    axes.locator_params(axis="x", nbins=4)
    axes.set(
        title=f"{short(row.condition)}, {short(ends.name, MAX_TITLE_LENGTH)}",
        xlabel=f"{row.bands} MI beyond chance",
        ylabel="reaction time (ms)",
    )
    return figure
