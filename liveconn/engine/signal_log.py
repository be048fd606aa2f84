"""The recent EEG of every channel as recorded, for someone who checks the cap."""

from collections import deque
from dataclasses import dataclass

import numpy as np
from scipy import signal

from liveconn.core.arrays import Floats, Ints
from liveconn.core.ring import Ring
from liveconn.engine.last_minutes import LastMinutes, MinutesLog
from liveconn.engine.quality import Quality, QualityMeter
from liveconn.scalp.layout import Layout

QUALITY_SECONDS = 10.0  # over which the recent shares are counted
MAX_SPECTRUM_HZ = 80.0

_DRAWN_SFREQ = 250.0  # faster signals are thinned to no less than this, which still shows the mains
_PIECE_SECONDS = 0.5
_SPECTRA_REMEMBERED = 6  # one is taken with each piece


@dataclass(frozen=True, eq=False, kw_only=True)
class RecordedSignal:
    """Every EEG channel, bad ones too, before the ICA and the reference."""

    channels: tuple[str, ...]
    positions: Floats  # (channels, 3)
    sfreq: float  # of the pieces
    n_samples: int  # at that rate, since the segment began
    # Each is (samples, 3, channels) in µV: raw, then without drift and mains, and then after
    # adaptive cleaning too. Successive snapshots share them, so a snapshot copies no samples.
    pieces: tuple[Floats, ...]
    freqs: Floats
    spectra: Floats  # (freqs, channels) of the raw EEG in µV²/Hz; the same object until renewed
    recent_shares: Floats  # (channels, states), of the last QUALITY_SECONDS
    last_minutes: LastMinutes

    def traces(self, seconds: float, channels: slice, is_raw: bool) -> Floats:
        """Return the last seconds of some channels, as (samples, channels)."""
        return self._last(seconds, kind=0 if is_raw else 1, channels=channels)

    def cleaned(self, seconds: float) -> Floats:
        """Return the last seconds after adaptive cleaning, as (samples, channels)."""
        return self._last(seconds, kind=2, channels=slice(None))

    def _last(self, seconds: float, kind: int, channels: slice) -> Floats:
        samples = np.concatenate([piece[:, kind, channels] for piece in self.pieces])
        return samples[-round(seconds * self.sfreq) :]


class SignalLog:
    """Keeps the last `seconds` of a segment. A change of settings does not disturb it."""

    def __init__(
        self, layout: Layout, quality: QualityMeter, *, seconds: float, tick_seconds: float
    ) -> None:
        n_channels = len(layout.channels)
        self._layout = layout
        self._stretch = MinutesLog(layout)
        self._quality = quality
        self._step = max(1, int(layout.sfreq // _DRAWN_SFREQ))
        self._n_fed = 0
        self._ticks_a_piece = max(1, round(_PIECE_SECONDS / tick_seconds))
        n_pieces = int(np.ceil(seconds / (self._ticks_a_piece * tick_seconds)))
        self._pieces: deque[Floats] = deque(maxlen=n_pieces)
        self._newest: list[Floats] = []  # not yet joined into a piece
        self._states = Ring(round(QUALITY_SECONDS / tick_seconds), n_channels, dtype=np.float32)
        self._shares = np.zeros((n_channels, len(Quality)))

        freqs = np.fft.rfftfreq(round(layout.sfreq), 1 / layout.sfreq)
        self._is_shown = (freqs > 0) & (freqs <= MAX_SPECTRUM_HZ)
        self._freqs = freqs[self._is_shown]
        self._periodograms = Ring(_SPECTRA_REMEMBERED, len(self._freqs), n_channels)
        self._spectra = np.full((len(self._freqs), n_channels), np.nan)

    def feed(self, raw: Floats, filtered: Floats, cleaned: Floats) -> None:
        """Take (samples, channels) in µV."""
        drawn = slice(-self._n_fed % self._step, None, self._step)
        kinds = [raw[drawn], filtered[drawn], cleaned[drawn]]
        self._newest.append(np.stack(kinds, axis=1, dtype=np.float32))
        self._stretch.feed(raw)
        self._n_fed += len(raw)

    def tick(self) -> None:
        """Note the channels' states, and now and then renew the shares and the spectra."""
        self._states.extend(self._quality.states[None].astype(np.float32))
        if self._states.stop % self._ticks_a_piece:
            return
        self._pieces.append(np.concatenate(self._newest))
        self._newest = []
        states: Ints = self._states.latest(self._states.stop).astype(np.int64)
        self._shares = np.stack([(states == state).mean(axis=0) for state in Quality], axis=1)
        if self._n_fed >= self._layout.sfreq:
            self._renew_spectra()

    def now(self) -> RecordedSignal:
        """Return what a snapshot shows."""
        return RecordedSignal(
            channels=self._layout.channels,
            positions=self._layout.positions,
            sfreq=self._layout.sfreq / self._step,
            n_samples=-(-self._n_fed // self._step),
            pieces=(*self._pieces, *self._newest),
            freqs=self._freqs,
            spectra=self._spectra,
            recent_shares=self._shares,
            last_minutes=self._stretch.now(),
        )

    def _renew_spectra(self) -> None:
        _, power = signal.periodogram(
            self._quality.last_second, self._layout.sfreq, window="hann", axis=0
        )
        self._periodograms.extend(power[None, self._is_shown])
        remembered = self._periodograms.latest(_SPECTRA_REMEMBERED)
        n_known = np.count_nonzero(~np.isnan(remembered), axis=0)
        self._spectra = np.nansum(remembered, axis=0) / np.where(n_known, n_known, np.nan)
