"""κ² in the output folder."""

from functools import partial
from typing import Any

from liveconn.analyses.kappa.driving import has_driving_curve
from liveconn.analyses.kappa.result import KappaEstimate, KappaResult
from liveconn.analyses.kappa.settings import KappaSettings
from liveconn.analyses.kappa.tables import FREQUENCY_DECIMALS, TABLES
from liveconn.core.text import listed
from liveconn.estimators.kappa.statistics import ALPHA, PRIOR_SNR
from liveconn.output.methods import artefact_sentence
from liveconn.output.reporter import Reporter
from liveconn.output.section import Drawing, Section

_MAX_FIGURES = 8  # the tables have every condition
_MEASURED_DECIMALS = 4  # the search for the frequency is no finer


class KappaReporter(Reporter[KappaResult, KappaSettings]):
    """Reports each condition of rhythmic stimulation."""

    tables = TABLES
    summary_key = "responses"

    def amount(self, result: KappaResult) -> float:
        return sum(estimate.seconds for estimate in result.conditions)

    def findings(self, result: KappaResult) -> list[str]:
        sentences = self.live_findings(result)
        if not all(estimate.has_verdict for estimate in result.conditions):
            sentences.append("For more windows, give more or longer trains, or a shorter --window.")
        return sentences

    def live_findings(self, now: KappaResult) -> list[str]:
        return [f"{estimate.condition}: {estimate.verdict}." for estimate in now.conditions]

    def section(self, result: KappaResult) -> Section:
        figures = [_drawing(result, estimate) for estimate in result.conditions[:_MAX_FIGURES]]
        if has_driving_curve(result):
            figures.insert(0, _driving_drawing(result))
        return Section(title="Response to rhythmic stimulation", figures=figures)

    def summary_entries(self, result: KappaResult) -> list[dict[str, Any]]:
        return [_summary_entry(estimate) for estimate in result.conditions]

    def methods(self, result: KappaResult, settings: KappaSettings) -> str:
        lengths = sorted({estimate.window_seconds for estimate in result.conditions})
        seconds = listed(
            (f"{length:g}" for length in lengths or [settings.kappa_window]), last="or"
        )
        windows = (
            "κ² (Miranda de Sá et al. 2001) was computed in rectangular, detrended windows of "
            f"{seconds} s, from {settings.skip:g} s after each train's onset, "
            f"at up to {settings.harmonics} harmonics."
        )
        artefacts = artefact_sentence("A window of a channel", settings)
        tests = (
            "A response counted as established when a scale-invariant Bayes factor "
            f"(g = {PRIOR_SNR:g}) reached {1 / ALPHA:g} times the number of channels and "
            f"harmonics, which holds false alarms to {ALPHA:.0%} at any stopping time. "
            f"Critical values of pairs assume {settings.background} backgrounds."
        )
        return f"{windows} {artefacts} {tests}"


def _driving_drawing(result: KappaResult) -> Drawing:
    from liveconn.analyses.kappa.figures import driving_curves

    caption = (
        "The driving response at the rate of the flashes, left beside right. A filled point is an "
        "established response at any harmonic."
    )
    return Drawing(name="driving", caption=caption, draw=partial(driving_curves, result))


def _drawing(result: KappaResult, estimate: KappaEstimate) -> Drawing:
    from liveconn.analyses.kappa.figures import map_and_spectra

    caption = (
        f"{estimate.condition}: κ² at the first harmonic (rings mark an established response), "
        f"and the spectra. Dashed lines are the {ALPHA:.0%} critical values for one look at one "
        "frequency; bars are 95% confidence limits at the harmonics."
    )
    return Drawing(
        name=f"kappa_{estimate.condition}",
        caption=caption,
        draw=partial(map_and_spectra, result, estimate),
    )


def _summary_entry(estimate: KappaEstimate) -> dict[str, Any]:
    measured_hz = estimate.measured_frequency
    if measured_hz is not None:
        measured_hz = round(measured_hz, _MEASURED_DECIMALS)
    return {
        "condition": estimate.condition,
        "verdict": estimate.verdict,
        "channels": list(estimate.responding_names),
        "detected_after_s": estimate.detected_after,
        "frequency_hz": round(estimate.fundamental_hz, FREQUENCY_DECIMALS),
        "measured_frequency_hz": measured_hz,
        "n_windows": estimate.n_windows,
        "n_left_out": estimate.n_left_out,
        "window_s": estimate.window_seconds,
        "has_rate": estimate.has_rate,
        "has_verdict": estimate.has_verdict,
    }
