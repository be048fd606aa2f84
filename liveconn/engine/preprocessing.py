"""From the EEG as recorded to what the analyses read."""

from dataclasses import dataclass

import numpy as np

from liveconn.core.arrays import Bools, Floats, Ints
from liveconn.engine.mixing import Mixer
from liveconn.engine.quality import QualityMeter
from liveconn.engine.settings import Settings
from liveconn.engine.unmixing import unmixing_for
from liveconn.estimators.filters import RestartingFilter, drift_and_mains_sections
from liveconn.estimators.guard import ChannelGuard, Fault
from liveconn.scalp.electrodes import Electrodes
from liveconn.scalp.layout import Layout
from liveconn.scalp.references import Reference

HIGHPASS_HZ = 0.5


@dataclass(frozen=True)
class Block:
    """A few samples as (samples, channels) in µV, with NaN where a channel is broken."""

    referenced: Floats  # unfiltered, so each analysis can choose a filter whose delay it knows
    filtered: Floats  # the same without drift and mains
    eog: Floats
    # The rest are for display. They hold every recorded channel, before the ICA and the reference.
    raw: Floats  # with NaN only where a sample is missing
    raw_filtered: Floats
    cleaned: Floats  # the same after adaptive cleaning


class Preprocessor:
    """Finds broken channels, applies the ICA and the reference, and filters.

    One that replaces an `earlier` one in mid-run goes on with its judgement of the channels.
    The `bad` channels are judged like the others, and reach no block.
    """

    def __init__(
        self,
        layout: Layout,
        settings: Settings,
        bad: tuple[str, ...],
        *,
        tick_seconds: float,
        earlier: "Preprocessor | None" = None,
    ) -> None:
        self._n_recorded = len(layout.channels)
        self.bad = bad
        self.electrodes = Electrodes(layout.channels, layout.positions, bad)
        self._is_bad = np.isin(layout.channels, bad)
        self.quality: QualityMeter
        self._guard: ChannelGuard
        if earlier:
            self.quality = earlier.quality
            self._guard = earlier._guard
        else:
            self.quality = QualityMeter(layout.sfreq, self._n_recorded, tick_seconds)
            self._guard = ChannelGuard(layout.sfreq, self._n_recorded)

        self._unmixer: Mixer | None = None
        self._gives_components = settings.gives_components
        self.notes: tuple[str, ...] = ()  # on what the ICA does
        self.weakened: tuple[str, ...] = ()  # the channels whose coherence its removal distorts
        if settings.ica or settings.sources:
            self._unmixer, outputs, self.notes, self.weakened = unmixing_for(layout, settings)
            if self._gives_components:
                self.electrodes = Electrodes(outputs, np.full((len(outputs), 3), np.nan))
        self.channels = self.electrodes.kept_channels
        self.positions = self.electrodes.kept_positions
        self._referencer: Mixer | None = None
        if settings.reference != "as-recorded":
            reference = Reference(settings.reference, self.channels, self.positions, bad)
            self._referencer = Mixer(reference.matrix, len(self.channels))

        sections = drift_and_mains_sections(layout.sfreq, HIGHPASS_HZ, settings.mains_frequencies)
        self._mains: tuple[float, ...] = settings.mains_frequencies
        self._recorded_filter: RestartingFilter = RestartingFilter(sections, self._n_recorded)
        if earlier and earlier._mains == self._mains:
            self._recorded_filter = earlier._recorded_filter  # a new one would ring at first
        self._referenced_filter = RestartingFilter(sections, len(self.channels))
        self._cleaned_filter = RestartingFilter(sections, self._n_recorded)

    def apply(self, samples: Floats, after_pause: Bools, artefact: Floats | None = None) -> Block:
        """Process (samples, EEG and then EOG channels) in µV.

        A sample that comes `after_pause` is dropped, which restarts every filter behind it. The
        `artefact` is what adaptive cleaning takes out of the EEG, if it is on.
        """
        eeg = np.ascontiguousarray(samples[:, : self._n_recorded])
        faults = self._guard.check(eeg)
        recorded = np.where(faults == 0, eeg, np.nan)
        referenced = self._mixed(recorded if artefact is None else recorded - artefact)
        if after_pause.any():
            recorded = np.where(after_pause[:, None], np.nan, recorded)
            referenced = np.where(after_pause[:, None], np.nan, referenced)

        raw_filtered = self._recorded_filter.apply(recorded)
        self.quality.feed(recorded, raw_filtered, faults)
        cleaned = raw_filtered
        if artefact is not None:
            cleaned = self._cleaned_filter.apply(recorded - artefact)
        if self._unmixer or self._referencer:
            filtered = self._referenced_filter.apply(referenced)
        else:
            filtered = self._without_bad(cleaned)
        return Block(
            referenced=referenced,
            filtered=filtered,
            eog=samples[:, self._n_recorded :],
            raw=np.where(faults == Fault.MISSING, np.nan, eeg),
            raw_filtered=raw_filtered,
            cleaned=cleaned,
        )

    def are_bridged(self, pairs: Ints) -> Bools:
        """Return which of some (pairs, 2) of `channels` are bridged, or were for long."""
        if self._gives_components:
            return np.zeros(len(pairs), bool)
        return self.quality.bridges.are_bridged(np.array(self.electrodes.kept)[pairs])

    def tick(self) -> None:
        """Judge the channels, and let those that have recovered back into the reference."""
        self.quality.tick()
        trusted = self.quality.trusted
        if self._unmixer:
            self._unmixer.admit(trusted)
        if self._referencer:
            self._referencer.admit(trusted[~self._is_bad])

    def _mixed(self, recorded: Floats) -> Floats:
        mixed = recorded
        if self._unmixer:
            # To the ICA a bad channel is a broken one, so its neighbours stand in for it.
            mixed = self._unmixer.apply(np.where(self._is_bad, np.nan, recorded))
        mixed = self._without_bad(mixed)
        if self._referencer:
            mixed = self._referencer.apply(mixed)
        return mixed

    def _without_bad(self, samples: Floats) -> Floats:
        if not self.electrodes.bad:
            return samples
        return samples.take(self.electrodes.kept, axis=1)
