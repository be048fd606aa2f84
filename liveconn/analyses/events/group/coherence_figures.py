"""The figures of a group's coherence, after those of the publications."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np
from matplotlib.figure import Figure

from liveconn.analyses.events.course_figures import SHADING, CourseFigures, Panel
from liveconn.analyses.events.focus import first_present, focus_of
from liveconn.analyses.events.group.averages import BandCourses, GrandAverage
from liveconn.analyses.events.group.stored import ScoresByMeasure, TrialCohort
from liveconn.analyses.events.group.tables import REACTION_TIMES
from liveconn.analyses.events.map_sequence import map_sequence
from liveconn.analyses.events.published import ODDBALL_PAIRS
from liveconn.core.text import printable
from liveconn.output.drawing import COLOURS, legend_above, panels, shaded, short
from liveconn.output.group_maps import pair_names
from liveconn.output.group_scores import Scores, across_people
from liveconn.output.section import Drawing
from liveconn.scalp.maps import HeadGeometry
from liveconn.scalp.regions import side_of

_PAIRS_A_ROW = 3
_HEMISPHERES = ("left", "right")


def coherence_drawings(
    cohort: TrialCohort, scores: ScoresByMeasure, courses: BandCourses, figures: CourseFigures
) -> Iterator[Drawing]:
    """Give the figures at the focus's band and pair, as far as the runs allow."""
    first = cohort.members[0].data
    bands = [band for family, band in courses if family == "coherence"]
    if not bands:
        return
    focus = focus_of(first.task, first.settings, "coherence")
    band = focus.band if focus.band in bands else bands[0]
    course = courses["coherence", band]
    pair = course.sites[first_present(focus, course.sites) or 0]
    reaction_times = scores.get(REACTION_TIMES)

    caption = f"Instantaneous {band} coherence, as the mean of each hemisphere's pairs. {SHADING}"
    if reaction_times:
        caption += " Dotted lines are the mean reaction times."
    draw = partial(_hemispheres, figures, _hemisphere_panels(cohort, course, band), reaction_times)
    yield Drawing("coherence_by_hemisphere", caption, draw)

    pairs = first.arrays["pairs"][first.arrays["mapped"]]
    geometry = HeadGeometry(first.channels, first.arrays["positions"], pairs)
    if geometry.is_drawable:
        caption = f"Instantaneous {band} coherence through the trial: {cohort.comparison}."
        yield Drawing("map_sequence", caption, partial(_map_sequence, cohort, course, geometry))

    peak_times = scores.get(("coherence", f"{band}_peak_time"))
    if reaction_times and peak_times:
        caption = f"Each person's time of peak {band} coherence at {pair}, by their reaction time."
        yield Drawing(
            "peak_time_rt", caption, partial(_peak_times, peak_times, reaction_times, pair)
        )

    caption = "Grand-average spectra of coherence across trials, with one standard error."
    yield Drawing("coherence_spectra", caption, partial(_spectra, cohort, course.sites))

    ensemble_bands = [band for family, band in courses if family == "ensemble"]
    if ensemble_bands:
        caption = (
            f"Coherence across trials in time at {pair}, above with the ERP and below without it. "
            f"{SHADING}"
        )
        draw = partial(figures.by_band, ["ensemble", "induced"], ensemble_bands, pair)
        yield Drawing("ensemble_coherence", caption, draw)


def _hemisphere_panels(cohort: TrialCohort, course: GrandAverage, band: str) -> list[Panel]:
    """Return a panel for each hemisphere that has pairs, or else one for all pairs."""
    first = cohort.members[0].data
    ends = [[first.channels[index] for index in pair] for pair in first.arrays["pairs"]]
    side_by_pair = dict(zip(first.sites("coherence"), map(side_of, ends), strict=True))
    shown = []
    for side in _HEMISPHERES:
        pairs = [pair for pair in course.sites if side_by_pair[pair] == side]
        if pairs:
            shown.append(Panel("coherence", band, pairs, title=side))
    return shown if shown else [Panel("coherence", band, course.sites, title="all pairs")]


def _hemispheres(figures: CourseFigures, row: list[Panel], reaction_times: Scores | None) -> Figure:
    figure = figures.grid([row], shares_scale=True)
    if reaction_times:
        means = across_people(reaction_times.values[:, :2, 0]).mean
        for axes in figure.axes:
            for mean, colour in zip(means, COLOURS, strict=False):
                axes.axvline(mean, color=colour, linestyle=":")
    return figure


def _map_sequence(cohort: TrialCohort, course: GrandAverage, geometry: HeadGeometry) -> Figure:
    first = cohort.members[0].data
    (times,) = course.axes
    differences = across_people(course.values[:, 0] - course.values[:, 1]).mean
    by_pair = dict(zip(course.sites, differences.T, strict=True))
    unknown = np.full(len(times), np.nan)
    mapped = pair_names(first.channels, first.arrays["pairs"][first.arrays["mapped"]])
    values = np.transpose([by_pair.get(pair, unknown) for pair in mapped])
    end = first.settings.epoch_interval.end
    return map_sequence(geometry, times, values, end=end, is_difference=True)


def _peak_times(peak_times: Scores, reaction_times: Scores, pair: str) -> Figure:
    figure, grid = panels(rows=1, columns=1, row_height=3.0)
    axes = grid[0, 0]
    site = peak_times.sites.index(printable(pair))
    for index, condition in enumerate(peak_times.conditions[:2]):
        x_ms = 1000 * reaction_times.values[:, index, 0]
        y_ms = 1000 * peak_times.values[:, index, site]
        axes.plot(x_ms, y_ms, "o", color=COLOURS[index], label=short(condition).lstrip("_"))
    axes.set(xlabel="reaction time (ms)", ylabel="time of the peak (ms)")
    legend_above(figure, axes)
    return figure


def _spectra(cohort: TrialCohort, shared_pairs: list[str]) -> Figure:
    """Draw the published pairs, or the first few if the caps have none of them."""
    published = ["-".join(pair) for pair in ODDBALL_PAIRS]
    pairs = [pair for pair in published if pair in shared_pairs] or shared_pairs[:_PAIRS_A_ROW]
    n_rows = math.ceil(len(pairs) / _PAIRS_A_ROW)
    n_columns = min(_PAIRS_A_ROW, len(pairs))
    figure, grid = panels(n_rows, n_columns, row_height=2.0, sharex=True, sharey=True)
    for axes, pair in zip(grid.ravel(), pairs, strict=False):
        for condition, colour in zip(cohort.conditions[:2], COLOURS, strict=False):
            key = (printable(condition), printable(pair))
            spectra = [
                each.data.spectra[key] for each in cohort.members if key in each.data.spectra
            ]
            if not spectra:
                continue
            freqs = np.array(list(spectra[0]))
            people = [np.interp(freqs, list(own), list(own.values())) for own in spectra]
            moments = across_people(np.array(people))
            shaded(axes, freqs, moments.mean, moments.standard_error, colour, label=condition)
        axes.set(title=short(pair), xlabel="frequency (Hz)", ylabel="coherence")
        axes.label_outer()
    legend_above(figure, grid[0, 0])
    return figure
