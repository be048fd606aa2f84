"""The quality of each channel as recorded, the bridges between them, and the mains frequency."""

from enum import IntEnum

import numpy as np
from scipy import signal

from liveconn.core.arrays import Bools, Floats, Ints
from liveconn.core.ring import Ring
from liveconn.engine.settings.shared import ARTEFACT_MICROVOLTS
from liveconn.estimators.artefacts import SLOW_STEPS, ArtefactFinder, PartSizes
from liveconn.estimators.bridges import BridgeFinder
from liveconn.estimators.filters import MAINS_FREQUENCIES

_NOISY_RATIO = 5.0  # times the median channel's amplitude
_NOISY_SECONDS = 3.0  # anything shorter is an artefact
_DEAD_RATIO = 0.01  # times the median channel's amplitude
_MAINS_RATIO = 2.0  # times the channel's amplitude without the mains
_CLEAR_MAINS_RATIO = 3.0  # of the power at one candidate to that at the other
_MAINS_MARGIN_HZ = 2.0  # that a candidate needs below the Nyquist frequency
_JUDGE_SECONDS = 0.5
_RECOVERY_SECONDS = 0.5

# A slow wave is an artefact if it stands out from the channel's own past, and is not tiny.
_SLOW_RATIO, _ = SLOW_STEPS[0]
_MIN_SLOW_MICROVOLTS = 50.0
# Constant blinking becomes a channel's own past, but still stands out from the other channels.
_LOCAL_SLOW_MICROVOLTS = 100.0
_LOCAL_SLOW_RATIO = 3.0
_FAST_RATIO = 2.5
_MAX_FAST_MICROVOLTS = 40.0  # RMS in each fast band
_ARTEFACT_HOLD_SECONDS = 0.15  # spans the zero crossing of a blink


class Quality(IntEnum):
    """The state of a channel."""

    GOOD = 0
    MISSING = 1  # these three have the numbers of the guard's faults
    FLAT = 2
    RAILED = 3
    NOISY = 4
    ARTEFACT = 5
    MAINS = 6


