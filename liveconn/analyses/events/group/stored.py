"""The trials' results as they are read from an output folder, and set side by side."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from liveconn.analyses.events.clusters import BASELINE
from liveconn.analyses.events.result import OF_PAIRS
from liveconn.analyses.events.settings import EventSettings
from liveconn.core.text import printable
from liveconn.output.group import Cohort, Member, StoredRun, stored_settings
from liveconn.output.group_maps import pair_names
from liveconn.output.group_scores import Scores, Transform


class ParticipantRow(NamedTuple):
    """A row of a run's measures.csv, cell for cell, behind the person's name and group."""

    participant: str
    group: str
    condition: str
    family: str
    measure: str
    site: str
    region: str
    side: str
    value: str
    standard_error: str
    chance: str
    n_trials: str
    frequency_hz: str
    unit: str
    part: str


@dataclass(frozen=True, eq=False, kw_only=True)
class StoredTrials:
    """The trials' results of one run."""

    task: str  # "" unless the presenter's markers named one
    settings: EventSettings
    measures: list[ParticipantRow]  # without their group
    values: list[float]  # of the measures, with NaN for an empty cell
    arrays: dict[str, Any]  # those of events.npz
    # Coherence across trials, by the condition as the tables spell it, the pair and the frequency.
    spectra: dict[tuple[str, str], dict[float, float]]
    is_of_first_release: bool  # see `METHODS_VERSION`

    @property
    def conditions(self) -> list[str]:
        """The conditions along the first axis of the arrays."""
        return [str(name) for name in self.arrays["conditions"]]

    @property
    def channels(self) -> list[str]:
        """The names of the channels."""
        return [str(name) for name in self.arrays["channels"]]

    def sites(self, family: str) -> list[str]:
        """Return the names along the last axis of a family's array."""
        if family in OF_PAIRS:
            return pair_names(self.channels, self.arrays["pairs"].astype(int))
        return [str(name) for name in self.arrays["sites"]]


TrialCohort: TypeAlias = Cohort[StoredTrials]
ScoresByMeasure: TypeAlias = dict[tuple[str, str], Scores]  # by family and measure

_SPECTRA_FILE = "event_coherence.csv"
_STORED_COLUMNS = [name for name in ParticipantRow._fields if name not in ("participant", "group")]


def read_trials(run: StoredRun) -> Member[StoredTrials] | None:
    """Return the run's trials since their last restart, or None if it has no trials."""
    if not run.summary["events"]:
        return None
    entry = run.summary["events"][-1]
    measures = []
    for row in run.rows("measures.csv", entry["part"]):
        cells = {column: row[column] for column in _STORED_COLUMNS}
        measures.append(ParticipantRow(participant=run.name, group="", **cells))
    with np.load(run.folder / "events.npz") as file:
        arrays = dict(file)
    trials = StoredTrials(
        task=entry["protocol"],
        settings=stored_settings(EventSettings, entry["settings"]),
        measures=measures,
        values=[float(row.value) if row.value else np.nan for row in measures],
        arrays=arrays,
        spectra=_read_spectra(run, entry["part"]),
        is_of_first_release="methods_version" not in entry,
    )
    conditions = trials.conditions
    if conditions and BASELINE not in conditions:
        conditions.append(BASELINE)  # so that a lone condition has something to be compared with
    return Member(
        name=run.name,
        settings=trials.settings,
        data=trials,
        conditions=tuple(conditions),
        traits={"protocol": trials.task if trials.task else "unnamed"},
    )


def _read_spectra(run: StoredRun, part: int) -> dict[tuple[str, str], dict[float, float]]:
    spectra: dict[tuple[str, str], dict[float, float]] = defaultdict(dict)
    if not (run.folder / _SPECTRA_FILE).exists():  # which costs only a figure
        return {}
    for row in run.rows(_SPECTRA_FILE, part):
        pair = f"{row['channel_a']}-{row['channel_b']}"
        coherence = float(row["coherence"]) if row["coherence"] else np.nan
        spectra[row["condition"], pair][float(row["frequency_hz"])] = coherence
    return dict(spectra)


def compares_with_baseline(cohort: TrialCohort) -> bool:
    """Return whether the cohort compares with the time before the stimulus."""
    return BASELINE in cohort.conditions and BASELINE not in cohort.members[0].data.conditions


class _Score(NamedTuple):
    person: int
    condition: int
    row: ParticipantRow
    value: float


def scores_of(cohort: TrialCohort) -> ScoresByMeasure:
    """Return everyone's values of each measure, in the cohort's conditions."""
    # The tables spell a condition in printable characters.
    condition_indices = {printable(name): index for index, name in enumerate(cohort.conditions)}
    by_measure = defaultdict(list)
    for person, member in enumerate(cohort.members):
        for row, value in zip(member.data.measures, member.data.values, strict=True):
            if row.condition in condition_indices:
                score = _Score(person, condition_indices[row.condition], row, value)
                by_measure[row.family, row.measure].append(score)
    return {key: _side_by_side(scores, cohort) for key, scores in by_measure.items()}


def _side_by_side(scores: list[_Score], cohort: TrialCohort) -> Scores:
    row_by_site = {score.row.site: score.row for score in scores}
    site_indices = {site: index for index, site in enumerate(row_by_site)}
    values = np.full((len(cohort.members), len(cohort.conditions), len(site_indices)), np.nan)
    for score in scores:
        values[score.person, score.condition, site_indices[score.row.site]] = score.value
    first = scores[0].row
    is_less_baseline = first.unit == "µV" and not (
        first.family == "erp" and "_peak" in first.measure
    )
    if is_less_baseline and compares_with_baseline(cohort):
        values[:, cohort.conditions.index(BASELINE)] = 0.0
    return Scores(
        family=first.family,
        measure=first.measure,
        unit=first.unit,
        transform=_transform_of(first),
        conditions=cohort.conditions,
        sites=list(row_by_site),
        regions=[row.region for row in row_by_site.values()],
        sides=[row.side for row in row_by_site.values()],
        values=values,
    )


def _transform_of(row: ParticipantRow) -> Transform:
    if row.family == "coherence" and row.measure.endswith("peak_time"):
        return Transform.SQUARE_ROOT
    by_unit = {"coherence": Transform.FISHER_Z, "r": Transform.ATANH}
    return by_unit.get(row.unit, Transform.NONE)
