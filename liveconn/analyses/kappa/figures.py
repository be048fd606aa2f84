"""The report's figure of κ²."""

from typing import Any

from matplotlib.figure import Figure

from liveconn.analyses.kappa.driving import curves_by_side
from liveconn.analyses.kappa.result import KappaEstimate, KappaResult
from liveconn.core.arrays import Floats
from liveconn.estimators.kappa.statistics import critical_value
from liveconn.output.drawing import COLOURS, head, legend_above, panels, short
from liveconn.scalp.maps import HeadGeometry

_ROW_INCHES = 2.5
_ZERO_TO_ONE = {"cmap": "viridis", "vmin": 0, "vmax": 1}
_SPECTRUM_RANGE = (0, 1.02)  # leaves room for a curve that reaches 1


def map_and_spectra(result: KappaResult, estimate: KappaEstimate) -> Figure:
    """Draw a condition's map, beside the spectra of its strongest pair or its only channel."""
    has_pairs = len(result.pairs) > 0
    figure, (row,) = panels(rows=1, columns=3 if has_pairs else 2, row_height=_ROW_INCHES)
    sums = estimate.sums
    image = head(
        row[0],
        geometry=HeadGeometry(result.channels, result.positions),
        values=sums.kappa2[:, estimate.harmonics[0]],
        title=f"{estimate.fundamental_hz:.4g} Hz, M = {sums.counts.max()}",
        colours=_ZERO_TO_ONE,
        ringed=estimate.responding,
    )
    figure.colorbar(image, ax=row[0], label="κ²", shrink=0.8)
    if has_pairs:
        _pair_spectra(row[1], row[2], result, estimate)
    else:
        _spectrum(
            row[1],
            freqs=estimate.freqs,
            values=sums.kappa2[0],
            critical=float(critical_value(sums.counts[0])),
            colour=COLOURS[0],
        )
        row[1].set(title=short(result.channels[0]), ylabel="κ²")
    return figure


def driving_curves(result: KappaResult) -> Figure:
    """Draw κ² and the amplitude against the rate of the flashes, for each side."""
    figure, ((kappa_axes, amplitude_axes),) = panels(rows=1, columns=2, row_height=_ROW_INCHES)
    for curve, colour in zip(curves_by_side(result), COLOURS, strict=False):
        for axes, values in ((kappa_axes, curve.kappa2), (amplitude_axes, curve.microvolts)):
            axes.plot(curve.rates, values, "o-", color=colour, mfc="white", label=curve.label)
            axes.plot(curve.rates[curve.detected], values[curve.detected], "o", color=colour)
    kappa_axes.set(xlabel="flash rate (Hz)", ylabel="κ²", ylim=_SPECTRUM_RANGE)
    amplitude_axes.set(xlabel="flash rate (Hz)", ylabel="amplitude (µV)", ylim=(0, None))
    legend_above(figure, kappa_axes)
    return figure


def _pair_spectra(
    kappa_axes: Any, coherence_axes: Any, result: KappaResult, estimate: KappaEstimate
) -> None:
    sums = estimate.sums
    pair = result.strongest_pair(estimate)
    title = short(result.pair_label(pair))

    for column in estimate.marked_harmonics:
        low, high = result.pair_limits(sums, pair, column)
        kappa_axes.vlines(estimate.freqs[column], low, high, colors="k", linewidth=2)
    _spectrum(
        kappa_axes,
        freqs=estimate.freqs,
        values=sums.pair_kappa2[pair],
        critical=result.pair_critical(sums, pair),
        colour=COLOURS[0],
    )
    kappa_axes.set(title=title, ylabel="κ²₁₂")

    _spectrum(
        coherence_axes,
        freqs=estimate.freqs,
        values=sums.coherence[pair],
        critical=float(critical_value(sums.pair_counts[pair])),
        colour=COLOURS[1],
    )
    coherence_axes.set(title=title, ylabel="conventional coherence")


def _spectrum(axes: Any, *, freqs: Floats, values: Floats, critical: float, colour: str) -> None:
    axes.plot(freqs, values, color=colour)
    axes.axhline(critical, color="0.4", linestyle="--", linewidth=0.8)
    axes.set(xlabel="frequency (Hz)", ylim=_SPECTRUM_RANGE)
