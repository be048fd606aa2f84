"""The figures of a group's trials."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from liveconn.analyses.events.clusters import Cluster
from liveconn.analyses.events.course_figures import OUTLINES, SHADING, Course, CourseFigures, Panel
from liveconn.analyses.events.families import EEG_FAMILIES
from liveconn.analyses.events.focus import first_present, focus_of
from liveconn.analyses.events.group.averages import BandCourses, everyone_has, grand_average
from liveconn.analyses.events.group.coherence_figures import coherence_drawings
from liveconn.analyses.events.group.stored import ScoresByMeasure, TrialCohort
from liveconn.analyses.events.published import WAVELET_BANDS
from liveconn.analyses.events.result import OF_PAIRS
from liveconn.core.arrays import Floats
from liveconn.output.drawing import (
    COLOURS,
    legend_above,
    map_row,
    panels,
    plane_row,
    shaded,
    short,
    zero_lines,
)
from liveconn.output.group_maps import difference_map
from liveconn.output.group_scores import across_people
from liveconn.output.section import Drawing
from liveconn.scalp.regions import REGIONS
from stimulus.paradigms.profile import PlannedTest

_ERP_ROW_HEIGHT = 2.1  # inches
_MAX_ERP_CHANNELS = 4  # as many as there are regions, for which they stand in
_PLANE_FAMILIES = ("evoked", "total", "coherence")


def drawings(
    cohort: TrialCohort,
    *,
    scores: ScoresByMeasure,
    plans: Sequence[PlannedTest],
    courses: BandCourses,
    clusters: Sequence[Cluster],
) -> list[Drawing]:
    """Return the report's figures. There are no maps without the electrodes' positions."""
    figures = CourseFigures(partial(_courses_of, cohort, courses), clusters)
    caption = f"Grand averages, with one standard error across people. {SHADING}"
    shown = [Drawing("grand_erps", caption, partial(_erps, cohort, figures))]
    if figures.has_clusters:
        caption = f"The strongest clusters, each as the mean of its sites. {SHADING}"
        shown.append(Drawing("clusters", caption, figures.clusters))

    mappable = [plan for plan in plans if plan.family in EEG_FAMILIES]
    if mappable and np.isfinite(cohort.members[0].data.arrays["positions"]).any():
        caption = f"Mean differences, {cohort.comparison}; the nose is up."
        shown.append(Drawing("difference_maps", caption, partial(_maps, cohort, scores, mappable)))

    caption = f"Grand averages by time and frequency. {OUTLINES}"
    shown.append(Drawing("grand_planes", caption, partial(_planes, cohort, figures)))
    bands = [band for family, band in courses if family == "total"]
    if bands:
        families = [family for family in ("evoked", "total") if (family, bands[0]) in courses]
        site = _focus_site(cohort, "total", courses[families[0], bands[0]].sites)
        caption = f"Amplitude by band, at {site}, with one standard error. {SHADING}"
        shown.append(
            Drawing("band_courses", caption, partial(figures.by_band, families, bands, site))
        )
    return [*shown, *coherence_drawings(cohort, scores, courses, figures)]


def _courses_of(cohort: TrialCohort, courses: BandCourses, panel: Panel) -> list[Course]:
    average = courses[panel.family, panel.band]
    at_sites = average.values[..., np.isin(average.sites, panel.sites)]
    people = across_people(np.moveaxis(at_sites, -1, 0)).mean
    moments = across_people(people)
    return [
        Course(condition, average.axes[0], moments.mean[index], moments.standard_error[index])
        for index, condition in enumerate(cohort.conditions[:2])
    ]


def _focus_site(cohort: TrialCohort, family: str, sites: list[str]) -> str:
    first = cohort.members[0].data
    return sites[first_present(focus_of(first.task, first.settings, family), sites) or 0]


def _erps(cohort: TrialCohort, figures: CourseFigures) -> Figure:
    """Draw both conditions in each region, and their difference below."""
    average = grand_average(cohort, "erp")
    (times,) = average.axes
    shown = [site for site in average.sites if site in REGIONS]
    if not shown:
        shown = average.sites[:_MAX_ERP_CHANNELS]
    figure, grid = panels(
        rows=2, columns=len(shown), row_height=_ERP_ROW_HEIGHT, sharex=True, sharey="row"
    )
    for (top, bottom), site in zip(grid.T, shown, strict=True):
        at_site = average.values[..., average.sites.index(site)]
        first = at_site[:, 0]
        second = at_site[:, 1]
        _mean_curve(top, times, first, colour=COLOURS[0], label=cohort.conditions[0])
        _mean_curve(top, times, second, colour=COLOURS[1], label=cohort.conditions[1])
        _mean_curve(bottom, times, first - second, colour="k", label="")
        for axes in (top, bottom):
            zero_lines(axes)
            figures.shade(axes, family="erp", band="", sites=[site])
        top.set_title(short(site))
        bottom.set_xlabel("time (s)")
    grid[0, 0].set_ylabel("µV")
    grid[1, 0].set_ylabel("difference (µV)")
    legend_above(figure, grid[0, 0])
    return figure


def _mean_curve(axes: Any, times: Floats, people: Floats, *, colour: str, label: str) -> None:
    moments = across_people(people)
    shaded(
        axes, x=times, mean=moments.mean, error=moments.standard_error, colour=colour, label=label
    )


def _maps(cohort: TrialCohort, scores: ScoresByMeasure, plans: Sequence[PlannedTest]) -> Figure:
    """Draw a head for each measure of the EEG that has a planned test."""
    first = cohort.members[0].data
    mapped_pairs = first.arrays["pairs"][first.arrays["mapped"]]
    titles = {(plan.family, plan.measure): plan.title for plan in plans}
    maps = []
    for (family, measure), title in titles.items():
        head = difference_map(
            scores[family, measure],
            title=title.replace(" coherence", "\ncoherence"),  # one line would be too wide
            channels=first.channels,
            positions=first.arrays["positions"],
            pairs=mapped_pairs if family in OF_PAIRS else None,
        )
        maps.append(head)
    return map_row(maps)


def _planes(cohort: TrialCohort, figures: CourseFigures) -> Figure:
    """Draw a row for each family, at its focus: both conditions, and their difference."""
    families = [family for family in _PLANE_FAMILIES if everyone_has(cohort, family)]
    figure, grid = panels(rows=len(families), columns=3)
    for row, family in zip(grid, families, strict=True):
        average = grand_average(cohort, family)
        times, freqs = average.axes
        site = _focus_site(cohort, family, average.sites)
        planes = across_people(average.values[..., average.sites.index(site)]).mean
        plane_row(
            figure=figure,
            row=row,
            times=times,
            freqs=freqs,
            planes=list(planes),
            titles=[f"{site}, {condition}" for condition in cohort.conditions[:2]],
            unit=family if family == "coherence" else f"{family} (µV)",
        )
        bands = cohort.members[0].data.settings.bands if family in OF_PAIRS else WAVELET_BANDS
        figures.outline(row[-1], family=family, bands=bands, site=site)
    return figure
