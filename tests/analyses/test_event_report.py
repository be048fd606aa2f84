"""The report's sentences and figures show what was planted."""

import numpy as np
import pytest

from liveconn.analyses.events import report
from liveconn.analyses.events.findings import findings_of
from liveconn.analyses.events.result import Events
from liveconn.analyses.settings import checked_settings
from liveconn.output.drawing import figure_style
from liveconn.scalp.positions import flattened
from tests.support import planted_trials as planted
from tests.support.signals import chunk_of, eeg_like, result_of


@pytest.fixture(scope="module")
def events():
    return result_of(Events, planted.planted_trials())


@pytest.fixture(scope="module")
def drawn(events):
    """Return a function that draws the report's figure of a name."""
    drawings = {each.name: each for each in report.EventReporter().section(events).figures}

    def draw(name):
        with figure_style():
            return drawings[name].draw()

    return draw


def titled(figure, title):
    return [axes for axes in figure.axes if axes.get_title() == title]


def curve(axes, label):
    (line,) = [line for line in axes.lines if line.get_label() == label]
    return line.get_xdata(), line.get_ydata()


def top_of_plane(axes):
    """Return the time, the frequency and the value of a plane's largest value in size."""
    (mesh,) = axes.collections
    values = mesh.get_array()
    row, column = np.unravel_index(np.abs(values).argmax(), values.shape)
    corners = mesh.get_coordinates()[row : row + 2, column : column + 2]
    time, frequency = corners.mean(axis=(0, 1))
    return time, frequency, values[row, column]


def left_and_right(image):
    """Return the largest value in size on each half of a head."""
    halves = np.hsplit(np.ma.filled(image, 0), 2)
    return [half.flat[np.abs(half).argmax()] for half in halves]


def test_the_findings_name_the_trials_and_the_published_tests(events):
    first, second, erp, total, coherence, *later = findings_of(events)
    assert first == "incongruent: 8 of 8 trials kept, 900 ms, 100% right."
    assert second == "congruent: 8 of 8 trials kept, 600 ms, 100% right."
    assert erp.startswith("N450 mean (ERP) at Cz, incongruent minus congruent: -")
    assert total.startswith("theta 300 700 (total amplitude) at Fz, incongruent minus congruent: +")
    assert "at F3-P3, incongruent minus congruent: +" in coherence
    assert later[0].startswith("Planned: N450 (ERP at Cz, 350 to 500 ms) is higher for congruent")
    assert any(line.startswith("Cluster of ERP: incongruent is lower") for line in later)


def test_the_findings_pass_over_a_band_that_was_not_measured():
    events = result_of(Events, planted.planted_trials(), band="alpha", pairs="F3-P3")
    tests = findings_of(events)[2:5]
    assert [sentence.split()[0] for sentence in tests] == ["N450", "theta", "Planned:"]


def test_the_findings_say_when_a_condition_has_no_usable_trial():
    markers = [(0.1, "oddball/target"), (3, "oddball/standard")]
    events = result_of(Events, chunk_of(eeg_like(6, 1), ["Pz"], markers=markers))
    assert findings_of(events) == [
        "target: 0 of 1 trial kept (1 outside the data).",
        "standard: 1 of 1 trial kept.",
        "P300 mean (ERP) at Pz: too few usable trials for a difference.",
    ]


@pytest.mark.parametrize(
    "words", ["filtered to 1-20 Hz", "notch at 60 Hz", "±70 µV", "memory 1.5 s", "−200 to 0 ms"]
)
def test_the_methods_follow_the_settings(words):
    values = {"erp_filter": "1-20", "mains": 60, "reject": 70, "event_memory": 1.5}
    assert words in report.trial_methods(checked_settings(values))


def test_the_methods_name_the_epoch_and_the_default_that_changed():
    methods = report.trial_methods(checked_settings({"epoch": "-0.3,0.7"}))
    assert "Epochs ran from −300 to 700 ms." in methods
    assert "This default has changed" in methods


def test_the_behaviour_figure_has_each_trials_reaction_time(drawn):
    _, course = drawn("behaviour").axes
    incongruent, congruent = course.lines
    assert list(incongruent.get_xdata()) == list(range(1, planted.N_TRIALS, 2))
    assert incongruent.get_ydata() == pytest.approx(1000 * planted.RT_SECONDS["incongruent"])
    assert congruent.get_ydata() == pytest.approx(1000 * planted.RT_SECONDS["congruent"])


