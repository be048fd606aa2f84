"""The Response tab: κ² beside conventional coherence, its map, and the evidence so far."""

import numpy as np

from liveconn.analyses.kappa import wording
from liveconn.analyses.kappa.driving import curves_by_side, has_driving_curve
from liveconn.analyses.kappa.result import EvidencePoint, KappaEstimate, KappaResult
from liveconn.core.arrays import Floats
from liveconn.core.text import printable
from liveconn.engine.snapshot import Snapshot
from liveconn.estimators.kappa.statistics import critical_value
from liveconn.estimators.kappa.sums import KappaSums
from liveconn.widgets import theme
from liveconn.widgets.head_map import HeadMap, geometry_of
from liveconn.widgets.plots import Plot
from liveconn.widgets.tab import ResultTab
from liveconn.widgets.theme import Scale
from liveconn.widgets.tooltips import tooltip
from liveconn.widgets.unused_markers import unused_markers_advice

_WAITING = (
    "Waiting for rhythmic stimulation.\n\nRun the photic task, or make another program's marker "
    "a flicker train in the Markers tab. For a lamp that sends no markers, give its rate in the "
    "settings."
)
_SPANS = (wording.ALL_TRAINS, wording.LAST_TRAIN, wording.LAST_WINDOWS)

_SPECTRUM_RANGE = (0, 1.02)  # leaves room for a curve that reaches 1
_DRIVING_RANGE = (0, 1.1)  # leaves room for a dot
_MIN_EVIDENCE_SECONDS = 24  # the presenter's usual train, so that the axis seldom moves
_EVIDENCE_BOTTOM = -1
_ROOM_ABOVE_NEEDED = 1.5
_ROOM_ABOVE_CURVE = 1.05


