"""Each person's averages, set side by side on the first person's axes."""

from typing import NamedTuple, TypeAlias

import numpy as np

from liveconn.analyses.events.group.stored import StoredTrials, TrialCohort
from liveconn.analyses.events.intervals import within
from liveconn.analyses.events.published import WAVELET_BANDS
from liveconn.analyses.events.result import OF_PAIRS
from liveconn.core.arrays import Floats
from liveconn.core.bands import Band

_CURVES_AT_EQUAL_COUNTS = ("evoked", "ensemble", "induced")  # the first release stored none


class GrandAverage(NamedTuple):
    """Each person's average of one family of results, at the sites that everyone has."""

    sites: list[str]
    axes: list[Floats]  # the times in s, and for a plane the frequencies in Hz
    values: Floats  # (people, the two compared conditions, *axes, sites)


BandCourses: TypeAlias = dict[tuple[str, str], GrandAverage]  # by family and band; "" for the ERP


def everyone_has(cohort: TrialCohort, key: str) -> bool:
    """Return whether every person's events.npz has an array."""
    return all(key in member.data.arrays for member in cohort.members)


def grand_average(cohort: TrialCohort, family: str) -> GrandAverage:
    """Return each person's ERPs or time-frequency planes."""
    axis_names = [f"{family}_times"]
    if family != "erp":
        axis_names.append(f"{family}_freqs")
    arrays = [member.data.arrays[family] for member in cohort.members]
    return _side_by_side(cohort, family, arrays, axis_names)


def band_courses(cohort: TrialCohort) -> BandCourses:
    """Return the time courses of every family and band that everyone has."""
    courses = {("erp", ""): grand_average(cohort, "erp")}
    bands = {"total": WAVELET_BANDS, "coherence": cohort.members[0].data.settings.bands}
    for family in bands:
        if everyone_has(cohort, family):
            courses |= _means_over_bands(cohort, family, bands[family])
    for family in _CURVES_AT_EQUAL_COUNTS:
        if everyone_has(cohort, f"{family}_curves"):
            courses |= _stored_curves(cohort, family)
    return {key: course for key, course in courses.items() if course.sites}


def _means_over_bands(cohort: TrialCohort, family: str, bands: tuple[Band, ...]) -> BandCourses:
    courses = {}
    people = [member.data.arrays for member in cohort.members]
    for band in bands:
        if any(band.low > arrays[f"{family}_freqs"][-1] for arrays in people):
            continue
        means = [
            arrays[family][:, :, within(arrays[f"{family}_freqs"], band.low, band.high)].mean(
                axis=2
            )
            for arrays in people
        ]
        courses[family, band.name] = _side_by_side(cohort, family, means, [f"{family}_times"])
    return courses


def _stored_curves(cohort: TrialCohort, family: str) -> BandCourses:
    courses = {}
    people = [member.data.arrays for member in cohort.members]
    band_names = [arrays[f"{family}_bands"].tolist() for arrays in people]
    for band in band_names[0]:
        if not all(band in names for names in band_names):
            continue
        curves = [
            arrays[f"{family}_curves"][:, :, names.index(band)]
            for arrays, names in zip(people, band_names, strict=True)
        ]
        courses[family, band] = _side_by_side(cohort, family, curves, ["evoked_times"])
    return courses


def _side_by_side(
    cohort: TrialCohort, family: str, arrays: list[Floats], axis_names: list[str]
) -> GrandAverage:
    """Join each person's (conditions, *axes, sites). Some arrays lack the regions."""
    first = cohort.members[0].data
    site_names = [
        member.data.sites(family)[: values.shape[-1]]
        for member, values in zip(cohort.members, arrays, strict=True)
    ]
    shared = set.intersection(*map(set, site_names))
    sites = [site for site in site_names[0] if site in shared]
    people = []
    for member, own_sites, values in zip(cohort.members, site_names, arrays, strict=True):
        trials = member.data
        values = _compared(trials, cohort.conditions[:2], values, family, axis_names[0])
        values = values[..., [own_sites.index(site) for site in sites]]
        for axis, name in enumerate(axis_names, start=1):
            # At another sampling rate the axes differ, and the nearest point stands in.
            distances = np.abs(trials.arrays[name][:, None] - first.arrays[name])
            values = values.take(distances.argmin(axis=0), axis=axis)
        people.append(values)
    return GrandAverage(sites, [first.arrays[name] for name in axis_names], np.array(people))


def _compared(
    trials: StoredTrials, conditions: tuple[str, ...], values: Floats, family: str, times_name: str
) -> Floats:
    """Choose two conditions. One that has no array stands for the other's baseline."""
    names = trials.conditions
    known = {name: values[names.index(name)] for name in conditions if name in names}
    (other, *_) = known.values()
    baseline = np.zeros_like(other)  # where it has been taken off already
    if family in OF_PAIRS:
        baseline += other[trials.settings.wavelet_baseline.holds(trials.arrays[times_name])].mean(0)
    return np.array([known.get(name, baseline) for name in conditions])