def test_the_erp_figure_has_the_wave_at_its_place_and_with_its_sign(drawn):
    figure = drawn("erps")
    (central,) = titled(figure, "central")
    (occipital,) = titled(figure, "occipital")
    times, incongruent = curve(central, "incongruent (8)")
    _, congruent = curve(central, "congruent (8)")
    _, elsewhere = curve(occipital, "incongruent (8)")
    assert times[incongruent.argmin()] == pytest.approx(planted.WAVE_SECONDS, abs=0.03)
    assert incongruent.min() == pytest.approx(planted.WAVE_MICROVOLTS, rel=0.25)
    assert np.abs([congruent, elsewhere]).max() < 5

    (span,) = [
        patch
        for patch in central.patches
        if patch.get_x() < planted.WAVE_SECONDS < patch.get_x() + patch.get_width()
    ]
    assert span.get_width() < 0.3
    assert not occipital.patches

    below = figure.axes[figure.axes.index(central) + len(figure.axes) // 2]
    assert below.lines[0].get_ydata() == pytest.approx(incongruent - congruent)


def test_the_wavelet_figure_has_the_theta_burst_in_the_total_amplitude(drawn):
    _, total_difference = titled(drawn("wavelets"), "difference")
    time, frequency, value = top_of_plane(total_difference)
    assert time == pytest.approx(0.5, abs=0.1)
    assert frequency == pytest.approx(planted.THETA_HZ, abs=1)
    assert value > 10


def test_the_time_frequency_figure_has_the_shared_rhythm(drawn):
    figure = drawn("time_frequency")
    assert titled(figure, "F3-P3, incongruent")
    (difference,) = titled(figure, "difference")
    time, frequency, value = top_of_plane(difference)
    assert time > 0.3
    low, high = planted.BETA_HZ
    assert low <= frequency <= high
    assert value > 0.3


def test_the_band_curves_part_on_the_left_only(drawn):
    figure = drawn("band_curves")

    def largest_rise(pair):
        (axes,) = titled(figure, pair)
        _, incongruent = curve(axes, "incongruent")
        _, congruent = curve(axes, "congruent")
        return (incongruent - congruent).max()

    assert largest_rise("F3-P3") > 2 * abs(largest_rise("F4-P4"))


def test_the_map_sequence_shows_the_rise_on_the_left_at_its_time(drawn):
    axes = drawn("map_sequence").axes[0]
    labels = [text.get_text() for text in axes.texts]
    tiles = [
        tile for row in np.vsplit(axes.images[0].get_array(), 5) for tile in np.hsplit(row, 10)
    ]
    late_left, late_right = left_and_right(tiles[labels.index("500 ms")])
    early_left, _ = left_and_right(tiles[labels.index("0 ms")])
    assert late_left > 2 * abs(late_right)
    assert late_left > 2 * early_left


def test_the_map_of_the_late_mean_rises_most_at_the_neighbours_that_share_the_rhythm(drawn, events):
    (axes,) = titled(drawn("trial_maps"), "late mean")
    image = axes.images[0].get_array()
    row, column = np.unravel_index(np.abs(image).argmax(), image.shape)
    assert image[row, column] > 0.4

    pixel_centres = np.linspace(-1, 1, len(image))
    peak = np.array([pixel_centres[column], -pixel_centres[row]])
    electrodes = dict(zip(events.design.channels, flattened(events.design.positions), strict=True))
    assert peak == pytest.approx((electrodes["F7"] + electrodes["F3"]) / 2, abs=0.05)


def test_coherence_across_trials_has_the_shared_rhythm_above_its_chance_line(drawn):
    (axes,) = titled(drawn("across_trials"), "F3-P3")
    freqs, incongruent = curve(axes, "incongruent")
    _, congruent = curve(axes, "congruent")
    at_beta = np.abs(freqs - np.mean(planted.BETA_HZ)).argmin()
    assert incongruent[at_beta] > 0.9 > congruent[at_beta]
    incongruent_chance, congruent_chance = (line.get_ydata() for line in axes.lines[1::2])
    assert incongruent[at_beta] > incongruent_chance[at_beta]
    assert congruent[at_beta] < congruent_chance[at_beta]


@pytest.mark.parametrize(
    ("figure", "title"), [("band_courses", "total theta"), ("ensemble_coherence", "induced beta1")]
)
def test_a_bands_course_peaks_when_its_burst_does_and_is_shaded_there(drawn, figure, title):
    (axes,) = titled(drawn(figure), title)
    times, incongruent = curve(axes, "incongruent")
    assert times[incongruent.argmax()] == pytest.approx(0.5, abs=0.15)
    assert any(0 < 0.5 - patch.get_x() < patch.get_width() for patch in axes.patches)
