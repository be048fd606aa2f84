"""The form in which a measure is planned."""

from collections.abc import Callable, Mapping

from PyQt5.QtWidgets import QWidget

from liveconn.analyses.events.plans import KIND_TITLES, parse_plan
from liveconn.analyses.events.settings import EventSettings
from liveconn.analyses.events.views import EventSelection
from liveconn.core.errors import LiveconnError
from liveconn.core.text import listed
from liveconn.widgets import theme
from liveconn.widgets.form import quoted
from liveconn.widgets.form_boxes import Field, Kind
from liveconn.widgets.form_dialog import FormDialog

_PAGE = "Planned measure"
_FIELDS = (
    Field(
        name="name",
        title="Name",
        page=_PAGE,
        help="Plan a measure before you see the trials. One that is chosen because it looks "
        "promising will seem to differ far more often than its verdict says.",
    ),
    Field(
        name="kind",
        title="What to measure",
        page=_PAGE,
        kind=Kind.CHOICE,
        offers={kind: title[0].upper() + title[1:] for kind, title in KIND_TITLES.items()},
    ),
    Field(
        name="sites",
        title="Where",
        page=_PAGE,
        help="Channels or regions, such as C3, C4 or parietal; for coherence, pairs as in F3-P3.",
    ),
    Field(name="band", title="Band", page=_PAGE, unit="Hz", help="Such as 8-13. An ERP has none."),
    Field(name="start", title="From", page=_PAGE, unit="ms"),
    Field(name="end", title="To", page=_PAGE, unit="ms"),
)
_FIRST_TEXTS = {"name": "my measure", "kind": "erp", "start": "300", "end": "500"}


def suggestion_from(selection: EventSelection) -> dict[str, str]:
    """Return the texts of the boxes for what the tab shows."""
    family = selection.family
    bands = family.bands(selection.events)
    texts = {"sites": selection.site_name, "kind": "total" if bands else "erp"}
    if family.is_of_pairs:
        texts["kind"] = "coherence"
    if bands:
        texts["band"] = f"{bands[selection.band].low:g}-{bands[selection.band].high:g}"
    return texts


class PlanDialog(FormDialog):
    """Adds a measure to the plan, and hands the whole plan to `apply`."""

    def __init__(
        self,
        settings: EventSettings,
        suggested: Mapping[str, str],
        apply: Callable[[tuple[str, ...]], None],
        parent: QWidget,
    ) -> None:
        super().__init__(_FIELDS, title="Plan a measure", verb="Add to the plan", parent=parent)
        self._settings = settings
        self._apply = apply
        self.form.fill({**_FIRST_TEXTS, **suggested})
        self.forget = self.add_button("Go back to the task's own plan", lambda: self._plan([]))
        self.forget.setEnabled(bool(settings.planned))
        if settings.planned:
            plans = (f"{plan.name} ({plan.description})" for plan in settings.plans)
            self.say(f"Planned so far: {listed(plans)}.", theme.TEXT)

    def submit(self) -> None:
        texts = self.form.texts()
        for field in _FIELDS:
            is_needed = field.name != "band" or texts["kind"] != "erp"
            if is_needed and not texts[field.name]:
                raise LiveconnError(f"{quoted(field.title)} is empty.")
            if field.unit == "ms" and not texts[field.name].removeprefix("-").isdecimal():
                raise LiveconnError(f"{quoted(field.title)} must be a whole number.")
        band = texts["band"] if texts["kind"] != "erp" else ""
        if band[-1:].isdecimal():
            band += "Hz"
        interval = f"{texts['start']} to {texts['end']}ms"
        plan = parse_plan(f"{texts['name']}={texts['kind']} {texts['sites']} {band} {interval}")
        others = [other for other in self._settings.plans if other.name != plan.name]
        self._plan([str(each) for each in (*others, plan)])

    def reworded(self, refusal: str) -> str:
        return refusal.replace("--epoch", "“Epoch” in Settings").replace(" in --planned", "")

    def _plan(self, texts: list[str]) -> None:
        planned = self._settings.changed(planned=texts).planned
        self.accept()
        if planned != self._settings.planned:
            self._apply(planned)
