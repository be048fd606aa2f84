"""How a flicker rate is shown on a display of a given refresh rate."""

import math
from dataclasses import dataclass
from typing import Self

from liveconn.core.errors import LiveconnError

_DIVIDES_WITHIN = 0.002  # 10 Hz counts as dividing 59.94 Hz, and is shown as 9.99


@dataclass(frozen=True)
class Flicker:
    refresh: float
    frames_a_cycle: float
    is_flashes: bool  # or else a sampled sinusoid

    @classmethod
    def of(cls, frequency: float, refresh: float) -> Self:
        frames = refresh / frequency
        if frames <= 2 * (1 + _DIVIDES_WITHIN):
            flashes = ", ".join(f"{refresh / n:.4g}" for n in range(3, 9))
            raise LiveconnError(
                f"{frequency:g} Hz cannot be shown at a refresh of {refresh:.4g} Hz; give a rate below "
                f"{refresh / 2:.4g} Hz, such as {flashes} Hz, which come as flashes."
            )
        divides = abs(round(frames) / frames - 1) <= _DIVIDES_WITHIN
        return cls(refresh, round(frames) if divides else frames, divides)

    @property
    def frequency(self) -> float:
        return self.refresh / self.frames_a_cycle

    def luminance(self, frame: int) -> float:
        """From 0 to 1."""
        if self.is_flashes:
            return float(frame % self.frames_a_cycle < self.frames_a_cycle // 2)
        return 0.5 + 0.5 * math.cos(2 * math.pi * frame / self.frames_a_cycle)

    def since_phase_zero(self, frame: int) -> float:
        """Seconds."""
        return frame % self.frames_a_cycle / self.refresh
