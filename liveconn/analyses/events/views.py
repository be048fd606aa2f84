"""Draws the maps, curves and planes of the Events tab: two conditions, and their difference."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from liveconn.analyses.events.clusters import Cluster, outline_at, spans_at
from liveconn.analyses.events.families.base import Curves, EegFamily, Plane
from liveconn.analyses.events.plain_names import plain_measure, plain_unit
from liveconn.analyses.events.result import Events
from liveconn.analyses.events.sums import ConditionSums
from liveconn.core.arrays import Floats
from liveconn.widgets import theme
from liveconn.widgets.head_map import Arc, HeadMap, geometry_of
from liveconn.widgets.plots import Plot
from liveconn.widgets.theme import Scale

_MAX_NAME_LENGTH = 20  # characters of a condition's name above its map
_HEADROOM = 0.1  # above and below the curves, as a share of their range
_ROOM_FOR_NAMES = 3.5  # times the headroom
_CURVE_WIDTH = 2  # pixels
_SIGNED_UNITS = ("µV", "correlation")  # amplitudes too, since their baseline is taken off


@dataclass(frozen=True, kw_only=True)
class EventSelection:
    """What the user has chosen to see."""

    events: Events
    first: ConditionSums
    second: ConditionSums  # the first again, while there is only one condition
    family: EegFamily
    site: int  # an index into the family's sites
    band: int  # an index into the family's bands
    measure: str | None  # for the maps; None shows the curves' values at the cursor

    @property
    def conditions(self) -> list[ConditionSums]:
        """The two conditions, or the one."""
        return [self.first] if self.second is self.first else [self.first, self.second]

    @property
    def band_name(self) -> str:
        """The name of the band, or "" in a family that has none."""
        bands = self.family.bands(self.events)
        return bands[self.band].name if bands else ""

    @property
    def site_name(self) -> str:
        """The name of the site."""
        return self.family.sites(self.events)[self.site]

    def spans_in(self, clusters: Sequence[Cluster]) -> list[tuple[float, float]]:
        """Return the stretches of the chosen curves that significant clusters hold."""
        family = self.family.name
        return spans_at(clusters, family=family, band=self.band_name, sites=[self.site_name])

    def curves(self) -> tuple[Curves, Curves] | None:
        """Return both conditions' curves, or None if neither has any. A missing one is NaN."""
        known = {
            sums.name: self.family.curves(self.events, sums, self.band)
            for sums in (self.first, self.second)
            if self.family.has_data(self.events, sums)
        }
        if not known:
            return None
        example = next(iter(known.values()))
        unknown = np.full_like(example.mean, np.nan)
        blank = Curves(axis=example.axis, mean=unknown, error=unknown)
        return known.get(self.first.name, blank), known.get(self.second.name, blank)


@dataclass(frozen=True, eq=False, kw_only=True)
class MapValues:
    """What the maps show: a value of each condition at each site."""

    name: str
    unit: str
    first: Floats
    second: Floats
    chance: float | None = None  # at the chosen site
    # Both conditions' values at all times, (2, times, sites), if these are those of one moment.
    course: Floats | None = None


class Marks(NamedTuple):
    """What is marked on the curves and the planes."""

    cursor: float
    clusters: Sequence[Cluster]


class _Panel(NamedTuple):
    values: Floats
    scale: Scale
    title: str


class _Line(NamedTuple):
    mean: Floats
    error: Floats
    colour: str


def map_values(selection: EventSelection, curves: tuple[Curves, Curves], row: int) -> MapValues:
    """Return the chosen measure, or else the curves' values in the cursor's row."""
    family = selection.family
    first_curves, second_curves = curves
    if selection.measure is None:
        return MapValues(
            name=family.axis_label(first_curves.axis[row]),
            unit=family.unit,
            first=first_curves.mean[row],
            second=second_curves.mean[row],
            course=np.array([first_curves.mean, second_curves.mean]),
        )
    # Only the first condition's measures are offered, so only the second may lack this one.
    first = family.measures(selection.events, selection.first)[selection.measure]
    second = family.measures(selection.events, selection.second).get(selection.measure)
    chance = float(np.broadcast_to(first.chance, first.value.shape)[selection.site])
    return MapValues(
        name=plain_measure(first.name),
        unit=plain_unit(first.unit),
        first=first.value,
        second=second.value if second else np.full_like(first.value, np.nan),
        chance=chance if chance > 0 else None,
    )


def draw_maps(maps: Sequence[HeadMap], selection: EventSelection, values: MapValues) -> None:
    """Draw each condition's values on a head, and their difference on a third."""
    design = selection.events.design
    # One scale for the whole epoch keeps the noise before the stimulus dark.
    spanned = np.array([values.first, values.second]) if values.course is None else values.course
    shared_scale = _scale(values.unit, spanned, values.chance)
    difference_scale = Scale.symmetric(values.unit, spanned[0] - spanned[1])
    difference = values.first - values.second
    first_name = _short(selection.first.name)
    second_name = _short(selection.second.name)
    panels = [
        _Panel(values.first, shared_scale, f"{first_name}, {values.name}"),
        _Panel(values.second, shared_scale, f"{second_name}, {values.name}"),
        _Panel(difference, difference_scale, "difference"),
    ]
    for head_map, panel in zip(maps, panels, strict=True):
        if selection.family.is_of_pairs:
            geometry = geometry_of(design.channels, design.positions, design.pairs[design.mapped])
            mapped = panel.values[design.mapped]
            channels = tuple(design.pairs[selection.site])
            arcs = [Arc(channels, panel.values[selection.site], is_focus=True)]
        else:
            geometry = geometry_of(design.channels, design.positions)
            mapped = panel.values[: len(design.channels)]  # without the regions
            arcs = []
        head_map.display(geometry, mapped, scale=panel.scale, title=panel.title, arcs=arcs)


