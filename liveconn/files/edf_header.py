"""This module reads what MNE passes over in EDF and BDF files: units, counts and record times."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from liveconn.core.arrays import Floats, Ints
from liveconn.core.text import decoded

SUFFIXES = (".edf", ".bdf")

_BYTES_A_PART = 256  # the header has one part for the file, and one for each signal
_FIELD_WIDTHS = {
    "label": 16,
    "transducer": 80,
    "unit": 8,
    "physical_min": 8,
    "physical_max": 8,
    "digital_min": 8,
    "digital_max": 8,
    "filters": 80,
    "n_samples": 8,
}
_ANNOTATION_LABELS = ("EDF Annotations", "BDF Annotations")
_OTHER_MICRO_SIGNS = (b"\x83\xca", b"\xe6")  # in Shift JIS and in DOS
_RECORD_TIME = re.compile(rb"([+-]\d+\.?\d*)\x14\x14")
_RECORD_TIME_BYTES = 32


@dataclass(frozen=True, kw_only=True)
class EdfSignal:
    """One signal of a file. Its value is its count times `gain`, plus `offset`."""

    label: str
    unit: str
    gain: float
    offset: float
    first_sample: int  # within a record
    n_samples: int  # in a record


class EdfHeader:
    """The header of a file that MNE has opened.

    Attributes
    ----------
    signals
        All but the annotations, so that they match MNE's channels.
    is_discontinuous
        Whether it says that its records need not follow each other.
    """

    def __init__(self, path: Path) -> None:
        self._path = path
        self._bytes_a_sample = 3 if path.suffix.lower() == ".bdf" else 2
        with path.open("rb") as file:
            general = file.read(_BYTES_A_PART)
            n_signals = int(_number(general[252:256]))
            fields = {
                name: [file.read(width) for _ in range(n_signals)]
                for name, width in _FIELD_WIDTHS.items()
            }
        self._n_bytes = _BYTES_A_PART * (1 + n_signals)
        self.is_discontinuous = general[192:197] in (b"EDF+D", b"BDF+D")
        self.record_seconds = _number(general[244:252])

        self.signals: list[EdfSignal] = []
        self._annotations: list[EdfSignal] = []
        self._samples_a_record = 0
        for index in range(n_signals):
            cells = {name: values[index] for name, values in fields.items()}
            signal = _signal_of(cells, first_sample=self._samples_a_record)
            is_annotation = signal.label in _ANNOTATION_LABELS
            (self._annotations if is_annotation else self.signals).append(signal)
            self._samples_a_record += signal.n_samples

    def counts(self, signal: EdfSignal) -> Ints:
        """Return the whole numbers that the file stores for a signal."""
        parts = self._bytes_of(signal).reshape(-1, self._bytes_a_sample)
        counts = parts[:, -1].astype(np.int8).astype(np.int64)  # the last byte has the sign
        for index in reversed(range(self._bytes_a_sample - 1)):
            counts = counts * 256 + parts[:, index]
        return counts

    def record_times(self) -> Floats | None:
        """Return the seconds from the first record to each, or None unless all are stated."""
        if not self._annotations:
            return None
        starts = np.array(self._bytes_of(self._annotations[0])[:, :_RECORD_TIME_BYTES])
        times = []
        for start in starts:
            match = _RECORD_TIME.match(start.tobytes())
            if not match:
                return None
            times.append(float(match[1]))
        return np.array(times) - times[0] if times else None

    def _bytes_of(self, signal: EdfSignal) -> Ints:
        """Return a signal's bytes, with one row for each whole record."""
        record_bytes = self._samples_a_record * self._bytes_a_sample
        n_records = (self._path.stat().st_size - self._n_bytes) // record_bytes
        records = np.memmap(
            self._path, np.uint8, mode="r", offset=self._n_bytes, shape=(n_records, record_bytes)
        )
        start = signal.first_sample * self._bytes_a_sample
        return np.asarray(records[:, start : start + signal.n_samples * self._bytes_a_sample])


def _signal_of(cells: dict[str, bytes], first_sample: int) -> EdfSignal:
    physical_min = _number(cells["physical_min"])
    digital_min = _number(cells["digital_min"])
    physical_range = _number(cells["physical_max"]) - physical_min
    digital_range = _number(cells["digital_max"]) - digital_min
    gain = physical_range / digital_range if physical_range and digital_range else 1.0
    unit = cells["unit"]
    for sign in _OTHER_MICRO_SIGNS:
        unit = unit.replace(sign, b"u")
    return EdfSignal(
        label=cells["label"].decode("latin1").strip(),
        unit=decoded(unit).strip(" \0"),
        gain=gain,
        offset=physical_min - digital_min * gain,
        first_sample=first_sample,
        n_samples=int(_number(cells["n_samples"])),
    )


def _number(cell: bytes) -> float:
    text, _, _ = cell.decode("latin1").partition("\0")
    return float(text.replace(",", "."))
