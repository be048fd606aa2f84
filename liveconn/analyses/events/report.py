"""The event-related results in the output folder."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from liveconn.analyses.events.arrays import write_arrays
from liveconn.analyses.events.findings import findings_of, running_findings
from liveconn.analyses.events.methods import METHODS_VERSION, person_statistics, trial_methods
from liveconn.analyses.events.result import Events
from liveconn.analyses.events.settings import EventSettings
from liveconn.analyses.events.tables import TABLES
from liveconn.engine.results import Outcome
from liveconn.output.reporter import Reporter
from liveconn.output.section import Section


class EventReporter(Reporter[Events, EventSettings]):
    """Reports the trials, and each condition's results."""

    tables = TABLES
    summary_key = "events"

    def amount(self, result: Events) -> float:
        return sum(sums.n_kept for sums in result.conditions)

    def findings(self, result: Events) -> list[str]:
        return findings_of(result)

    def live_findings(self, now: Events) -> list[str]:
        return running_findings(now)

    def section(self, result: Events) -> Section:
        from liveconn.analyses.events.figures import EventFigures

        return Section(title="Event-related results", figures=EventFigures(result).drawings())

    def methods(self, result: Events, settings: EventSettings) -> str:
        return f"{trial_methods(settings)} {person_statistics(result)}"

    def summary_entries(self, result: Events) -> list[dict[str, Any]]:
        return [_summary_entry(result)]

    def write_arrays(self, outcomes: Sequence[Outcome[Events]], folder: Path) -> None:
        names = _array_files([outcome.part.number for outcome in outcomes])
        for outcome, name in zip(outcomes, names, strict=True):
            write_arrays(outcome.result, folder / name)

    def released_arrays(self, summary: dict[str, Any]) -> list[str]:
        return _array_files([entry["part"] for entry in summary["events"]])


def _array_files(parts: list[int]) -> list[str]:
    """Name the file of each part. The last part's has no number."""
    if not parts:
        return []
    numbered = [f"events_part{number}.npz" for number in parts[:-1]]
    return [*numbered, "events.npz"]


def _summary_entry(events: Events) -> dict[str, Any]:
    conditions = {
        sums.name: {
            "n_trials": sums.n_trials,
            "n_kept": sums.n_kept,
            "rejected": {reason.value: n for reason, n in sums.rejections.items()},
        }
        for sums in events.ranked
    }
    return {
        "protocol": events.task,
        "conditions": conditions,
        "settings": events.settings.model_dump(mode="json"),
        "delays": "Every result of the trials is computed without delay.",
        "methods_version": METHODS_VERSION,
        "verdicts": _verdict_entries(events),
    }


def _verdict_entries(events: Events) -> list[dict[str, Any]]:
    if len(events.compared) < 2:
        return []
    first, second = events.compared
    return [
        {
            "measure": str(verdict.plan),
            "condition": first.name,
            "minus": second.name,
            "difference": None if math.isnan(verdict.difference) else verdict.difference,
            "detected_after_trials": verdict.latch.n_trials if verdict.latch else None,
            "trials_needed": 0 if verdict.latch else verdict.trials_needed,
        }
        for verdict in events.verdicts(first, second)
    ]
