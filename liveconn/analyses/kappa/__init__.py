"""The response to rhythmic stimulation, measured by κ²."""

from typing import TYPE_CHECKING

from liveconn.analyses.base import Analysis
from liveconn.analyses.kappa.settings import KappaSettings

if TYPE_CHECKING:
    from liveconn.analyses.kappa.group import KappaGroupAnalysis
    from liveconn.analyses.kappa.report import KappaReporter
    from liveconn.engine.live import Listener
    from liveconn.engine.stage import Context, Stage
    from liveconn.widgets.tab import Tab


class KappaAnalysis(Analysis[KappaSettings]):
    """Stays idle until the settings or a marker name a rhythmic stimulus."""

    name = "kappa"
    settings_class = KappaSettings
    shared_settings = frozenset({"protocol", "event", "stim_freq", "window", "reject"})
    kept_settings = frozenset({"pairs"})

    def new_stage(self, context: "Context[KappaSettings]") -> "Stage | None":
        if not context.settings.wants_kappa:
            return None
        from liveconn.analyses.kappa.stage import KappaStage

        return KappaStage(context)

    def reporter(self) -> "KappaReporter":
        from liveconn.analyses.kappa.report import KappaReporter

        return KappaReporter()

    def group(self) -> "KappaGroupAnalysis":
        from liveconn.analyses.kappa.group import KappaGroupAnalysis

        return KappaGroupAnalysis()

    def new_tab(self) -> "Tab":
        from liveconn.analyses.kappa.tab import KappaTab

        return KappaTab()

    def new_listeners(self, publishes: bool) -> "list[Listener]":
        from liveconn.analyses.kappa.outlet import VerdictPublisher

        return [VerdictPublisher()]
