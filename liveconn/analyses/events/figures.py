"""The figures of the event-related results."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from liveconn.analyses.events.course_figures import OUTLINES, SHADING, Course, CourseFigures, Panel
from liveconn.analyses.events.families import (
    ACROSS,
    COHERENCE,
    EEG_FAMILIES,
    ENSEMBLE,
    ERP,
    EVOKED,
    INDUCED,
    TOTAL,
)
from liveconn.analyses.events.families.base import EegFamily
from liveconn.analyses.events.focus import focus_band, focus_site
from liveconn.analyses.events.map_sequence import map_sequence
from liveconn.analyses.events.published import ODDBALL_PAIRS
from liveconn.analyses.events.result import Events
from liveconn.analyses.events.sums import ConditionSums
from liveconn.analyses.events.trial_tests import main_clusters
from liveconn.estimators.kappa.statistics import ALPHA
from liveconn.output.drawing import (
    COLOURS,
    DifferenceMap,
    legend_above,
    map_row,
    panels,
    plane_row,
    shaded,
    short,
    zero_lines,
)
from liveconn.output.group_scores import across_people
from liveconn.output.section import Drawing
from liveconn.scalp.maps import HeadGeometry

_FRONTO_PARIETAL_PAIRS = (("F3", "P3"), ("Fz", "Pz"), ("F4", "P4"))
_PAIRS_A_ROW = 3
_MAX_ERP_CHANNELS = 4  # on a cap without regions
_HISTOGRAM_BINS = 20
_HISTOGRAM_MARGIN_MS = 5.0


class EventFigures:
    """Draws the conditions that have trials. Where a figure has room for two, the first two."""

    def __init__(self, events: Events) -> None:
        design = events.design
        self._events = events
        self._conditions = events.kept[: len(COLOURS)]
        self._compared = self._conditions[:2]
        self._has_difference = len(self._compared) == 2
        self._band = focus_band(events, COHERENCE)
        tested = main_clusters(events)
        self._courses = CourseFigures(self._courses_of, tested.clusters if tested else [])
        self._pair_map = HeadGeometry(
            design.channels, design.positions, design.pairs[design.mapped]
        )

    def drawings(self) -> list[Drawing]:
        """Return the figures that the results allow, not yet drawn."""
        if not self._conditions:
            return []
        drawings = []
        if self._has_rts:
            caption = "Reaction times of the answers that were not wrong."
            drawings.append(Drawing("behaviour", caption, self._behaviour))

        caption = "ERPs with one standard error, positive up."
        if self._has_difference:
            caption += f" A difference is {self._subject}."
        drawings.append(Drawing("erps", f"{caption} {SHADING}", self._erps))

        if self._courses.has_clusters:
            caption = f"The strongest clusters, each as the mean of its sites. {SHADING}"
            drawings.append(Drawing("clusters", caption, self._courses.clusters))

        caption = f"Morlet amplitude less its baseline. {OUTLINES}"
        drawings.append(Drawing("wavelets", caption, partial(self._planes, [EVOKED, TOTAL])))
        drawings.append(self._by_band("band_courses", "Amplitude by band", [EVOKED, TOTAL]))
        if len(self._events.design.pairs):
            drawings += self._coherence_drawings()
        return drawings

    def _coherence_drawings(self) -> list[Drawing]:
        band = self._events.design.bands[self._band].label
        caption = f"Mean instantaneous coherence. {OUTLINES}"
        drawings = [Drawing("time_frequency", caption, partial(self._planes, [COHERENCE]))]

        caption = f"Instantaneous coherence, {band}, with one standard error. {SHADING}"
        draw = partial(self._pair_panels, COHERENCE, _FRONTO_PARIETAL_PAIRS, x_label="time (s)")
        drawings.append(Drawing("band_curves", caption, draw))

        if self._pair_map.is_drawable:
            caption = f"Instantaneous coherence through the trial, {band}: {self._subject}."
            drawings.append(Drawing("map_sequence", caption, self._map_sequence))

        if self._pair_map.is_drawable and self._has_difference:
            caption = f"Single trials, {band}: {self._subject}."
            if self._has_rts:
                caption += " The correlation is the first's, less its null."
            drawings.append(Drawing("trial_maps", caption, self._trial_maps))

        caption = (
            "Coherence across trials, at equal counts. Above its dashed line, a curve is higher "
            f"than before the stimulus, at {ALPHA:.0%} for each frequency."
        )
        draw = partial(self._pair_panels, ACROSS, ODDBALL_PAIRS, x_label="frequency (Hz)")
        drawings.append(Drawing("across_trials", caption, draw))

        if ENSEMBLE.sites(self._events):
            subject = "Coherence across trials in time, above with the ERP and below without it"
            drawings.append(self._by_band("ensemble_coherence", subject, [ENSEMBLE, INDUCED]))
        return drawings

    @property
    def _has_rts(self) -> bool:
        return any(sums.recent_rts for sums in self._conditions)

    @property
    def _subject(self) -> str:
        return " minus ".join(sums.name for sums in self._compared)

    def _behaviour(self) -> Figure:
        figure, grid = panels(rows=1, columns=2)
        histogram, course = grid[0]
        rts_ms = [_rts_ms_by_trial(self._events, sums) for sums in self._conditions]
        pooled = [rt for by_trial in rts_ms for rt in by_trial.values()]
        # A program may answer always at one delay, so that the times differ by rounding alone.
        fastest = min(pooled, default=0.0) - _HISTOGRAM_MARGIN_MS
        slowest = max(pooled, default=0.0) + _HISTOGRAM_MARGIN_MS
        edges = np.linspace(fastest, slowest, _HISTOGRAM_BINS + 1)
        for sums, by_trial, colour in zip(self._conditions, rts_ms, COLOURS, strict=False):
            rts = list(by_trial.values())
            # matplotlib leaves a label out of the legend if it begins with an underscore.
            label = short(sums.name).lstrip("_")
            histogram.hist(rts, edges, histtype="step", color=colour, linewidth=1.5, label=label)
            course.plot(list(by_trial), rts, ".", color=colour)
        histogram.set(xlabel="reaction time (ms)", ylabel="trials")
        histogram.legend()
        course.set(xlabel="trial", ylabel="reaction time (ms)", ylim=(fastest, slowest))
        return figure

    def _erps(self) -> Figure:
        design = self._events.design
        n_channels = len(design.channels)
        sites = range(n_channels, len(design.sites.names))  # the regions
        if not sites:
            sites = range(min(_MAX_ERP_CHANNELS, n_channels))
        n_rows = 2 if self._has_difference else 1
        figure, grid = panels(n_rows, len(sites), row_height=2.1, sharex=True, sharey="row")
        for column, site in zip(grid.T, sites, strict=True):
            self._draw_erp_column(column, site)
        grid[0, 0].set_ylabel(ERP.unit)
        if self._has_difference:
            grid[1, 0].set_ylabel(f"difference ({ERP.unit})")
        legend_above(figure, grid[0, 0])
        return figure

    def _draw_erp_column(self, column: Any, site: int) -> None:
        """Draw a site's ERPs into the upper axes, and their difference into the lower."""
        design = self._events.design
        times = design.times
        erps = [sums.moments["erp"][:, site] for sums in self._conditions]
        for sums, erp, colour in zip(self._conditions, erps, COLOURS, strict=False):
            label = f"{short(sums.name, max_length=18)} ({sums.n_kept})"
            error = erp.standard_error
            shaded(column[0], times, mean=erp.mean, error=error, colour=colour, label=label)
        if self._has_difference:
            first, second = erps[:2]
            error = np.hypot(first.standard_error, second.standard_error)
            shaded(column[1], times, mean=first.mean - second.mean, error=error, colour="k")
        column[0].set_title(short(design.sites.names[site]))
        column[-1].set_xlabel("time (s)")
        for axes in column:
            zero_lines(axes)
            self._courses.shade(axes, family=ERP.name, band="", sites=[design.sites.names[site]])

    def _planes(self, families: Sequence[EegFamily]) -> Figure:
        """Draw a row of time-frequency planes for each family, at its focus."""
        events = self._events
        n_columns = 3 if self._has_difference else 1
        figure, grid = panels(rows=len(families), columns=n_columns)
        for row, family in zip(grid, families, strict=True):
            site = focus_site(events, family)
            site_name = family.sites(events)[site]
            planes = family.planes(events, self._compared)
            unit = family.name if family.name == family.unit else f"{family.name} ({family.unit})"
            plane_row(
                figure,
                row,
                times=planes[0].times,
                freqs=planes[0].freqs,
                planes=[plane.mean[..., site] for plane in planes],
                titles=[
                    f"{short(site_name, max_length=16)}, {sums.name}" for sums in self._compared
                ],
                unit=unit,
            )
            bands = family.bands(events)
            self._courses.outline(row[-1], family=family.name, bands=bands, site=site_name)
        return figure

    def _pair_panels(
        self, family: EegFamily, wanted: Sequence[tuple[str, str]], x_label: str
    ) -> Figure:
        """Draw the curves of the wanted pairs, or of the first few if the cap has none of them."""
        design = self._events.design
        available = design.pair_channels
        pairs = [available.index(pair) for pair in wanted if pair in available]
        if not pairs:
            pairs = list(range(min(_PAIRS_A_ROW, len(available))))
        n_rows = math.ceil(len(pairs) / _PAIRS_A_ROW)
        n_columns = min(_PAIRS_A_ROW, len(pairs))
        figure, grid = panels(n_rows, n_columns, row_height=2.0, sharex=True, sharey=True)

        all_curves = [family.curves(self._events, sums, self._band) for sums in self._conditions]
        for axes, pair in zip(grid.ravel(), pairs, strict=False):
            for sums, curves, colour in zip(self._conditions, all_curves, COLOURS, strict=False):
                mean = curves.mean[:, pair]
                error = curves.error[:, pair]
                shaded(axes, curves.axis, mean=mean, error=error, colour=colour, label=sums.name)
                if curves.chance is not None:
                    axes.plot(
                        curves.axis, curves.chance[:, pair], "--", color=colour, linewidth=0.7
                    )
            name = design.pair_names[pair]
            band = design.bands[self._band].name
            self._courses.shade(axes, family=family.name, band=band, sites=[name])
            axes.set(title=short(name), xlabel=x_label, ylabel=family.unit)
            axes.label_outer()
        legend_above(figure, grid[0, 0])
        return figure

    def _map_sequence(self) -> Figure:
        design = self._events.design
        curves = [COHERENCE.curves(self._events, sums, self._band) for sums in self._compared]
        values = curves[0].mean - curves[1].mean if self._has_difference else curves[0].mean
        return map_sequence(
            self._pair_map,
            design.coherence_times,
            values[:, design.mapped],
            end=design.epoch.end,
            is_difference=self._has_difference,
        )

    def _by_band(self, name: str, subject: str, families: Sequence[EegFamily]) -> Drawing:
        """Return each band's course at the focus of the last family."""
        last = families[-1]
        site = last.sites(self._events)[focus_site(self._events, last)]
        bands = [band.name for band in last.bands(self._events)]
        draw = partial(self._courses.by_band, [family.name for family in families], bands, site)
        return Drawing(name, f"{subject}, at {site}. {SHADING}", draw)

    def _courses_of(self, panel: Panel) -> list[Course]:
        events = self._events
        family = EEG_FAMILIES[panel.family]
        band = [band.name for band in family.bands(events)].index(panel.band) if panel.band else 0
        sites = [family.sites(events).index(site) for site in panel.sites]
        courses = []
        for sums in self._conditions:
            curves = family.curves(events, sums, band)
            mean = across_people(curves.mean[:, sites].T).mean
            # The errors of several sites do not give the error of their mean.
            error = curves.error[:, sites[0]] if len(sites) == 1 else np.full_like(mean, np.nan)
            courses.append(Course(sums.name, curves.axis, mean, error))
        return courses

    def _trial_maps(self) -> Figure:
        design = self._events.design
        band = design.bands[self._band].name
        first = COHERENCE.measures(self._events, self._compared[0])
        second = COHERENCE.measures(self._events, self._compared[1])
        # Each map shows a measure less another.
        differences = {
            "late mean": (first[f"{band}_late"], second[f"{band}_late"]),
            "maximum": (first[f"{band}_peak"], second[f"{band}_peak"]),
            "time of the maximum": (first[f"{band}_peak_time"], second[f"{band}_peak_time"]),
        }
        if f"{band}_rt_r" in first:
            null = first[f"{band}_rt_r_shuffled"]
            differences["time with reaction time"] = (first[f"{band}_rt_r"], null)
        maps = []
        for title, (measure, subtracted) in differences.items():
            values = (measure.value - subtracted.value)[design.mapped]
            maps.append(DifferenceMap(self._pair_map, values, title=title, unit=measure.unit))
        return map_row(maps)


def _rts_ms_by_trial(events: Events, sums: ConditionSums) -> dict[int, float]:
    """Return the reaction times of a condition's answers that were not wrong, by trial number."""
    trials = [record.trial for record in events.records if record.trial.condition == sums.name]
    return {trial.number: 1000 * trial.rt for trial in trials if trial.rt and not trial.fault}
