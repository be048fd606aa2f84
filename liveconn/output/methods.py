"""Phrases that the methods of several analyses share, and the papers that they cite."""

from liveconn.core.bands import Band
from liveconn.engine.settings import Settings
from liveconn.engine.settings.shared import ARTEFACT_MICROVOLTS
from liveconn.engine.stage import ARTEFACT_MEDIANS
from liveconn.estimators.arma.order import PUBLISHED_SMOOTHING, PUBLISHED_STEP
from liveconn.estimators.artefacts import FAST_STEPS, MUSCLE_HZ, SLOW_STEPS, TYPICAL_SECONDS

_PAPERS = {
    "Canolty et al. 2006": "Canolty et al. (2006), Science 313, 1626–1628.",
    "Ergen et al. 2014": (
        "Ergen et al. (2014), Int J Psychophysiol, doi:10.1016/j.ijpsycho.2014.08.177."
    ),
    "Güntekin and Başar 2010": "Güntekin and Başar (2010), Cogn Neurodyn 4, 107–118.",
    "Läuter 1996": "Läuter (1996), Biometrics 52, 964–970.",
    "Maris and Oostenveld 2007": "Maris and Oostenveld (2007), J Neurosci Methods 164, 177–190.",
    "Miranda de Sá et al. 2001": (
        "Miranda de Sá, Infantosi and Simpson (2001), IEEE Trans Biomed Eng."
    ),
    "Mullen et al. 2015": "Mullen et al. (2015), IEEE Trans Biomed Eng.",
    "Nichols and Holmes 2002": "Nichols and Holmes (2002), Hum Brain Mapp 15, 1–25.",
    "Schack et al. 1999": "Schack et al. (1999), Clin Neurophysiol 110, 1410–1426.",
    "Tort et al. 2008": "Tort et al. (2008), Proc Natl Acad Sci USA 105, 20517–20522.",
}


def cited_in(text: str) -> list[str]:
    """Return the references of the papers that a text cites."""
    return [reference for citation, reference in _PAPERS.items() if citation in text]


def estimator_phrase(settings: Settings) -> str:
    """Name the estimator of instantaneous coherence, to follow the words "came from"."""
    memory = f"memory {settings.memory:g} s"
    if settings.estimator == "filterbank":
        bank = f"a bank of complex band-pass filters with exponentially weighted spectra ({memory})"
        if settings.measure == "coherence":
            return bank
        return f"{bank}, read as {settings.measure} in place of coherence"
    p, q = settings.order
    if settings.estimator == "arma-published":
        return (
            f"the adaptive ARMA({p}, {q}) recursion as published (Schack et al. 1999; "
            f"step {PUBLISHED_STEP:g}, smoothing {PUBLISHED_SMOOTHING:g})"
        )
    return (
        f"adaptive ARMA({p}, {q}) models of the whitened channels "
        f"(after Schack et al. 1999; {memory})"
    )


def muscle_remark(band: Band) -> str:
    """Return what follows a finding in a band that muscles reach, or "" for a slower one."""
    return ", which may be muscle" if band.low >= MUSCLE_HZ else ""


def rejection_sentence(subject: str, settings: Settings, default_microvolts: float) -> str:
    """Say what was left out by a fixed level. `subject` is such as "A trial"."""
    if settings.reject == 0:
        return f"{subject} that was broken was left out."
    return f"{subject} beyond ±{settings.rejection_level(default_microvolts):g} µV was left out."


def artefact_sentence(subject: str, settings: Settings) -> str:
    """Say what `Context.has_artefact` left out. `subject` is such as "A window"."""
    if settings.reject is not None:
        return rejection_sentence(subject, settings, ARTEFACT_MICROVOLTS)
    return (
        f"{subject} beyond ±{ARTEFACT_MICROVOLTS:g} µV and {ARTEFACT_MEDIANS:g} times "
        "its median size was left out."
    )


def band_artefact_sentence(settings: Settings) -> str:
    """Say what `Context.spoilt_bands` left out."""
    if settings.reject is not None:
        return rejection_sentence("A window of a channel", settings, ARTEFACT_MICROVOLTS)
    slow_ratio, _ = SLOW_STEPS[0]
    fast_ratio, _ = FAST_STEPS[0]
    return (
        f"Where a channel's slow waves passed {slow_ratio:g} times, or its fast activity "
        f"{fast_ratio:g} times, its own median over {TYPICAL_SECONDS:g} s, the frequencies that "
        "this reached were left out as an artefact."
    )
