"""The settings of κ²."""

from typing import Annotated, Literal

from pydantic import Field

from liveconn.engine.declaration import Setting
from liveconn.engine.settings import Settings
from liveconn.engine.settings.panels import RHYTHM_PANEL

DEFAULT_WINDOW_SECONDS = 2.0


class KappaSettings(Settings):
    """How windows are laid on a train of stimuli, and what is tested in them."""

    skip: Annotated[
        float,
        Field(ge=0, le=60),
        Setting(
            title="Wait after the marker",
            help="The time from a train's marker to its first window.",
            panel=RHYTHM_PANEL,
            unit="s",
        ),
    ] = 0.0
    train: Annotated[
        float | None,
        Field(gt=0),
        Setting(
            title="Length of a train",
            help="The time from a train's marker to its end. By default the next marker ends it.",
            panel=RHYTHM_PANEL,
            unit="s",
        ),
    ] = None
    harmonics: Annotated[
        int,
        Field(ge=1, le=10),
        Setting(
            title="Harmonics",
            help="The number of harmonics to test, the fundamental included.",
            panel=RHYTHM_PANEL,
            placeholder="N",
        ),
    ] = 3
    last_windows: Annotated[
        int,
        Field(ge=2, le=100),
        Setting(
            title="Recent windows",
            help="The number of recent windows in which a fading response is tested.",
            panel=RHYTHM_PANEL,
            placeholder="M",
        ),
    ] = 12
    background: Annotated[
        Literal["identical", "independent"],
        Setting(
            title="Background EEG",
            choice_titles={"identical": "Identical", "independent": "Independent"},
            help="What is assumed of the EEG behind a pair's response; "
            "identical is the worst case.",
            panel=RHYTHM_PANEL,
        ),
    ] = "identical"

    @property
    def wants_kappa(self) -> bool:
        """Whether rhythmic stimuli may come."""
        return self.protocol != "rest"

    @property
    def kappa_window(self) -> float:
        """The length of a window in seconds."""
        return DEFAULT_WINDOW_SECONDS if self.window is None else self.window
