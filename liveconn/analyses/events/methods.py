"""The sentences that say how the trials were measured and tested."""

from liveconn.analyses.events import judges
from liveconn.analyses.events.peaks import N_SUBSETS
from liveconn.analyses.events.published import FOURIER_WINDOW, MAX_WAVELET_HZ
from liveconn.analyses.events.result import Events
from liveconn.analyses.events.samples import MAX_SPECTRA
from liveconn.analyses.events.settings import EventSettings
from liveconn.analyses.events.tracker import LEAD_SECONDS
from liveconn.core.text import listed
from liveconn.engine.stage import ARTEFACT_MEDIANS
from liveconn.estimators.kappa.statistics import ALPHA
from liveconn.estimators.statistics.clusters import CELL_ALPHA, N_PERMUTATIONS
from liveconn.estimators.statistics.peak_times import LATE_SECONDS, SMOOTHING_SECONDS
from liveconn.estimators.statistics.sequential import PRIOR_VARIANCE
from liveconn.estimators.wavelets import cycles_at
from liveconn.output.methods import estimator_phrase, rejection_sentence

# A summary without this key is of the first release. Its coherence lags, its peaks depend on the
# answers and on the number of trials, and its default rejected whole trials at a fixed level.
METHODS_VERSION = 2


def trial_methods(settings: EventSettings) -> str:
    """Return the sentences that say how the trials were measured."""
    mains = listed(f"{frequency:g}" for frequency in settings.mains_frequencies)
    lead_ms = 1000 * LEAD_SECONDS[settings.estimator]
    smoothing = f"Total amplitude was smoothed over {1000 * settings.amplitude_smoothing:g} ms."
    sentences = [
        f"Epochs ran from {settings.epoch_interval.text}.",
        f"ERPs were filtered to {settings.erp_filter} Hz (zero-phase Butterworth, with a notch at "
        f"{mains} Hz) and referred to {settings.erp_baseline.text}.",
        f"Their peaks were taken at equal counts, as the mean over {N_SUBSETS} random subsets of "
        "the larger condition.",
        _rejection_sentences(settings),
        f"Evoked and total amplitudes came from Morlet wavelets ({_cycles_phrase()}), less their "
        f"mean from {settings.wavelet_baseline.text} (Ergen et al. 2014).",
        smoothing if settings.amplitude_smoothing else "",
        f"Coherence across trials used {FOURIER_WINDOW.text}, a Hann taper and randomly "
        f"equalised counts of at most {MAX_SPECTRA} (Güntekin and Başar 2010), and was held "
        "against the same length of time before the stimulus.",
        "Its time course came from the wavelets; for induced coherence, each condition's mean was "
        "first taken off its trials.",
        f"Coherence within trials came from {estimator_phrase(settings.within_trials)}, run "
        f"forwards and backwards, each read {lead_ms:g} ms ahead, and averaged.",
        f"Each trial gave its mean from {1000 * LATE_SECONDS:g} ms to the answer and, smoothed "
        f"over {1000 * SMOOTHING_SECONDS:g} ms, its maximum from 0 ms to the epoch's end.",
    ]
    return " ".join(filter(None, sentences))


def cluster_methods(permuted: str) -> str:
    """Return the sentences on the cluster tests. `permuted` is such as "the trials' conditions"."""
    return (
        f"Clusters of neighbouring times and sites with a two-sided p below {CELL_ALPHA:g} were "
        f"tested by their sum of t, in up to {N_PERMUTATIONS} permutations of {permuted} (Maris "
        "and Oostenveld 2007). They were corrected over all measures and bands together, with "
        "equal weight for the ERP, the amplitudes and the coherences."
    )


def person_statistics(events: Events) -> str:
    """Return the sentences on the tests of one person's trials."""
    permuted = "the trials' conditions" if len(events.compared) > 1 else "the trials' signs"
    sentences = [cluster_methods(permuted)]
    for sums in events.compared:
        sizes = [len(sample) for kind, sample in sums.samples.items() if kind != "spectra"]
        if sizes and min(sizes) < sums.n_kept:
            sentences.append(
                f"To bound the memory, some tests used a random {min(sizes)} of the "
                f"{sums.n_kept} trials of {sums.name}."
            )
    plans = listed(placed.plan.description for placed in events.design.plans)
    if plans and len(events.compared) > 1:
        sentences.append(
            f"A planned measure ({plans}) counted as different when the Bayes factor of a t test "
            f"(g = {PRIOR_VARIANCE:g}) reached {1 / ALPHA:g} times the number of measures and of "
            f"pairs of conditions, which holds false alarms to {ALPHA:.0%} at any stopping time."
        )
    return " ".join(sentences)


def _rejection_sentences(settings: EventSettings) -> str:
    if settings.reject is not None:
        return (
            f"{rejection_sentence('A trial', settings, judges.PUBLISHED_MICROVOLTS)} So were "
            "trials with a gap or a wrong answer; a steadily noisy channel was left out alone."
        )
    level = f"±{judges.PUBLISHED_MICROVOLTS:g} µV"
    floor = "" if settings.reference == "laplacian" else f" and {level}"
    return (
        f"A channel was left out of a trial in which it passed {ARTEFACT_MEDIANS:g} times its own "
        f"median size{floor}, or followed a large EOG. A trial was left out if that held for more "
        f"than {judges.MAX_SHARE_LEFT_OUT:.0%} of the channels, and for a gap or a wrong answer. "
        f"This default has changed: liveconn's first release rejected a whole trial at {level}, "
        f"as the publications did, and --reject {judges.PUBLISHED_MICROVOLTS:g} still does."
    )


def _cycles_phrase() -> str:
    """Return such as "3 cycles up to 30 Hz and 6 cycles up to 60 Hz"."""
    highest_hz_by_cycles = {cycles_at(hz): hz for hz in range(1, int(MAX_WAVELET_HZ) + 1)}
    return listed(f"{cycles:g} cycles up to {hz} Hz" for cycles, hz in highest_hz_by_cycles.items())
