"""The intake turns what a source sends into EEG in microvolts under standard names."""

from dataclasses import replace

import numpy as np

from liveconn.core.arrays import Floats
from liveconn.core.notes import Notes
from liveconn.core.rate_check import RateCheck
from liveconn.core.signals import Channel, Chunk, Description, SourceOptions
from liveconn.core.triggers import TriggerMerger
from liveconn.scalp.layout import layout_of
from liveconn.scalp.unit_check import BLOCK_SECONDS, UnitCheck


class Intake:
    """A converter of one source's chunks to the EEG and then the EOG of its `layout`.

    Trigger channels become markers. Until the EEG varies, up to a quarter second is held back,
    since the unit is judged by it. Doubts about the samples go to `sample_notes`, if given.
    """

    def __init__(
        self,
        source: Description,
        options: SourceOptions,
        notes: Notes,
        sample_notes: Notes | None = None,
    ) -> None:
        self.layout = layout_of(source, options, notes)
        eeg = [Channel(name, "EEG", "microvolts") for name in self.layout.channels]
        eog = [Channel(name, "EOG", "microvolts") for name in self.layout.eog]
        self.description = Description(source.name, self.layout.sfreq, tuple(eeg + eog))
        sample_notes = sample_notes if sample_notes else notes
        sfreq = self.layout.sfreq
        self._columns = np.array(self.layout.columns)
        self._triggers = TriggerMerger(self.layout.triggers, sfreq, sample_notes)
        self._rate = RateCheck(sfreq, sample_notes)
        self._unit = UnitCheck(self.layout.microvolts, options.unit is None, sample_notes)
        self._block_samples = int(np.ceil(BLOCK_SECONDS * sfreq))
        self._unjudged: Floats = np.zeros((0, len(eeg)))
        self._held = self._empty_chunk()

    def convert(self, chunk: Chunk) -> Chunk:
        """Return a chunk in standard form, without the samples that are held back."""
        self._rate.feed(chunk.stamps)
        markers = chunk.markers
        if self.layout.triggers:
            markers = self._triggers.merge(chunk.samples, chunk.stamps, markers)
        values = chunk.samples.take(self._columns, axis=1)
        selected = Chunk(self.description, values, chunk.stamps, markers)
        if self._unit.is_settled:
            self._judge_blocks(values)
            return self._scaled(selected, self._unit.scales)
        return self._hold_or_release(selected)

    def flush(self) -> Chunk:
        """Return the samples and markers that are still held back when the source ends."""
        if not self._unit.is_done:
            self._unit.judge(self._unjudged)
            self._unit.conclude()
        self._rate.conclude()
        chunk = self._scaled(self._held, self._unit.scales)
        self._held = self._empty_chunk()
        return replace(chunk, markers=chunk.markers + self._triggers.flush())

    def _hold_or_release(self, chunk: Chunk) -> Chunk:
        n_flat = self._judge_blocks(chunk.samples)
        values = np.concatenate([self._held.samples, chunk.samples])
        stamps = np.concatenate([self._held.stamps, chunk.stamps])
        markers = self._held.markers + chunk.markers
        n_ready = len(stamps) if self._unit.is_settled else n_flat
        if not n_ready:
            self._held = Chunk(self.description, values, stamps, markers)
            return self._empty_chunk()
        self._held = Chunk(self.description, values[n_ready:], stamps[n_ready:])
        # Flat blocks keep the declared unit, however the samples were cut into chunks.
        is_flat = np.arange(n_ready)[:, None] < n_flat
        scales = np.where(is_flat, self.layout.microvolts, self._unit.scales)
        ready = Chunk(self.description, values[:n_ready], stamps[:n_ready], markers)
        return self._scaled(ready, scales)

    def _judge_blocks(self, values: Floats) -> int:
        """Show whole blocks to the unit's check. Return the samples in those that left it open."""
        if self._unit.is_done:
            return 0
        rest = np.concatenate([self._unjudged, values[:, : len(self.layout.channels)]])
        n_flat = 0
        while len(rest) >= self._block_samples and not self._unit.is_done:
            self._unit.judge(rest[: self._block_samples])
            rest = rest[self._block_samples :]
            if not self._unit.is_settled:
                n_flat += self._block_samples
        self._unjudged = rest[: self._block_samples].copy()
        return n_flat

    def _empty_chunk(self) -> Chunk:
        return Chunk(self.description, np.zeros((0, len(self._columns))), np.zeros(0))

    def _scaled(self, chunk: Chunk, scales: Floats) -> Chunk:
        with np.errstate(over="ignore", invalid="ignore"):
            return Chunk(self.description, chunk.samples * scales, chunk.stamps, chunk.markers)
