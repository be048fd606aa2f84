"""The form that starts a task."""

import math
import re
from collections.abc import Callable
from dataclasses import replace

from PyQt5.QtGui import QGuiApplication, QScreen
from PyQt5.QtWidgets import QWidget

from liveconn.core.errors import LiveconnError
from liveconn.core.text import counted
from liveconn.dashboard.plain_errors import with_titles
from liveconn.dashboard.tasks.parameters import TASK_PAGE, parameter_fields, parameter_value
from liveconn.dashboard.tasks.runner import Launch, unit_of
from liveconn.widgets import theme
from liveconn.widgets.form import quoted
from liveconn.widgets.form_boxes import TICKED, Field, Kind, as_number, as_text
from liveconn.widgets.form_dialog import FormDialog
from stimulus.paradigms import title_of
from stimulus.paradigms.base import Paradigm

_EQUIPMENT_PAGE = "Equipment"
_MAX_DELAYS = {"--latency": 0.2, "--sound-latency": 0.5}  # seconds
_MAX_TRIALS_PREVIEWED = 5000  # more would make typing slow

# Each of these fields is named for an option of `liveconn present`.
_EQUIPMENT = (
    Field(
        name="--windowed",
        title="In a small window",
        page=_EQUIPMENT_PAGE,
        kind=Kind.TICK,
        help="Otherwise the task fills its screen.",
    ),
    Field(
        name="--silent",
        title="Without sound",
        page=_EQUIPMENT_PAGE,
        kind=Kind.TICK,
        help="Use neither loudspeaker nor microphone.",
    ),
    Field(
        name="--sound-device",
        title="Sound device",
        page=_EQUIPMENT_PAGE,
        help="Its number or name. If this is empty, the computer's usual one is taken.",
    ),
    Field(
        name="--sound-latency",
        title="Delay of the sound",
        page=_EQUIPMENT_PAGE,
        unit="s",
        placeholder="0",
        help="As measured with a cable. It is added to the times of the tones' markers.",
    ),
    Field(
        name="--photodiode",
        title="Patch for a photodiode",
        page=_EQUIPMENT_PAGE,
        kind=Kind.TICK,
        help="It lights up at the bottom left with each stimulus.",
    ),
    Field(
        name="--latency",
        title="Delay of the screen",
        page=_EQUIPMENT_PAGE,
        unit="s",
        placeholder="0",
        help="As measured with a photodiode. It is added to the times of the markers.",
    ),
)
_SEED = Field(
    name="--seed",
    title="Fixed order",
    page=TASK_PAGE,
    help="The same number gives the same order. If this is empty, the order is new each time.",
)
_AUTO = Field(
    name="--auto",
    title="A script answers",
    page=_EQUIPMENT_PAGE,
    kind=Kind.TICK,
    help="For a check without a participant.",
)
_STOP_ON_DETECTION = Field(
    name="--stop-on-detection",
    title="Stop at a response",
    page=TASK_PAGE,
    kind=Kind.TICK,
    help="A train ends as soon as the monitor has found a response to it.",
)
_STOP_ON_DIFFERENCE = replace(
    _STOP_ON_DETECTION,
    title="Stop at a clear difference",
    help="The task ends as soon as the Events tab finds the planned difference. "
    "A difference that is measured at such a stop is overestimated.",
)


