"""Phase-amplitude coupling in whole runs."""

import numpy as np
import pytest
from scipy import io, signal

from liveconn import LiveconnError
from liveconn.analyses.pac.result import PacResult
from liveconn.analyses.pac.wording import findings, verdict
from liveconn.cli.scenarios import Simulation
from tests.support.planted_coupling import nested_rhythms, real_channel, with_coupling
from tests.support.rhythms import wandering_phase
from tests.support.signals import analysis_of, chunk_of, cut, eeg_like, result_of
from tests.support.thesis_pac import thesis_signal


def test_the_real_field_potential_couples_theta_to_high_gamma(data):
    """Kramer and Eden (Case Studies in Neural Data Analysis) find 5-7 Hz with 80-120 Hz in it."""
    samples = io.loadmat(data / "pac" / "LFP-1.mat")["LFP"].reshape(-1, 1)
    chunk = chunk_of(samples, ["LFP"], sfreq=1000)
    result = result_of(PacResult, chunk, pac_phase="4-20", pac_amplitude="40-160")
    comodulogram = result.estimates[0].comodulogram
    for cell in (comodulogram.sums.value("mi").argmax(), result.coupling(comodulogram).cell):
        phase_hz, amplitude_hz = result.grid.centres[cell]
        assert phase_hz == 6
        assert amplitude_hz == pytest.approx(100, abs=10)


def test_the_demo_couples_at_its_place_and_frequencies_only():
    chunks = Simulation(seed=0, n_channels=19, rate=250).scenario("pac").chunks("s", 60, step=1)
    result = result_of(PacResult, chunks, pac_channels="Fz,O1")
    verdicts = {estimate.route: verdict(result, estimate) for estimate in result.estimates}
    assert list(verdicts) == ["Fz", "O1", "Fz → O1", "O1 → Fz"]
    phase_hz, amplitude_hz = result.grid.centres[result.peak(result.estimates[0].comodulogram)]
    assert amplitude_hz in (35, 40)
    assert f"7 Hz phase couples to {amplitude_hz:g} Hz" in verdicts["Fz"]
    assert phase_hz == 7
    assert "sinusoidal" not in verdicts["Fz"]
    assert "no phase-amplitude coupling" in verdicts["O1"]


def test_the_mean_vector_is_blind_to_biphasic_coupling_and_the_index_is_not():
    channels = [thesis_signal(100, 1, is_biphasic, seed=0) for is_biphasic in (False, True)]
    chunk = chunk_of(5 * np.column_stack(channels), ["A", "B"], sfreq=1000)
    result = result_of(
        PacResult,
        chunk,
        pac_channels="A,B",
        pac_phase="9-10",
        pac_amplitude="60-61",
        pac_width="wide",
    )
    monophasic = result.estimates[0].comodulogram.sums
    biphasic = result.estimates[1].comodulogram.sums
    assert monophasic.z("mi")[0] > 4
    assert monophasic.z("mvl")[0] > 4
    assert biphasic.z("mi")[0] > 4
    assert biphasic.z("mvl")[0] < 2.5


def test_a_sawtooth_is_flagged():
    samples = eeg_like(60, 1) + 30 * signal.sawtooth(wandering_phase(60, 6))[:, None]
    result = result_of(PacResult, chunk_of(samples), protocol="pac")
    assert "not sinusoidal" in verdict(result, result.estimates[0])


def test_trials_by_condition_leave_out_edges_gaps_and_artefacts_whatever_the_chunks():
    samples = eeg_like(30, 1)
    samples[5100] += 900
    kept = np.r_[:3000, 3100:7500]
    # The trial at 0.2 s lacks its margin, that at 11.9 s has the gap, and that at 20 s the spike.
    markers = [(0.2, "a"), (4, "b"), (8, "a"), (11.9, "b"), (16, "a"), (20, "b"), (24, "a")]
    chunk = chunk_of(samples[kept], stamps=kept / 250, markers=markers)
    settings = {"protocol": "pac", "event": ["a", "b"], "window": 0.5}
    results = analysis_of(chunk, **settings).finish()
    ((_, whole),) = results.of_type(PacResult)
    counts = {each.condition: (each.n_trials, each.n_left_out) for each in whole.estimates}
    assert counts == {"a": (3, 1), "b": (1, 2)}
    assert any("too short" in note for note in results.notes)

    in_pieces = result_of(PacResult, cut(chunk, [11, 400], marker_delay=1), **settings)
    np.testing.assert_array_equal(
        in_pieces.estimates[0].comodulogram.sums.by_bin, whole.estimates[0].comodulogram.sums.by_bin
    )


@pytest.mark.parametrize("settings", [{"pac_channels": "Xz"}, {"pac_amplitude": "200-240"}])
def test_impossible_comodulograms_are_refused(settings):
    with pytest.raises(LiveconnError, match="--pac-"):
        analysis_of(chunk_of(eeg_like(1, 2)), **settings)


@pytest.mark.parametrize(("settings", "n_left_out"), [({}, 0), ({"reject": 150}, 4)])
def test_a_signal_large_throughout_is_no_artefact_unless_the_level_is_set(settings, n_left_out):
    result = result_of(PacResult, chunk_of(40 * eeg_like(20, 1)), protocol="pac", **settings)
    assert result.estimates[0].n_left_out == n_left_out


