"""What the engine gives an analysis, and what it asks of one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic

import numpy as np

from liveconn.core.arrays import Bools, Floats, Ints
from liveconn.core.bands import Band
from liveconn.core.notes import Notes
from liveconn.core.ring import Ring
from liveconn.core.signals import Marker
from liveconn.core.timeline import Timeline
from liveconn.engine.artefact_log import ArtefactLog
from liveconn.engine.board import Board
from liveconn.engine.preprocessing import Block
from liveconn.engine.settings import SettingsT_co
from liveconn.engine.settings.shared import ARTEFACT_MICROVOLTS
from liveconn.engine.states import StateLog
from liveconn.scalp.electrodes import Electrodes
from liveconn.scalp.pairs import Pair, distinct, present

TICK_SECONDS = 0.1
HISTORY_SECONDS = 30.0
ARTEFACT_MEDIANS = 7.0  # nearly five standard deviations of Gaussian noise


def samples_per_tick(sfreq: float) -> int:
    """Return the number of samples from one tick to the next."""
    return max(1, round(TICK_SECONDS * sfreq))


@dataclass(frozen=True, kw_only=True)
class Context(Generic[SettingsT_co]):
    """The signal that a stage works on, and the settings with which it began."""

    settings: SettingsT_co
    sfreq: float
    channels: tuple[str, ...]  # without the bad ones
    positions: Floats  # (channels, 3); NaN where a position is unknown
    electrodes: Electrodes  # the whole cap, on which pairs are chosen
    are_bridged: Callable[[Ints], Bools]  # flags (pairs, 2), whose coherence is then no finding
    weakened: tuple[str, ...]  # the channels whose coherence the removal of components distorts
    found_mains: Callable[[], float | None]  # in Hz, once its hum has been clear
    timeline: Timeline
    history: Ring  # the referenced EEG and then the EOG, in µV, by sample number
    states: StateLog  # one for the whole run; it has each marker before the stages do
    artefacts: ArtefactLog
    board: Board  # emptied before each tick
    notes: Notes
    is_watched: bool  # whether anyone looks at snapshots
    run_origin: float | None  # the stamp of the run's first sample, if that came before the segment

    @property
    def tick_samples(self) -> int:
        """The number of samples from one tick to the next."""
        return samples_per_tick(self.sfreq)

    def run_time(self, stamp: float) -> float:
        """Convert a time stamp to seconds since the run's first sample."""
        if self.run_origin is None:
            return stamp - self.timeline.first_stamp
        return stamp - self.run_origin

    def nearest_sample(self, stamp: float) -> int | None:
        """Return the number of the sample at a time, or None in a gap or outside the history."""
        position = self.timeline.position(stamp)
        if position is None:
            return None
        # A marker midway between two samples must fall the same way live and in a file,
        # though the two clocks differ in their last digits.
        return round(round(position, 6))

    def holds(self, start: int, stop: int) -> bool:
        """Return whether these samples are all in the history, with no gap among them."""
        is_inside = self.history.start <= start and stop <= self.history.stop
        return is_inside and not self.timeline.has_gap(start, stop)

    def spoilt_bands(self, start: int, stop: int, bands: Sequence[Band]) -> Bools:
        """Return which bands had an artefact or a hole in these samples, as (bands, channels)."""
        clean = self.artefacts.clean_range(start, stop, self.settings.reject)
        low_hz = np.array([band.low for band in bands])
        high_hz = np.array([band.high for band in bands])
        return clean.excludes(low_hz, high_hz)

    def has_artefact(self, centred: Floats) -> Bools:
        """Flag channels. `centred` is (samples, channels) in µV, and the result is (channels,)."""
        amplitude = np.abs(centred)
        limit = np.asarray(self.settings.rejection_level(ARTEFACT_MICROVOLTS))
        if self.settings.reject is None:  # let a signal that is large throughout pass
            limit = np.maximum(limit, ARTEFACT_MEDIANS * np.median(amplitude, axis=0))
        peak = amplitude.max(axis=0)
        return np.asarray(np.isnan(peak) | (peak > limit))

    def pairs_with(self, customary: Sequence[tuple[str, str]], max_pairs: int) -> Ints:
        """Return the chosen pairs as (pairs, 2). The local ones come after the `customary` ones."""
        pairs: list[Pair] = []
        if self.settings.pairs == "local":
            pairs += present(customary, self.channels)
        if len(self.channels) > 1:
            pairs += self.electrodes.chosen_pairs(self.settings.pairs, self.notes)
        pairs = distinct(pairs)
        if len(pairs) > max_pairs:
            self.notes.add(
                f"Only the first {max_pairs} pairs get results by condition; "
                "name yours with --pairs."
            )
        return np.array(pairs[:max_pairs], np.int64).reshape(-1, 2)


class Stage:
    """The running part of an analysis.

    Decisions fall at ticks, which count samples, so that chunks and clocks change no result.
    The constructor raises `LiveconnError` for settings that do not fit the signal.
    """

    @property
    def has_begun(self) -> bool:
        """Whether there is any work, finished or open, that a restart would cut short."""
        return True

    def feed(self, block: Block) -> None:
        """Take the next samples. A block never crosses a tick."""

    def add_marker(self, marker: Marker) -> None:
        """Take a marker. It comes after the sample at its time, and may come seconds later."""

    def tick(self) -> None:
        """Do the work that is due. This is called after every `TICK_SECONDS` of samples."""

    def finish(self) -> None:
        """Account for all open work, because no more samples will come."""

    def interrupt(self) -> None:
        """Account for all open work, because a new stage takes over."""
        self.finish()

    def result(self) -> object | None:
        """Return an immutable account of the stage's time so far, or None if there is none yet."""
        return None

    def now(self, focus: tuple[str, ...]) -> object | None:
        """Return what a snapshot shows. `focus` names the channels that the user has clicked."""
        return self.result()
