"""NAME-ica.csv, which says what each component is."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from liveconn.components.cells import (
    FORMAT_VERSION,
    component_number,
    named_rows,
    path_in_cell,
)
from liveconn.components.fitting import Fit
from liveconn.components.labels import BRAIN, LABELS
from liveconn.core.arrays import Floats
from liveconn.core.csv_tables import write_rows
from liveconn.core.errors import LiveconnError
from liveconn.core.text import listed, printable
from liveconn.core.text_cells import number

MAX_RESIDUAL_VARIANCE = 0.15
_SPECTRUM_HZ = range(3, 31)
_PLACE_COLUMNS = ("x_mm", "y_mm", "z_mm")
_COLUMNS = ("component", "label", "probability", *_PLACE_COLUMNS, "residual_variance")
_SPECTRUM_COLUMNS = tuple(f"db_at_{hz}_hz" for hz in _SPECTRUM_HZ)
_REMEDY = "write it anew with liveconn ica"


@dataclass(frozen=True, eq=False, kw_only=True)
class Component:
    """One row of the table. What is unknown is "" or NaN."""

    number: int
    label: str
    probability: float
    position: Floats  # of its dipole, in millimetres
    residual_variance: float
    spectrum: Floats  # in dB, from 3 to 30 Hz

    @property
    def is_dipolar(self) -> bool:
        """Whether one dipole explains nearly all of its map."""
        return self.residual_variance < MAX_RESIDUAL_VARIANCE

    @property
    def is_source(self) -> bool:
        """Whether it is a dipolar brain component. Without any label, a dipole alone counts."""
        return self.is_dipolar and self.label in (BRAIN, "")

    @property
    def title(self) -> str:
        """Such as "IC0 eye blink 98%"."""
        certainty = "" if math.isnan(self.probability) else f"{self.probability:.0%}"
        return " ".join(filter(None, [f"IC{self.number}", self.label, certainty]))


@dataclass(frozen=True)
class ComponentTable:
    """The components of one ICA, and the recording to which it was fitted."""

    components: list[Component]
    recording: Path | None


def table_beside(ica_file: Path) -> Path:
    """Return the path of an ICA file's table."""
    return ica_file.with_suffix(".csv")


def described(fit: Fit) -> list[Component]:
    """Return the rows of a fit."""
    dipoles = fit.dipoles
    return [
        Component(
            number=index,
            label=label,
            probability=float(fit.probabilities[index]),
            position=dipoles.positions[index] if dipoles else np.full(3, np.nan),
            residual_variance=float(dipoles.residual_variances[index]) if dipoles else math.nan,
            spectrum=np.interp(_SPECTRUM_HZ, fit.freqs, fit.spectra[index]),
        )
        for index, label in enumerate(fit.labels)
    ]


def write_table(components: list[Component], path: Path, recording_cell: str) -> None:
    """Write the table. `recording_cell` is the path of the recording, as seen from it."""
    columns = (*_COLUMNS, "recording", "format_version", *_SPECTRUM_COLUMNS)
    rows = [
        (
            each.number,
            each.label,
            round(each.probability, 3),
            *each.position.round(1),
            round(each.residual_variance, 4),
            recording_cell,
            FORMAT_VERSION,
            *each.spectrum.round(2),
        )
        for each in components
    ]
    write_rows(path, columns, rows)


def read_table(ica_file: Path) -> ComponentTable:
    """Return the table beside an ICA file, in which a person may have corrected labels."""
    path = table_beside(ica_file)
    rows = named_rows(path, (*_COLUMNS, *_SPECTRUM_COLUMNS), _REMEDY)
    components = [_component_of(row, path) for row in rows]
    numbers = [each.number for each in components]
    if len(set(numbers)) < len(numbers):
        raise LiveconnError(f"{path.name} needs one row for each component; {_REMEDY}.")
    recording = rows[0].get("recording")
    return ComponentTable(components, path_in_cell(recording, path) if recording else None)


def _component_of(row: dict[str, str], path: Path) -> Component:
    def value(column: str) -> float:
        parsed = number(row[column], has_decimal_comma="," in row[column])
        if parsed is None or math.isinf(parsed):
            raise LiveconnError(f"{path.name} has no number under {column}; {_REMEDY}.")
        return parsed

    index = component_number(row["component"])
    label = " ".join(row["label"].casefold().split())
    if index is None or label not in ("", *LABELS):
        raise LiveconnError(
            f"{path.name} has a row '{printable(row['component'])}, {printable(label)}'; give a "
            f"component's number, and a label among {listed(LABELS)}."
        )
    component = Component(
        number=index,
        label=label,
        probability=value("probability"),
        position=np.array([value(column) for column in _PLACE_COLUMNS]),
        residual_variance=value("residual_variance"),
        spectrum=np.array([value(column) for column in _SPECTRUM_COLUMNS]),
    )
    is_whole = np.isfinite([*component.position, *component.spectrum]).all()
    is_share = 0 <= component.residual_variance <= 1
    if not math.isnan(component.residual_variance) and not (is_whole and is_share):
        raise LiveconnError(f"The row of IC{index} in {path.name} is not whole; {_REMEDY}.")
    return component
