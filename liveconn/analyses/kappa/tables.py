"""The tables of κ²: by condition, by train, by pair and by frequency."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple, TypedDict

import numpy as np

from liveconn.analyses.kappa.driving import DrivingRow, driving_rows
from liveconn.analyses.kappa.result import KappaEstimate, KappaResult
from liveconn.estimators.kappa.statistics import ALPHA, confidence_limits, critical_value
from liveconn.output.table import Table

FREQUENCY_DECIMALS = 5  # as in the presenter's markers


class KappaRow(NamedTuple):
    """A row of kappa.csv: one channel at one harmonic, over all trains of a condition."""

    condition: str
    channel: str
    frequency_hz: float
    kappa2: float
    n_windows: int
    detected: bool
    detected_alone: bool
    critical: float
    low: float
    high: float
    n_left_out: int
    recent_kappa2: float
    recent_above_critical: bool


class KappaTrainRow(NamedTuple):
    """A row of kappa_trains.csv: one channel at one harmonic, in one train."""

    condition: str
    train: int
    onset_s: float
    channel: str
    frequency_hz: float
    kappa2: float
    n_windows: int
    detected: bool
    detected_alone: bool
    critical: float
    low: float
    high: float
    n_left_out: int


class KappaPairRow(NamedTuple):
    """A row of kappa_pairs.csv: one pair at one harmonic."""

    condition: str
    channel_a: str
    channel_b: str
    frequency_hz: float
    kappa2: float
    n_windows: int
    detected: bool
    coherence: float
    coherence_critical: float
    critical: float
    above_critical: bool
    low: float
    high: float


class KappaSpectrumRow(NamedTuple):
    """A row of kappa_spectra.csv: one channel at one frequency."""

    condition: str
    channel: str
    frequency_hz: float
    kappa2: float
    critical: float


class _ChannelColumns(TypedDict):
    """The columns that kappa.csv and kappa_trains.csv share."""

    condition: str
    channel: str
    frequency_hz: float
    kappa2: float
    n_windows: int
    detected: bool
    detected_alone: bool
    critical: float
    low: float
    high: float
    n_left_out: int


def _channel_columns(estimate: KappaEstimate) -> dict[tuple[int, int], _ChannelColumns]:
    """Return the shared columns by the indices of channel and harmonic."""
    counts = estimate.sums.counts
    kappa2 = estimate.sums.kappa2[:, estimate.harmonics]
    critical = critical_value(counts)
    low, high = confidence_limits(kappa2, counts[:, None])
    detected = estimate.detected
    detected_alone = estimate.peak_evidence >= -np.log(ALPHA)  # as if it were the only test
    columns = {}
    for channel, harmonic in product(range(len(counts)), range(len(estimate.harmonics))):
        columns[channel, harmonic] = _ChannelColumns(
            condition=estimate.condition,
            channel=estimate.channels[channel],
            frequency_hz=_harmonic_hz(estimate, harmonic),
            kappa2=kappa2[channel, harmonic],
            n_windows=counts[channel],
            detected=detected[channel, harmonic],
            detected_alone=detected_alone[channel, harmonic],
            critical=critical[channel],
            low=low[channel, harmonic],
            high=high[channel, harmonic],
            n_left_out=estimate.n_windows - counts[channel],
        )
    return columns


def _harmonic_hz(estimate: KappaEstimate, harmonic: int) -> float:
    frequency = estimate.freqs[estimate.harmonics[harmonic]]
    return round(float(frequency), FREQUENCY_DECIMALS)


def _condition_rows(result: KappaResult) -> Iterator[KappaRow]:
    for estimate in result.conditions:
        recent_kappa2 = estimate.recent_sums.kappa2[:, estimate.harmonics]
        recent_critical = critical_value(estimate.recent_sums.counts)
        for (channel, harmonic), columns in _channel_columns(estimate).items():
            recent = recent_kappa2[channel, harmonic]
            yield KappaRow(
                **columns,
                recent_kappa2=recent,
                recent_above_critical=recent > recent_critical[channel],
            )


def _train_rows(result: KappaResult) -> Iterator[KappaTrainRow]:
    for estimate in result.trains:
        for columns in _channel_columns(estimate).values():
            yield KappaTrainRow(**columns, train=estimate.train, onset_s=estimate.onset)


def _pair_rows(result: KappaResult) -> Iterator[KappaPairRow]:
    for estimate in result.conditions:
        sums = estimate.sums
        kappa2 = sums.pair_kappa2
        coherence = sums.coherence
        coherence_critical = critical_value(sums.pair_counts)
        both_detected = np.asarray(estimate.detected[result.pairs].all(axis=1))
        for pair, harmonic in product(range(len(result.pairs)), range(len(estimate.harmonics))):
            column = int(estimate.harmonics[harmonic])
            channel_a, channel_b = result.pair_names(pair)
            critical = result.pair_critical(sums, pair)
            low, high = result.pair_limits(sums, pair, column)
            yield KappaPairRow(
                condition=estimate.condition,
                channel_a=channel_a,
                channel_b=channel_b,
                frequency_hz=_harmonic_hz(estimate, harmonic),
                kappa2=kappa2[pair, column],
                n_windows=sums.pair_counts[pair],
                detected=both_detected[pair, harmonic],
                coherence=coherence[pair, column],
                coherence_critical=coherence_critical[pair],
                critical=critical,
                above_critical=kappa2[pair, column] > critical,
                low=low,
                high=high,
            )


def _spectrum_rows(result: KappaResult) -> Iterator[KappaSpectrumRow]:
    for estimate in result.conditions:
        critical = critical_value(estimate.sums.counts)
        for channel, column in product(range(len(estimate.channels)), range(len(estimate.freqs))):
            yield KappaSpectrumRow(
                condition=estimate.condition,
                channel=estimate.channels[channel],
                frequency_hz=estimate.freqs[column],
                kappa2=estimate.sums.kappa2[channel, column],
                critical=critical[channel],
            )


TABLES = (
    Table("kappa.csv", KappaRow, _condition_rows),
    Table("kappa_trains.csv", KappaTrainRow, _train_rows),
    Table("kappa_pairs.csv", KappaPairRow, _pair_rows),
    Table("kappa_spectra.csv", KappaSpectrumRow, _spectrum_rows),
    Table("kappa_driving.csv", DrivingRow, driving_rows),
)
