"""What was found about phase-amplitude coupling, in whole sentences."""

import numpy as np

from liveconn.analyses.pac.result import MIN_TRIALS_COMPARED, PacEstimate, PacResult
from liveconn.core.text import counted, p_phrase
from liveconn.estimators.pac.sums import Index

ALPHA = 0.05
_MAX_VERDICTS = 8  # of more comodulograms, only those with a clear coupling get a sentence


def findings(result: PacResult) -> list[str]:
    """Return the verdicts, of which many empty ones become a single sentence."""
    told = list(result.estimates)
    if len(told) > _MAX_VERDICTS:
        told = [each for each in told if not each.comodulogram or is_clear(result, each)]
    sentences = [verdict(result, estimate) for estimate in told]
    n_untold = len(result.estimates) - len(told)
    if n_untold:
        others = counted(n_untold, "other comodulogram" if told else "comodulogram")
        sentences.append(f"In {others} there is no phase-amplitude coupling beyond chance.")
    return sentences


def is_clear(result: PacResult, estimate: PacEstimate, index: Index = "mi") -> bool:
    """Return whether a cell passes the threshold that allows for all of the run's pictures."""
    if estimate.comodulogram is None:
        return False
    return bool((estimate.comodulogram.sums.z(index) > result.run_threshold(index)).any())


def verdict(
    result: PacResult, estimate: PacEstimate, index: Index = "mi", is_plain: bool = False
) -> str:
    """Return what one comodulogram shows. A plain verdict names no statistic and no option."""
    comodulogram = estimate.comodulogram
    if comodulogram is None:
        advice = "" if is_plain else "; see --reject"
        return (
            f"{estimate.label}: all {estimate.n_left_out} stretches so far were left out, "
            f"for a gap, an artefact, a wrong answer or a restart{advice}."
        )
    amount = f"{estimate.n_trials} × {result.span.seconds:g} s"
    if estimate.n_left_out:
        amount += f", {estimate.n_left_out} left out"
    coupling = result.coupling(comodulogram, index)
    if coupling is None:
        return f"{estimate.label}: no phase-amplitude coupling beyond chance ({amount})."

    phase_hz, amplitude_hz = result.grid.centres[coupling.cell]
    finding = f"{phase_hz:g} Hz phase couples to {amplitude_hz:g} Hz amplitude"
    if not is_plain:
        z = comodulogram.sums.z(index)[coupling.cell]
        threshold = comodulogram.sums.threshold(index)
        finding += f", {index.upper()} z = {z:.1f} against {threshold:.1f} for the whole picture"
    sentences = [f"{estimate.label}: {finding} ({amount})."]
    if coupling.patch.sum() > 1:
        sentences.append(f"The cells that pass span {result.grid.reach(coupling.patch)}.")
    if not is_clear(result, estimate, index):
        sentences.append(f"Among {len(result.pictures)} comodulograms, this may be chance.")
    if comodulogram.has_harmonics(coupling.cell, result.sfreq):
        sentences.append("The slow rhythm is not sinusoidal, and its shape alone could cause this.")
    return " ".join(sentences)


def comparison_findings(result: PacResult) -> list[str]:
    """Return how the two main conditions differ, or nothing if there is only one."""
    if len(result.conditions) < 2:
        return []
    first, second = result.conditions[:2]
    comparison = result.comparison
    if comparison is None:
        return [
            f"To compare the coupling of {first} and {second}, each needs {MIN_TRIALS_COMPARED} "
            "usable trials."
        ]
    contrast = comparison.contrast
    sentences = []
    for row, (estimate, _) in enumerate(comparison.pairs):
        for sign, word in ((1, "stronger"), (-1, "weaker")):
            differs = (contrast.p_corrected[row] <= ALPHA) & (np.sign(contrast.z[row]) == sign)
            if differs.any():
                p = float(contrast.p_corrected[row][differs].min())
                sentences.append(
                    f"{estimate.route}: coupling at {result.grid.reach(differs)} is {word} for "
                    f"{first} than for {second} (corrected {p_phrase(p)})."
                )
    smallest_p = p_phrase(float(contrast.p_corrected.min()))
    return sentences or [
        f"Coupling does not differ beyond chance between {first} and {second} "
        f"(corrected {smallest_p})."
    ]
