"""What the trials show, in plain sentences."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from liveconn.analyses.events import accounts, verdict_words
from liveconn.analyses.events.clusters import cluster_sentences
from liveconn.analyses.events.families import PLANNED
from liveconn.analyses.events.families.base import EegFamily
from liveconn.analyses.events.focus import focus_measure, focus_site, published_families
from liveconn.analyses.events.measures import contrast
from liveconn.analyses.events.plain_names import plain_measure, plain_unit
from liveconn.analyses.events.result import Events
from liveconn.analyses.events.sums import ConditionSums
from liveconn.analyses.events.trial_tests import main_clusters
from liveconn.estimators.kappa.statistics import ALPHA

_MIN_P_TOLD = 0.001
_INDUCED_MEASURES = {"delta_z": "delta_induced_z"}  # an evoked potential lies in the delta band


def findings_of(events: Events) -> list[str]:
    """Return what a finished run shows: the running findings, and then its clusters."""
    sentences = running_findings(events)
    tested = main_clusters(events)
    if tested:
        sentences += cluster_sentences(tested.clusters, tested.condition, tested.minus)
    caution = accounts.order_caution(events)
    return [*sentences, caution] if caution else sentences


def running_findings(events: Events) -> list[str]:
    """Return a sentence on each condition and on each planned measure, and any advice."""
    sentences = [f"{accounts.trial_account(sums)}." for sums in events.ranked]
    sentences += [accounts.loss_advice(events), accounts.left_out_account(events)]
    if events.settings.planned:
        sentences += _planned_sizes(events)
    elif len(events.ranked) > 1:
        sentences += _published_comparisons(events)
    if len(events.compared) > 1:
        sentences += _verdicts(events)
    return [sentence for sentence in sentences if sentence]


def _published_comparisons(events: Events) -> Iterator[str]:
    first, second = events.ranked[:2]
    for family in published_families(events.task):
        measure = focus_measure(events, family)
        if measure is None:
            continue
        site = focus_site(events, family)
        for name in filter(None, (measure, _INDUCED_MEASURES.get(measure))):
            yield comparison(
                events, family, first=first, second=second, measure=name, site=site
            ).with_p


def _planned_sizes(events: Events) -> Iterator[str]:
    """Give each of the user's measures in each of the compared conditions."""
    measures = {sums.name: PLANNED.measures(events, sums) for sums in events.compared}
    for plan in events.settings.plans:
        sizes = [
            f"{name} {own[plan.name].value[0]:.3g} ± {np.ravel(own[plan.name].error)[0]:.2g}"
            for name, own in measures.items()
            if plan.name in own and own[plan.name].n[0] > 1
        ]
        if sizes:
            yield f"{plan.name}, in {plan.unit} with its standard error: {', '.join(sizes)}."


def _verdicts(events: Events) -> Iterator[str]:
    first, second = events.compared
    verdicts = events.verdicts(first, second)
    if not events.settings.planned:  # only the user's own plans must be accounted for
        verdicts = [verdict for verdict in verdicts if not math.isnan(verdict.difference)]
    for verdict in verdicts:
        yield f"Planned: {verdict_words.verdict_sentence(verdict)}"
    if any(verdict.latch for verdict in verdicts):
        yield verdict_words.OVERESTIMATE


class Comparison(NamedTuple):
    """How a measure differs between two conditions at one site."""

    statement: str  # without its full stop
    p: float = math.nan  # uncorrected

    @property
    def with_p(self) -> str:
        """The sentence for a report."""
        return f"{self.statement}{_p_clause(self.p)}."

    @property
    def in_plain_words(self) -> str:
        """The sentence for the window, which claims no more than one uncorrected test can."""
        if math.isnan(self.p):
            return f"{self.statement}."
        if self.p < ALPHA:
            return f"{self.statement}, which stands out from the noise here."
        return f"{self.statement}, which could be noise."


def comparison(
    events: Events,
    family: EegFamily,
    *,
    first: ConditionSums,
    second: ConditionSums,
    measure: str,
    site: int,
    is_plain: bool = False,
) -> Comparison:
    """Compare a measure between two conditions at one site. `is_plain` is for the window."""
    name = plain_measure(measure) if is_plain else measure.replace("_", " ")
    subject = f"{name} ({family.title}) at {family.sites(events)[site]}"
    if first is second:
        return Comparison(f"{subject}: a difference needs two conditions")
    too_few = Comparison(f"{subject}: too few usable trials for a difference")
    of_first = family.measures(events, first).get(measure)
    of_second = family.measures(events, second).get(measure)
    if of_first is None or of_second is None:
        return too_few
    tested = contrast(of_first, of_second)
    difference = tested.difference[site]
    if np.isnan(difference):
        return too_few
    unit = plain_unit(of_first.unit) if is_plain else of_first.unit
    size = f"{difference:+.2g} {unit}"
    return Comparison(f"{subject}, {first.name} minus {second.name}: {size}", float(tested.p[site]))


def _p_clause(p: float) -> str:
    if np.isnan(p):
        return ""
    if p < _MIN_P_TOLD:
        return f", p < {_MIN_P_TOLD:g} uncorrected"
    return f", p = {p:.2g} uncorrected"
