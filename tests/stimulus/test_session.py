"""Whole sessions on a display whose swaps the tests time."""

from itertools import count
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from PyQt5.QtCore import QRectF
from PyQt5.QtGui import QImage, QPainter
from scipy.io import wavfile

from liveconn import LiveconnError
from liveconn.core.labels import PhoticLabel
from stimulus import sound
from stimulus.frames import FrameClock
from stimulus.log import SessionLog
from stimulus.painting import paint_frame
from stimulus.paradigms import PARADIGMS, load_paradigm
from stimulus.profiles import ends_states, outcome_of, state_of, task_and_condition
from stimulus.rig import Frame, Reaction, Rig
from stimulus.session import PresenterSession
from tests.support.running import table

WITH_TRIALS = [name for name, kind in PARADIGMS.items() if kind.profile.has_trials]


def script(seconds, is_right):
    return lambda label: Reaction(seconds, is_right)


class Run:
    """A session with the markers that it sent and the frames that it showed, each with its time."""

    def __init__(self, name, n=1, refresh=60.0, changes=None, **rig_changes):
        self.paradigm = load_paradigm(name, None, changes or {})
        self.markers = []
        self.shown = []
        self._refresh = refresh
        self._numbers = count()
        defaults = {
            "send": lambda label, time: self.markers.append((label, time)),
            "responder": script(0.5, is_right=True),
            "flashing_is_confirmed": True,
            "log": SessionLog(Path()),
        }
        rig = Rig(**(defaults | rig_changes))
        clock = FrameClock(refresh, is_locked=True)
        self.session = PresenterSession(self.paradigm, self.paradigm.schedule(0, n), clock, rig)

    def play(self, until=np.inf, dropped=()):
        while not self.session.is_over:
            number = next(self._numbers)
            time = number / self._refresh
            if time >= until:
                break
            if number not in dropped:
                self.shown.append((time, self.session.frame))
                self.session.swapped(time)
        return self

    def outcomes(self):
        return [label.split("/")[-1] for label, _ in self.markers if "/response/" in label]


def test_a_task_ends_on_the_monitors_verdict_and_counts_only_the_targets_that_were_shown():
    warnings = []
    run = Run(
        "oddball",
        n=40,
        has_enough_trials=lambda task, since: task == "oddball" and run.session.n_done >= 12,
        warn=warnings.append,
    )
    session = run.play().session
    assert (session.n_done, session.was_aborted) == (12, False)
    assert session.count == [label for label, _ in run.markers].count("oddball/target") > 0
    assert run.markers[-1][0] == "oddball/run/end"
    assert "overestimated" in warnings[-1]


def logged(*columns):
    return [tuple(row[column] for column in columns) for row in table("trials.csv")]


def light(frame, paradigm):
    image = QImage(40, 30, QImage.Format.Format_RGB32)
    painter = QPainter(image)
    paint_frame(painter, QRectF(image.rect()), frame, paradigm=paradigm, has_patch=False)
    painter.end()
    return image.pixelColor(2, 2).greenF() ** 2.2


def strongest_frequency(times, values, near):
    grid = np.arange(near - 0.2, near + 0.2, 0.001)
    probes = np.exp(-2j * np.pi * np.outer(grid, times))
    return grid[np.abs(probes @ (values - values.mean())).argmax()]


@pytest.mark.parametrize("refresh", [59.94, 60.0, 144.0])
@pytest.mark.parametrize("asked", [8, 10, 12, 23.3])
def test_the_light_has_the_frequency_and_phase_of_the_markers(qapp, refresh, asked):
    run = Run("photic", refresh=refresh, changes={"frequencies": asked})
    run.play(dropped={400, 401, 900})
    *syncs, (off_label, end) = [(label, time) for label, time in run.markers if "/f=" in label]
    frequency = PhoticLabel.parse(off_label).frequency
    sync_times = np.array([time for _, time in syncs])
    start = sync_times[0]
    train = [(time, frame) for time, frame in run.shown if start <= time < end]
    times = np.array([time for time, _ in train])
    lights = np.array([light(frame, run.paradigm) for _, frame in train])

    assert strongest_frequency(times, lights, near=asked) == pytest.approx(frequency, abs=0.002)
    assert end - start == pytest.approx(24, abs=0.02)
    cycles = (sync_times - start) * frequency
    assert len(cycles) >= 22
    assert np.abs(cycles - cycles.round()).max() < 1e-3
    divides_refresh = abs(refresh / asked - round(refresh / asked)) < 0.02
    assert (set(lights) == {0, 1}) == divides_refresh
    assert run.session.timing().dropped_frames == 3


