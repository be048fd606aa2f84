"""Independent components: their use in a run."""

from pathlib import Path

import mne
import numpy as np
import pytest

from liveconn import LiveconnError
from liveconn.analyses.coherence.result import CoherenceMeans
from liveconn.components.fitting import fit_components
from liveconn.core.signals import Recording
from liveconn.files.ica_files import read_components
from simulators.brain import Brain
from simulators.head import cap_of
from tests.support.signals import analysis_of, chunk_of, eeg_like, result_of

NAMES = ["FP1", "T3", "Cz", "Pz", "O1"]


def frontal_means(blinks, **settings):
    """Return delta coherence of four frontal pairs, the pair over the eyes, and one at the back."""
    samples = Brain(cap_of(19), 250, 0, blinks).take(20_000)[0]
    pairs = "F7-F8,F3-F4,F7-F3,F3-Fz,Fp1-Fp2,O1-O2"
    return result_of(CoherenceMeans, chunk_of(samples), pairs=pairs, band="delta", **settings)


@pytest.mark.filterwarnings("ignore")
def test_removing_the_blinks_brings_frontal_coherence_back_and_marks_where_it_cannot(monkeypatch):
    monkeypatch.setattr("liveconn.components.fitting.has_iclabel", lambda: False)
    monkeypatch.setattr("liveconn.components.fitting.fit_dipoles", lambda *_: None)
    samples = Brain(cap_of(19), 250, seed=5).take(20_000)[0]
    recording = Recording(data=samples, sfreq=250, channels=list(cap_of(19)), markers=[])
    fit = fit_components(
        recording, montage=None, mains=(50,), n_components=None, seed=0, warn=print
    )
    fit.ica.save("a-ica.fif")
    clean = frontal_means(blinks=0).coherence[:6, 0]
    blinking = frontal_means(blinks=30).coherence[:6, 0]
    mended = frontal_means(blinks=30, ica="a-ica.fif")
    assert (blinking - clean)[:5].min() > 0.1
    assert mended.coherence[:4, 0] == pytest.approx(clean[:4], abs=0.08)
    # Over the eyes, the component takes shared brain activity along.
    assert mended.coherence[4, 0] < clean[4]
    assert mended.is_distorted[:6].tolist() == [False] * 4 + [True, False]


@pytest.fixture
def mne_ica():
    """Samples in µV, the same as MNE's Raw, and an ICA of them that is saved as a-ica.fif."""
    samples = eeg_like(30, 5) ** 3 / 200  # an ICA needs sources that are not Gaussian
    raw = mne.io.RawArray(samples.T * 1e-6, mne.create_info(NAMES, 250, "eeg"))
    ica = mne.preprocessing.ICA(3, random_state=0).fit(raw)
    ica.save("a-ica.fif")
    return samples, raw, ica


@pytest.mark.filterwarnings("ignore")
def test_any_mne_ica_is_applied_as_mne_applies_it_whatever_the_order_of_channels(mne_ica):
    samples, raw, ica = mne_ica
    run = analysis_of(chunk_of(samples[:, ::-1], NAMES[::-1]), ica="a-ica.fif", ica_remove="1")
    ours = run.pipeline.context.history.latest(len(samples))[:, ::-1]
    theirs = ica.apply(raw.copy(), exclude=[1]).get_data().T * 1e6
    # The two may differ by a constant in each channel.
    assert np.diff(ours, axis=0) == pytest.approx(np.diff(theirs, axis=0), abs=1e-6)
    patterns = read_components(Path("a-ica.fif")).patterns
    assert np.abs(patterns).max(axis=0) == pytest.approx(1)


@pytest.mark.filterwarnings("ignore")
def test_components_can_stand_in_for_the_channels(mne_ica):
    samples, _, _ = mne_ica
    chunk = chunk_of(samples, NAMES)
    means = result_of(CoherenceMeans, chunk, ica="a-ica.fif", ica_mode="components")
    assert means.pair_set.channels == ("IC0", "IC1", "IC2")


@pytest.mark.filterwarnings("ignore")
def test_a_source_that_lacks_channels_of_the_ica_is_refused(mne_ica):
    samples, _, _ = mne_ica
    with pytest.raises(LiveconnError, match="T7 and Cz"):
        analysis_of(chunk_of(samples, ["Fp1", "F3", "F4", "Pz", "O1"]), ica="a-ica.fif")