class KappaTab(ResultTab[KappaResult]):
    """Shows one condition of rhythmic stimulation, by default that of the last train."""

    title = "Response"

    def __init__(self) -> None:
        super().__init__(_WAITING)
        self.condition = self.add_choice("Condition")
        self.span = self.add_choice("Over")
        self.pair = self.add_choice("Pair")
        self.harmonic = self.add_choice("Map at")
        self.head_map = HeadMap()
        self.kappa_plot = Plot("Hz", "response, κ²")
        self.coherence_plot = Plot("Hz", "coherence")
        self.evidence_plot = Plot("s of stimulation", "evidence")
        self.driving_plot = Plot("flashes a second", "response, κ²")
        self.driving_plot.setToolTip(tooltip(wording.DRIVING_TIP))
        self.head_map.setToolTip(tooltip(wording.MAP_TIP))
        self.kappa_plot.setToolTip(tooltip(wording.KAPPA_TIP))
        self.coherence_plot.setToolTip(tooltip(wording.COHERENCE_TIP))
        self.evidence_plot.setToolTip(tooltip(wording.EVIDENCE_TIP))

        # Qt takes the row and the column, and then how many of each are spanned.
        self.grid.addWidget(self.head_map, 0, 0, 2, 1)
        self.grid.addWidget(self.kappa_plot, 0, 1)
        self.grid.addWidget(self.coherence_plot, 0, 2)
        self.grid.addWidget(self.evidence_plot, 1, 1, 1, 2)
        self.grid.addWidget(self.driving_plot, 1, 2)
        self._shows_driving = False
        self.driving_plot.hide()
        for column in range(self.grid.columnCount()):
            self.grid.setColumnStretch(column, 1)
        self.grid.setRowStretch(0, 3)
        self.grid.setRowStretch(1, 2)

    def result_in(self, snapshot: Snapshot) -> KappaResult | None:
        result = snapshot.of_type(KappaResult)
        return result if result and result.conditions else None

    def display(self, snapshot: Snapshot) -> None:
        super().display(snapshot)
        if not self.has_result(snapshot):
            self.waiting.setText(unused_markers_advice(snapshot, "a flicker train") or _WAITING)

    def draw(self, result: KappaResult) -> None:
        estimate = self._chosen_condition(result)
        span = _SPANS[self.span.offer(_SPANS)]
        if span == wording.LAST_TRAIN and result.last_train:
            estimate = result.last_train
        sums = estimate.recent_sums if span == wording.LAST_WINDOWS else estimate.sums

        colour = theme.WARNING if estimate.detected_after is None else theme.GOOD
        theme.write(self.headline, printable(f"{estimate.condition}: {estimate.verdict}"), colour)
        n_windows = int(sums.counts.max())
        self.detail.setText(wording.detail(result, estimate, n_windows, span))
        for label in (self.headline, self.detail):
            label.setToolTip(tooltip(*wording.statistics(result, estimate, n_windows, span)))
        self._draw_map(result, estimate, sums)
        if len(result.pairs):
            pair = self._chosen_pair(result, estimate)
            self._draw_pair_kappa(result, estimate, sums, pair)
            self._draw_coherence(result, estimate, sums, pair)
        else:
            self._draw_only_channel(estimate, sums)
        self._draw_evidence(estimate)
        self._draw_driving(result)

    def _chosen_condition(self, result: KappaResult) -> KappaEstimate:
        names = [estimate.condition for estimate in result.conditions]
        default = names.index(result.last_train.condition) if result.last_train else 0
        return result.conditions[self.condition.offer(names, default)]

    def _chosen_pair(self, result: KappaResult, estimate: KappaEstimate) -> int:
        labels = [result.pair_label(pair) for pair in range(len(result.pairs))]
        return self.pair.offer(labels, default=result.strongest_pair(estimate))

    def _draw_map(self, result: KappaResult, estimate: KappaEstimate, sums: KappaSums) -> None:
        labels = [f"{frequency:.4g} Hz" for frequency in estimate.freqs[estimate.harmonics]]
        harmonic = self.harmonic.offer(labels)
        critical = float(critical_value(sums.counts.max()))
        level = None if np.isnan(critical) else critical  # there is none before the second window
        self.head_map.display(
            geometry=geometry_of(result.channels, result.positions),
            values=sums.kappa2[:, estimate.harmonics[harmonic]],
            scale=Scale(unit="κ²", level=level),
            title=f"Response at {labels[harmonic]}; ringed where clear",
            ringed=estimate.responding,
        )

    def _draw_only_channel(self, estimate: KappaEstimate, sums: KappaSums) -> None:
        _begin_spectrum(
            self.kappa_plot,
            estimate,
            title="Response",
            values=sums.kappa2[0],
            critical=float(critical_value(sums.counts[0])),
            colour=theme.ACCENT,
        )
        self.kappa_plot.end()

    def _draw_pair_kappa(
        self, result: KappaResult, estimate: KappaEstimate, sums: KappaSums, pair: int
    ) -> None:
        plot = self.kappa_plot
        both_by_harmonic = estimate.detected[result.pairs[pair]].all(axis=0)
        verdict = "both respond" if both_by_harmonic.any() else "not clear in both"
        _begin_spectrum(
            plot,
            estimate,
            title=f"{result.pair_label(pair)}: {verdict}",
            values=sums.pair_kappa2[pair],
            critical=result.pair_critical(sums, pair),
            colour=theme.ACCENT,
        )
        for column in estimate.marked_harmonics:
            limits = np.array(result.pair_limits(sums, pair, column))
            plot.curve(np.full(2, estimate.freqs[column]), limits, colour="white", width=3)
        plot.legend([("dashed: chance", theme.FAINT)], at_right=True)
        plot.end()

    def _draw_coherence(
        self, result: KappaResult, estimate: KappaEstimate, sums: KappaSums, pair: int
    ) -> None:
        _begin_spectrum(
            self.coherence_plot,
            estimate,
            title=f"Ordinary coherence {result.pair_label(pair)}",
            values=sums.coherence[pair],
            critical=float(critical_value(sums.pair_counts[pair])),
            colour=theme.SERIES[1],
        )
        self.coherence_plot.end()

    def _draw_driving(self, result: KappaResult) -> None:
        """Draw the response by rate beside the evidence, once there are two rates."""
        shows_driving = has_driving_curve(result)
        if shows_driving != self._shows_driving:
            self._shows_driving = shows_driving
            self.driving_plot.setVisible(shows_driving)
            self.grid.addWidget(self.evidence_plot, 1, 1, 1, 1 if shows_driving else 2)
        if not shows_driving:
            return
        curves = curves_by_side(result)
        plot = self.driving_plot
        highest_rate = _ROOM_ABOVE_CURVE * curves[0].rates[-1]
        plot.begin("Response by rate; filled where clear", x=(0, highest_rate), y=_DRIVING_RANGE)
        for curve, colour in zip(curves, theme.SERIES, strict=False):
            plot.curve(curve.rates, curve.kappa2, colour, width=2)
            plot.points(curve.rates, curve.kappa2, colour, is_filled=False)
            plot.points(curve.rates[curve.detected], curve.kappa2[curve.detected], colour)
        plot.legend(
            [(curve.label, colour) for curve, colour in zip(curves, theme.SERIES, strict=False)]
        )
        plot.end()

    def _draw_evidence(self, estimate: KappaEstimate) -> None:
        points = [EvidencePoint(seconds=0, log_evidence=0), *estimate.evidence]
        seconds = np.array([point.seconds for point in points])
        log10_evidence = np.array([point.log_evidence for point in points]) / np.log(10)
        needed = estimate.needed_evidence / np.log(10)
        top = max(_ROOM_ABOVE_NEEDED * needed, _ROOM_ABOVE_CURVE * log10_evidence.max())

        plot = self.evidence_plot
        plot.begin(
            "Evidence for a response",
            x=(0, max(_MIN_EVIDENCE_SECONDS, seconds[-1])),
            y=(_EVIDENCE_BOTTOM, top),
        )
        plot.curve(seconds, log10_evidence, colour=theme.GOOD, width=2)
        plot.level(needed, theme.TEXT)
        plot.text(0, needed, "enough", anchor=(0, 1))
        plot.end()


def _begin_spectrum(
    plot: Plot, estimate: KappaEstimate, *, title: str, values: Floats, critical: float, colour: str
) -> None:
    """Draw a spectrum with its harmonics and its critical value. The caller ends the drawing."""
    plot.begin(title, x=(0, estimate.freqs[-1]), y=_SPECTRUM_RANGE)
    plot.vertical_lines(estimate.freqs[estimate.marked_harmonics].tolist(), theme.LINE)
    plot.curve(estimate.freqs, values, colour=colour, width=2)
    plot.level(critical)
