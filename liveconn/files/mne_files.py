"""This module opens the formats that MNE reads, and its `Raw` objects."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import mne
import numpy as np

from liveconn.core.arrays import Floats
from liveconn.core.errors import LiveconnError
from liveconn.core.notes import Notes
from liveconn.core.signals import Channel, Description, Marker, SourceOptions
from liveconn.core.units import MICROVOLTS_A_VOLT, microvolts_in
from liveconn.files import edf_header
from liveconn.files.edf_header import EdfHeader
from liveconn.files.mne_errors import explained
from liveconn.files.mne_pauses import brainvision_pauses, break_rows, edf_pauses
from liveconn.files.mne_triggers import Levels, edf_codes, raw_codes
from liveconn.files.pauses import Pauses, of_unknown_length
from liveconn.files.source import Source, in_pieces
from liveconn.scalp.names import Kind, first_end, is_electrode, kind_of

_VOLTAGE_KINDS = {"eeg", "eog", "ecog", "seeg", "dbs"}
# Many formats give an instant the length of one sample, in seconds that they have rounded.
_MIN_DURATION_SAMPLES = 1.5


def open_with_mne(
    path: Path, options: SourceOptions, notes: Notes, table_events: Sequence[Marker] = ()
) -> Source:
    """Open a file in any format that `mne.io.read_raw` knows.

    The events of a table are only searched for breaks.
    """
    suffix = path.suffix.lower()
    if suffix == ".mat":
        raise LiveconnError(
            f"{path.name} is a MATLAB file, which does not say where its samples and its rate "
            "are; save the recording as an EEGLAB set, an EDF file or a table."
        )
    if suffix in (".eeg", ".vmrk") and path.with_suffix(".vhdr").is_file():
        return open_with_mne(path.with_suffix(".vhdr"), options, notes, table_events)
    with explained(path.name, notes):
        raw, encoding = _read_raw(path)
        reader = _RawReader(raw, path.stem, options, notes)
        reader.add_breaks(break_rows(table_events, raw.info["sfreq"]))
        if suffix in edf_header.SUFFIXES:
            reader.follow_edf(path, encoding)
        elif suffix in (".vhdr", ".ahdr"):
            reader.stated_pauses = brainvision_pauses(path, raw.info["sfreq"])
        return reader.source()


def source_of_raw(raw: Any, name: str, options: SourceOptions, notes: Notes) -> Source:
    """Return an `mne.io.Raw` as a source, with its annotations as markers."""
    return _RawReader(raw, name, options, notes).source()


def _read_raw(path: Path) -> tuple[Any, str]:
    """Return the `Raw` of a file, and the encoding of its annotations."""
    encoding = "utf8"
    try:
        raw = mne.io.read_raw(path)
    except Exception as error:
        # MNE's error suggests this encoding for annotations that are not UTF-8.
        if path.suffix.lower() not in edf_header.SUFFIXES or "latin1" not in str(error):
            raise
        encoding = "latin1"
        raw = mne.io.read_raw(path, encoding=encoding)
    if _has_several_rates(raw):
        raw.load_data()  # MNE resamples slower channels piece by piece, which would leave seams
    return raw, encoding


class _RawReader:
    """Gathers what is known of a `Raw`, and of the file behind it, into a source."""

    def __init__(self, raw: Any, name: str, options: SourceOptions, notes: Notes) -> None:
        self.stated_pauses: dict[int, float] = {}  # seconds, by the row after each
        self._raw = raw
        self._name = name
        self._notes = notes
        self._sfreq = options.sfreq if options.sfreq else float(raw.info["sfreq"])
        labelled = zip(raw.ch_names, raw.get_channel_types(), strict=True)
        self._channels = [Channel(label, kind, unit="uV") for label, kind in labelled]
        self._scales = np.array([_scale(raw, channel, options) for channel in self._channels])
        self._trigger_columns = [
            column
            for column, channel in enumerate(self._channels)
            if kind_of(channel.label, channel.kind) is Kind.TRIGGER
        ]
        self._codes: dict[int, Levels] = {}
        self._markers = self._markers_of(raw.annotations, raw.first_time)
        self._are_onsets_stamps = False  # else they count the rows, and pass over any pause
        self._breaks: set[int] = set()

    def add_breaks(self, rows: Iterable[int]) -> None:
        """Take the rows that follow a pause or a join, whose length need not be known."""
        # Some programs begin a file with a break after its very first sample.
        self._breaks.update(row for row in rows if 1 < row < self._raw.n_times)

    def follow_edf(self, path: Path, encoding: str) -> None:
        """Take the units, the triggers and the pauses from the file itself."""
        header = EdfHeader(path)
        self._take_edf_units(header)
        for column in self._trigger_columns:
            signal = header.signals[column]
            codes = edf_codes(header, signal, self._raw.n_times, self._notes)
            self._codes[column] = codes
            if path.suffix.lower() == ".bdf" and signal.label.upper() == "STATUS":
                self.add_breaks(codes.biosemi_restarts())
        self.stated_pauses = edf_pauses(header, self._raw.info["sfreq"], path.name)
        if self.stated_pauses:
            # The `Raw` has dropped the annotations that seemed to lie beyond its end.
            self._markers = self._markers_of(mne.read_annotations(path, encoding=encoding), 0.0)
            self._are_onsets_stamps = True

    def source(self) -> Source:
        """Return the source, which reads its samples when they are asked for."""
        raw = self._raw
        for column in self._trigger_columns:
            if column not in self._codes:
                self._codes[column] = raw_codes(raw, column)
        pauses = self._pauses()

        def read(start: int, stop: int) -> tuple[Floats, Floats]:
            with explained(self._name, self._notes):
                by_channel = raw.get_data(start=start, stop=stop)
                samples = np.ascontiguousarray(by_channel.T) * self._scales
            for column, codes in self._codes.items():
                samples[:, column] = codes.read(start, stop)
            return samples, pauses.times_of(np.arange(start, stop, dtype=float))

        def stamp_of(onset: float) -> float:
            return onset if self._are_onsets_stamps else pauses.time_of(onset * self._sfreq)

        markers = [replace(marker, time=stamp_of(marker.time)) for marker in self._markers]
        description = Description(self._name, self._sfreq, tuple(self._channels))
        bad_columns = np.flatnonzero(np.isin(raw.ch_names, raw.info["bads"]))
        return replace(
            in_pieces(description, int(raw.n_times), read, markers),
            bad_columns=tuple(bad_columns.tolist()),
            started=raw.info["meas_date"],
            stamp_of=stamp_of,
        )

    def _pauses(self) -> Pauses:
        if self._are_onsets_stamps:
            slowing = self._raw.info["sfreq"] / self._sfreq
            stated = {row: slowing * seconds for row, seconds in self.stated_pauses.items()}
            return Pauses(self._sfreq, stated)
        self.add_breaks(break_rows(self._markers, self._sfreq))
        rows = self._breaks - self.stated_pauses.keys()
        assumed = of_unknown_length(rows, self._name, self._notes)
        return Pauses(self._sfreq, assumed | self.stated_pauses)

    def _take_edf_units(self, header: EdfHeader) -> None:
        """Give the file's own numbers and units, since MNE knows only a few spellings of them."""
        to_volts = self._raw._raw_extras[0]["units"]
        rates = [each.n_samples for each in header.signals if is_electrode(first_end(each.label))]
        for column, signal in enumerate(header.signals):
            channel = self._channels[column]
            self._scales[column] = 1 / to_volts[column]
            is_slower_than_eeg = signal.n_samples < min(rates, default=0)
            is_plain = kind_of(channel.label, channel.kind) is Kind.EEG
            kind = "misc" if is_slower_than_eeg and is_plain else channel.kind
            self._channels[column] = Channel(channel.label, kind, signal.unit)

    def _markers_of(self, annotations: Any, first_time: float) -> list[Marker]:
        """Return annotations as markers. They stay on their samples if the rate is another."""
        onsets = (annotations.onset - first_time) * self._raw.info["sfreq"]  # in samples
        lengths = annotations.duration * self._raw.info["sfreq"]
        is_lasting = np.isfinite(lengths) & (lengths >= _MIN_DURATION_SAMPLES)
        lengths = np.where(is_lasting, lengths, 0.0)
        return [
            Marker(float(onset / self._sfreq), str(label), duration=float(length / self._sfreq))
            for onset, label, length in zip(onsets, annotations.description, lengths, strict=True)
        ]


def _scale(raw: Any, channel: Channel, options: SourceOptions) -> float:
    """Return the factor from MNE's volts to microvolts, or with `--unit` to the file's numbers.

    `--unit` names the unit of the numbers in the file, whatever its header says. So MNE's
    conversion from the header's unit is undone.
    """
    if channel.kind not in _VOLTAGE_KINDS:
        return 1.0
    if not options.unit:
        return MICROVOLTS_A_VOLT
    header_unit = getattr(raw, "_orig_units", {}).get(channel.label, "")
    header_microvolts = microvolts_in(header_unit)
    if header_microvolts is None:
        return 1.0  # MNE has converted nothing
    return MICROVOLTS_A_VOLT / header_microvolts


def _has_several_rates(raw: Any) -> bool:
    """Return whether the channels of an EDF, BDF or GDF file differ in their samples a record."""
    header = raw._raw_extras[0] if raw._raw_extras else None
    if not header or "n_samps" not in header or "sel" not in header:
        return False
    samples_a_record = header["n_samps"][header["sel"]]
    return len(np.unique(samples_a_record)) > 1
