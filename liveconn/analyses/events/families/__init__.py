"""The families of event-related results. Each turns a condition's sums into curves and measures."""

from liveconn.analyses.events.families.across import AcrossFamily
from liveconn.analyses.events.families.base import EegFamily, MeasureFamily
from liveconn.analyses.events.families.behaviour import BehaviourFamily
from liveconn.analyses.events.families.coherence import CoherenceFamily
from liveconn.analyses.events.families.ensemble import EnsembleFamily, InducedFamily
from liveconn.analyses.events.families.erp import ErpFamily
from liveconn.analyses.events.families.planned import PlannedFamily
from liveconn.analyses.events.families.wavelets import EvokedFamily, TotalFamily

BEHAVIOUR = BehaviourFamily()
ERP = ErpFamily()
COHERENCE = CoherenceFamily()
ACROSS = AcrossFamily()
ENSEMBLE = EnsembleFamily()
INDUCED = InducedFamily()
EVOKED = EvokedFamily()
TOTAL = TotalFamily()
PLANNED = PlannedFamily()

# Both are in the order of the tables, and by the names that the tables and the tasks' profiles use.
EEG_FAMILIES: dict[str, EegFamily] = {
    family.name: family for family in (ERP, COHERENCE, ACROSS, ENSEMBLE, INDUCED, EVOKED, TOTAL)
}
FAMILIES: dict[str, MeasureFamily] = {
    BEHAVIOUR.name: BEHAVIOUR,
    **EEG_FAMILIES,
    PLANNED.name: PLANNED,
}
