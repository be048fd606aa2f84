"""The tables of the event-related results.

Arrays are turned into lists before their rows are made, since Python's numbers are much quicker to
index and to write than numpy's.
"""

from collections.abc import Iterator
from itertools import combinations, product

import numpy as np

from liveconn.analyses.events.clusters import cluster_rows
from liveconn.analyses.events.families import ACROSS, COHERENCE, ENSEMBLE, FAMILIES
from liveconn.analyses.events.measures import contrast
from liveconn.analyses.events.result import Events
from liveconn.analyses.events.rows import (
    AcrossTrialsRow,
    BandCurveRow,
    ClusterRow,
    ContrastRow,
    EnsembleRow,
    ErpDifferenceRow,
    ErpRow,
    MeasureRow,
    RegionErpRow,
    TrialCoherenceRow,
    TrialRow,
)
from liveconn.analyses.events.trial_tests import main_clusters
from liveconn.output.table import Table
from liveconn.scalp.regions import region_of, side_of

_MAX_CONTRASTED = 6  # conditions; every two of them get rows
_TIME_DECIMALS = 6


def _trials(events: Events) -> Iterator[TrialRow]:
    for record in events.records:
        trial = record.trial
        yield TrialRow(
            trial=trial.number,
            onset_s=round(record.onset, _TIME_DECIMALS),
            condition=trial.condition,
            rt_s=None if trial.rt is None else round(trial.rt, _TIME_DECIMALS),
            correct=trial.is_correct,
            rejected=record.rejection is not None,
            reason=record.fault,
            channels_left_out=" ".join(record.left_out),
            marker=trial.label,
        )


def _erps_at(events: Events, sites: range) -> Iterator[ErpRow]:
    times = events.design.times.tolist()
    for sums in events.conditions:
        if not sums.n_kept:
            continue
        for site in sites:
            name = events.design.sites.names[site]
            erp = sums.moments["erp"][:, site]
            means = erp.mean.tolist()
            errors = erp.standard_error.tolist()
            n_trials = int(erp.n[0])
            for time, mean, error in zip(times, means, errors, strict=True):
                yield ErpRow(
                    condition=sums.name,
                    channel=name,
                    time_s=time,
                    microvolts=mean,
                    n_trials=n_trials,
                    standard_error=error,
                )


def _channel_erps(events: Events) -> Iterator[ErpRow]:
    return _erps_at(events, range(len(events.design.channels)))


def _region_erps(events: Events) -> Iterator[RegionErpRow]:
    regions = range(len(events.design.channels), len(events.design.sites.names))
    for row in _erps_at(events, regions):
        yield RegionErpRow(
            condition=row.condition,
            region=row.channel,
            time_s=row.time_s,
            microvolts=row.microvolts,
            n_trials=row.n_trials,
            standard_error=row.standard_error,
        )


def _erp_differences(events: Events) -> Iterator[ErpDifferenceRow]:
    if len(events.kept) < 2:
        return
    first, second = events.kept[:2]
    times = events.design.times.tolist()
    for site, name in enumerate(events.design.sites.names):
        first_erp = first.moments["erp"][:, site]
        second_erp = second.moments["erp"][:, site]
        differences = (first_erp.mean - second_erp.mean).tolist()
        errors = np.hypot(first_erp.standard_error, second_erp.standard_error).tolist()
        for time, difference, error in zip(times, differences, errors, strict=True):
            yield ErpDifferenceRow(
                condition=first.name,
                minus=second.name,
                site=name,
                time_s=time,
                microvolts=difference,
                standard_error=error,
            )


def _across_trials(events: Events) -> Iterator[AcrossTrialsRow]:
    freqs = events.design.fourier_freqs.tolist()
    for sums in events.conditions:
        if not ACROSS.has_data(events, sums):
            continue
        across = events.across[sums.name]
        total = across.total
        induced = across.induced
        columns = [total.after, total.chance, induced.after, induced.chance, total.before]
        by_pair = np.transpose(columns).tolist()  # (pairs, bins, columns)
        for pair, (channel_a, channel_b) in enumerate(events.design.pair_channels):
            for frequency, cells in zip(freqs, by_pair[pair], strict=True):
                coherence, chance, induced_coherence, induced_chance, before = cells
                yield AcrossTrialsRow(
                    condition=sums.name,
                    channel_a=channel_a,
                    channel_b=channel_b,
                    frequency_hz=frequency,
                    coherence=coherence,
                    n_trials=int(across.counts[pair]),
                    chance=chance,
                    induced_coherence=induced_coherence,
                    induced_chance=induced_chance,
                    before_stimulus=before,
                )


def _ensembles(events: Events) -> Iterator[EnsembleRow]:
    design = events.design
    times = design.wavelet_times.tolist()
    for sums, band in product(events.conditions, design.ensemble_bands):
        if not ENSEMBLE.has_data(events, sums):
            continue
        totals = events.ensembles.curves(sums.name, band, is_induced=False).T.tolist()
        induced = events.ensembles.curves(sums.name, band, is_induced=True).T.tolist()
        counts = events.ensembles.counts[sums.name].tolist()
        for pair, (channel_a, channel_b) in enumerate(design.pair_channels):
            for time, value, induced_value in zip(times, totals[pair], induced[pair], strict=True):
                yield EnsembleRow(
                    condition=sums.name,
                    channel_a=channel_a,
                    channel_b=channel_b,
                    band=band.name,
                    time_s=time,
                    coherence=value,
                    induced_coherence=induced_value,
                    n_trials=counts[pair],
                )


