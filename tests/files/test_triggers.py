"""Codes reach their markers by every path: files of any unit and gain, and streams."""

import mne
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from liveconn import read_recording
from liveconn.core.marker_decoding import MarkerDecoder
from liveconn.core.notes import Notes
from liveconn.core.packets import Packet
from liveconn.core.signals import Channel, Description
from liveconn.core.stream_header import StreamHeader
from liveconn.core.triggers import TriggerDecoder
from tests.support import foreign_files as foreign
from tests.support.foreign_files import Signal, noise_counts, rows_and_labels

SFREQ = 100
ALL_CODES = np.arange(1, 2**16)


def pulses(codes):
    """Return a channel of whole seconds with two samples of each code, and its markers."""
    values = np.zeros(SFREQ * (2 + 4 * len(codes) // SFREQ), int)
    rows = 10 + 4 * np.arange(len(codes))
    values[rows] = values[rows + 1] = codes
    return values, list(zip(rows.tolist(), map(str, codes), strict=True))


def eeg_for(values):
    return noise_counts(len(values) // SFREQ).ravel()


def through_edf(values, unit, gain, name="a.edf", label="MARKER"):
    """The counts are the codes, in an unsigned range that the header scales by the gain."""
    zero = 2**15 if name == "a.edf" else 0
    trigger = Signal(label, (values - zero).reshape(-1, SFREQ), unit, gain, offset=zero * gain)
    return foreign.edf_file(name, [Signal("Cz", eeg_for(values).reshape(-1, SFREQ)), trigger])


def through_bdf(values, unit, gain):
    return through_edf(values, unit, gain, name="a.bdf", label="Status")


def through_brainvision(values, unit, gain):
    channels = [("Cz", eeg_for(values), 1, "µV"), ("Trigger", values / gain, gain, unit or "µV")]
    return foreign.brainvision_file(channels, SFREQ)


def through_raw(values, unit, _):
    volts = {"uV": 1e-6, "mV": 1e-3, "nV": 1e-9}.get(unit, 1) * values.astype(float)
    info = mne.create_info(["Cz", "TRIG"], SFREQ, ["eeg", "eeg" if unit else "stim"])
    samples = np.array([1e-6 * eeg_for(values), volts], np.float32)
    return mne.io.RawArray(samples, info, verbose="error")


def through_stream(values, unit, gain):
    channels = (Channel("Cz", unit="uV"), Channel("TRG", unit=unit, scale=gain))
    header = StreamHeader(Description("amp", SFREQ, channels))
    sent = 1e-6 * values if unit == "V" else values
    samples = np.column_stack([eeg_for(values), sent]).astype(np.float32)
    return foreign.xdf_file([Packet(header, samples, np.arange(len(values)) / SFREQ)])


def through_table(values, unit, _):
    cells = [f"{value:.6e}" if unit else value for value in values]
    rows = [("Cz", "Trigger"), *zip(eeg_for(values), cells, strict=True)]
    return foreign.table_file(rows, above=["# Sample Rate = 100"])


PATHS = [through_edf, through_bdf, through_brainvision, through_raw, through_stream, through_table]


@pytest.mark.parametrize("through", PATHS)
@settings(max_examples=12)
@given(
    codes=st.lists(st.integers(1, 2**16 - 1), max_size=30),
    unit=st.sampled_from(["", "uV", "mV", "V", "nV"]),
    gain=st.sampled_from([1, 0.5, 0.1, 0.03125, 0.51282]),
)
def test_codes_survive_any_unit_and_gain(through, codes, unit, gain):
    values, markers = pulses([1, *codes, 2**16 - 1])
    assert rows_and_labels(read_recording(through(values, unit, gain))) == markers


def test_every_code_of_16_bits_survives_volts_in_32_bit_floats():
    values, markers = pulses(ALL_CODES)
    decoder = TriggerDecoder("TRG", SFREQ, Notes())
    found = decoder.decode((1e-6 * values).astype(np.float32), np.arange(len(values), dtype=float))
    assert [(marker.time, marker.label) for marker in found] == markers


@pytest.mark.parametrize(("gain", "codes"), [(0.0915, [1, 2, 3, 200, 255]), (1, [5, 40_000])])
def test_an_edf_file_may_round_its_codes_or_wrap_them_to_16_bits(gain, codes):
    values, markers = pulses(codes)
    trigger = Signal("Trigger", np.round(values / gain).astype(int).reshape(-1, SFREQ), "uV", gain)
    path = foreign.edf_file("a.edf", [Signal("Cz", noise_counts(2)), trigger])
    assert rows_and_labels(read_recording(path)) == markers


def decoded(levels, chunk_size=1000, sfreq=SFREQ):
    """Return the markers and the notes of (code, samples) in a row."""
    values = np.repeat(*zip(*levels, strict=True)).astype(float)
    stamps = np.arange(len(values)) / sfreq
    notes = Notes()
    decoder = TriggerDecoder("Status", sfreq, notes)
    markers = []
    for start in range(0, len(values), chunk_size):
        markers += decoder.decode(*(each[start : start + chunk_size] for each in (values, stamps)))
    markers += decoder.flush()
    return [(round(marker.time * sfreq), int(marker.label)) for marker in markers], notes.all


@pytest.mark.parametrize(
    ("levels", "markers", "note"),
    [
        ([(0, 5), (4, 1), (5, 1), (7, 9), (6, 1), (0, 5)], [(5, 7)], ""),  # lines switch in turn
        ([(0, 5), (1, 50), (3, 1), (2, 50)], [(5, 1), (55, 2)], ""),
        ([(0, 5), (1, 1), (3, 1), (0, 5), (2, 1)], [(5, 1), (6, 3), (12, 2)], ""),  # short codes
        ([(0, 5), (4, 1), (3, 9), (0, 5)], [(5, 4), (6, 3)], ""),
        ([(1, 50), (2, 50), (1, 50)], [(50, 2), (100, 1)], ""),  # held codes
        ([(8, 50), (9, 3), (8, 50), (10, 3), (8, 5)], [(50, 9), (103, 10)], "rests at 8"),
        ([(255, 50), (1, 50), (255, 50)], [(50, 1)], "rests at 255"),
        ([(0xFF00, 5), (0xFF03, 3), (0xFF00, 5)], [(5, 3)], "upper eight lines"),
        ([(-1, 5), (3, 1), (-1, 5), (0, 1), (-1, 5)], [(5, 3)], "rests at 65535"),
        ([(0, 5), (2.5, 3), (0, 5)], [], "not whole"),
    ],
)
def test_the_ways_of_trigger_ports(levels, markers, note):
    found, notes = decoded(levels)
    assert [marker for marker in found if marker[1] != 2**16 - 1] == markers
    assert note in " ".join(notes) if note else not notes


def test_the_skew_of_lines_may_last_a_millisecond():
    assert decoded([(0, 50), (1, 3), (3, 40), (2, 2), (0, 50)], sfreq=4000)[0] == [(50, 3)]


@given(st.lists(st.tuples(st.integers(0, 7), st.integers(1, 4)), min_size=1), st.integers(1, 5))
def test_chunks_do_not_change_the_triggers(levels, chunk_size):
    assert decoded(levels, chunk_size) == decoded(levels)


def labels_sent(rows, names=("",), sfreq=0.0, step=1.0, dtype=np.float64):
    description = Description("task", sfreq, tuple(map(Channel, names)), kind="Markers")
    packet = Packet(StreamHeader(description), np.array(rows, dtype), step * np.arange(len(rows)))
    return [label for _, label in MarkerDecoder().decode(packet)]


def test_numbers_on_a_marker_stream_stay_as_they_were_sent():
    assert labels_sent([[0], [0], [1.1], [-1]], dtype=np.float32) == ["0", "0", "1.1", "-1"]
    assert labels_sent([[1], [0], [1]], sfreq=100) == ["1", "0", "1"]  # it only claims a rate


def test_a_stream_that_rests_at_zero_sends_no_markers_of_zero():
    assert labels_sent([[0], [0], [4], [4], [0]], sfreq=100, step=0.01) == ["4"]
    assert labels_sent([[0]] * 50, step=0.016) == ["0"]


@pytest.mark.parametrize(
    ("names", "row", "labels"),
    [
        (("MarkerTime", "MarkerValue", "CurrentTime"), [12.5, 3, 12.6], ["3"]),
        (("", "", ""), [1.7e9, 3, 1.7e9], ["3"]),
        (("trial", "code"), [41, 0], ["0"]),
        (("left", "right"), [0, 1], ["right"]),
        (("block", "side"), [2, 3], ["block:2", "side:3"]),
    ],
)
def test_a_value_among_several_channels_is_kept(names, row, labels):
    assert labels_sent([row], names) == labels