def named(samples, sfreq=250, **settings):
    """Return the frequencies that the verdict names, or None."""
    chunk = chunk_of(samples[:, None], ["Fz"], sfreq=sfreq)
    result = result_of(PacResult, chunk, pac_phase="3-11", **settings)
    coupling = result.coupling(result.estimates[0].comodulogram)
    return coupling and tuple(result.grid.centres[coupling.cell])


@pytest.mark.parametrize("fast_width", [0, 10], ids=["a sine", "a band"])
@pytest.mark.parametrize("file", ["rest/Subject00_2.edf", "eyes/S038R01.edf"])
def test_coupling_planted_in_real_eeg_is_named_by_its_own_frequencies(data, file, fast_width):
    """The first recording is low-passed, so a band that holds one side band has a large MI."""
    background, sfreq = real_channel(data / file, "Fz")
    assert named(with_coupling(background, sfreq, seed=0, fast_width=fast_width), sfreq) == (7, 40)


@pytest.mark.parametrize(
    ("hum_hz", "mains"), [((50,), "auto"), ((60, 120), "auto"), ((100,), "50")]
)
def test_hum_does_not_hide_coupling(hum_hz, mains):
    sfreq = 500
    fast_hz = hum_hz[-1] - 12
    background = eeg_like(30, 1, sfreq)[:, 0]
    samples = with_coupling(background, sfreq, seed=0, fast_hz=fast_hz)
    times = np.arange(len(samples)) / sfreq
    hum = sum(60 * np.sin(2 * np.pi * (hz + 0.03) * times) for hz in hum_hz)
    cell = {"pac_phase": "7-8", "pac_amplitude": f"{fast_hz}-{fast_hz + 1}", "reject": 0}

    def mi_of(signal):
        chunk = chunk_of(signal[:, None], sfreq=sfreq)
        result = result_of(PacResult, chunk, mains=mains, **cell)
        return result.estimates[0].comodulogram.sums.value("mi")[0]

    assert mi_of(samples + hum) == pytest.approx(mi_of(samples), rel=0.1)


def test_wide_bands_give_biphasic_coupling_its_size():
    slow, fast = nested_rhythms(250 * 40, 250, seed=0, depth=0.5, n_peaks=2)
    chunk = chunk_of((20 * slow + 10 * fast)[:, None])
    sizes = {}
    for width in ("narrow", "wide"):
        result = result_of(
            PacResult, chunk, pac_phase="7-8", pac_amplitude="40-41", pac_width=width
        )
        sizes[width] = result.estimates[0].comodulogram.sums.value("mi")[0]
    planted = 0.5**2 / (4 * np.log(18))
    assert sizes["wide"] == pytest.approx(planted, rel=0.3)
    assert sizes["narrow"] < sizes["wide"] / 10


@pytest.mark.parametrize(
    ("label", "settings", "span"),
    [
        ("gonogo/go", {}, (-0.2, 2.5)),
        ("gonogo/go", {"epoch": "-0.5,1"}, (-0.5, 1.5)),
        ("gonogo/go", {"epoch": "-0.5,1", "window": 2}, (0, 2)),
        ("oddball/target", {}, (0, 1)),
    ],
)
def test_a_trial_lasts_as_the_window_the_epoch_or_the_task_says(label, settings, span):
    # The trials follow without a pause, and a frame early or late.
    markers = [(2 + 2.5 * n + 0.016 * (n % 2), label) for n in range(4)]
    chunk = chunk_of(eeg_like(16, 1), markers=markers)
    result = result_of(PacResult, chunk, pac_phase="5-7", **settings)
    assert result.span[:2] == span
    assert (result.estimates[0].n_trials, result.estimates[0].n_left_out) == (4, 0)
    assert result.estimates[0].comodulogram.sums.n_samples == 4 * span[1] * 250


def test_switching_counts_from_the_cue_so_that_short_cues_cost_no_trial():
    markers = []
    for number, cue_seconds in enumerate((1.2, 0.2, 1.2, 0.2)):
        cue = 2 + 3.6 * number
        markers += [(cue, "switching/cue/case"), (cue + cue_seconds, "switching/repeat")]
    result = result_of(PacResult, chunk_of(eeg_like(24, 1), markers=markers), pac_phase="5-7")
    assert result.span[:2] == (-0.2, 3.6)
    assert (result.estimates[0].n_trials, result.estimates[0].n_left_out) == (4, 0)


def test_many_empty_comodulograms_get_one_sentence():
    samples = eeg_like(20, 9, shared=0)
    samples[:, 0] = with_coupling(samples[:, 0], 250, seed=0)
    names = list("ABCDEFGHI")
    settings = {"pac_channels": names, "pac_phase": "5-9", "pac_amplitude": "30-45"}
    found, rest = findings(result_of(PacResult, chunk_of(samples, names), **settings))
    assert found.startswith("continuous, A: 7 Hz phase couples to 40 Hz")
    assert rest.startswith("In 8 other comodulograms there is no")
