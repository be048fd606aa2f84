"""Change from the baseline in the output folder."""

import heapq
import math
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

from liveconn.analyses.change.logs import PeakLog
from liveconn.analyses.change.result import ChangeNow, ChangeRecord
from liveconn.analyses.change.stage import MAP_ALPHA
from liveconn.core.text import listed
from liveconn.engine.board import BandMeasure
from liveconn.engine.settings import Settings
from liveconn.output.reporter import Reporter
from liveconn.output.section import Drawing, Section
from liveconn.output.table import Table

# Real brains wander, so a resting run shows a clear change now and then. Less is not told.
_MIN_CLEAR_SHARE = 0.2
_MIN_CLEAR_SECONDS = 5


class ChangeRow(NamedTuple):
    """A row of change.csv."""

    time_s: float
    measure: str
    band: str
    site: str
    z: float
    changed: bool | None
    threshold: float


def _rows(record: ChangeRecord) -> Iterator[ChangeRow]:
    by_measure = [_rows_of(measure, log) for measure, log in record.peaks.items()]
    return heapq.merge(*by_measure, key=lambda row: row.time_s)


def _rows_of(measure: BandMeasure, log: PeakLog) -> Iterator[ChangeRow]:
    for time, peaks in log:
        for index, band in enumerate(measure.bands):
            z = float(peaks.z[index])
            threshold = float(peaks.threshold[index])
            is_known = not math.isnan(z)
            yield ChangeRow(
                time_s=time,
                measure=measure.name,
                band=band.name,
                site=measure.site_names[peaks.sites[index]] if is_known else "",
                z=round(z, 3),
                changed=abs(z) > threshold if is_known else None,
                threshold=round(threshold, 3),
            )


class ChangeReporter(Reporter[ChangeRecord, Settings]):
    """Reports when the maps differed from the baseline."""

    tables = (Table("change.csv", ChangeRow, _rows),)
    summary_key = "change"

    def amount(self, result: ChangeRecord) -> float:
        return result.n_seconds

    def findings(self, result: ChangeRecord) -> list[str]:
        if not result.n_seconds:
            return []
        account = f"{result.n_clear_seconds} of {result.n_seconds} s"
        needed = max(_MIN_CLEAR_SECONDS, _MIN_CLEAR_SHARE * result.n_seconds)
        if result.n_clear_seconds < needed:
            return [f"The maps seldom differed clearly from the baseline ({account})."]
        commonest = "; ".join(f"{text} ({seconds} s)" for text, seconds in result.commonest)
        return [
            f"The maps differed clearly from the baseline for {account}. Most often, {commonest}."
        ]

    def live_findings(self, now: ChangeNow) -> list[str]:
        return [now.sentence()] if now.progress or now.maps else []

    def summary_entries(self, result: ChangeRecord) -> list[dict[str, Any]]:
        baselines = [
            {"start_s": round(start, 1), "end_s": round(end, 1)} for start, end in result.baselines
        ]
        return [
            {
                "baselines": baselines,
                "compared_s": result.n_seconds,
                "clear_change_s": result.n_clear_seconds,
            }
        ]

    def section(self, result: ChangeRecord) -> Section:
        from liveconn.analyses.change.figures import strip_figure

        title = "Change from the baseline"
        if not result.n_seconds:
            return Section(title=title, paragraphs=["The run ended before its baseline did."])
        spans = listed(f"from {start:.0f} to {end:.0f} s" for start, end in result.baselines)
        caption = (
            "Each second in which some site passed the threshold for its map has the colour of the "
            "largest z. Grey is the baseline, or unknown. Ticks above are markers. A brain drifts "
            "by itself, so this shows that something changed, and not why."
        )
        return Section(
            title=title,
            paragraphs=[f"The baseline ran {spans}.", *self.findings(result)],
            figures=[Drawing("change", caption, partial(strip_figure, result))],
        )

    def methods(self, result: ChangeRecord, settings: Settings) -> str:
        if not result.n_seconds:
            return ""
        return (
            "For change from the baseline, running band power (in dB) and connectivity (as "
            "Fisher's z) were standardised by each site's mean and variance over the baseline, "
            "with the variance shrunk half-way to the map's mean, and for power widened by an "
            "allowance for drift. Each map's threshold was the "
            f"Bonferroni-corrected {MAP_ALPHA:.0%} point of Student's t for the number of "
            "independent values in the baseline."
        )
