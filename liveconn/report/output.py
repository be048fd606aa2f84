"""Writes a run's output folder."""

import json
from collections.abc import Iterator
from pathlib import Path

from liveconn.core.csv_tables import write_table
from liveconn.engine.results import Results
from liveconn.report import coherence_table, kappa_tables
from liveconn.report.summary import summary_of
from liveconn.report.table import Table

TABLES = [*coherence_table.TABLES, *kappa_tables.TABLES]


def write_output(results: Results, folder: Path) -> None:
    for table in TABLES:
        if results.of_type(table.source):
            columns = [*table.columns.split(), "part"]
            write_table(folder / table.file, columns, _rows(table, columns, results))
    text = json.dumps(summary_of(results), indent=1, ensure_ascii=False, allow_nan=False)
    (folder / "summary.json").write_text(text + "\n", encoding="utf-8", errors="backslashreplace")


def _rows(table: Table, columns: list[str], results: Results) -> Iterator[dict[str, object]]:
    outcome: object
    for part, outcome in results.of_type(table.source):
        for row in table.rows(outcome):
            yield dict(zip(columns, (*row, part.number), strict=True))
