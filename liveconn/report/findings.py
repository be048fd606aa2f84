"""What a run found, in plain sentences."""

from collections.abc import Iterator
from typing import Any

from liveconn.analyses import ANALYSES
from liveconn.core.text import counted, listed
from liveconn.engine.results import Outcome, Results
from liveconn.engine.snapshot import Snapshot
from liveconn.output.reporter import Reporter

_MAX_PARTS_TOLD = 3  # of one analysis
_MAX_BRIDGES_TOLD = 12


def reporters() -> dict[str, Reporter[Any, Any]]:
    """Return the reporter of each analysis, by its name."""
    return {analysis.name: analysis.reporter() for analysis in ANALYSES}


def overview(results: Results) -> str:
    """Return one sentence on what was recorded."""
    segments = results.segments
    samples = counted(sum(segment.n_samples for segment in segments), "sample")
    channels = counted(len(segments[0].layout.channels), "channel")
    markers = counted(sum(results.markers.values()), "marker")
    n_lost = sum(segment.n_lost for segment in segments)
    n_gaps = sum(segment.n_gaps for segment in segments)
    lost = f"{n_lost:,} lost in {counted(n_gaps, 'gap')}" if n_gaps else "none lost"
    return f"{segments[0].name}: {samples} of {channels}, {lost}, {markers}."


def bad_channel_lines(results: Results) -> list[str]:
    """Return a sentence that names the bad channels, or none if there were none."""
    if not results.bad:
        return []
    names = []
    for name in results.bad:
        parts = [str(part.number) for part in results.parts if name in results.bad_in(part)]
        is_throughout = len(parts) == len(results.parts)
        names.append(name if is_throughout else f"{name} (in part {listed(parts)})")
    return [f"Marked bad, and left out of every analysis: {listed(names, len(names))}."]


def cleaning_lines(results: Results) -> list[str]:
    """Say for how long adaptive cleaning changed the EEG, if it did any work."""
    statuses = [segment.cleaning for segment in results.segments if segment.cleaning]
    cleaned = sum(status.seconds_cleaned for status in statuses)
    if not cleaned:
        return []
    share = sum(status.seconds_changed for status in statuses) / cleaned
    return [f"Adaptive cleaning changed {share:.0%} of the {cleaned:.0f} s after its baseline."]


def main_outcomes(results: Results) -> list[Outcome[Any]]:
    """Return, for each analysis, the few outcomes that rest on the most data."""
    chosen = []
    for name, reporter in reporters().items():
        outcomes = results.of_analysis(name)
        amounts = [reporter.amount(outcome.result) for outcome in outcomes]
        # Of equal amounts, the later part counts as the larger.
        ranking = sorted(range(len(outcomes)), key=lambda index: (amounts[index], index))
        chosen += [outcomes[index] for index in sorted(ranking[-_MAX_PARTS_TOLD:])]
    return chosen


def part_prefix(results: Results, outcome: Outcome[Any]) -> str:
    """Return such as "Part 2: ", or "" in a run of one part."""
    return f"Part {outcome.part.number}: " if len(results.parts) > 1 else ""


def findings(results: Results) -> list[str]:
    """Return the findings of the main outcomes, after a warning of any bridges."""
    reporter_of = reporters()
    return _bridge_warning(results) + [
        part_prefix(results, outcome) + sentence
        for outcome in main_outcomes(results)
        for sentence in reporter_of[outcome.analysis].findings(outcome.result)
    ]


def _bridge_warning(results: Results) -> list[str]:
    """Name the bridges between channels that were analysed."""
    always_bad = set(results.bad).intersection(*map(results.bad_in, results.parts))
    names = [f"{a}–{b}" for a, b in results.bridged if always_bad.isdisjoint((a, b))]
    if not names:
        return []
    return [
        f"Bridged electrodes: {listed(names, _MAX_BRIDGES_TOLD)}. Each pair carries one signal "
        "twice, so its connectivity says nothing about the brain."
    ]


def live_findings(snapshot: Snapshot) -> Iterator[str]:
    """Give the findings of a run that is still going on."""
    reporter_of = reporters()
    for name, result in snapshot.results.items():
        yield from reporter_of[name].live_findings(result)


def closing_lines(results: Results) -> list[str]:
    """Return what the terminal shows at the end of a run."""
    signal = [*bad_channel_lines(results), *cleaning_lines(results)]
    return [overview(results), *signal, *findings(results), *results.notes]
