import json
import struct
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import pyxdf

from liveconn import LiveconnError, read_recording
from liveconn.core.packets import Packet, PlainSender, text_values
from liveconn.files.xdf_index import XdfIndex
from tests.support.foreign_files import xdf_file
from tests.support.running import liveconn
from tests.support.signals import chunk_of, cut, described, eeg_like, results_of_file

RAW = {"synchronize_clocks": False, "dejitter_timestamps": False}


def packets_of(chunk, size=25):
    sender = PlainSender(chunk.description)
    return [packet for part in cut(chunk, [size]) for packet in sender.packets(part)]


@pytest.mark.parametrize("name", ["clock_resets", "dsi7", "empty_streams", "minimal", "muse"])
def test_other_programs_files_read_as_pyxdf_reads_them(data, name):
    index = XdfIndex(data / "formats" / f"{name}.xdf")
    for theirs in pyxdf.load_xdf(index.path, **RAW)[0]:
        stream = index.streams[theirs["info"]["stream_id"]]
        assert stream.n_samples == len(theirs["time_stamps"])
        if packets := list(index.packets([stream])):
            values = np.concatenate([packet.values for packet in packets])
            np.testing.assert_array_equal(
                np.concatenate([packet.stamps for packet in packets]), theirs["time_stamps"]
            )
            np.testing.assert_array_equal(
                values.astype(str) if values.dtype == object else values, theirs["time_series"]
            )


def test_markers_keep_their_samples_across_a_clock_reset(data):
    path = data / "formats" / "clock_resets.xdf"
    (markers, eeg), _ = pyxdf.load_xdf(path, dejitter_timestamps=False)
    recording = read_recording(path)
    assert (len(recording.data), len(recording.markers)) == (27_815, 175)
    rows = np.interp(markers["time_stamps"], eeg["time_stamps"], np.arange(27_815))
    errors = np.abs([marker.time * 100 for marker in recording.markers] - rows)
    assert np.median(errors) < 1
    assert errors.max() < 20  # after the reset its stamps wander by a tenth of a second


def test_a_real_file_without_eeg_is_refused_with_its_reason(data):
    with pytest.raises(LiveconnError, match="counter has no EEG channel"):
        results_of_file(data / "formats" / "empty_streams.xdf")


def test_info_counts_the_samples_and_markers_of_a_real_file(data):
    facts = json.loads(liveconn("info", data / "formats" / "dsi7.xdf", "--json"))
    assert (facts["n_samples"], facts["n_markers"], facts["triggers"]) == (33_002, 258, ["TRG"])


def test_a_file_cut_at_every_byte_gives_its_whole_chunks_or_a_clear_error():
    samples = eeg_like(0.08, 2).astype("f4")
    whole = xdf_file(packets_of(chunk_of(samples, markers=[(0.03, "é")]), 5)).read_bytes()
    lengths = set()
    for size in range(len(whole)):
        Path("cut.xdf").write_bytes(whole[:size])
        try:
            found = read_recording("cut.xdf").data
        except LiveconnError:
            assert not lengths
            continue
        np.testing.assert_array_equal(found, samples[: len(found)])
        lengths.add(len(found))
        XdfIndex(Path("cut.xdf")).write_mended(Path(f"{size}.xdf"))
        assert len(pyxdf.load_xdf(f"{size}.xdf", **RAW)[0][0]["time_stamps"]) == len(found)
    assert lengths == {5, 10, 15, 20}


def test_repair_goes_on_after_damage_and_overwrites_nothing():
    whole = bytearray(xdf_file(packets_of(chunk_of(eeg_like(30, 2)))).read_bytes())
    whole[20_000:21_000] = bytes(1000)
    Path("a.xdf").write_bytes(whole[:-400])
    assert "damaged bytes" in liveconn("repair", "a.xdf")
    (stream,), _ = pyxdf.load_xdf("a_repaired.xdf", **RAW)
    assert stream["time_stamps"][-1] > 29
    assert int(stream["footer"]["info"]["sample_count"][0]) == len(stream["time_stamps"])
    assert "never overwritten" in liveconn("repair", "a.xdf", status=1)


def test_a_short_gap_is_kept_and_other_clocks_are_aligned():
    kept = np.r_[:2000, 2375:5000]
    packets = packets_of(chunk_of(eeg_like(20, 2)[kept], stamps=kept / 250, markers=[(12.0, "x")]))
    shifted = []
    for packet in packets:
        shift = 1.7e9 if packet.header.holds_eeg else -50
        shifted.append(replace(packet, stamps=packet.stamps + shift, offset=100 - shift))
    (gap,) = results_of_file(xdf_file(shifted)).segments[0].gaps
    assert (gap.sample, gap.n_lost) == (2000, 375)
    assert read_recording("a.xdf").markers[0].time * 250 == pytest.approx(3000 - 375, abs=0.01)


def test_several_eeg_streams_need_a_choice_and_a_new_rate_makes_a_segment():
    first = chunk_of(eeg_like(4, 2))
    other = replace(first, description=described(["Cz", "Pz"], name="other"))
    xdf_file(
        [
            packet
            for both in zip(packets_of(first), packets_of(other), strict=True)
            for packet in both
        ]
    )
    with pytest.raises(LiveconnError, match="--stream"):
        read_recording("a.xdf")
    assert read_recording("a.xdf", stream="other").channels == ["Cz", "Pz"]
    faster = chunk_of(eeg_like(4, 3, 500), sfreq=500, stamps=6 + np.arange(2000) / 500)
    results = results_of_file(xdf_file(packets_of(first) + packets_of(faster), "b.xdf"))
    assert [(segment.layout.sfreq, segment.n_samples) for segment in results.segments] == [
        (250, 1000),
        (500, 2000),
    ]


def test_bytes_that_are_not_utf8_are_stored_as_they_came():
    chunk = chunk_of(eeg_like(1, 2))
    values = text_values([""])
    values[0, 0] = b"caf\xe9"
    path = xdf_file(
        [
            *packets_of(chunk),
            Packet(PlainSender(chunk.description).headers[1], values, np.array([0.5])),
        ]
    )
    assert struct.pack("<BB4s", 1, 4, b"caf\xe9") in path.read_bytes()
    assert read_recording(path).markers[0].label == "café"
