"""The rows of the event-related tables. Their fields are the columns, and NaN is an empty cell."""

from typing import NamedTuple


class TrialRow(NamedTuple):
    """A row of trials.csv."""

    trial: int
    onset_s: float
    condition: str
    rt_s: float | None
    correct: bool | None
    rejected: bool
    reason: str
    channels_left_out: str
    marker: str


class ErpRow(NamedTuple):
    """A row of erp.csv."""

    condition: str
    channel: str
    time_s: float
    microvolts: float
    n_trials: int
    standard_error: float


class RegionErpRow(NamedTuple):
    """A row of erp_regions.csv."""

    condition: str
    region: str
    time_s: float
    microvolts: float
    n_trials: int
    standard_error: float


class ErpDifferenceRow(NamedTuple):
    """A row of erp_difference.csv."""

    condition: str
    minus: str
    site: str
    time_s: float
    microvolts: float
    standard_error: float


class AcrossTrialsRow(NamedTuple):
    """A row of event_coherence.csv."""

    condition: str
    channel_a: str
    channel_b: str
    frequency_hz: float
    coherence: float
    n_trials: int
    chance: float
    induced_coherence: float
    induced_chance: float
    before_stimulus: float


class EnsembleRow(NamedTuple):
    """A row of ensemble_coherence.csv."""

    condition: str
    channel_a: str
    channel_b: str
    band: str
    time_s: float
    coherence: float
    induced_coherence: float
    n_trials: int


class ClusterRow(NamedTuple):
    """A row of clusters.csv."""

    condition: str
    minus: str
    family: str
    band: str
    sites: str
    start_s: float
    end_s: float
    sign: int
    p: float  # corrected over all families and bands
    p_alone: float  # corrected over the times and sites of its own family and band
    mass: float


class BandCurveRow(NamedTuple):
    """A row of coherence_curves.csv."""

    condition: str
    channel_a: str
    channel_b: str
    band: str
    time_s: float
    coherence: float
    standard_error: float
    n_trials: int


class TrialCoherenceRow(NamedTuple):
    """A row of trial_coherence.csv."""

    trial: int
    condition: str
    channel_a: str
    channel_b: str
    band: str
    late_mean: float
    peak: float
    peak_time_s: float


class MeasureRow(NamedTuple):
    """A row of measures.csv. The mean over a region has neither `region` nor `side`."""

    condition: str
    family: str
    measure: str
    site: str
    region: str
    side: str
    value: float
    standard_error: float
    chance: float
    n_trials: int
    frequency_hz: float
    unit: str


class ContrastRow(NamedTuple):
    """A row of contrasts.csv."""

    condition: str
    minus: str
    family: str
    measure: str
    site: str
    difference: float
    t: float
    p: float
