"""Reaction time and accuracy."""

import numpy as np

from liveconn.analyses.events.families.base import MeasureFamily
from liveconn.analyses.events.measures import Measure
from liveconn.analyses.events.result import Events
from liveconn.analyses.events.sums import ConditionSums
from liveconn.estimators.statistics.moments import Moments


class BehaviourFamily(MeasureFamily):
    """The answers. They count whether or not their trials' EEG was kept."""

    name = "behaviour"

    def sites(self, events: Events) -> tuple[str, ...]:
        return ("all",)

    def measures(self, events: Events, sums: ConditionSums) -> dict[str, Measure]:
        rt = Measure.mean_of(sums.moments["rt"], name="rt", unit="s")
        accuracy = Measure.mean_of(accuracy_of(sums), name="accuracy", unit="share")
        answered = Measure.mean_of(sums.moments["answered"], name="answered", unit="share")
        return {measure.name: measure for measure in (rt, accuracy, answered) if measure.n[0] > 0}


def accuracy_of(sums: ConditionSums) -> Moments:
    """Return the moments of being right. A trial without an answer was not right.

    That does not hold in a condition that never had a right answer, which may ask for none.
    """
    judged = sums.moments["accuracy"]
    answered = sums.moments["answered"]
    n_unanswered = answered.n - answered.total
    return Moments(
        judged.n + np.where(judged.total > 0, n_unanswered, 0), judged.total, judged.squares
    )
