"""The quality of each channel as recorded, and the mains frequency."""

from enum import IntEnum

import numpy as np
from scipy import signal

from liveconn.core.arrays import Bools, Floats, Ints
from liveconn.core.ring import Ring
from liveconn.estimators.filters import MAINS_FREQUENCIES

ARTEFACT_MICROVOLTS = 150.0
_NOISY_RATIO = 5.0  # of the median channel's amplitude
_NOISY_SECONDS = 3.0  # anything shorter is an artefact
_DEAD_RATIO = 0.01
_MAINS_RATIO = 2.0  # of the channel's amplitude without the mains
_JUDGE_SECONDS = 0.5
_RECOVERY_SECONDS = 0.5


class Quality(IntEnum):
    GOOD = 0
    MISSING = 1  # these three are the guard's faults
    FLAT = 2
    RAILED = 3
    NOISY = 4
    ARTEFACT = 5
    MAINS = 6


class QualityMeter:
    def __init__(self, sfreq: float, n_channels: int) -> None:
        self.states: Ints = np.zeros(n_channels, np.int64)
        self.samples_in_state = np.zeros((n_channels, len(Quality)), np.int64)
        self._sfreq = sfreq
        self._recorded = Ring(round(sfreq), n_channels)
        self._filtered = Ring(round(sfreq), n_channels)
        self._faults = np.zeros(n_channels, np.int64)
        self._judged = np.zeros(n_channels, np.int64)
        self._last_fault = np.full(n_channels, -np.inf)
        self._last_quiet = np.zeros(n_channels)
        self._last_tick = self._last_judged = 0
        self._candidates = np.array([f for f in MAINS_FREQUENCIES if f + 2 < sfreq / 2])
        taper = signal.windows.hann(round(sfreq), sym=False)
        phases = 2 * np.pi * np.outer(self._candidates, np.arange(len(taper))) / sfreq
        self._probes = np.stack([np.cos(phases), np.sin(phases)]) * taper * np.sqrt(2) / taper.sum()
        self._mains_evidence = np.zeros(len(self._candidates))

    @property
    def trusted(self) -> Bools:
        """Which channels may serve in a reference."""
        recovered = self._recorded.stop - self._last_fault >= _RECOVERY_SECONDS * self._sfreq
        return np.asarray(recovered & (self.states != Quality.NOISY))

    @property
    def mains(self) -> float | None:
        """The frequency that has clearly been the stronger so far."""
        evidence = self._mains_evidence
        if len(evidence) < 2 or not evidence.max() > 3 * evidence.min():
            return None
        return float(self._candidates[evidence.argmax()])

    def feed(self, recorded: Floats, filtered: Floats, faults: Ints) -> None:
        self._recorded.extend(recorded)
        self._filtered.extend(filtered)
        self._faults = np.maximum(self._faults, faults.max(axis=0))

    def tick(self) -> None:
        n = self._recorded.stop
        if n >= self._sfreq and n - self._last_judged >= _JUDGE_SECONDS * self._sfreq:
            self._last_judged = n
            self._judge(n)
        self._last_fault[self._faults > 0] = n
        self.states = np.where(self._faults > 0, self._faults, self._judged)
        self.samples_in_state[np.arange(len(self.states)), self.states] += n - self._last_tick
        self._faults[:] = 0
        self._last_tick = n

    def _judge(self, n: int) -> None:
        filtered = self._filtered.latest(round(self._sfreq))
        amplitude = filtered.std(axis=0)
        whole = amplitude > 0
        self._judged[:] = Quality.GOOD
        if not whole.any():
            return
        typical = np.median(amplitude[whole])
        recorded = self._recorded.latest(len(filtered))
        hum = np.hypot(*(self._probes @ (recorded - recorded[0])))
        self._mains_evidence += np.median(hum[:, whole], axis=1) ** 2 / typical**2
        self._last_quiet[~(amplitude > _NOISY_RATIO * typical)] = n
        peak = np.abs(filtered[len(filtered) // 2 :]).max(axis=0)
        self._judged[hum.max(axis=0, initial=0) > _MAINS_RATIO * amplitude] = Quality.MAINS
        self._judged[peak > ARTEFACT_MICROVOLTS] = Quality.ARTEFACT
        self._judged[n - self._last_quiet > _NOISY_SECONDS * self._sfreq] = Quality.NOISY
        self._judged[amplitude < _DEAD_RATIO * typical] = Quality.FLAT