def _short(name: str) -> str:
    """Cut a name in its middle, since conditions often differ only at the end."""
    if len(name) <= _MAX_NAME_LENGTH:
        return name
    half = _MAX_NAME_LENGTH // 2
    return f"{name[: half - 1]}…{name[-half:]}"


def _scale(unit: str, values: Floats, level: float | None = None) -> Scale:
    if unit in _SIGNED_UNITS:
        return replace(Scale.symmetric(unit, values), level=level)
    return Scale.fitting(unit, values, level)


def draw_curves(
    plot: Plot, selection: EventSelection, curves: tuple[Curves, Curves], marks: Marks
) -> None:
    """Draw both conditions' curves at the chosen site."""
    site = selection.site
    title = f"{selection.site_name} {selection.band_name}".strip()
    first, second = curves
    first_colour, second_colour = theme.SERIES[:2]
    lines = [
        _Line(first.mean[:, site], first.error[:, site], first_colour),
        _Line(second.mean[:, site], second.error[:, site], second_colour),
    ]
    _begin_lines(plot, selection, title=title, axis=first.axis, lines=lines, marks=marks)
    for own, line in zip(curves, lines, strict=True):
        if own.chance is not None:
            plot.curve(own.axis, own.chance[:, site], line.colour, dashed=True)
    # One in each corner, so that a low plot needs room for one line only.
    plot.legend([(_short(selection.first.name), first_colour)])
    plot.legend([(_short(selection.second.name), second_colour)], at_right=True)
    plot.end()


def draw_difference(
    plot: Plot, selection: EventSelection, curves: tuple[Curves, Curves], marks: Marks
) -> None:
    """Draw the first condition's curve less the second's, at the chosen site."""
    site = selection.site
    first, second = curves
    difference = first.mean[:, site] - second.mean[:, site]
    error = np.hypot(first.error[:, site], second.error[:, site])
    lines = [_Line(difference, error, theme.TEXT)]
    _begin_lines(plot, selection, title="difference", axis=first.axis, lines=lines, marks=marks)
    plot.end()


def _begin_lines(
    plot: Plot,
    selection: EventSelection,
    *,
    title: str,
    axis: Floats,
    lines: list[_Line],
    marks: Marks,
) -> None:
    """Begin a plot that spans the lines and zero, and draw them with their errors."""
    means = np.array([line.mean for line in lines])
    errors = np.nan_to_num([line.error for line in lines])
    if np.isnan(means).all():
        title += ": not yet"
    low = np.nanmin(means - errors, initial=0)
    high = np.nanmax(means + errors, initial=0)
    room = _HEADROOM * (high - low) if high > low else 1.0
    plot.begin(
        title,
        x=(axis[0], axis[-1]),
        y=(low - room, high + _ROOM_FOR_NAMES * room),
        y_label=selection.family.unit,
        x_label=selection.family.axis_unit,
    )
    plot.level(0, theme.LINE)
    plot.vertical_lines([0], theme.LINE)
    plot.vertical_lines([marks.cursor], theme.WARNING)
    plot.spans(selection.spans_in(marks.clusters), theme.GOOD)
    for line in lines:
        plot.shade(axis, line.mean - line.error, line.mean + line.error, line.colour)
        plot.curve(axis, line.mean, line.colour, width=_CURVE_WIDTH)


def draw_planes(
    plots: Sequence[Plot], selection: EventSelection, planes: Sequence[Plane], marks: Marks
) -> None:
    """Draw both conditions' time-frequency planes at the chosen site, and their difference."""
    times = planes[0].times
    freqs = planes[0].freqs
    is_whole = freqs == freqs.round()  # An image needs even rows, which the bands' edges are not.
    first = planes[0].mean[:, is_whole, selection.site].T
    second = planes[1].mean[:, is_whole, selection.site].T
    unit = selection.family.unit
    shared_scale = _scale(unit, np.array([first, second]))
    panels = [
        _Panel(first, shared_scale, _short(selection.first.name)),
        _Panel(second, shared_scale, _short(selection.second.name)),
        _Panel(first - second, Scale.symmetric(unit, first - second), "difference"),
    ]
    x_range = (times[0], times[-1])
    y_range = (0.5, len(first) + 0.5)  # The rows are centred on 1 Hz, 2 Hz and so on.
    for plot, panel in zip(plots, panels, strict=True):
        plot.begin(panel.title, x_range, y_range)
        plot.image(panel.values, x_range, y_range, panel.scale)
        plot.vertical_lines([0], "white")
        plot.vertical_lines([marks.cursor], theme.WARNING)
        if panel is panels[-1]:
            family = selection.family
            bands = family.bands(selection.events)
            outline = outline_at(
                marks.clusters, family=family.name, bands=bands, site=selection.site_name
            )
            plot.curve(*outline, theme.GOOD, width=_CURVE_WIDTH)
        plot.end()
