"""The setting of the epoch, which the analyses of trials share."""

from typing import Annotated

from pydantic import field_validator

from liveconn.core.errors import LiveconnError
from liveconn.engine.declaration import SPLIT_AT_COMMAS, Setting, as_typed
from liveconn.engine.settings import Settings
from liveconn.engine.settings.panels import TRIALS_PANEL

DEFAULT_EPOCH = (-0.5, 1.0)
# In seconds. The history must hold an epoch with its margins, and leave time for late markers.
_EARLIEST_START = -5.0
_EARLIEST_END = 0.2
_LATEST_END = 10.0


class EpochSettings(Settings):
    """The base of the settings of each analysis that cuts trials."""

    epoch: Annotated[
        tuple[float, float] | None,
        SPLIT_AT_COMMAS,
        Setting(
            title="Epoch",
            help="The stretch that is analysed around each marker. By default it is "
            f"{as_typed(DEFAULT_EPOCH)}, and coupling follows the task.",
            panel=TRIALS_PANEL,
            placeholder="START,END",
            unit="s",
            is_compared=True,
        ),
    ] = None

    @property
    def epoch_seconds(self) -> tuple[float, float]:
        """The epoch that was given, or else the default one."""
        return self.epoch or DEFAULT_EPOCH

    @field_validator("epoch")
    @classmethod
    def _check_epoch(cls, seconds: tuple[float, float] | None) -> tuple[float, float] | None:
        start, end = seconds or DEFAULT_EPOCH
        if not (_EARLIEST_START <= start <= 0 and _EARLIEST_END <= end <= _LATEST_END):
            raise LiveconnError(
                f"An epoch from {start:g} to {end:g} s is not possible; give --epoch in seconds, "
                f"with a start from {_EARLIEST_START:g} to 0 and an end from {_EARLIEST_END:g} "
                f"to {_LATEST_END:g}."
            )
        return seconds
