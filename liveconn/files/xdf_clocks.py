"""This module aligns a marker stream whose clock has nothing to do with the EEG's.

A recorder writes what arrives in turn, so the order of a file's chunks still tells the times.
"""

from collections.abc import Sequence

import numpy as np

from liveconn.core.arrays import Floats
from liveconn.core.notes import Notes
from liveconn.files.xdf_index import XdfStream

_FOREIGN_CLOCK_SECONDS = 60.0


def shift_to_eeg(markers: XdfStream, eeg: Sequence[XdfStream], notes: Notes) -> float:
    """Return the seconds to add to a stream's times. They are 0 unless all lie far from the EEG."""
    marker_bytes, marker_times = _block_ends([markers])
    eeg_bytes, eeg_times = _block_ends(eeg)
    if not len(marker_times) or not len(eeg_times):
        return 0.0
    marker_span = _span_of([markers], marker_times)
    eeg_span = _span_of(eeg, eeg_times)
    distance = max(marker_span[0] - eeg_span[1], eeg_span[0] - marker_span[1])
    if not distance > _FOREIGN_CLOCK_SECONDS:
        return 0.0

    n_eeg_before = np.searchsorted(eeg_bytes, marker_bytes)
    is_between = (n_eeg_before > 0) & (n_eeg_before < len(eeg_bytes))
    name = markers.header.name
    if not is_between.any():
        notes.add(
            f"All markers of {name} lie at least {distance:.0f} s outside the EEG. If they belong "
            "to it, the two streams had different clocks; give their times with --events."
        )
        return 0.0
    shifts = eeg_times[n_eeg_before[is_between] - 1] - marker_times[is_between]
    notes.add(
        f"The markers of {name} and the EEG are on different clocks, so they are aligned by the "
        f"order in which they were saved. That may be {np.median(np.diff(eeg_times)):.2g} s off, "
        "which is too coarse for evoked potentials."
    )
    return float(np.median(shifts))


def _block_ends(streams: Sequence[XdfStream]) -> tuple[Floats, Floats]:
    """Return where each block of samples lies, and its last time on the recorder's clock."""
    all_bytes = []
    all_times = []
    for stream in streams:
        start_bytes = np.array(stream.block_bytes)
        times = np.array(stream.block_stamps)
        if stream.offsets:
            n_before = np.searchsorted([each.start_byte for each in stream.offsets], start_bytes)
            offsets = np.array([each.offset for each in stream.offsets])
            times = times + offsets[np.maximum(n_before - 1, 0)]
        all_bytes.append(start_bytes[np.isfinite(times)])
        all_times.append(times[np.isfinite(times)])
    return np.concatenate(all_bytes), np.concatenate(all_times)


def _span_of(streams: Sequence[XdfStream], block_ends: Floats) -> tuple[float, float]:
    """Return the earliest and the latest time. One block may hold a whole stream."""
    first = streams[0]
    first_block_seconds = first.block_stamps[0] - first.first_stamp
    return min(block_ends.min(), block_ends[0] - first_block_seconds), block_ends.max()
