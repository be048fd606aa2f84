"""A picture by which to choose independent components."""

import math
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from liveconn.core.arrays import Floats
from liveconn.files.ica_files import Components
from liveconn.output.drawing import COLOURS, colour_range, figure_style, head
from liveconn.scalp.maps import HeadGeometry

_MAX_COMPONENTS = 40
_COMPONENTS_PER_ROW = 4
_SHOWN_SECONDS = 20
_WIDTH_INCHES = 16
_ROW_HEIGHT_INCHES = 1.5
_MARGIN_INCHES = 0.4
_HEAD_AND_COURSE_WIDTHS = [1, 2]  # relative to each other
_KEPT_COLOUR = COLOURS[0]
_BLINK_COLOUR = COLOURS[1]


def save_component_picture(
    components: Components, positions: Floats, samples: Floats, sfreq: float, path: Path
) -> None:
    """Save a picture of each component's pattern on the head, beside its first seconds.

    `samples` is (samples, channels) in µV, and `positions` has a row for each channel.
    """
    geometry = HeadGeometry(components.channels, positions)
    n_shown = min(_MAX_COMPONENTS, len(components.unmixing))
    n_rows = math.ceil(n_shown / _COMPONENTS_PER_ROW)
    courses = samples[: round(_SHOWN_SECONDS * sfreq)] @ components.unmixing.T
    times = np.arange(len(courses)) / sfreq
    with figure_style():
        figure = Figure((_WIDTH_INCHES, _ROW_HEIGHT_INCHES * n_rows))
        widths = _HEAD_AND_COURSE_WIDTHS * _COMPONENTS_PER_ROW
        grid = figure.add_gridspec(n_rows, len(widths), width_ratios=widths)
        # A constrained layout of so many panels would take seconds.
        margin = _MARGIN_INCHES / figure.get_figheight()
        grid.update(left=0.01, right=0.99, bottom=margin, top=1 - margin, wspace=0.4, hspace=0.5)
        for number in range(n_shown):
            row, column = divmod(number, _COMPONENTS_PER_ROW)
            is_blink = number in components.excluded

            head_axes = figure.add_subplot(grid[row, 2 * column])
            pattern = components.patterns[:, number]
            title = f"IC{number} (blinks?)" if is_blink else f"IC{number}"
            colours = colour_range(pattern, is_difference=True)
            head(head_axes, geometry, pattern, title=title, colours=colours)

            course_axes = figure.add_subplot(grid[row, 2 * column + 1], ylabel="µV")
            colour = _BLINK_COLOUR if is_blink else _KEPT_COLOUR
            course_axes.plot(times, courses[:, number], color=colour, linewidth=0.4)
            if row == n_rows - 1:
                course_axes.set_xlabel("s")
        figure.savefig(path, dpi=100)
