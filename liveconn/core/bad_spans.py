"""The stretches that a recording's own markers call bad, as MNE's `BAD_*` annotations do."""

import re

import numpy as np

from liveconn.core.arrays import Floats
from liveconn.core.signals import Marker

_BAD_LABEL = re.compile(r"bad(?![a-z])", re.IGNORECASE)
_ROUNDING_SECONDS = 1e-6


def marks_bad_span(marker: Marker) -> bool:
    """Return whether a marker has a duration and a label such as `BAD_blink` or `Bad Interval`."""
    return marker.duration > 0 and bool(_BAD_LABEL.match(marker.label))


def bad_span_note(marker: Marker) -> str:
    """Return the sentence that tells the user of such spans."""
    return (
        f"The spans that are marked '{marker.label}' count as missing samples in the analysis, "
        "unless --event or --state names that label."
    )


class BadSpans:
    """Blanks the samples of bad spans, so that every analysis treats them as missing."""

    def __init__(self) -> None:
        self._markers: list[Marker] = []

    def add(self, marker: Marker) -> None:
        """Take the marker of a span, before the samples that it covers."""
        self._markers.append(marker)

    def blanked(self, samples: Floats, stamps: Floats) -> Floats:
        """Return (samples, channels) with NaN in the spans."""
        if not self._markers or not len(stamps):
            return samples
        times = stamps + _ROUNDING_SECONDS
        is_bad = np.zeros(len(stamps), bool)
        for marker in self._markers:
            is_bad |= (marker.time <= times) & (times < marker.time + marker.duration)
        self._markers = [each for each in self._markers if each.time + each.duration > times[-1]]
        return np.where(is_bad[:, None], np.nan, samples)
