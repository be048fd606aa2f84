"""Frequency bands and the grid on which they are averaged."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Band:
    name: str
    low: float
    high: float

    @property
    def label(self) -> str:
        return f"{self.name} {self.low:g}–{self.high:g} Hz"


DEFAULT_BANDS = (
    Band("delta", 1.5, 4),
    Band("theta", 4, 8),
    Band("alpha", 8, 13),
    Band("beta1", 13, 20),
    Band("beta2", 20, 25),
    Band("gamma1", 25, 35),
    Band("gamma2", 35, 45),
)


def band_grid(low: float, high: float) -> list[float]:
    """Both edges, and every whole frequency between them."""
    return sorted({float(low), float(high), *map(float, range(math.ceil(low), math.floor(high) + 1))})
