"""The tables of phase-amplitude coupling: by cell, by pair of bands, by phase and by contrast."""

from collections.abc import Iterator
from typing import NamedTuple, TypedDict

import numpy as np

from liveconn.analyses.pac.result import PacEstimate, PacResult
from liveconn.core.arrays import Ints
from liveconn.estimators.pac.sums import PacSums, bin_centres, preferred_phase_of
from liveconn.output.table import Table


class PacRow(NamedTuple):
    """A row of pac.csv: one cell of the picture."""

    condition: str
    phase_channel: str
    amplitude_channel: str
    phase_hz: float
    amplitude_hz: float
    mi: float
    mi_z: float
    mvl: float
    mvl_z: float
    direct_mvl: float
    preferred_phase_deg: float
    mi_critical_z: float
    mvl_critical_z: float
    n_trials: int
    n_left_out: int
    phase_low_hz: float
    phase_high_hz: float
    amplitude_low_hz: float
    amplitude_high_hz: float
    mi_chance: float


class PacBandRow(NamedTuple):
    """A row of pac_bands.csv: the mean of the cells of two wide bands, such as theta-gamma."""

    condition: str
    phase_channel: str
    amplitude_channel: str
    bands: str
    mi: float
    mi_z: float
    mvl: float
    mvl_z: float
    direct_mvl: float
    preferred_phase_deg: float
    mi_critical_z: float
    mvl_critical_z: float
    n_trials: int
    n_left_out: int
    phase_low_hz: float
    phase_high_hz: float
    amplitude_low_hz: float
    amplitude_high_hz: float
    mi_chance: float
    n_cells: int


class PacContrastRow(NamedTuple):
    """A row of pac_contrasts.csv: the difference between two conditions in one cell."""

    condition: str
    minus: str
    phase_channel: str
    amplitude_channel: str
    phase_hz: float
    amplitude_hz: float
    mi_difference: float
    z: float
    p: float
    p_corrected: float


class PacHistogramRow(NamedTuple):
    """A row of pac_histograms.csv: one phase bin of one cell of the picture."""

    condition: str
    phase_channel: str
    amplitude_channel: str
    phase_hz: float
    amplitude_hz: float
    phase_deg: float
    share: float


class _SharedColumns(TypedDict):
    """The columns that pac.csv and pac_bands.csv fill in the same way."""

    condition: str
    phase_channel: str
    amplitude_channel: str
    mi: float
    mi_z: float
    mi_chance: float
    mvl: float
    mvl_z: float
    direct_mvl: float
    preferred_phase_deg: float
    n_trials: int
    n_left_out: int


def _means(estimate: PacEstimate, sums: PacSums, sets: list[Ints]) -> Iterator[_SharedColumns]:
    """Yield the shared columns as means over each set of cells."""
    mi = sums.value("mi")
    mi_z = sums.z("mi")
    mi_chance = sums.chance("mi")
    mvl = sums.value("mvl")
    mvl_z = sums.z("mvl")
    direct_mvl = sums.direct_mvl
    for cells in sets:
        yield _SharedColumns(
            condition=estimate.condition,
            phase_channel=estimate.phase_channel,
            amplitude_channel=estimate.amplitude_channel,
            mi=mi[cells].mean(),
            mi_z=mi_z[cells].mean(),
            mi_chance=mi_chance[cells].mean(),
            mvl=mvl[cells].mean(),
            mvl_z=mvl_z[cells].mean(),
            direct_mvl=direct_mvl[cells].mean(),
            preferred_phase_deg=float(preferred_phase_of(sums.histogram[:, cells].mean(axis=1))),
            n_trials=estimate.n_trials,
            n_left_out=estimate.n_left_out,
        )


def _picture_rows(result: PacResult) -> Iterator[PacRow]:
    each_alone = [np.array([cell]) for cell in range(len(result.cells))]
    for estimate in result.estimates:
        if estimate.comodulogram is None:
            continue
        sums = estimate.comodulogram.sums
        mi_threshold = sums.threshold("mi")
        mvl_threshold = sums.threshold("mvl")
        for cell, columns in zip(result.cells, _means(estimate, sums, each_alone), strict=True):
            phase_hz, amplitude_hz = cell.centres
            yield PacRow(
                **columns,
                phase_hz=phase_hz,
                amplitude_hz=amplitude_hz,
                mi_critical_z=mi_threshold,
                mvl_critical_z=mvl_threshold,
                phase_low_hz=cell.phase[0],
                phase_high_hz=cell.phase[1],
                amplitude_low_hz=cell.amplitude[0],
                amplitude_high_hz=cell.amplitude[1],
            )


def _band_rows(result: PacResult) -> Iterator[PacBandRow]:
    pairs = result.grid.band_pairs
    for estimate in result.estimates:
        if estimate.comodulogram is None:
            continue
        sums = estimate.comodulogram.sums
        means = _means(estimate, sums, [pair.cells for pair in pairs])
        for pair, columns in zip(pairs, means, strict=True):
            yield PacBandRow(
                **columns,
                bands=pair.name,
                mi_critical_z=sums.threshold_of_mean("mi", pair.cells),
                mvl_critical_z=sums.threshold_of_mean("mvl", pair.cells),
                phase_low_hz=pair.phase.low,
                phase_high_hz=pair.phase.high,
                amplitude_low_hz=pair.amplitude.low,
                amplitude_high_hz=pair.amplitude.high,
                n_cells=len(pair.cells),
            )


def _histogram_rows(result: PacResult) -> Iterator[PacHistogramRow]:
    bin_degrees = np.degrees(bin_centres())
    for estimate in result.estimates:
        if estimate.comodulogram is None:
            continue
        histogram = estimate.comodulogram.sums.histogram
        for number, cell in enumerate(result.cells):
            phase_hz, amplitude_hz = cell.centres
            for phase_deg, share in zip(bin_degrees, histogram[:, number], strict=True):
                yield PacHistogramRow(
                    condition=estimate.condition,
                    phase_channel=estimate.phase_channel,
                    amplitude_channel=estimate.amplitude_channel,
                    phase_hz=phase_hz,
                    amplitude_hz=amplitude_hz,
                    phase_deg=phase_deg,
                    share=share,
                )


def _contrast_rows(result: PacResult) -> Iterator[PacContrastRow]:
    if result.comparison is None:
        return
    pairs, contrast = result.comparison
    for row, (first, second) in enumerate(pairs):
        for cell, (phase_hz, amplitude_hz) in enumerate(result.grid.centres):
            yield PacContrastRow(
                condition=first.condition,
                minus=second.condition,
                phase_channel=first.phase_channel,
                amplitude_channel=first.amplitude_channel,
                phase_hz=phase_hz,
                amplitude_hz=amplitude_hz,
                mi_difference=contrast.difference[row, cell],
                z=contrast.z[row, cell],
                p=contrast.p[row, cell],
                p_corrected=contrast.p_corrected[row, cell],
            )


TABLES = (
    Table("pac.csv", PacRow, _picture_rows),
    Table("pac_bands.csv", PacBandRow, _band_rows),
    Table("pac_histograms.csv", PacHistogramRow, _histogram_rows),
    Table("pac_contrasts.csv", PacContrastRow, _contrast_rows),
)
