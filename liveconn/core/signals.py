"""What a stream or a file delivers."""

from dataclasses import dataclass

from liveconn.core.arrays import Floats


@dataclass(frozen=True)
class Marker:
    time: float  # seconds, on the clock of the samples beside it
    label: str


@dataclass(frozen=True)
class Channel:
    """A channel as its source describes it. Any field may be empty or wrong."""

    label: str = ""
    kind: str = ""
    unit: str = ""
    scale: float = 1.0  # units a count


@dataclass(frozen=True)
class Description:
    name: str
    sfreq: float
    channels: tuple[Channel, ...]
    kind: str = "EEG"


@dataclass(frozen=True)
class Chunk:
    """Samples with their time stamps, and the markers that arrived with them. Any may be empty."""

    description: Description
    samples: Floats  # (samples, channels)
    stamps: Floats
    markers: tuple[Marker, ...] = ()


@dataclass(frozen=True)
class SourceOptions:
    """The user's word on a source that does not describe itself, or does so wrongly."""

    stream: str | None = None
    markers: tuple[str, ...] = ()
    channels: tuple[str, ...] = ()
    montage: str | None = None
    unit: str | None = None
    sfreq: float | None = None


@dataclass(frozen=True)
class Recording:
    """A whole recording in memory."""

    data: Floats  # (samples, channels), microvolts
    sfreq: float
    channels: list[str]
    markers: list[Marker]  # time * sfreq is the row of `data`
