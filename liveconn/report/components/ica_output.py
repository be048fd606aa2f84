"""A recording in, and an ICA file with its table, its page and its picture out."""

import shutil
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from liveconn.components.cells import path_as_cell
from liveconn.components.fitting import Fit, fit_components
from liveconn.components.table import MAX_RESIDUAL_VARIANCE, Component, described, write_table
from liveconn.core.errors import LiveconnError
from liveconn.core.folders import claim_folder
from liveconn.core.notes import Notes
from liveconn.core.signals import Recording
from liveconn.core.text import counted, listed
from liveconn.engine.bad_channels import bad_channels_of_file
from liveconn.engine.settings import Settings
from liveconn.files.ica_files import quiet_mne
from liveconn.files.reading import open_source, read_recording
from liveconn.output.page import write_page
from liveconn.output.section import Drawing, Listing, Section
from liveconn.report.components.figures import component_rows
from liveconn.report.components.picture import save_component_picture
from liveconn.scalp.layout import layout_of
from liveconn.scalp.maps import HeadGeometry
from liveconn.scalp.positions import positions_of

_SUFFIXES = (".csv", ".html", ".png", ".fif")  # the ICA file comes last, and so vouches for all
_COMPONENTS_A_FIGURE = 12
_CAPTION = (
    "Each component's map against the average reference, its spectrum, and its dipole seen from "
    "above and from the right."
)
_HOW_TO_READ = (
    "A label is the guess of ICLabel, a trained classifier (Pion-Tonachini et al. 2019), and not a "
    "fact. Residual variance is the share of a map that one dipole in a standard sphere does not "
    f"explain. Below {MAX_RESIDUAL_VARIANCE:.0%} the component is called dipolar, and only then "
    "does its position mean anything."
)


def fit_and_save(
    file: Path,
    out: Path,
    settings: Settings,
    *,
    n_components: int | None,
    seed: int,
    tell: Callable[[str], None],
) -> None:
    """Fit a recording's components, write `out` with its three companions, and `tell` of it."""
    if out.suffix != ".fif":
        raise LiveconnError(f"{out} is no name for an ICA file; end it in -ica.fif.")
    names = [out.with_suffix(suffix).name for suffix in _SUFFIXES]
    claim_folder(out.parent, names[::-1])
    recording, montage = _good_channels(file, settings, tell)
    tell(f"Fitting components to {len(recording.channels)} channels…")
    warnings = list(recording.notes)

    def warn(sentence: str) -> None:
        warnings.append(sentence)
        tell(sentence)

    fit = fit_components(
        recording,
        montage=montage,
        mains=settings.mains_frequencies,
        n_components=n_components,
        seed=seed,
        warn=warn,
    )
    components = described(fit)
    findings = _findings(fit, components)
    positions = positions_of(fit.components.channels, montage)
    geometry = HeadGeometry(fit.components.channels, positions)
    with TemporaryDirectory() as draft:
        table, page, picture, ica_file = (Path(draft, name) for name in names)
        write_table(components, table, recording_cell=path_as_cell(file, out))
        sections = _sections(fit, components, geometry, findings + warnings)
        write_page(
            page.parent, f"Components of {file.name}", sections, saves_svg=False, name=page.name
        )
        save_component_picture(fit.components, positions, fit.samples, fit.sfreq, picture)
        with quiet_mne():
            fit.ica.save(ica_file)
        claim_folder(out.parent, names)
        for name in names:
            shutil.copyfile(Path(draft, name), out.parent / name)
    for sentence in findings:
        tell(sentence)


def _good_channels(
    file: Path, settings: Settings, tell: Callable[[str], None]
) -> tuple[Recording, str | None]:
    """Return the recording without its bad channels, and the cap that gives their positions."""
    recording = read_recording(
        file,
        channels=settings.channels,
        montage=settings.montage,
        unit=settings.unit,
        sfreq=settings.sfreq,
        stream=settings.stream,
        events=settings.events,
    )
    options = settings.source_options
    layout = layout_of(open_source(file, options, Notes()).description, options, Notes())
    bad = bad_channels_of_file(file, settings)
    if bad:
        tell(f"Marked bad, and left out: {listed(bad)}.")
        kept = [name for name in recording.channels if name not in bad]
        columns = [recording.channels.index(name) for name in kept]
        recording = replace(recording, data=recording.data[:, columns], channels=kept)
    return recording, layout.montage


def _findings(fit: Fit, components: Sequence[Component]) -> list[str]:
    sentences = []
    if fit.dipoles:
        n_sources = sum(each.is_source for each in components)
        kind = "dipolar brain component" if all(fit.labels) else "dipolar component"
        sentences.append(f"{counted(n_sources, kind)} among {len(components)}.")
    if not fit.components.excluded:
        return [*sentences, "No component looks like blinks."]
    blinks = listed(f"IC{number}" for number in fit.components.excluded)
    return [*sentences, f"{blinks} will be removed as blinks, unless --ica-remove names others."]


def _sections(
    fit: Fit, components: Sequence[Component], geometry: HeadGeometry, sentences: Sequence[str]
) -> list[Section]:
    drawings = []
    for start in range(0, len(components), _COMPONENTS_A_FIGURE):
        shown = components[start : start + _COMPONENTS_A_FIGURE]
        drawings.append(
            Drawing("components", _CAPTION, partial(component_rows, fit, shown, geometry))
        )
    listing = Listing(
        caption="Positions are in millimetres: x to the right, y to the nose and z up.",
        columns=("component", "label", "probability", "x", "y", "z", "residual variance"),
        rows=[
            (
                f"IC{each.number}",
                each.label,
                each.probability,
                *each.position,
                each.residual_variance,
            )
            for each in components
        ],
    )
    return [
        Section(title="Summary", paragraphs=[_HOW_TO_READ], lists={"": sentences}),
        Section(title="Components", figures=drawings),
        Section(title="Table", tables=[listing]),
    ]
