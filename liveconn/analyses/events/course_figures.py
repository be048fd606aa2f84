"""Figures of time courses with their clusters shaded, for one person and for a group."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from matplotlib.figure import Figure

from liveconn.analyses.events.clusters import Cluster, foremost, outline_at, spans_at
from liveconn.analyses.events.families import EEG_FAMILIES
from liveconn.core.arrays import Floats
from liveconn.core.bands import Band
from liveconn.core.text import listed, p_phrase
from liveconn.output.drawing import COLOURS, legend_above, panels, shaded, short

SHADING = "Yellow marks a significant cluster, whose edges are uncertain."
OUTLINES = "Boxes on a difference mark a band's significant clusters."

_SHADE_COLOUR = "#f0e442"
_ROW_HEIGHT = 2.0  # inches
_MAX_BANDS = 5  # side by side
_CLUSTERS_A_ROW = 3
_MAX_SITES_NAMED = 2
_MAX_TITLE_LENGTH = 44


class Panel(NamedTuple):
    """One family in one band, as the mean of some sites."""

    family: str
    band: str  # "" for the ERP
    sites: Sequence[str]
    title: str
    span: tuple[float, float] | None = None  # to shade, in place of the sites' clusters


class Course(NamedTuple):
    """One condition's curve in a panel."""

    condition: str
    times: Floats
    mean: Floats
    error: Floats  # NaN where there is none


class CourseFigures:
    """Draws the panels whose curves `courses_of` gives."""

    def __init__(
        self, courses_of: Callable[[Panel], list[Course]], clusters: Sequence[Cluster]
    ) -> None:
        self._courses_of = courses_of
        self._clusters = clusters
        self._foremost = foremost(clusters)

    @property
    def has_clusters(self) -> bool:
        """Whether any cluster is significant."""
        return bool(self._foremost)

    def shade(self, axes: Any, *, family: str, band: str, sites: Sequence[str]) -> None:
        """Shade the times at which significant clusters hold the sites."""
        for span in spans_at(self._clusters, family=family, band=band, sites=sites):
            _shade(axes, span)

    def outline(self, axes: Any, *, family: str, bands: Sequence[Band], site: str) -> None:
        """Draw boxes around a site's significant clusters on a time-frequency plane."""
        times, freqs = outline_at(self._clusters, family=family, bands=bands, site=site)
        axes.plot(times, freqs, color="k", linewidth=0.8, scalex=False, scaley=False)

    def grid(self, rows: Sequence[Sequence[Panel]], shares_scale: bool = False) -> Figure:
        """Return a figure with these rows of panels. The last row may be shorter."""
        n_columns = len(rows[0])
        figure, grid = panels(len(rows), n_columns, row_height=_ROW_HEIGHT, sharey=shares_scale)
        for row_of_axes, row in zip(grid, rows, strict=True):
            for axes, panel in zip(row_of_axes, row, strict=False):
                self._draw(axes, panel)
            for unused in row_of_axes[len(row) :]:
                unused.set_axis_off()
        legend_above(figure, grid[0, 0])
        return figure

    def by_band(self, families: Sequence[str], bands: Sequence[str], site: str) -> Figure:
        """Return a figure with a row for each family and a column for each band, at one site."""
        rows = [
            [Panel(family, band, [site], f"{family} {band}") for band in bands[:_MAX_BANDS]]
            for family in families
        ]
        return self.grid(rows)

    def clusters(self) -> Figure:
        """Return a figure of the strongest clusters, each as the mean of its sites."""
        shown = []
        for cluster in self._foremost:
            tested = cluster.of
            measure = f"{tested.band} {EEG_FAMILIES[tested.family].title}".strip()
            where = f"{listed(cluster.sites, _MAX_SITES_NAMED)}; {p_phrase(cluster.p)}"
            title = f"{measure}\n{where}"
            shown.append(Panel(tested.family, tested.band, cluster.sites, title, cluster.span))
        n_rows = math.ceil(len(shown) / _CLUSTERS_A_ROW)
        starts = (row * _CLUSTERS_A_ROW for row in range(n_rows))
        return self.grid([shown[start : start + _CLUSTERS_A_ROW] for start in starts])

    def _draw(self, axes: Any, panel: Panel) -> None:
        for course, colour in zip(self._courses_of(panel), COLOURS, strict=False):
            shaded(axes, course.times, course.mean, course.error, colour, label=course.condition)
        if panel.span:
            _shade(axes, panel.span)
        else:
            self.shade(axes, family=panel.family, band=panel.band, sites=panel.sites)
        axes.axvline(0, color="0.7", linewidth=0.6, zorder=0)
        title = "\n".join(short(line, _MAX_TITLE_LENGTH) for line in panel.title.split("\n", 1))
        axes.set(title=title, xlabel="time (s)", ylabel=EEG_FAMILIES[panel.family].unit)


def _shade(axes: Any, span: tuple[float, float]) -> None:
    axes.axvspan(*span, color=_SHADE_COLOUR, alpha=0.4, linewidth=0, zorder=0)
