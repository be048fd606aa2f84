"""The sequence of coherence maps through a trial, for one person and for a group."""

import math

import numpy as np
from matplotlib.figure import Figure

from liveconn.core.arrays import Floats
from liveconn.output.drawing import WIDTH, colour_range
from liveconn.scalp.maps import HeadGeometry

_MAX_MAPS = 50
_MAPS_A_ROW = 10
_ROW_INCHES = 1.04

# Each map is a tile, whose measures are in pixels.
_TILE_TOP = 22  # room for the time
_TILE_BOTTOM = 2
_TILE_SIDE = 3
_TILE_TEXT_BASELINE = 17


def map_sequence(
    geometry: HeadGeometry, times: Floats, values: Floats, *, end: float, is_difference: bool
) -> Figure:
    """Draw (times, pairs) from the stimulus up to `end`, as one picture: fifty axes are slow."""
    shown = np.flatnonzero((times >= 0) & (times < end))
    shown = shown[:: math.ceil(len(shown) / _MAX_MAPS)]
    border = [(_TILE_TOP, _TILE_BOTTOM), (_TILE_SIDE, _TILE_SIDE)]
    images = [geometry.grid.image(moment) for moment in values[shown]]
    tiles = [np.pad(image, border, constant_values=np.nan) for image in images]
    tiles += [np.full_like(tiles[0], np.nan)] * (-len(tiles) % _MAPS_A_ROW)
    rows = [tiles[start : start + _MAPS_A_ROW] for start in range(0, len(tiles), _MAPS_A_ROW)]

    figure = Figure((WIDTH, _ROW_INCHES * max(2, len(rows))), layout="constrained")
    axes = figure.subplots()
    mosaic = axes.imshow(np.block(rows), **colour_range(values[shown], is_difference))
    figure.colorbar(mosaic, label="coherence", shrink=0.5)
    height, width = tiles[0].shape
    for index, time in enumerate(times[shown]):
        row, column = divmod(index, _MAPS_A_ROW)
        x = (column + 0.5) * width
        y = row * height + _TILE_TEXT_BASELINE
        axes.text(x, y, f"{round(1000 * time)} ms", ha="center", size=7)
    axes.set_axis_off()
    return figure
