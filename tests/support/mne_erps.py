"""Epochs and clusters as MNE makes them with liveconn's default settings."""

from types import SimpleNamespace

import mne
import numpy as np
from scipy import sparse, stats

from liveconn.analyses.events.result import Events
from liveconn.analyses.events.trial_tests import main_clusters
from tests.support.signals import needed_for, results_of_file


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
    """Return the strongest ERP cluster of a Muse oddball, by liveconn and by MNE."""
    settings = {"event": ["target=2", "standard=1"], "band": "alpha", "reject": 0}
    [(_, events)] = results_of_file(path, needed_for(Events), **settings).of_type(Events)
    ours = next(each for each in main_clusters(events).clusters if each.of.family == "erp")

    design = events.design
    columns = np.genfromtxt(path, delimiter=",", names=True)
    samples = np.column_stack([columns[name] for name in design.channels])
    onsets = [np.flatnonzero(columns["Marker"] == code) for code in (2, 1)]
    trials = [mne_epochs(samples, 256, each).get_data().swapaxes(1, 2) for each in onsets]
    first, second = design.pairs[design.mapped].T
    t, clusters, p_values, _ = mne.stats.spatio_temporal_cluster_test(
        trials,
        threshold=stats.t.isf(0.025, sum(map(len, trials)) - 2),
        n_permutations=n_permutations,
        stat_fun=mne.stats.ttest_ind_no_p,
        adjacency=sparse.coo_array((np.ones(len(first)), (first, second)), shape=(4, 4)),
        out_type="mask",
        seed=0,
        verbose="error",
    )
    cells = clusters[p_values.argmin()]
    return ours, SimpleNamespace(cells=cells, mass=t[cells].sum(), p=p_values.min())
