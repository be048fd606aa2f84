"""Phase-amplitude coupling."""

from typing import TYPE_CHECKING

from liveconn.analyses.base import Analysis
from liveconn.analyses.pac.settings import PacSettings

if TYPE_CHECKING:
    from liveconn.analyses.pac.group.analysis import PacGroupAnalysis
    from liveconn.analyses.pac.report import PacReporter
    from liveconn.engine.stage import Context, Stage
    from liveconn.widgets.tab import Tab


class PacAnalysis(Analysis[PacSettings]):
    """Runs only when a setting asks for it."""

    name = "pac"
    settings_class = PacSettings
    shared_settings = frozenset({"protocol", "event", "response", "window", "reject"})

    def new_stage(self, context: "Context[PacSettings]") -> "Stage | None":
        if not context.settings.wants_pac:
            return None
        from liveconn.analyses.pac.stage import PacStage

        return PacStage(context)

    def reporter(self) -> "PacReporter":
        from liveconn.analyses.pac.report import PacReporter

        return PacReporter()

    def group(self) -> "PacGroupAnalysis":
        from liveconn.analyses.pac.group.analysis import PacGroupAnalysis

        return PacGroupAnalysis()

    def new_tab(self) -> "Tab":
        from liveconn.analyses.pac.tab import PacTab

        return PacTab()
