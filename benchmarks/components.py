"""Independent components on real EEG: labels, planted dipoles, and what removal takes along."""

import numpy as np
from scipy import signal

import liveconn
from benchmarks.measuring import real_data, show
from liveconn.components.fitting import fit_components
from liveconn.components.labels import EYE
from liveconn.components.table import described
from liveconn.engine.unmixing import STRONG_SHARE
from tests.support import planted_dipoles
from tests.support.planted_blinks import with_blinks

MAX_ERROR_MM = 15
HEADS = {
    "three shells": planted_dipoles.through_three_shells,
    "a real head": planted_dipoles.through_a_real_head,
}


def fitted(recording):
    return fit_components(
        recording, montage=None, mains=(50, 60), n_components=None, seed=0, warn=lambda _: None
    )


def people_who_blink(files):
    for path in files:
        fit = fitted(liveconn.read_recording(path))
        components = described(fit)
        courses = fit.samples @ fit.components.unmixing.T
        above_eyes = fit.samples[:, fit.components.channels.index("Fpz")]
        blink = components[np.argmax([abs(np.corrcoef(above_eyes, c)[0, 1]) for c in courses.T])]
        n_sources = sum(each.is_source for each in components)
        show(
            f"{path.stem}: the component that follows Fpz; dipolar brain ones",
            f"{blink.title}; {n_sources} of {len(components)}",
            target="blinks",
            met=blink.label == EYE and blink.number in fit.components.excluded,
        )


def dipoles(files):
    for name, through in HEADS.items():
        errors = []
        for seed, path in enumerate(files):
            recording = liveconn.read_recording(path)
            patterns = through(recording.channels, seed)
            fit = fitted(planted_dipoles.with_dipoles(recording, patterns, seed=seed))
            for pattern, place in zip(patterns.T, planted_dipoles.PLACES, strict=True):
                likeness = np.abs(np.corrcoef(pattern, fit.components.patterns.T)[0, 1:])
                found = fit.dipoles.positions[likeness.argmax()]
                errors.append(np.linalg.norm(found - 1000 * place))
        n_within = np.count_nonzero(np.array(errors) <= MAX_ERROR_MM)
        show(
            f"dipoles through {name}: median and largest error in mm",
            f"{np.median(errors):.1f}, {max(errors):.1f}; {n_within} of {len(errors)} within",
            target=f"{MAX_ERROR_MM} mm",
            met=n_within == len(errors),
        )


def delta_coherence(samples, sfreq):
    """Return Welch's coherence from 1 to 4 Hz, as (channels, channels)."""
    freqs, _, spectra = signal.stft(samples.T, sfreq, nperseg=round(sfreq), detrend="constant")
    in_band = spectra[:, (freqs >= 1) & (freqs <= 4)]
    cross = np.einsum("aft,bft->fab", in_band, in_band.conj())
    power = np.einsum("faa->fa", cross).real
    return (np.abs(cross) ** 2 / (power[:, :, None] * power[:, None])).mean(axis=0)


def what_removal_takes_along(files):
    """Fit to planted blinks, and remove that component from the same EEG without them."""
    shifts = {"Fp1-Fp2": [], "marked pairs": [], "pairs with one strong channel": [], "others": []}
    for path in files:
        recording = liveconn.read_recording(path)
        components = fitted(with_blinks(recording, start=1)).components
        unmixing, patterns = components.on(recording.channels)
        removed = list(components.excluded)
        without = recording.data - recording.data @ (patterns[:, removed] @ unmixing[removed]).T
        before, after = (delta_coherence(x, recording.sfreq) for x in (recording.data, without))
        shift = after - before
        is_strong = (np.abs(patterns[:, removed]).max(axis=1) >= STRONG_SHARE).astype(int)
        n_strong = np.where(np.eye(len(shift)), -1, is_strong[:, None] + is_strong)
        shifts["Fp1-Fp2"].append(shift[*map(recording.channels.index, ("Fp1", "Fp2"))])
        for name, n in zip(list(shifts)[1:], (2, 1, 0), strict=True):
            shifts[name].append(shift[n_strong == n].mean())
    for name, values in shifts.items():
        figures = " ".join(f"{value:+.2f}" for value in values)
        show(f"delta coherence of blink-free EEG after the removal: {name}", figures)


def main():
    data = real_data()
    if data is None:
        return
    fists = sorted((data / "fist").glob("*.edf"))
    people_who_blink(fists)
    dipoles(fists[:4])
    what_removal_takes_along([*sorted((data / "rest").glob("*2.edf")), data / "eyes/S040R02.edf"])
