"""What a run found, in plain sentences."""

from liveconn.core.text import counted
from liveconn.engine.responses import Responses
from liveconn.engine.results import Results


def overview(results: Results) -> str:
    segments = results.segments
    n_samples, n_lost, n_gaps = (sum(getattr(s, key) for s in segments) for key in ("n_samples", "n_lost", "n_gaps"))
    lost = f"{n_lost:,} lost in {counted(n_gaps, 'gap')}" if n_gaps else "none lost"
    return (
        f"{segments[0].name}: {counted(n_samples, 'sample')} of {counted(len(segments[0].layout.channels), 'channel')}"
        f", {lost}, {counted(sum(results.markers.values()), 'marker')}."
    )


def findings(outcome: object) -> list[str]:
    if isinstance(outcome, Responses):
        return [f"{response.condition}: {response.verdict}." for response in outcome.conditions]
    return []


def closing_lines(results: Results) -> list[str]:
    return [overview(results), *(line for _, outcome in results.outcomes for line in findings(outcome)), *results.notes]
