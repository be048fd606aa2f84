"""The ICA that the Cleaning tab shows, and what removing some of it would do."""

from contextlib import suppress
from pathlib import Path

import numpy as np

from liveconn.components.table import Component, read_table
from liveconn.core.arrays import Floats
from liveconn.core.errors import LiveconnError
from liveconn.engine.settings import Settings
from liveconn.engine.signal_log import RecordedSignal
from liveconn.engine.unmixing import named_components
from liveconn.files.ica_files import read_components
from liveconn.scalp.references import stand_ins


class ShownIca:
    """An ICA file on the channels of a stream. It raises `LiveconnError` if the two do not fit."""

    def __init__(self, path: Path, recorded: RecordedSignal) -> None:
        self.path = path
        self.channels = recorded.channels
        self.components = read_components(path)
        self._unmixing, self._patterns = self.components.on(recorded.channels)
        self._all_positions = recorded.positions
        self.positions = recorded.positions[
            [self.channels.index(n) for n in self.components.channels]
        ]
        self.described: dict[int, Component] = {}
        with suppress(LiveconnError):  # an ICA from elsewhere has no table
            self.described = {each.number: each for each in read_table(path).components}

    def removed_by(self, settings: Settings) -> list[int] | None:
        """Return the components that these settings remove, or None if they remove none of it."""
        if not settings.ica or Path(settings.ica) != self.path or settings.gives_components:
            return None
        if settings.ica_remove:
            return named_components(settings.ica_remove, len(self._unmixing))
        return sorted(self.components.excluded)

    def reach(self, removed: list[int]) -> Floats:
        """Return how strong the strongest of some components is in each channel."""
        return np.asarray(np.abs(self._patterns[:, removed]).max(axis=1, initial=0))

    def without(self, removed: list[int], samples: Floats, bad: tuple[str, ...]) -> Floats:
        """Return (samples, channels) as the analyses would get them without some components."""
        is_good = ~np.isin(self.channels, bad) & ~np.isnan(samples[-1])
        unmixing = self._unmixing[removed] @ stand_ins(is_good, self._all_positions)
        courses = np.nan_to_num(samples) @ unmixing.T
        return np.asarray(samples - courses @ self._patterns[:, removed].T)
