"""The figures of components and of their clusters."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from liveconn.components.clustering import Clusters
from liveconn.components.fitting import Fit
from liveconn.components.head import CENTRE_MM, RADIUS_MM
from liveconn.components.table import Component
from liveconn.core.arrays import Floats
from liveconn.output.drawing import COLOURS, WIDTH, colour_range, head
from liveconn.scalp.maps import HeadGeometry

_COLUMNS = 2  # of components
_PANEL_WIDTHS = (1.0, 1.3, 1.7)  # of the map, the spectrum and the dipole
_ROW_INCHES = 1.55
_MARGIN_INCHES = 0.45
# In head radii.
_SIDE_VIEW_SHIFT = 2.3
_ARROW_LENGTH = 0.3
_NOSE = np.array([(-0.12, 0.99), (0, 1.12), (0.12, 0.99)])


def component_rows(fit: Fit, components: Sequence[Component], geometry: HeadGeometry) -> Figure:
    """Draw each component's map, spectrum and dipole."""
    n_rows = math.ceil(len(components) / _COLUMNS)
    height = _ROW_INCHES * n_rows + _MARGIN_INCHES
    figure = Figure((WIDTH, height))
    # A fixed grid, since a constrained layout of so many panels takes seconds.
    grid = figure.add_gridspec(
        n_rows,
        len(_PANEL_WIDTHS) * _COLUMNS,
        width_ratios=_PANEL_WIDTHS * _COLUMNS,
        left=0.04,
        right=0.99,
        bottom=_MARGIN_INCHES / height,
        top=1 - _MARGIN_INCHES / height,
        wspace=0.35,
        hspace=0.9,
    )
    for index, component in enumerate(components):
        row, column = divmod(index, _COLUMNS)
        first = len(_PANEL_WIDTHS) * column
        map_axes, spectrum_axes, dipole_axes = (
            figure.add_subplot(grid[row, first + panel]) for panel in range(len(_PANEL_WIDTHS))
        )
        is_removed = component.number in fit.components.excluded
        colour = COLOURS[1] if is_removed else COLOURS[0]
        pattern = fit.components.patterns[:, component.number]
        pattern = pattern - pattern.mean()
        title = component.title + ("\nremoved" if is_removed else "")
        colours = colour_range(pattern, is_difference=True)
        head(map_axes, geometry, pattern, title=title, colours=colours)
        spectrum_axes.plot(fit.freqs, fit.spectra[component.number], color=colour)
        spectrum_axes.set(xlabel="Hz", ylabel="dB", xlim=(0, fit.freqs[-1]))
        dipole_axes.set_axis_off()
        if fit.dipoles:
            _two_heads(dipole_axes)
            tip = component.position + (
                _ARROW_LENGTH * RADIUS_MM * fit.dipoles.orientations[component.number]
            )
            for x, y in _in_both_views(np.array([component.position, tip])):
                dipole_axes.plot(x, y, "o-", markevery=[0], markersize=5, color=colour)
            dipole_axes.set_title(f"residual variance {component.residual_variance:.0%}")
    return figure


def cluster_figure(clusters: Clusters, people: Sequence[Sequence[Component]]) -> Figure:
    """Draw everyone's dipolar brain components, with the chosen ones in their region's colour."""
    figure = Figure((WIDTH, WIDTH / 2), layout="constrained")
    axes = figure.add_subplot()
    _two_heads(axes)
    sources = [each.position for own in people for each in own if each.is_source]
    for x, y in _in_both_views(np.reshape(sources, (-1, 3))):
        axes.plot(x, y, ".", color="0.7")
    for region, colour in zip(clusters.centres, COLOURS, strict=True):
        chosen = [own[region].position for own in clusters.choices if region in own]
        x, y = np.concatenate(_in_both_views(np.reshape(chosen, (-1, 3))), axis=1)
        axes.plot(x, y, "o", color=colour, alpha=0.8, label=f"{region} ({len(chosen)})")
    figure.legend(loc="outside lower center", ncols=3)
    return figure


def _two_heads(axes: Any) -> None:
    """Draw a head from above with its nose up, and one from the right side."""
    angles = np.linspace(0, 2 * np.pi, 60)
    nose_x, nose_y = _NOSE.T
    for shift in (0, _SIDE_VIEW_SHIFT):
        axes.plot(np.cos(angles) + shift, np.sin(angles), "k", linewidth=0.8)
    axes.plot(nose_x, nose_y, "k", linewidth=0.8)
    axes.plot(nose_y + _SIDE_VIEW_SHIFT, nose_x, "k", linewidth=0.8)
    axes.set_aspect("equal")
    axes.set_axis_off()


def _in_both_views(points_mm: Floats) -> list[Floats]:
    """Turn (points, 3) into the (2, points) that are drawn in each of `_two_heads`."""
    x, y, z = ((points_mm - CENTRE_MM) / RADIUS_MM).T
    return [np.array([x, y]), np.array([y + _SIDE_VIEW_SHIFT, z])]
