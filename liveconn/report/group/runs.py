"""Reads output folders, and decides which may be pooled."""

import csv
import json
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np

from liveconn.core.csv_tables import uncell
from liveconn.core.errors import LiveconnError
from liveconn.core.text import listed
from liveconn.core.text_cells import read_small_table
from liveconn.engine.settings import Settings
from liveconn.report.summary import FORMAT_VERSION

_COMPARED = ("reference", "estimator", "order", "band", "reject", "erp_filter", "event_memory", "ica_mode")


@dataclass(frozen=True, eq=False)
class Run:
    name: str
    settings: Settings
    task: str
    conditions: tuple[str, ...]  # that kept a trial
    rows: list[dict[str, str]]  # of measures.csv
    arrays: dict[str, Any]


@dataclass(frozen=True, eq=False)
class Cohort:
    runs: list[Run]
    conditions: tuple[str, ...]  # the first two are compared
    left_out: list[str]  # sentences


def gather(folders: Sequence[Path], wanted: Sequence[str], pools_anyway: bool) -> Cohort:
    runs, left_out = [], []
    for name, folder in _named(folders):
        try:
            runs.append(_read(name, folder))
        except LiveconnError as error:
            left_out.append(f"{name} is left out: {error}")
        except (OSError, ValueError, KeyError, TypeError, BadZipFile, csv.Error) as error:
            left_out.append(f"{name} is left out: its results cannot be read ({error}); analyse it again.")
    usual_pair = Counter(run.conditions[:2] for run in runs).most_common(1)
    conditions = tuple(wanted) or (usual_pair[0][0] if runs else ())
    for run in [run for run in runs if not set(conditions) <= set(run.conditions)]:
        runs.remove(run)
        left_out.append(
            f"{run.name} is left out: it has no trials of {listed(c for c in conditions if c not in run.conditions)}."
        )
    usual = Counter(tuple(_choices(run).items()) for run in runs).most_common(1)
    for run in list(runs):
        if differences := [
            f"{key} is {_choices(run)[key]}, not {value}" for key, value in usual[0][0] if _choices(run)[key] != value
        ]:
            runs = [other for other in runs if other is not run or pools_anyway]
            fate = "is pooled as asked, though" if pools_anyway else "is left out (--pool keeps it):"
            left_out.append(f"{run.name} {fate} its {listed(differences)}.")
    if len(runs) < 2 or len(set(conditions)) < max(2, len(conditions)):
        why = " ".join(left_out[:4]) or "Give the output folders of liveconn analyze or monitor."
        raise LiveconnError(f"A group needs two or more runs that share their settings and two conditions. {why}")
    shared = [c for c in runs[0].conditions if c not in conditions and all(c in run.conditions for run in runs)]
    return Cohort(runs, conditions if wanted else (*conditions, *(c for c in shared if c != "first"))[:4], left_out)


def groups_of(cohort: Cohort, table: Path, column: str | None) -> dict[str, list[str]]:
    """The table's first column holds the folders' names."""
    header, *rows = read_small_table(table) or [[]]
    titles = [title.casefold() for title in header]
    if column.casefold() not in titles[1:] if column else sum(map(bool, titles)) != 2:
        raise LiveconnError(f"{table.name} has the columns {listed(header) or 'none'}; name the factor with --between.")
    place = titles.index(column.casefold()) if column else 1
    levels = {row[0]: row[place] for row in rows if len(row) > place and row[place]}
    if missing := [run.name for run in cohort.runs if run.name not in levels]:
        raise LiveconnError(
            f"{table.name} gives no {header[place]} for {listed(missing)}; add a row for each folder's name."
        )
    groups = [levels[run.name] for run in cohort.runs]
    if len(set(groups)) < 2 or min(Counter(groups).values()) < 2:
        raise LiveconnError(f"{header[place]} does not make two groups of two or more; choose another --between.")
    return {header[place]: groups}


def _named(folders: Sequence[Path]) -> Iterator[tuple[str, Path]]:
    """A folder of runs stands for its runs. One given twice counts once."""
    found: dict[Path, None] = {}
    for folder in folders:
        inner = [] if (folder / "summary.json").exists() else sorted(p.parent for p in folder.glob("*/summary.json"))
        found |= dict.fromkeys(path.resolve() for path in inner or [folder] if not (path / "group.json").exists())
    names = Counter(folder.name for folder in found)
    return ((f.name if names[f.name] == 1 else f"{f.parent.name}/{f.name}", f) for f in found)


def _read(name: str, folder: Path) -> Run:
    """Of a run with several parts, the last."""
    if not (folder / "summary.json").is_file():
        raise LiveconnError("it is no output folder, since it has no summary.json.")
    summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
    if summary["format_version"] > FORMAT_VERSION:
        raise LiveconnError("a newer liveconn wrote it; upgrade.")
    if not summary["events"]:
        raise LiveconnError("it has no trials; name their markers with --event.")
    events = summary["events"][-1]
    with (folder / "measures.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = [
            {key: uncell(text) for key, text in row.items()}
            for row in csv.DictReader(file)
            if row["part"] == str(events["part"])
        ]
    with np.load(folder / "events.npz") as file:
        arrays = dict(file)
    conditions = tuple(map(str, arrays["conditions"]))
    return Run(name, Settings.checked(events["settings"]), events["protocol"], conditions, rows, arrays)


def _choices(run: Run) -> dict[str, str]:
    values = {key: getattr(run.settings, key) for key in _COMPARED}
    values |= {
        "band": listed((band.label for band in run.settings.bands), 24),
        "ica": "used" if run.settings.ica else "unused",
    }
    return {key: str(value) for key, value in (values | {"protocol": run.task or "unnamed"}).items()}
