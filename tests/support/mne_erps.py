"""Epochs and clusters as MNE makes them with liveconn's default settings."""

from types import SimpleNamespace

import mne
import numpy as np
from scipy import sparse, stats

from liveconn.analyses.events.result import Events
from liveconn.analyses.events.trial_tests import main_clusters
from liveconn.estimators.statistics.clusters import two_sample_test
from tests.support.signals import chunk_of, result_of

MUSE = ["TP9", "AF7", "AF8", "TP10"]


def mne_epochs(samples, sfreq, onset_samples):
    """Filter (samples, channels) to 0.5-30 Hz, and cut it. The values keep their unit."""
    info = mne.create_info(samples.shape[1], sfreq, "eeg")
    raw = mne.io.RawArray(samples.T.copy(), info, verbose=False)
    raw.filter(0.5, None, method="iir", iir_params={"order": 2, "ftype": "butter"}, verbose=False)
    raw.filter(None, 30, method="iir", iir_params={"order": 4, "ftype": "butter"}, verbose=False)
    events = np.array([[sample, 0, 1] for sample in onset_samples])
    return mne.Epochs(
        raw, events, tmin=-0.5, tmax=1, baseline=(-0.2, 0), preload=True, verbose=False
    )


def oddball_clusters(path, n_permutations=1024):
    """Return the strongest ERP cluster of a Muse oddball's trials, by liveconn and by MNE.

    Last comes liveconn's test of the very epochs that MNE has filtered and cut.
    """
    columns = np.genfromtxt(path, delimiter=",", names=True)
    samples = np.column_stack([columns[name] for name in MUSE])
    # The two programs' filters start and end differently, so the trials keep away from the ends.
    codes = columns["Marker"].copy()
    codes[: 5 * 256] = 0
    codes[-5 * 256 :] = 0
    markers = [(row / 256, f"{codes[row]:g}") for row in np.flatnonzero(codes)]
    settings = {"event": ["target=2", "standard=1"], "band": "alpha", "reject": 0}
    events = result_of(Events, chunk_of(samples, MUSE, 256, markers), **settings)
    ours = next(each for each in main_clusters(events).clusters if each.of.family == "erp")

    onsets = [np.flatnonzero(codes == code) for code in (2, 1)]
    trials = [mne_epochs(samples, 256, each).get_data().swapaxes(1, 2) for each in onsets]
    first, second = events.design.pairs[events.design.mapped].T
    neighbours = np.zeros((len(MUSE), len(MUSE)), bool)
    neighbours[first, second] = neighbours[second, first] = True
    _, clusters, p_values, _ = mne.stats.spatio_temporal_cluster_test(
        trials,
        threshold=stats.t.isf(0.025, sum(map(len, trials)) - 2),
        n_permutations=n_permutations,
        # With a signed t, MNE's null of two groups would hold the positive clusters only.
        stat_fun=lambda *groups: np.abs(mne.stats.ttest_ind_no_p(*groups)),
        adjacency=sparse.coo_array(neighbours),
        out_type="mask",
        seed=0,
        verbose="error",
    )
    cells = clusters[p_values.argmin()]
    t = stats.ttest_ind(*trials).statistic
    theirs = SimpleNamespace(cells=cells, mass=t[cells].sum(), p=p_values.min())
    return ours, theirs, two_sample_test(*trials, neighbours)
