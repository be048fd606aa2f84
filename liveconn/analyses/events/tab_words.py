"""The Events tab's sentences. The statistics stand in its tooltips."""

from typing import NamedTuple

from liveconn.analyses.events import accounts, verdict_words
from liveconn.analyses.events.clusters import cluster_sentences
from liveconn.analyses.events.design import MARGIN_SECONDS
from liveconn.analyses.events.findings import comparison
from liveconn.analyses.events.focus import focus_measure
from liveconn.analyses.events.settings import EventSettings
from liveconn.analyses.events.trial_tests import TrialClusters
from liveconn.analyses.events.views import EventSelection
from liveconn.core.text import listed
from liveconn.core.timeline import LOOK_AHEAD_SECONDS
from liveconn.widgets import theme

_MAX_SITES_NAMED = 2
_ONE_LOOK = (
    "That test is Welch's t, at the 5% level. It holds for one look at one site that was chosen "
    "beforehand."
)
_SHADING = "Green marks where the difference stands out among all times and sites."
_SHADING_TIP = (
    "The green stretches are clusters that pass a permutation test at 5%, over all times, sites, "
    "bands and measures. It holds for one look at the end, and may lack the newest trials."
)


class Words(NamedTuple):
    """A label's text and colour, and the paragraphs of its tooltip."""

    text: str
    colour: str
    tips: list[str]


def waiting_text(settings: EventSettings) -> str:
    """Return what the tab says before the first trial."""
    delay = settings.epoch_interval.end + MARGIN_SECONDS + LOOK_AHEAD_SECONDS
    return (
        f"Waiting for trials; each shows about {delay:.0f} s after its stimulus.\n\n"
        "Run a task such as Stroop or oddball, or make another program's marker a condition in the "
        "Markers tab."
    )


def verdict_line(selection: EventSelection) -> Words:
    """Return the answer to "can we stop yet?", unless lost trials are the greater news."""
    events = selection.events
    advice = accounts.loss_advice(events, for_window=True)
    if advice:
        return Words(advice, theme.BAD, [])
    if selection.first is selection.second:
        return Words("A verdict needs two conditions.", theme.FAINT, [])
    verdicts = events.verdicts(selection.first, selection.second)
    if not verdicts:
        return Words("Plan a measure to learn when there are enough trials.", theme.FAINT, [])
    leading = verdict_words.leading(verdicts)
    tips = [*map(verdict_words.verdict_sentence, verdicts), verdict_words.ANY_LOOK]
    subject = f"{leading.plan.name} at {listed(leading.plan.sites, _MAX_SITES_NAMED)}"
    if leading.latch:
        text = f"Enough trials: {subject} is higher for {leading.latch.higher}."
        return Words(f"{text} Stopping now overestimates it.", theme.GOOD, tips)
    return Words(f"{subject}: {verdict_words.outlook(leading)}.", theme.WARNING, tips)


def detail_line(selection: EventSelection, tested: TrialClusters | None) -> Words:
    """Return the line on the curves that are shown."""
    events = selection.events
    family = selection.family
    sentences = [family.hint(events)]
    if tested and selection.spans_in(tested.clusters):
        sentences = [_SHADING]
    tips = [family.caveat(events)]
    measure = selection.measure or focus_measure(events, family)
    if measure is not None:
        compared = comparison(
            events,
            family,
            first=selection.first,
            second=selection.second,
            measure=measure,
            site=selection.site,
            is_plain=True,
        )
        sentences.insert(0, compared.in_plain_words)
        tips = [compared.with_p, _ONE_LOOK, *tips]
    if tested:
        tips += [_SHADING_TIP, *cluster_sentences(tested.clusters, tested.condition, tested.minus)]
    return Words(" ".join(sentences), theme.FAINT, tips)
