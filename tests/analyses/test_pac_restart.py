"""What becomes of open trials when the coupling starts afresh."""

import pytest

from liveconn.analyses.pac.result import PacResult
from tests.support.rhythms import COUPLING_SETTINGS, coupled, results_with_change
from tests.support.signals import chunk_of

SETTINGS = COUPLING_SETTINGS | {"pac_channels": "Fz"}
STIMULI = [(onset, "go") for onset in (2, 5, 8, 11, 14)]


def kept_and_left_out(seconds, changes, markers=STIMULI, **settings):
    """Return the two counts of each part."""
    chunk = chunk_of(coupled(18), ["Fz", "Pz"], markers=markers)
    results = results_with_change(chunk, seconds, changes, **SETTINGS, **settings)
    return [
        (estimate.n_trials, estimate.n_left_out)
        for _, result in results.of_type(PacResult)
        for estimate in result.estimates
    ]


@pytest.mark.parametrize("changes", [{}, {"surrogates": 50}, {"mains": "60"}], ids=str)
def test_an_open_trial_is_left_out_and_none_is_lost(changes):
    assert kept_and_left_out(8.3, changes, event="go") == [(2, 1), (2, 0)]


def test_a_trial_that_has_just_ended_is_kept():
    # With the filters' margin, the trial at 8 s needs the EEG up to 9.83 s.
    assert kept_and_left_out(9.9, {}, event="go") == [(3, 0), (2, 0)]


def test_a_trial_that_still_waits_for_its_answer_is_left_out():
    answers = [(onset + 2.5, "key") for onset, _ in STIMULI]
    counts = kept_and_left_out(10.2, {}, STIMULI + answers, event="go", response="key")
    assert counts == [(2, 1), (2, 0)]


def test_a_trial_just_after_a_reset_has_its_margin_unless_the_signal_changed():
    assert kept_and_left_out(7.9, {}, event="go") == [(2, 0), (3, 0)]
    assert kept_and_left_out(7.9, {"mains": "60"}, event="go") == [(2, 0), (2, 1)]


def test_continuous_stretches_go_on_in_the_new_part():
    assert kept_and_left_out(11, {}, markers=()) == [(2, 0), (1, 0)]
