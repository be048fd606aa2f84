"""The verdicts on the planned measures, in a technician's words."""

import math
from collections.abc import Sequence

from liveconn.analyses.events.stopping import FEWEST_TRIALS, Verdict
from liveconn.core.text import counted
from liveconn.estimators.kappa.statistics import ALPHA

OVERESTIMATE = "If a task stops as soon as a difference is clear, that difference is overestimated."
ANY_LOOK = (
    f"The verdict holds however often you look: at most {ALPHA:.0%} false alarms over all planned "
    "measures, if they were chosen beforehand and the conditions come in a mixed order. The "
    "forecast of trials is rough, and assumes that the difference stays as large as it seems."
)
_FORECAST_DIGITS = 2


def leading(verdicts: Sequence[Verdict]) -> Verdict:
    """Return the verdict that was reached first, or else the one that is nearest."""

    def distance(verdict: Verdict) -> tuple[float, float]:
        n_to_latch = verdict.latch.n_trials if verdict.latch else math.inf
        return n_to_latch, verdict.trials_needed or math.inf

    return min(verdicts, key=distance)


def verdict_sentence(verdict: Verdict) -> str:
    """Say whether a planned measure differs, or how long that may take to tell."""
    subject = f"{verdict.plan.name} ({verdict.plan.description})"
    if verdict.latch:
        after = counted(verdict.latch.n_trials, "trial")
        return f"{subject} is higher for {verdict.latch.higher}; that was clear after {after}."
    return f"{subject}: {outlook(verdict)}."


def outlook(verdict: Verdict) -> str:
    """Say how far off a verdict is that has not been reached."""
    if math.isnan(verdict.difference):
        return f"a verdict needs {FEWEST_TRIALS} usable trials of each condition"
    if verdict.trials_needed is None:
        return "no clear difference, and none is in sight"
    rough = int(float(f"{verdict.trials_needed:.{_FORECAST_DIGITS}g}"))
    return f"no clear difference yet; it may take about {counted(rough, 'more trial')}"
