"""These plain values describe what a stream or a file delivers."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

from liveconn.core.arrays import Floats


@dataclass(frozen=True)
class Marker:
    """An event, such as a stimulus or a key press.

    Attributes
    ----------
    time : float
        The time in seconds, on the clock of the samples that it comes with.
    label : str
        The text of the marker, or the number of a trigger as text.
    duration : float, default 0.0
        How long the event lasts in seconds, or 0 if its source does not say.
    """

    time: float
    label: str
    duration: float = 0.0


def shifted_markers(markers: Iterable[Marker], seconds: float) -> tuple[Marker, ...]:
    """Return the markers with `seconds` added to their times."""
    return tuple(replace(marker, time=marker.time + seconds) for marker in markers)


@dataclass(frozen=True)
class Channel:
    """A channel as its source describes it. Any field may be empty or wrong."""

    label: str = ""
    kind: str = ""
    unit: str = ""
    scale: float = 1.0  # a value times this is in `unit`


@dataclass(frozen=True)
class Description:
    """A source as it describes itself."""

    name: str
    sfreq: float  # in Hz; 0 for a stream without a regular rate
    channels: tuple[Channel, ...]
    kind: str = "EEG"  # LSL's stream type
    montage: str | None = None  # a file of positions that comes with it


@dataclass(frozen=True)
class Chunk:
    """Samples with their time stamps, and the markers that arrived with them. Any may be empty."""

    description: Description
    samples: Floats  # (samples, channels)
    stamps: Floats  # (samples,), in seconds
    markers: tuple[Marker, ...] = ()


@dataclass(frozen=True, kw_only=True)
class SourceOptions:
    """The user's word on which source to read, and on what it leaves unsaid or says wrongly.

    Each field but the last is the command-line option of the same name.
    """

    stream: str | None = None
    markers: tuple[str, ...] = ()
    channels: tuple[str, ...] = ()
    montage: str | None = None
    unit: str | None = None
    sfreq: float | None = None
    events: str | None = None
    # Whether some setting speaks of a label. A table of events does not replace such a marker.
    is_in_use: Callable[[str], bool] = field(default=lambda label: False, compare=False)


@dataclass(frozen=True)
class Recording:
    """A whole recording in memory, as `read_recording` returns it.

    Attributes
    ----------
    data : ndarray, shape (n_samples, n_channels)
        The EEG in microvolts. Samples on either side of a gap are adjacent rows.
    sfreq : float
        The sampling rate in Hz.
    channels : list of str
        The standard name of each column of `data`.
    markers : list of Marker
        The markers in order of time. Each has a `label`, a `time` in seconds such that
        ``time * sfreq`` is its row of `data`, and a `duration` in seconds, which is 0 if unknown.
    notes : tuple of str
        Sentences on what was assumed or left out in reading, such as a unit that the file does
        not name.

    Examples
    --------
    Cut out the second that follows the first marker:

    >>> recording = liveconn.read_recording("session.edf")
    >>> start = round(recording.markers[0].time * recording.sfreq)
    >>> epoch = recording.data[start : start + round(recording.sfreq)]
    """

    data: Floats
    sfreq: float
    channels: list[str]
    markers: list[Marker]
    notes: tuple[str, ...] = ()
