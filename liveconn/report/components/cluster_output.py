"""People's ICA files in, and the table of sources with its page out."""

from collections import Counter
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np

from liveconn.components.clustering import CLUSTER_REACH_MM, Clusters, clusters_of
from liveconn.components.sources import Person, write_sources
from liveconn.components.table import read_table
from liveconn.core.errors import LiveconnError
from liveconn.core.folders import claim_folder, file_name
from liveconn.core.text import listed
from liveconn.output.page import write_page
from liveconn.output.section import Drawing, Listing, Section
from liveconn.report.components.figures import cluster_figure
from liveconn.scalp.regions import SOURCE_REGIONS

_ICA_ENDINGS = ("-ica", "_ica")
_CAPTION = (
    "Everyone's dipolar brain components, from above and from the right. The grey ones were not "
    "chosen."
)
_METHOD = (
    "The dipolar brain components were clustered by k-means on their position and spectrum. Each "
    "region took the strongest cluster near it, and each person gave it a strong and similar "
    f"component within {CLUSTER_REACH_MM:g} mm of its centre. To choose another, look at "
    "that person's page of components, and type its number into the table."
)


def is_ica_file(path: Path) -> bool:
    """Return whether a file is named as MNE names an ICA."""
    return path.suffix == ".fif" and path.stem.endswith(_ICA_ENDINGS)


def participant_names(files: Sequence[Path]) -> list[str]:
    """Name the people by their files, or by their folders where the files' names are equal."""
    stems = [file.stem[: -len("-ica")] if is_ica_file(file) else file.stem for file in files]
    n_named = Counter(stem.casefold() for stem in stems)
    names = [
        file_name(file.resolve().parent.name) if n_named[stem.casefold()] > 1 else stem
        for file, stem in zip(files, stems, strict=True)
    ]
    if len(names) < 2 or len({name.casefold() for name in names}) < len(names):
        raise LiveconnError(
            "Clusters need two or more people; give one file for each, named for that person or "
            "in a folder that is."
        )
    return names


def claim_table(out: Path) -> None:
    """Raise `LiveconnError` unless the table and its page can be written, and replace nothing."""
    if out.suffix != ".csv":
        raise LiveconnError(f"{out} is no name for a table; end it in .csv.")
    claim_folder(out.parent, [out.name, out.with_suffix(".html").name])


def check_is_fitted_to(recording: Path, ica_file: Path) -> None:
    """Raise `LiveconnError` if an ICA of an earlier call belongs to another recording."""
    fitted_to = read_table(ica_file).recording
    if fitted_to is None or fitted_to.resolve() != recording.resolve():
        raise LiveconnError(
            f"{ica_file} was fitted to another recording than {recording}; give another --out, or "
            "give the ICA file itself."
        )


def cluster_and_save(names: Sequence[str], ica_files: Sequence[Path], out: Path) -> list[str]:
    """Write the table and its page, and return what was found."""
    tables = [read_table(file) for file in ica_files]
    components = [table.components for table in tables]
    clusters = clusters_of(components)
    people = [
        Person(
            name=name,
            ica_file=file,
            recording=table.recording,
            components={region: component.number for region, component in chosen.items()},
        )
        for name, file, table, chosen in zip(
            names, ica_files, tables, clusters.choices, strict=True
        )
    ]
    findings = _findings(people)
    sections = [
        Section(title="Summary", paragraphs=[_METHOD], lists={"": findings}),
        Section(
            title="Regions",
            tables=[_listing(people, clusters)],
            figures=[Drawing("clusters", _CAPTION, partial(cluster_figure, clusters, components))],
        ),
    ]
    claim_table(out)
    write_page(out.parent, "Sources", sections, saves_svg=False, name=out.with_suffix(".html").name)
    write_sources(people, out)
    return findings


def _findings(people: Sequence[Person]) -> list[str]:
    n_whole = sum(not person.lacking for person in people)
    sentences = [f"{n_whole} of {len(people)} people have a component in all six regions."]
    sentences += [
        f"{person.name} lacks {listed(person.lacking) if person.components else 'every region'}."
        for person in people
        if person.lacking
    ]
    if n_whole < len(people) / 2:
        sentences.append("Longer recordings give more dipolar components.")
    return sentences


def _listing(people: Sequence[Person], clusters: Clusters) -> Listing:
    rows = []
    for person, chosen in zip(people, clusters.choices, strict=True):
        cells = dict.fromkeys(SOURCE_REGIONS, "–")
        for region, component in chosen.items():
            distance = np.linalg.norm(component.position - clusters.centres[region])
            cells[region] = f"IC{component.number}, {distance:.0f} mm"
        rows.append([person.name, *cells.values()])
    caption = "Each person's component, and the distance of its dipole from the cluster's centre."
    return Listing(caption, ["participant", *SOURCE_REGIONS], rows)
