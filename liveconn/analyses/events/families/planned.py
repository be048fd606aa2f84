"""The measures that the user planned."""

from liveconn.analyses.events.families.base import MeasureFamily
from liveconn.analyses.events.measures import Measure
from liveconn.analyses.events.result import Events
from liveconn.analyses.events.sums import ConditionSums


class PlannedFamily(MeasureFamily):
    """Each is a mean over its own sites. A task's own plans stand among the other families."""

    name = "planned"

    def sites(self, events: Events) -> tuple[str, ...]:
        return ("all",)

    def measures(self, events: Events, sums: ConditionSums) -> dict[str, Measure]:
        if not sums.n_kept:
            return {}
        moments = sums.moments["planned"]
        return {
            plan.name: Measure.mean_of(moments[[index]], name=plan.name, unit=plan.unit)
            for index, plan in enumerate(events.settings.plans)
        }