def test_half_the_refresh_is_refused_with_rates_that_work():
    with pytest.raises(LiveconnError, match="20, 15, 12, 10"):
        Run("photic", changes={"frequencies": 30})


def test_nothing_flashes_unconfirmed_and_escape_blanks_the_next_frame():
    run = Run("photic", flashing_is_confirmed=False).play(30)
    run.session.press("space", 30)
    assert not any(frame.flash for _, frame in run.play(40).shown)
    assert "seizures" in run.session.frame.items[0].text
    run.session.press("y", 40)
    assert any(frame.flash for _, frame in run.play(45).shown)
    run.session.abort()
    assert run.play().shown[-1][1] == Frame()
    assert [label.split("/")[1] for label, _ in run.markers[-2:]] == ["off", "run"]
    assert logged("stopped_by") == [("abort",)]


@pytest.mark.parametrize("name", WITH_TRIALS)
def test_every_task_logs_what_its_markers_say(name):
    run = Run(name, 8, changes={"practice_trials": 2, "block_trials": 4}, latency=0.02).play()
    profile = run.paradigm.profile
    labels = {f"{profile.task}/{condition}" for condition in profile.conditions}
    stimuli = [(label, f"{time:.6f}") for label, time in run.markers if label in labels]
    assert stimuli == logged("marker", "lsl_time")
    assert logged("block") == [("1",)] * 4 + [("2",)] * 4
    assert sum(label.endswith("/practice") for label, _ in run.markers) == 2
    assert len(run.outcomes()) == (8 if profile.has_answers else 0)


@pytest.mark.parametrize("name", ["stroop", "switching", "sternberg", "ant"])
@pytest.mark.parametrize(
    ("is_right", "outcome", "correct"), [(True, "correct", "true"), (False, "incorrect", "false")]
)
def test_an_answer_is_logged_with_its_time_and_correctness(name, is_right, outcome, correct):
    run = Run(name, 4, responder=script(0.5, is_right), latency=0.02).play()
    assert run.outcomes() == [outcome] * 4
    assert logged("rt_s", "correct") == [("0.5", correct)] * 4


@pytest.mark.parametrize(
    ("is_right", "rows", "outcomes"),
    [
        (True, {("go", "0.5", "true"), ("nogo", "", "true")}, {"correct", "withheld"}),
        (False, {("go", "", "false"), ("nogo", "0.5", "false")}, {"missed", "incorrect"}),
    ],
)
def test_holding_back_is_right_only_for_nogo(is_right, rows, outcomes):
    run = Run("gonogo", 4, responder=script(0.5, is_right)).play()
    assert set(logged("condition", "rt_s", "correct")) == rows
    assert set(run.outcomes()) == outcomes


@pytest.mark.parametrize(
    ("name", "reaction_time"),
    [("stroop-vocal", "0.5"), ("oddball", ""), ("oddball-visual", ""), ("tones", "")],
)
def test_correctness_is_left_open_without_a_key_to_judge(name, reaction_time):
    Run(name, 3).play()
    assert logged("rt_s", "correct") == [(reaction_time, "")] * 3


def test_an_answer_that_comes_too_late_is_missed():
    run = Run("ant", 2, responder=script(1.8, is_right=True)).play()
    assert run.outcomes() == ["missed"] * 2
    assert logged("rt_s", "correct") == [("", "false")] * 2


def test_durations_are_whole_frames_and_trials_keep_their_length():
    run = Run("gonogo", 6, refresh=144).play(dropped={700})
    assert sum(frame.items[0].form == "text" for _, frame in run.shown) == 6 * round(0.4 * 144)
    onsets = [float(row["onset_s"]) for row in table("trials.csv")]
    assert np.diff(onsets) == pytest.approx([2.5] * 5, abs=1e-4)


def test_a_script_waits_ten_seconds_for_a_listener_and_warns():
    warnings = []
    run = Run("stroop", has_listener=lambda: False, warn=warnings.append).play()
    assert run.markers[0] == ("stroop/run/start", pytest.approx(10.5, abs=0.1))
    assert "listening" in warnings[0]


def test_the_count_is_asked_for():
    run = Run("oddball", 3, responder=None).play(1)
    run.session.press("space", 1)
    run.play(40)
    for key in ("1", "x", "7", "backspace", "2", "return"):
        run.session.press(key, 40)
    assert run.play().session.count == 12


def test_the_refresh_is_measured_through_jitter_and_drops():
    random = np.random.default_rng(0)
    swaps = np.delete(np.arange(120) / 59.94, [30, 77]) + random.exponential(2e-4, 118)
    clock = FrameClock.measured(list(swaps), 60)
    assert clock.is_locked
    assert clock.refresh == pytest.approx(59.94, abs=0.01)
    assert not FrameClock.measured(list(np.arange(120) * 0.003), 60).is_locked


