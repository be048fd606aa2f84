"""The Response tab's words. The statistics stand in its tooltips."""

from liveconn.analyses.kappa.result import KappaEstimate, KappaResult
from liveconn.core.text import counted
from liveconn.estimators.kappa.statistics import ALPHA

ALL_TRAINS = "all trains"
LAST_TRAIN = "last train"
LAST_WINDOWS = "last windows"

MAP_TIP = (
    "κ² is the share of a channel's activity at this frequency that follows the stimulus. Chance "
    f"alone passes the white tick {ALPHA:.0%} of the time, at one look at one channel."
)
KAPPA_TIP = (
    "κ²₁₂ is the coherence that the stimulus causes in both channels. The white bars are 95% "
    f"confidence limits. The dashed line is the {ALPHA:.0%} level for one look at one frequency."
)
COHERENCE_TIP = (
    "Conventional coherence is also high wherever the background is shared. "
    f"The dashed line is the {ALPHA:.0%} level for one look at one frequency."
)
DRIVING_TIP = (
    "κ² at the rate of the flashes, over the left and the right back of the head. A filled point "
    "has an established response at that rate or at one of its harmonics."
)
EVIDENCE_TIP = (
    "The common logarithm of the sequential test's evidence, for the strongest channel and "
    "harmonic. A response is established once it has reached the dashed line."
)

_SEQUENTIAL_TEST = (
    f"The verdict holds however often you look: at most {ALPHA:.0%} false alarms over all "
    "channels and harmonics."
)
_FIXED_TEST = (
    f"The pictures show a fixed-M test: its dashed {ALPHA:.0%} lines hold for one look at one "
    "frequency, not for watching."
)


def detail(result: KappaResult, estimate: KappaEstimate, n_windows: int, span: str) -> str:
    """Return the line beneath the verdict, which never contradicts it."""
    shown = f"The pictures rest on {n_windows * estimate.window_seconds:g} s"
    if span == LAST_WINDOWS:
        return f"{shown}, the latest ones. Use them to see whether the response fades."
    n_trains = sum(train.condition == estimate.condition for train in result.trains)
    if span == ALL_TRAINS and n_trains > 1:
        shown += f" from {counted(n_trains, 'train')}"
    if estimate.detected_after is None:
        return f"{shown}. The line above turns green as soon as a response is clear."
    return f"{shown}. The response is clear, so the stimulation may stop."


def statistics(
    result: KappaResult, estimate: KappaEstimate, n_windows: int, span: str
) -> list[str]:
    """Return the paragraphs of the verdict's tooltip."""
    paragraphs = [
        f"M = {n_windows} windows of {estimate.window_seconds:g} s.",
        _FIXED_TEST if span == LAST_WINDOWS else _SEQUENTIAL_TEST,
    ]
    last = result.last_train
    is_of_condition = last is not None and last.condition == estimate.condition
    if last and is_of_condition and span == ALL_TRAINS and last.n_windows < estimate.n_windows:
        paragraphs.append(f"The last train by itself: {last.verdict}.")
    return paragraphs