def _clusters(events: Events) -> list[ClusterRow]:
    tested = main_clusters(events)
    return cluster_rows(tested.clusters, tested.condition, tested.minus) if tested else []


def _band_curves(events: Events) -> Iterator[BandCurveRow]:
    design = events.design
    times = design.coherence_times.tolist()
    for sums in events.conditions:
        if not COHERENCE.has_data(events, sums):
            continue
        curves = sums.moments["band_curves"]
        # These are (pairs, bands, times).
        all_means = curves.mean.T
        all_errors = curves.standard_error.T
        all_counts = curves.n.T.astype(int)
        for pair, band in np.ndindex(len(design.pairs), len(design.bands)):
            channel_a, channel_b = design.pair_channels[pair]
            band_name = design.bands[band].name
            means = all_means[pair, band].tolist()
            errors = all_errors[pair, band].tolist()
            counts = all_counts[pair, band].tolist()
            for time, mean, error, n_trials in zip(times, means, errors, counts, strict=True):
                yield BandCurveRow(
                    condition=sums.name,
                    channel_a=channel_a,
                    channel_b=channel_b,
                    band=band_name,
                    time_s=time,
                    coherence=mean,
                    standard_error=error,
                    n_trials=n_trials,
                )


def _single_trials(events: Events) -> Iterator[TrialCoherenceRow]:
    design = events.design
    for record in events.records:
        if record.coherence is None:
            continue
        late_means = record.coherence.late_mean.tolist()
        peaks = record.coherence.peak.tolist()
        peak_times = record.coherence.peak_time.tolist()
        for pair, (channel_a, channel_b) in enumerate(design.pair_channels):
            for index, band in enumerate(design.bands):
                yield TrialCoherenceRow(
                    trial=record.trial.number,
                    condition=record.trial.condition,
                    channel_a=channel_a,
                    channel_b=channel_b,
                    band=band.name,
                    late_mean=late_means[index][pair],
                    peak=peaks[index][pair],
                    peak_time_s=peak_times[index][pair],
                )


def _measures(events: Events) -> Iterator[MeasureRow]:
    for family in FAMILIES.values():
        sites = family.sites(events)
        regions = [region_of(channels) for channels in family.site_channels(events)]
        sides = [side_of(channels) for channels in family.site_channels(events)]
        for sums in events.conditions:
            for measure in family.measures(events, sums).values():
                values = measure.value.tolist()
                errors = np.broadcast_to(measure.error, len(sites)).tolist()
                chances = np.broadcast_to(measure.chance, len(sites)).tolist()
                counts = measure.n.astype(int).tolist()
                for index, site in enumerate(sites):
                    yield MeasureRow(
                        condition=sums.name,
                        family=family.name,
                        measure=measure.name,
                        site=site,
                        region=regions[index],
                        side=sides[index],
                        value=values[index],
                        standard_error=errors[index],
                        chance=chances[index],
                        n_trials=counts[index],
                        frequency_hz=measure.frequency,
                        unit=measure.unit,
                    )


def _contrasts(events: Events) -> Iterator[ContrastRow]:
    conditions = events.ranked[:_MAX_CONTRASTED]
    for family in FAMILIES.values():
        sites = family.sites(events)
        measures = {sums.name: family.measures(events, sums) for sums in conditions}
        for first, second in combinations(measures, 2):
            shared_names = [name for name in measures[first] if name in measures[second]]
            for name in shared_names:
                tested = contrast(measures[first][name], measures[second][name])
                differences = tested.difference.tolist()
                t_values = tested.t.tolist()
                p_values = tested.p.tolist()
                for index, site in enumerate(sites):
                    yield ContrastRow(
                        condition=first,
                        minus=second,
                        family=family.name,
                        measure=name,
                        site=site,
                        difference=differences[index],
                        t=t_values[index],
                        p=p_values[index],
                    )


TABLES: tuple[Table[Events], ...] = (
    Table("trials.csv", TrialRow, _trials, other_name="trials_eeg.csv"),
    Table("erp.csv", ErpRow, _channel_erps),
    Table("erp_regions.csv", RegionErpRow, _region_erps),
    Table("erp_difference.csv", ErpDifferenceRow, _erp_differences),
    Table("event_coherence.csv", AcrossTrialsRow, _across_trials),
    Table("ensemble_coherence.csv", EnsembleRow, _ensembles),
    Table("coherence_curves.csv", BandCurveRow, _band_curves),
    Table("trial_coherence.csv", TrialCoherenceRow, _single_trials),
    Table("measures.csv", MeasureRow, _measures),
    Table("contrasts.csv", ContrastRow, _contrasts),
    Table("clusters.csv", ClusterRow, _clusters),
)
