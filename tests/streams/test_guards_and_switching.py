"""Acquisition with real outlets, while faults are injected or its options change."""

import pkgutil
import threading
from contextlib import closing, contextmanager

import numpy as np
import pylsl
import pytest

from liveconn.core.marker_decoding import MarkerDecoder
from liveconn.core.notes import Notes
from liveconn.core.signals import SourceOptions
from liveconn.streams import faults
from liveconn.streams.acquisition import Acquisition, State
from liveconn.streams.destination import Destination
from liveconn.streams.marker_inbox import MarkerInbox
from tests.support.running import unique, until


class Amplifier:
    """An outlet whose samples count up from 0."""

    def __init__(self):
        self.name = unique()
        self.outlet = pylsl.StreamOutlet(pylsl.StreamInfo(self.name, "EEG", 1, 250, "float32", "a"))
        self.n_sent = 0

    def send(self, n):
        until(self.outlet.have_consumers)
        self.outlet.push_chunk(np.arange(self.n_sent, self.n_sent + n, dtype="f4")[:, None])
        self.n_sent += n


def marker_outlet(name):
    return pylsl.StreamOutlet(pylsl.StreamInfo(name, "Markers", 1, 0, "string", name))


@contextmanager
def acquiring(options, notes=None, record=None):
    acquisition = Acquisition(options, notes or Notes(), Destination(record))
    acquisition.start()
    try:
        yield acquisition
    finally:
        acquisition.stop()


def only(amplifier):
    return SourceOptions(stream=amplifier.name, markers=("none",))


def take(acquisition, n_samples):
    """Wait for that many samples, and return all that came."""
    values = []

    def has_enough():
        chunk = acquisition.destination.buffers[0].take(0)
        if chunk:
            values.extend(chunk.samples[:, 0])
        return len(values) >= n_samples

    until(has_enough)
    return values


def broken(*_):
    raise KeyError("injected")


def fail_at_first(monkeypatch, owner, method, n_faults=3):
    """Make a method raise for its first calls. Return the faults that are still to come."""
    original = getattr(owner, method)
    remaining = [KeyError("injected") for _ in range(n_faults)]

    def flaky(*arguments, **keywords):
        if remaining:
            raise remaining.pop()
        return original(*arguments, **keywords)

    monkeypatch.setattr(owner, method, flaky)
    return remaining


@pytest.mark.parametrize(
    ("owner", "method", "activity"),
    [
        ("liveconn.streams.discovery.Directory", "__init__", "Looking for streams"),
        ("pylsl.ContinuousResolver", "results", "Looking for streams"),
        ("pylsl.StreamInlet", "open_stream", "Receiving the stream"),
        ("pylsl.StreamInlet", "pull_chunk", "Receiving the stream"),
        ("pylsl.StreamInlet", "time_correction", "Receiving the stream"),
    ],
)
def test_a_fault_is_logged_once_and_shown_and_costs_no_sample(
    monkeypatch, caplog, owner, method, activity
):
    amplifier = Amplifier()
    notes = Notes()
    remaining = fail_at_first(monkeypatch, pkgutil.resolve_name(owner), method)
    with acquiring(only(amplifier), notes) as acquisition:
        alarm = until(lambda: acquisition.failure)
        amplifier.send(100)
        until(lambda: not remaining)
        amplifier.send(100)
        assert take(acquisition, 200) == list(range(200))
    assert alarm.startswith(activity)
    assert "KeyError: 'injected'" in alarm
    assert notes.all == (alarm,)
    assert len(caplog.records) == 1
    assert caplog.records[0].name.startswith("liveconn.")
    assert "in flaky" in caplog.text  # the traceback


def test_a_failing_recorder_costs_the_analysis_nothing():
    amplifier = Amplifier()
    with acquiring(only(amplifier), record=broken) as acquisition:
        amplifier.send(100)
        assert take(acquisition, 100) == list(range(100))
        assert "to the recording failed" in until(lambda: acquisition.failure)


