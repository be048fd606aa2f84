"""Recordings as other programs write them, made without liveconn's own writers where possible."""

from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np

from liveconn.core.signals import SourceOptions
from liveconn.engine.survey import survey
from liveconn.files.xdf_writer import XdfEncoder

ANNOTATION_BYTES = 180


class Signal(NamedTuple):
    label: str
    counts: np.ndarray  # (records, samples a record)
    unit: str = "uV"
    gain: float = 1.0
    offset: float = 0.0


def facts(path, **options):
    """Return what `liveconn info --json` prints."""
    return survey(Path(path), SourceOptions(**options))


def rows_and_labels(recording):
    return [(round(marker.time * recording.sfreq), marker.label) for marker in recording.markers]


def noise_counts(n_records, rate=100, seed=0):
    return np.random.default_rng(seed).integers(-20, 21, (n_records, rate))


def edf_file(name, signals, record_starts=None, annotations=(), encoding="latin1"):
    """Write an EDF or BDF file with records of one second. With their starts it is EDF+D."""
    width = 3 if name.endswith(".bdf") else 2
    blocks = [
        (signal.counts[..., None] >> 8 * np.arange(width) & 255).astype(np.uint8)
        for signal in signals
    ]
    blocks = [block.reshape(len(block), -1) for block in blocks]
    if record_starts is not None:
        blocks.append(_annotation_block(record_starts, annotations))
        filler = np.zeros((len(record_starts), ANNOTATION_BYTES // width))
        signals = [*signals, Signal(f"{name[-3:].upper()} Annotations", filler, unit="")]

    limit = 2 ** (8 * width - 1)
    fields = [
        (16, lambda signal: signal.label),
        (80, lambda signal: ""),
        (8, lambda signal: signal.unit),
        (8, lambda signal: f"{-limit * signal.gain + signal.offset:.7g}"),
        (8, lambda signal: f"{(limit - 1) * signal.gain + signal.offset:.7g}"),
        (8, lambda signal: str(-limit)),
        (8, lambda signal: str(limit - 1)),
        (80, lambda signal: ""),
        (8, lambda signal: str(signal.counts.shape[1])),
        (32, lambda signal: ""),
    ]
    kind = "" if record_starts is None else f"{name[-3:].upper()}+D"
    general = (
        f"{'0':8}{'X X X X':80}{'Startdate X X X X':80}02.03.2411.30.00"
        f"{256 * (1 + len(signals)):<8}{kind:44}{len(blocks[0]):<8}{1:<8}{len(signals):<4}"
    )
    cells = [cell(each).encode(encoding)[:n].ljust(n) for n, cell in fields for each in signals]
    Path(name).write_bytes(general.encode() + b"".join(cells) + np.hstack(blocks).tobytes())
    return name


def _annotation_block(record_starts, annotations):
    texts = [f"+{start:.4f}\x14\x14\0" for start in record_starts]
    for time, label in annotations:
        record = np.searchsorted(record_starts, time, side="right") - 1
        texts[record] += f"+{time:.4f}\x14{label}\x14\0"
    return np.array([list(text.encode().ljust(ANNOTATION_BYTES, b"\0")) for text in texts], "u1")


def brainvision_file(channels, sfreq, entries=()):
    """Write 32-bit values. A channel is (label, values, resolution, unit)."""
    np.column_stack([values for _, values, _, _ in channels]).astype("<f4").tofile("a.eeg")
    header = [
        "Brain Vision Data Exchange Header File Version 1.0",
        *("[Common Infos]", "Codepage=UTF-8", "DataFile=a.eeg", "MarkerFile=a.vmrk"),
        *("DataFormat=BINARY", "DataOrientation=MULTIPLEXED"),
        *(f"NumberOfChannels={len(channels)}", f"SamplingInterval={1e6 / sfreq}"),
        *("[Binary Infos]", "BinaryFormat=IEEE_FLOAT_32", "[Channel Infos]"),
    ]
    for number, (label, _, resolution, unit) in enumerate(channels, start=1):
        header.append(f"Ch{number}={label},,{resolution},{unit}")
    markers = ["Brain Vision Data Exchange Marker File, Version 1.0", "[Marker Infos]"]
    markers += [f"Mk{number}={entry}" for number, entry in enumerate(entries, start=1)]
    Path("a.vhdr").write_text("\n".join(header) + "\n", encoding="utf-8")
    Path("a.vmrk").write_text("\n".join(markers) + "\n", encoding="utf-8")
    return "a.vhdr"


def new_segment(row, seconds):
    """Return BrainVision's entry for a stretch that begins so long after the recording did."""
    date = datetime(2024, 3, 2, 11, 30) + timedelta(seconds=seconds)
    return f"New Segment,,{row + 1},1,0,{date:%Y%m%d%H%M%S%f}"


def xdf_file(packets, name="a.xdf"):
    encoder = XdfEncoder()
    Path(name).write_bytes(b"".join(map(encoder.encode, packets)) + encoder.footers())
    return Path(name)


def table_file(rows, name="a.csv", above=(), delimiter=","):
    lines = [*above, *(delimiter.join(map(str, row)) for row in rows)]
    Path(name).write_text("\n".join(lines) + "\n", encoding="utf-8")
    return name
