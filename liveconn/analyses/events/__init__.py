"""Event-related potentials, wavelet amplitudes and coherence, by condition."""

from typing import TYPE_CHECKING

from liveconn.analyses.base import Analysis
from liveconn.analyses.events.settings import EventSettings

if TYPE_CHECKING:
    from liveconn.analyses.events.group.analysis import TrialGroupAnalysis
    from liveconn.analyses.events.report import EventReporter
    from liveconn.engine.live import Listener
    from liveconn.engine.stage import Context, Stage
    from liveconn.widgets.tab import Tab


class EventAnalysis(Analysis[EventSettings]):
    """The analysis of trials. Its stage stays idle until the first one."""

    name = "events"
    settings_class = EventSettings
    shared_settings = frozenset({"protocol", "event", "response", "stim_freq", "reject"})
    kept_settings = frozenset({"band", "pairs", "estimator", "order"})

    def new_stage(self, context: "Context[EventSettings]") -> "Stage | None":
        if not context.settings.wants_events:
            return None
        from liveconn.analyses.events.stage import EventStage

        return EventStage(context)

    def reporter(self) -> "EventReporter":
        from liveconn.analyses.events.report import EventReporter

        return EventReporter()

    def group(self) -> "TrialGroupAnalysis":
        from liveconn.analyses.events.group.analysis import TrialGroupAnalysis

        return TrialGroupAnalysis()

    def new_tab(self) -> "Tab":
        from liveconn.analyses.events.tab import EventsTab

        return EventsTab()

    def new_listeners(self, publishes: bool) -> "list[Listener]":
        from liveconn.analyses.events.outlet import TrialVerdictPublisher

        return [TrialVerdictPublisher()]
