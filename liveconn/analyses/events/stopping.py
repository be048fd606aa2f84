"""The verdicts on the planned measures, which hold however often one looks."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from liveconn.analyses.events.plans import Plan
from liveconn.analyses.events.sums import ConditionSums
from liveconn.estimators.kappa.statistics import ALPHA
from liveconn.estimators.statistics import sequential

FEWEST_TRIALS = 5  # of each condition, before the first look


class Latch(NamedTuple):
    """The moment at which a difference was established."""

    higher: str  # the condition
    n_trials: int  # of the two conditions together
    stamp: float  # of the stimulus that decided it


# By the names of two conditions, and the index of a plan.
Latches: TypeAlias = Mapping[tuple[frozenset[str], int], Latch]


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """What the sequential test says of one planned measure in two conditions."""

    plan: Plan
    difference: float  # the first less the second, over all trials so far; NaN before any look
    latch: Latch | None
    trials_needed: int | None  # more of them, in the two conditions; None if no end is in sight


def needed_evidence(n_plans: int, conditions: Iterable[ConditionSums]) -> float:
    """Return the log evidence that holds false alarms to `ALPHA` over all plans and pairings."""
    n_conditions = sum(sums.n_trials > 1 for sums in conditions)  # a stray marker is none
    return math.log(max(1, n_plans) * max(1, math.comb(n_conditions, 2)) / ALPHA)


def latches_after(
    latches: Latches, grown: ConditionSums, conditions: Iterable[ConditionSums], stamp: float
) -> Latches:
    """Look at the plans after a condition has kept one more trial, and return the new latches."""
    conditions = list(conditions)
    own = grown.moments["planned"]
    needed = needed_evidence(len(own.n), conditions)
    found = {}
    for other in conditions:
        if other.name == grown.name or not other.n_kept:
            continue
        others = other.moments["planned"]
        t = sequential.pooled_t(own, others)
        for index in np.flatnonzero(np.minimum(own.n, others.n) >= FEWEST_TRIALS).tolist():
            if sequential.log_evidence(t[index], own.n[index], others.n[index]) >= needed:
                found[frozenset((grown.name, other.name)), index] = Latch(
                    higher=grown.name if t[index] > 0 else other.name,
                    n_trials=grown.n_trials + other.n_trials,
                    stamp=stamp,
                )
    return {**found, **latches} if found else latches


def verdict_on(
    plan: Plan,
    index: int,
    *,
    first: ConditionSums,
    second: ConditionSums,
    latches: Latches,
    needed: float,
) -> Verdict:
    """Return the verdict on the plan with this index. `needed` is from `needed_evidence`."""
    too_early = Verdict(plan=plan, difference=math.nan, latch=None, trials_needed=None)
    if not first.n_kept or not second.n_kept:
        return too_early
    a = first.moments["planned"][index]
    b = second.moments["planned"][index]
    if min(float(a.n), float(b.n)) < FEWEST_TRIALS:
        return too_early
    t = float(sequential.pooled_t(a, b))
    n_usable = sequential.observations_needed(t, float(a.n), float(b.n), needed)
    share_usable = float(a.n + b.n) / (first.n_trials + second.n_trials)
    return Verdict(
        plan=plan,
        difference=float(a.mean - b.mean),
        latch=latches.get((frozenset((first.name, second.name)), index)),
        trials_needed=None if n_usable is None else math.ceil(n_usable / share_usable),
    )
