"""Change from a baseline, of every band measure that the analyses before it post."""

from typing import TYPE_CHECKING

from liveconn.analyses.base import Analysis
from liveconn.engine.settings import Settings

if TYPE_CHECKING:
    from liveconn.analyses.change.report import ChangeReporter
    from liveconn.engine.live import Listener
    from liveconn.engine.stage import Context, Stage


class ChangeAnalysis(Analysis[Settings]):
    """Always runs, since a baseline can be asked for at any time. The Live tab shows it."""

    name = "change"
    settings_class = Settings
    shared_settings = frozenset(
        {"band", "pairs", "memory", "estimator", "measure", "order", "reject", "state", "baseline"}
    )

    def new_stage(self, context: "Context[Settings]") -> "Stage":
        from liveconn.analyses.change.stage import ChangeStage

        return ChangeStage(context)

    def reporter(self) -> "ChangeReporter":
        from liveconn.analyses.change.report import ChangeReporter

        return ChangeReporter()

    def new_listeners(self, publishes: bool) -> "list[Listener]":
        from liveconn.analyses.change.outlet import ChangePublisher

        return [ChangePublisher()] if publishes else []
