"""The driving response against the rate of the flashes, left beside right."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from liveconn.analyses.kappa.result import KappaResult
from liveconn.core.arrays import Bools, Floats

# Left and right, from the visual cortex outwards. The first pair that a cap has is used.
_MIRRORED = (
    ("O1", "O2"),
    ("PO7", "PO8"),
    ("PO3", "PO4"),
    ("P3-O1", "P4-O2"),
    ("P7-O1", "P8-O2"),
    ("P7", "P8"),
    ("P3", "P4"),
    ("TP9", "TP10"),
)
_SIDES = ("left", "right")
_RATE_DECIMALS = 2


class DrivingRow(NamedTuple):
    """A row of kappa_driving.csv: one side at the rate of one condition."""

    condition: str
    rate_hz: float
    side: str
    channel: str
    kappa2: float
    microvolts: float
    n_windows: int
    detected: bool  # at any harmonic


class DrivingCurve(NamedTuple):
    """One side's response. Each array is (conditions,), in the order of their rates."""

    label: str
    rates: Floats
    kappa2: Floats
    microvolts: Floats
    detected: Bools


def channel_by_side(channels: Sequence[str]) -> dict[str, str]:
    """Return the channels that stand for the left and the right side, or none."""
    for pair in _MIRRORED:
        if set(pair) <= set(channels):
            return dict(zip(_SIDES, pair, strict=True))
    return {}


def driving_rows(result: KappaResult) -> Iterator[DrivingRow]:
    """Give each side's response in each rhythmic condition, in the order of their rates."""
    rhythmic = [estimate for estimate in result.conditions if estimate.has_rate]
    for estimate in sorted(rhythmic, key=lambda estimate: estimate.fundamental_hz):
        for side, name in channel_by_side(result.channels).items():
            channel = result.channels.index(name)
            yield DrivingRow(
                condition=estimate.condition,
                rate_hz=round(estimate.fundamental_hz, _RATE_DECIMALS),
                side=side,
                channel=name,
                kappa2=float(estimate.sums.kappa2[channel, estimate.harmonics[0]]),
                microvolts=float(estimate.amplitudes[channel, 0]),
                n_windows=int(estimate.sums.counts[channel]),
                detected=bool(estimate.detected[channel].any()),
            )


def has_driving_curve(result: KappaResult) -> bool:
    """Return whether there are two rates or more, and a channel on each side."""
    return len({row.rate_hz for row in driving_rows(result)}) > 1


def curves_by_side(result: KappaResult) -> list[DrivingCurve]:
    """Return the left curve and the right one."""
    all_rows = list(driving_rows(result))
    curves = []
    for side, channel in channel_by_side(result.channels).items():
        rows = [row for row in all_rows if row.side == side]
        curve = DrivingCurve(
            label=f"{side} ({channel})",
            rates=np.array([row.rate_hz for row in rows]),
            kappa2=np.array([row.kappa2 for row in rows]),
            microvolts=np.array([row.microvolts for row in rows]),
            detected=np.array([row.detected for row in rows]),
        )
        curves.append(curve)
    return curves
