"""The setting of the baseline."""

import re
from typing import Annotated, Any

from pydantic import BeforeValidator

from liveconn.core.errors import LiveconnError
from liveconn.core.toml_settings import CheckedSettings
from liveconn.engine.declaration import Setting
from liveconn.engine.settings.panels import STATES_PANEL

DEFAULT_BASELINE_SECONDS = 30.0
_MIN_SECONDS = 5.0
_MAX_SECONDS = 3600.0


def _seconds_or_name(value: Any) -> float | str:
    text = str(value).strip()
    number = re.fullmatch(r"([-+]?\d*[.,]?\d+) ?s?", text)
    if isinstance(value, str) and text and not number:
        return text
    seconds = float(number[1].replace(",", ".")) if number else -1.0
    if seconds != 0 and not _MIN_SECONDS <= seconds <= _MAX_SECONDS:
        raise LiveconnError(
            f"The baseline cannot be {value!r:.80}; give {_MIN_SECONDS:g} to {_MAX_SECONDS:g} "
            "seconds, the name of a state, or 0 for none."
        )
    return seconds


class BaselineSettings(CheckedSettings):
    """What the maps are compared with, and adaptive cleaning learns from."""

    baseline: Annotated[
        float | str,
        BeforeValidator(_seconds_or_name),
        Setting(
            title="Baseline",
            help="The first so many seconds are the baseline, or else the state of this name; "
            "0 is none.",
            panel=STATES_PANEL,
            unit="s",
            placeholder="S|STATE",
        ),
    ] = DEFAULT_BASELINE_SECONDS

    @property
    def baseline_seconds(self) -> float:
        """The length of a baseline, also of one that is asked for during the run."""
        if isinstance(self.baseline, str) or self.baseline == 0:
            return DEFAULT_BASELINE_SECONDS
        return self.baseline