class TaskDialog(FormDialog):
    """A task's parameters, the screen and the equipment. Start hands them to `launch`.

    `launch` returns whether the task has started. If not, the dialog stays open.
    """

    def __init__(
        self, name: str, paradigm: Paradigm, launch: Callable[[Launch], bool], parent: QWidget
    ) -> None:
        own_screen = parent.window().screen()
        screen = _screen_field(own_screen)
        fields = [screen, *parameter_fields(paradigm), _SEED, *_EQUIPMENT]
        # A script must not confirm the warning about flashes.
        fields.append(_STOP_ON_DETECTION if paradigm.profile.is_rhythmic else _AUTO)
        if paradigm.profile.has_trials:
            fields.append(_STOP_ON_DIFFERENCE)
        super().__init__(fields, title=title_of(name), verb="Start", parent=parent)
        self._name = name
        self._paradigm = paradigm
        self._launch = launch
        self._option_fields = [field for field in fields if field.name.startswith("--")]
        self.form.fill({key: as_text(value) for key, value in paradigm})
        self.form.fill({screen.name: str(_participants_screen(own_screen))})
        self._first_texts = self.form.texts()
        self.form.edited.connect(self._preview)
        self._preview()

    def equipment(self) -> dict[str, str]:
        """Return the texts of the boxes that the next task's form should begin with."""
        texts = self.form.texts()
        return {name: texts[name] for name in ("--screen", *(field.name for field in _EQUIPMENT))}

    def submit(self) -> None:
        paradigm = self._edited_paradigm()
        paradigm.schedule(seed=0)  # some mistakes show only now
        if self._launch(Launch(name=self._name, paradigm=paradigm, options=self._options())):
            self.accept()

    def reworded(self, refusal: str) -> str:
        titles = self.form.titles

        def titled(match: re.Match[str]) -> str:
            return quoted(titles[match[0]]) if match[0] in titles else match[0]

        return re.sub(r"\b[a-z]+(?:_[a-z]+)+\b", titled, with_titles(refusal, titles))

    def _edited_paradigm(self) -> Paradigm:
        edits = {
            name: parameter_value(self._paradigm, name, text)
            for name, text in self.form.texts().items()
            if not name.startswith("--") and text != self._first_texts[name]
        }
        return self._paradigm.changed(**edits)

    def _options(self) -> tuple[str, ...]:
        texts = self.form.texts()
        for name, limit in _MAX_DELAYS.items():
            texts[name] = as_number(texts[name])
            _check_delay(texts[name], self.form.titles[name], limit)
        if not re.fullmatch("[0-9]{0,18}", texts["--seed"]):
            raise LiveconnError(f"{quoted(_SEED.title)} must be a whole number, or empty.")
        options = []
        for field in self._option_fields:
            text = texts[field.name]
            if field.kind is Kind.TICK:
                if text == TICKED:
                    options.append(field.name)
            elif text:
                options.append(f"{field.name}={text}")
        return tuple(options)

    def _preview(self) -> None:
        """Say how long the task would be. A value that is still being typed is no mistake yet."""
        self.message.clear()
        try:
            paradigm = self._edited_paradigm()
            if paradigm.n_trials + paradigm.practice_trials > _MAX_TRIALS_PREVIEWED:
                return
            trials = paradigm.schedule(seed=0).trials
        except LiveconnError:
            return
        reaction_s = paradigm.profile.simulated.reaction_s
        minutes = math.ceil(sum(trial.expected_seconds(reaction_s) for trial in trials) / 60)
        amount = counted(len(trials), unit_of(self._name))
        self.say(f"{amount}, in about {counted(minutes, 'minute')}. Escape stops it.", theme.TEXT)


def _screen_field(own_screen: QScreen) -> Field:
    offers = {}
    for number, screen in enumerate(QGuiApplication.screens()):
        size = screen.size()
        offers[str(number)] = f"{number + 1}: {screen.name()}, {size.width()} × {size.height()}"
        if screen is own_screen:
            offers[str(number)] += " (this window is here)"
    return Field(name="--screen", title="Screen", page=TASK_PAGE, kind=Kind.CHOICE, offers=offers)


def _participants_screen(own_screen: QScreen) -> int:
    """Return the number of the first screen that the monitor is not on, or 0 if there is none."""
    screens = enumerate(QGuiApplication.screens())
    return next((number for number, screen in screens if screen is not own_screen), 0)


def _check_delay(text: str, title: str, limit: float) -> None:
    try:
        is_allowed = abs(float(text or "0")) <= limit
    except ValueError:
        is_allowed = False
    if not is_allowed:
        raise LiveconnError(f"{quoted(title)} cannot be '{text}'; give up to {limit:g} s.")