def test_a_failing_analysis_costs_the_recording_nothing(monkeypatch):
    amplifier = Amplifier()
    markers = marker_outlet(amplifier.name + "m")
    options = SourceOptions(stream=amplifier.name, markers=(amplifier.name + "m",))
    notes = Notes()
    packets = []
    monkeypatch.setattr("liveconn.streams.buffer.StreamBuffer.put", broken)
    monkeypatch.setattr(MarkerDecoder, "decode", broken)
    with acquiring(options, notes, packets.append):
        until(markers.have_consumers)
        for n_rounds in (1, 2):
            amplifier.send(100)
            markers.push_sample(["go"])
            until(lambda n=n_rounds: sum(len(packet.stamps) for packet in packets) == 101 * n)
    eeg = np.vstack([packet.values for packet in packets if packet.header.holds_eeg])
    assert eeg[:, 0].tolist() == list(range(200))
    assert sorted(note.partition(" failed")[0] for note in notes.all) == [
        "Passing markers to the analysis",
        "Passing the EEG to the analysis",
    ]


def test_a_lasting_fault_does_not_keep_acquisition_from_stopping(monkeypatch):
    amplifier = Amplifier()
    monkeypatch.setattr(pylsl.StreamInlet, "pull_chunk", broken)
    with acquiring(only(amplifier)) as acquisition:
        until(lambda: acquisition.failure)
    assert [thread.name for thread in threading.enumerate() if amplifier.name in thread.name] == []


def test_the_marker_inbox_outlives_faults_in_looking_and_in_decoding(monkeypatch, caplog):
    name = unique()
    outlet = marker_outlet(name)
    fail_at_first(monkeypatch, pylsl.ContinuousResolver, "results")
    fail_at_first(monkeypatch, MarkerDecoder, "decode", n_faults=1)
    with closing(MarkerInbox(lambda header: header.name == name)) as inbox:
        until(lambda: inbox.is_connected)
        outlet.push_sample(["lost"])
        until(lambda: name in inbox.failure)
        outlet.push_sample(["kept"])
        assert [marker.label for marker in until(inbox.take)] == ["kept"]
    assert len(caplog.records) == 2


def test_an_alarm_ends_after_its_fault_and_a_lasting_fault_floods_nothing(caplog):
    time = 0.0
    notes = Notes()
    reporter = faults.Faults(notes, clock=lambda: time)
    assert reporter.alarm == ""
    while time <= 2 * faults.LOG_INTERVAL_SECONDS:
        with reporter.guard("Counting"):
            raise ValueError(f"at {time}")
        time += 1
    assert "Counting failed" in reporter.alarm
    assert len(caplog.records) == 3
    assert len(notes.all) == 1
    time += faults.ALARM_SECONDS
    assert reporter.alarm == ""


def test_new_options_switch_to_another_eeg_stream_and_back():
    first = Amplifier()
    second = Amplifier()
    with acquiring(only(first)) as acquisition:
        first.send(10)
        take(acquisition, 10)
        acquisition.set_options(only(second))
        second.send(20)
        assert take(acquisition, 20) == list(range(20))
        assert acquisition.header.name == second.name

        acquisition.set_options(SourceOptions(stream=unique("absent"), markers=("none",)))
        until(lambda: acquisition.state is State.WAITING)
        # An outlet notices that its listener has gone only when it sends.
        until(lambda: first.outlet.push_sample([-1]) or not first.outlet.have_consumers())

        acquisition.set_options(only(first))
        first.send(10)
        assert take(acquisition, 10) == list(range(10, 20))
        assert acquisition.failure == ""


def test_new_marker_streams_are_followed_and_the_eeg_loses_no_sample():
    amplifier = Amplifier()
    outlets = {name: marker_outlet(name) for name in (unique(), unique())}
    packets = []
    with acquiring(only(amplifier), record=packets.append) as acquisition:
        amplifier.send(5)
        until(lambda: acquisition.header)
        # Options that name no EEG stream keep the present one too.
        for stream, name in zip((amplifier.name, None), outlets, strict=True):
            acquisition.set_options(SourceOptions(stream=stream, markers=(name,)))
            while acquisition.marker_streams != (name,):
                amplifier.send(1)
                until(lambda: sum(len(packet.stamps) for packet in packets) == amplifier.n_sent)
        assert take(acquisition, amplifier.n_sent) == list(range(amplifier.n_sent))
        until(outlets[name].have_consumers)
        outlets[name].push_sample(["go"])
        chunk = until(lambda: acquisition.destination.buffers[0].take(0))
    assert [marker.label for marker in chunk.markers] == ["go"]