def test_a_tone_is_stamped_with_its_measured_delay():
    def first_onset(sound_latency):
        played = []
        speaker = SimpleNamespace(
            play=lambda tone: played.append(100.0), onset=lambda: played.pop() if played else None
        )
        run = Run("oddball", n=3, speaker=speaker, sound_latency=sound_latency).play(until=5)
        return next(time for label, time in run.markers if task_and_condition(label))

    assert (first_onset(0), first_onset(0.04)) == (100, 100.04)


def test_a_spoken_answer_ends_the_word_and_its_audio_is_kept(monkeypatch):
    rate = 6000
    block = rate // 60  # the card hands over one block in each frame
    latency = 0.03
    card_times = SimpleNamespace(currentTime=5 + latency, inputBufferAdcTime=5.0)
    monkeypatch.setattr(sound, "_open_stream", lambda *_: SimpleNamespace(samplerate=rate))
    random = np.random.default_rng(0)
    now = 0.0
    microphone = sound.Microphone(lambda: now)
    run = Run("stroop-vocal", 2, responder=None, microphone=microphone).play(0.1)
    run.session.press("space", 0.1)

    frame_numbers = count(len(run.shown))
    while not run.session.is_over:
        now = next(frame_numbers) / 60
        onsets = [time for label, time in run.markers if label.endswith("congruent")]
        since_onset = now - latency + np.arange(block) / rate - max(onsets, default=-np.inf)
        is_speaking = (since_onset > 0.7) & (since_onset < 1)
        heard = random.standard_normal(block) * np.where(is_speaking, 0.2, 0.002)
        microphone.take(heard[:, None], block, card_times, None)
        run.session.swapped(now)

    rows = table("trials.csv")
    assert [float(row["rt_s"]) for row in rows] == pytest.approx([0.7, 0.7], abs=0.01)
    assert [row["correct"] for row in rows] == ["", ""]
    file_rate, audio = wavfile.read(rows[1]["audio"])
    first_loud = (np.abs(audio) > 1000).argmax() / file_rate
    assert first_loud - float(rows[1]["audio_onset_s"]) == pytest.approx(0.7, abs=0.01)


def test_eyes_begins_with_a_baseline_and_then_alternates_its_states():
    run = Run("eyes", n=None).play()
    start, *blocks, end = run.markers
    assert [state_of(label) for label, _ in blocks] == ["open"] + ["closed", "open"] * 6
    assert np.diff([time for _, time in blocks]) == pytest.approx([35] + [15] * 11)
    assert [label for label, _ in run.markers if ends_states(label)] == ["eyes/run/end"]
    assert state_of(start[0]) is None
    assert state_of(end[0]) is None
    assert not any(task_and_condition(label) or outcome_of(label) for label, _ in run.markers)
    assert logged("marker") == [(label,) for label, _ in blocks]
    trials = run.paradigm.schedule(seed=0).trials
    pitches = {(trial.condition, trial.steps[0].tone.frequency) for trial in trials}
    assert pitches == {("open", 880), ("closed", 440)}


def test_only_a_task_with_states_begins_or_ends_any():
    assert ends_states("eyes/run/abort")
    assert not ends_states("stroop/run/end")
    for label in ("stroop/congruent", "eyes", "eyes/", "eyes/practice", "closed"):
        assert state_of(label) is None


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"open_hz": 450}, "sound alike"),
        ({"block_trials": 4}, "closed eyes"),
        ({"practice_trials": 2}, "closed eyes"),
        ({"closed_s": 0.1}, "closed_s"),
    ],
)
def test_eyes_refuses_what_a_participant_could_not_follow(changes, words):
    with pytest.raises(LiveconnError, match=words):
        load_paradigm("eyes", None, changes)


def test_after_a_hidden_window_the_task_goes_on_with_whole_pauses():
    def onsets(run):
        return [time for label, time in run.markers if task_and_condition(label)]

    steady = onsets(Run("gonogo", n=4).play())
    hidden_from = round(60 * (steady[1] + 0.1))
    warnings = []
    run = Run("gonogo", n=4, warn=warnings.append)
    run.play(dropped=range(hidden_from, hidden_from + 600))
    assert np.diff(onsets(run)) == pytest.approx([2.5, 12.5, 2.5], abs=0.02)
    assert [row["rejected"] for row in table("trials_2.csv")] == ["false", "true", "false", "false"]
    (warning,) = warnings
    assert "for 10 s. Trial 2 is marked" in warning
