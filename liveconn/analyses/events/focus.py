"""Finds where to look first: at the user's planned measure, or at the task's published effect."""

from collections.abc import Sequence
from dataclasses import replace

from liveconn.analyses.events.families import EEG_FAMILIES
from liveconn.analyses.events.families.base import EegFamily
from liveconn.analyses.events.plans import Plan
from liveconn.analyses.events.published import WAVELET_BANDS
from liveconn.analyses.events.result import OF_PAIRS, Events
from liveconn.analyses.events.settings import EventSettings
from liveconn.scalp.pairs import find_channel
from stimulus.paradigms.profile import Focus
from stimulus.profiles import profile_of


def focus_of(task: str, settings: EventSettings, family: str) -> Focus:
    """Return the focus in the family of this name."""
    foci = profile_of(task).focus
    # Coherence across trials in time has no published effect, and begins where its relative does.
    focus = foci.get(family, replace(foci["coherence"], measure="", at=foci["erp"].at))
    is_of_pairs = family in OF_PAIRS
    plans = [plan for plan in settings.plans if (plan.kind == "coherence") == is_of_pairs]
    if not plans:
        return focus
    plan = next((plan for plan in plans if plan.kind == family), plans[0])
    focus = replace(focus, sites=(*plan.sites, *focus.sites))
    if family == "across":
        return focus
    middle = (plan.interval.start + plan.interval.end) / 2
    return replace(focus, band=_band_of(plan, settings) or focus.band, measure="", at=middle)


def first_present(focus: Focus, sites: Sequence[str]) -> int | None:
    """Return the index of the first site of a focus that is among these sites."""
    indices = (find_channel(site, sites) for site in focus.sites)
    return next((index for index in indices if index is not None), None)


def published_families(task: str) -> list[EegFamily]:
    """Return the families in which a run's summary compares the task's conditions."""
    return [EEG_FAMILIES[name] for name in profile_of(task).reported_families]


def focus_site(events: Events, family: EegFamily) -> int:
    """Return the index of the first site of the focus that the run has, or else 0."""
    focus = focus_of(events.task, events.settings, family.name)
    return first_present(focus, family.sites(events)) or 0


def focus_band(events: Events, family: EegFamily) -> int:
    """Return the index of the focus's band among the family's bands, or else 0."""
    wanted = focus_of(events.task, events.settings, family.name).band
    names = [band.name for band in family.bands(events)]
    return names.index(wanted) if wanted in names else 0


def focus_measure(events: Events, family: EegFamily) -> str | None:
    """Return the name of the focus's measure, or None if the run has no such measure."""
    design = events.design
    focus = focus_of(events.task, events.settings, family.name)
    band_names = [band.name for band in family.bands(events)]
    lacks_band = focus.band != "" and focus.band not in band_names
    if lacks_band or not focus.measure or not family.sites(events):
        return None
    windows = {
        "erp": [f"{name}_mean" for name in design.erp_windows],
        "evoked": [window.name for window in design.evoked_windows],
        "total": [window.name for window in design.total_windows],
    }
    lies_beyond_epoch = family.name in windows and focus.measure not in windows[family.name]
    return None if lies_beyond_epoch else focus.measure


def _band_of(plan: Plan, settings: EventSettings) -> str:
    """Return the name of the first band whose middle lies in the plan's, or else of the nearest."""
    if plan.band is None:
        return ""
    low, high = plan.band
    bands = settings.bands if plan.kind == "coherence" else WAVELET_BANDS
    middles = [(band.low + band.high) / 2 for band in bands]
    distances = [max(0.0, low - middle, middle - high) for middle in middles]
    return bands[distances.index(min(distances))].name