class QualityMeter:
    """Judges the last second of every channel twice a second, and artefacts at every tick."""

    def __init__(self, sfreq: float, n_channels: int, tick_seconds: float) -> None:
        self.bridges = BridgeFinder(sfreq, n_channels)
        self._artefacts = ArtefactFinder(sfreq, n_channels, tick_seconds)
        self.states: Ints = np.zeros(n_channels, np.int64)
        self._samples_in_state = np.zeros((n_channels, len(Quality)), np.int64)
        self._sfreq = sfreq
        self._recorded = Ring(round(sfreq), n_channels)
        self._filtered = Ring(round(sfreq), n_channels)
        self._faults = np.zeros(n_channels, np.int64)  # the guard's, since the last tick
        self._judged = np.zeros(n_channels, np.int64)
        # These five are sample numbers.
        self._last_artefact = np.full(n_channels, -np.inf)
        self._last_fault = np.full(n_channels, -np.inf)
        self._last_quiet = np.zeros(n_channels)
        self._last_tick = 0
        self._last_judged = 0
        self._mains_candidates = np.array(
            [hz for hz in MAINS_FREQUENCIES if hz + _MAINS_MARGIN_HZ < sfreq / 2]
        )
        self._mains_probes = _rms_probes(self._mains_candidates, sfreq)
        self._mains_evidence = np.zeros(len(self._mains_candidates))

    @property
    def shares(self) -> Floats:
        """The share of the time that each channel has spent in each state, (channels, states)."""
        n_samples = self._samples_in_state[0].sum()
        return np.asarray(self._samples_in_state / max(1, n_samples))

    @property
    def last_second(self) -> Floats:
        """The unfiltered EEG as (samples, channels), with NaN where a channel is broken."""
        return self._recorded.latest(round(self._sfreq))

    @property
    def trusted(self) -> Bools:
        """Which channels may serve in a reference."""
        since_fault = self._recorded.stop - self._last_fault
        has_recovered = since_fault >= _RECOVERY_SECONDS * self._sfreq
        return np.asarray(has_recovered & (self.states != Quality.NOISY))

    @property
    def mains(self) -> float | None:
        """The mains frequency in Hz, if one has clearly been the stronger so far."""
        evidence = self._mains_evidence
        if len(evidence) > 1 and evidence.max() > _CLEAR_MAINS_RATIO * evidence.min():
            return float(self._mains_candidates[evidence.argmax()])
        return None

    def feed(self, recorded: Floats, filtered: Floats, faults: Ints) -> None:
        """Take the EEG in µV before and after filtering, and the guard's (samples, channels)."""
        self._recorded.extend(recorded)
        self._filtered.extend(filtered)
        self._artefacts.feed(filtered)
        self.bridges.feed(filtered)
        self._faults = np.maximum(self._faults, faults.max(axis=0))

    def tick(self) -> None:
        """Update `states`."""
        n_samples = self._recorded.stop
        is_due = n_samples - self._last_judged >= _JUDGE_SECONDS * self._sfreq
        if is_due and n_samples >= self._sfreq:
            self._last_judged = n_samples
            self._judge(n_samples)
        has_fault = self._faults > 0
        self._last_fault[has_fault] = n_samples
        self._last_artefact[_has_artefact(self._artefacts.step())] = n_samples
        is_held = n_samples - self._last_artefact <= _ARTEFACT_HOLD_SECONDS * self._sfreq
        is_outranked = (self._judged == Quality.NOISY) | (self._judged == Quality.FLAT)
        judged = np.where(is_held & ~is_outranked, Quality.ARTEFACT, self._judged)
        self.states = np.where(has_fault, self._faults, judged)
        channels = np.arange(len(self.states))
        self._samples_in_state[channels, self.states] += n_samples - self._last_tick
        self._faults[:] = 0
        self._last_tick = n_samples

    def _judge(self, n_samples: int) -> None:
        filtered = self._filtered.latest(round(self._sfreq))
        amplitude = filtered.std(axis=0)
        is_whole = amplitude > 0  # false for NaN too
        self._judged[:] = Quality.GOOD
        if not is_whole.any():
            return
        typical = np.median(amplitude[is_whole])

        recorded = self.last_second
        cosine, sine = self._mains_probes @ (recorded - recorded[0])
        hum = np.hypot(cosine, sine)  # (candidates, channels)
        self._mains_evidence += np.median(hum[:, is_whole], axis=1) ** 2 / typical**2

        is_loud = amplitude > _NOISY_RATIO * typical
        self._last_quiet[~is_loud] = n_samples
        loud_seconds = (n_samples - self._last_quiet) / self._sfreq

        # A later verdict outranks an earlier one.
        self._judged[hum.max(axis=0, initial=0) > _MAINS_RATIO * amplitude] = Quality.MAINS
        self._judged[loud_seconds > _NOISY_SECONDS] = Quality.NOISY
        self._judged[amplitude < _DEAD_RATIO * typical] = Quality.FLAT


def _has_artefact(parts: PartSizes) -> Bools:
    """Flag channels by their slow and fast parts, in which even a large alpha rhythm is absent."""
    sizes = np.fmax(parts.sizes, 0)  # NaN becomes 0
    slow = sizes[0]
    is_unusual = (parts.ratios[0] > _SLOW_RATIO) & (slow > _MIN_SLOW_MICROVOLTS)
    is_local = slow > _LOCAL_SLOW_MICROVOLTS
    if is_local.any():  # seldom, which spares most ticks the median
        is_local &= slow > _LOCAL_SLOW_RATIO * np.median(slow)
    has_artefact = is_unusual | is_local | (slow > ARTEFACT_MICROVOLTS)
    if len(sizes) > 1:
        has_artefact |= parts.ratios[1:].min(axis=0) > _FAST_RATIO
        has_artefact |= sizes[1:].min(axis=0) > _MAX_FAST_MICROVOLTS
    return np.asarray(has_artefact)


def _rms_probes(freqs: Floats, sfreq: float) -> Floats:
    """Return (2, freqs, samples) weights that measure a sinusoid's RMS in one second."""
    taper = signal.windows.hann(round(sfreq), sym=False)
    phases = 2 * np.pi * np.outer(freqs, np.arange(len(taper))) / sfreq
    waves = np.stack([np.cos(phases), np.sin(phases)])
    return np.asarray(waves * taper * np.sqrt(2) / taper.sum())
