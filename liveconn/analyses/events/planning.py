"""Finds the planned measures among a run's sites and frequencies, and takes them from a trial."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from liveconn.analyses.events.intervals import Interval, mean_during, within
from liveconn.analyses.events.plans import Plan
from liveconn.analyses.events.published import ERP_WINDOWS, TOTAL_WINDOWS
from liveconn.core.arrays import Floats
from liveconn.core.bands import Band
from liveconn.core.errors import LiveconnError
from liveconn.core.text import listed
from liveconn.estimators.statistics.peak_times import LATE_SECONDS
from liveconn.scalp.electrodes import Electrodes
from liveconn.scalp.pairs import Pair, find_channel, named_pair
from liveconn.scalp.regions import Sites
from stimulus.paradigms.profile import Focus
from stimulus.profiles import profile_of

_MAX_SITES_OFFERED = 24


@dataclass(frozen=True, eq=False, kw_only=True)
class PlacedPlan:
    """A plan, and its place in a trial's (times, sites) or (times, freqs, sites) array."""

    plan: Plan
    times: Floats
    freqs: Floats
    sites: list[int]  # without those that are marked bad

    def value_in(self, values: Floats) -> float:
        """Return the measure, as the mean of the sites that are known in this trial."""
        at_sites = mean_during(values[..., self.sites], self.times, self.plan.interval)
        if self.plan.band:
            at_sites = at_sites[within(self.freqs, *self.plan.band)].mean(axis=0)
        known = at_sites[np.isfinite(at_sites)]
        return float(known.mean()) if len(known) else np.nan


def pairs_of(plan: Plan, electrodes: Electrodes) -> list[Pair]:
    """Return the pairs of a plan of coherence. Raise `LiveconnError` if the cap lacks one."""
    pairs = [named_pair(site, electrodes.channels) for site in plan.sites]
    if None in pairs:
        raise LiveconnError(
            f"The planned measure '{plan.name}' names '{plan.sites[pairs.index(None)]}', which is "
            "no pair of this source; write A-B with two of "
            f"{listed(electrodes.channels, _MAX_SITES_OFFERED)}."
        )
    return electrodes.without_bad(pair for pair in pairs if pair)


def sites_of(plan: Plan, electrodes: Electrodes) -> list[int]:
    """Return the indices of a plan's channels and regions, or raise `LiveconnError`."""
    of_whole_cap = Sites(electrodes.channels).names
    for site in plan.sites:
        if find_channel(site, of_whole_cap) is None:
            raise LiveconnError(
                f"The planned measure '{plan.name}' names '{site}', which this source lacks; "
                f"choose among {listed(of_whole_cap, _MAX_SITES_OFFERED)}."
            )
    in_use = Sites(electrodes.kept_channels).names
    indices = [find_channel(site, in_use) for site in plan.sites]
    return [index for index in indices if index is not None]


def task_plans(
    task: str, *, sites: Sequence[str], bands: Sequence[Band], epoch: Interval
) -> list[Plan]:
    """Return the plans of a task's published effects, as far as the run has their sites and times.

    `sites` are the channels, the regions and the pairs.
    """
    profile = profile_of(task)
    plans = []
    for family in profile.reported_families or ("erp",):
        focus = profile.focus[family]
        present = [site for site in focus.sites if site in sites]
        plan = _plan_at(family, focus, present[0], bands, epoch) if present else None
        if plan and epoch.covers(plan.interval):
            plans.append(plan)
    return plans


def _plan_at(
    family: str, focus: Focus, site: str, bands: Sequence[Band], epoch: Interval
) -> Plan | None:
    if family == "erp":
        name = focus.measure.removesuffix("_mean")
        return Plan(name=name, kind="erp", sites=(site,), band=None, interval=ERP_WINDOWS[name])
    if family == "total":
        (window,) = [window for window in TOTAL_WINDOWS if window.name == focus.measure]
        edges = (window.band.low, window.band.high)
        name = f"{focus.band} amplitude"
        return Plan(name=name, kind="total", sites=(site,), band=edges, interval=window.interval)
    band = next((band for band in bands if band.name == focus.band), None)
    if family != "coherence" or band is None or epoch.end <= LATE_SECONDS:
        return None
    late = Interval.of_seconds((LATE_SECONDS, epoch.end))
    name = f"{band.name} coherence"
    return Plan(
        name=name, kind="coherence", sites=(site,), band=(band.low, band.high), interval=late
    )
