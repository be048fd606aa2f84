"""Phase-amplitude coupling in the output folder."""

from functools import partial
from typing import Any

from liveconn.analyses.pac import wording
from liveconn.analyses.pac.result import PacEstimate, PacResult
from liveconn.analyses.pac.settings import PacSettings
from liveconn.analyses.pac.tables import TABLES
from liveconn.core.arrays import Floats
from liveconn.core.text import listed
from liveconn.estimators.pac.comodulogram import Comodulogram
from liveconn.estimators.pac.contrast import N_PERMUTATIONS
from liveconn.estimators.pac.filters import PHASE_STEP_HZ
from liveconn.estimators.pac.sums import N_BINS, THRESHOLD_QUANTILE
from liveconn.output.methods import artefact_sentence
from liveconn.output.reporter import Reporter
from liveconn.output.section import Drawing, Section

_MAX_FIGURES = 8  # the tables have every condition and route
_DECIMALS = 3
_MI_DECIMALS = 8  # a modulation index is often below 0.001
_CAPTION = (
    "z of the modulation index and of the mean vector length. Dots pass the "
    f"{1 - THRESHOLD_QUANTILE:.0%} threshold for the whole picture. Right: amplitude by phase in "
    "the cell that is named, where 0° is the slow wave's peak."
)
_DIFFERENCE_CAPTION = (
    "Dots are significant, corrected for all cells and routes. Coupling also reads stronger where "
    "either rhythm stands out more from the noise, and where a stimulus evokes both."
)


class PacReporter(Reporter[PacResult, PacSettings]):
    """Reports the comodulogram of each condition and route, and how two conditions differ."""

    tables = TABLES
    summary_key = "coupling"

    def amount(self, result: PacResult) -> float:
        return result.span.seconds * sum(estimate.n_trials for estimate in result.estimates)

    def findings(self, result: PacResult) -> list[str]:
        return wording.findings(result) + wording.comparison_findings(result)

    def live_findings(self, now: Any) -> list[str]:
        return wording.findings(now)

    def section(self, result: PacResult) -> Section:
        from liveconn.analyses.pac.figures import differences, pictures_and_histogram

        clear_first = sorted(result.estimates, key=lambda each: not wording.is_clear(result, each))
        figures = [
            Drawing(
                name=f"pac_{estimate.condition}",
                caption=f"{estimate.label}: {_CAPTION}",
                draw=partial(pictures_and_histogram, result, estimate.comodulogram),
            )
            for estimate in clear_first
            if estimate.comodulogram
        ]
        del figures[_MAX_FIGURES:]
        if result.comparison:
            caption = f"{' minus '.join(result.conditions[:2])}. {_DIFFERENCE_CAPTION}"
            draw = partial(differences, result.grid, result.comparison)
            figures.append(Drawing("pac_difference", caption, draw))
        return Section(title="Phase-amplitude coupling", figures=figures)

    def summary_entries(self, result: PacResult) -> list[dict[str, Any]]:
        return [_summary_entry(result, estimate) for estimate in result.estimates]

    def methods(self, result: PacResult, settings: PacSettings) -> str:
        twice = "twice " if settings.pac_width == "wide" else ""
        mains = listed(f"{hz:g}" for hz in settings.mains_frequencies)
        sentences = [
            f"Phase ({_span(result.grid.phase_hz)}, in bands {PHASE_STEP_HZ:g} Hz wide) and "
            f"amplitude ({_span(result.grid.amplitude_hz)}, each band being its centre ± {twice}"
            "the phase band's upper frequency) came from linear-phase Hamming filters on the "
            f"continuous signal, with notches at {mains} Hz and at the multiples of the mains.",
            f"The modulation index (Tort et al. 2008; {N_BINS} bins) and mean vector length "
            f"(Canolty et al. 2006) were pooled over stretches of {result.span.seconds:g} s"
            f"{result.span.phrase}, and scored against {settings.surrogates} surrogates in which "
            "each stretch's amplitude was cut and swapped.",
            artefact_sentence("A stretch", settings),
            f"The threshold is the {THRESHOLD_QUANTILE:g} quantile of the surrogates' largest z.",
        ]
        if result.comparison:
            sentences.append(
                f"Two conditions were compared by {N_PERMUTATIONS} permutations of their trials, "
                "on the largest z over all cells and routes (Nichols and Holmes 2002)."
            )
        return " ".join(sentences)


def _span(freqs: Floats) -> str:
    return f"{freqs[0]:g} to {freqs[-1]:g} Hz"


def _summary_entry(result: PacResult, estimate: PacEstimate) -> dict[str, Any]:
    comodulogram = estimate.comodulogram
    mean_rt = round(estimate.total_rt / estimate.n_timed, 4) if estimate.n_timed else None
    return {
        "condition": estimate.condition,
        "phase_channel": estimate.phase_channel,
        "amplitude_channel": estimate.amplitude_channel,
        "verdict": wording.verdict(result, estimate),
        "start_s": result.span.start,
        "stretch_s": result.span.seconds,
        "n_trials": estimate.n_trials,
        "n_left_out": estimate.n_left_out,
        "mean_rt_s": mean_rt,
        "peak": _significant_peak(result, comodulogram) if comodulogram else None,
        "difference": _difference(result, estimate),
    }


def _significant_peak(result: PacResult, comodulogram: Comodulogram) -> dict[str, Any] | None:
    """Describe the cell that the verdict names, or return None if none passes the threshold."""
    coupling = result.coupling(comodulogram)
    if coupling is None:
        return None
    sums = comodulogram.sums
    cell = coupling.cell
    phase_hz, amplitude_hz = result.grid.centres[cell].tolist()
    passing_phases, passing_amplitudes = result.grid.centres[coupling.patch].T.tolist()
    return {
        "phase_hz": phase_hz,
        "amplitude_hz": amplitude_hz,
        "phase_range_hz": [min(passing_phases), max(passing_phases)],
        "amplitude_range_hz": [min(passing_amplitudes), max(passing_amplitudes)],
        "mi": round(float(sums.value("mi")[cell]), _MI_DECIMALS),
        "mi_z": round(float(sums.z("mi")[cell]), _DECIMALS),
        "mi_critical_z": round(sums.threshold("mi"), _DECIMALS),
        "passes_for_whole_run": coupling.largest_z > result.run_threshold("mi"),
        "preferred_phase_deg": round(float(sums.preferred_phase[cell]), _DECIMALS),
        "is_sinusoidal": not comodulogram.has_harmonics(cell, result.sfreq),
    }


def _difference(result: PacResult, estimate: PacEstimate) -> dict[str, Any] | None:
    """Describe the cell that differs most clearly from the control, if this estimate was tested."""
    if result.comparison is None:
        return None
    pairs, contrast = result.comparison
    for row, (first, second) in enumerate(pairs):
        if first is estimate:
            cell = int(abs(contrast.z[row]).argmax())
            phase_hz, amplitude_hz = result.grid.centres[cell].tolist()
            return {
                "minus": second.condition,
                "phase_hz": phase_hz,
                "amplitude_hz": amplitude_hz,
                "mi_difference": round(float(contrast.difference[row, cell]), _MI_DECIMALS),
                "p_corrected": float(contrast.p_corrected[row, cell]),
            }
    return None
