"""Independent components applied to the running EEG."""

import os
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np

from liveconn.components.cells import component_number
from liveconn.components.sources import person_in, person_with
from liveconn.core.arrays import Bools, Floats
from liveconn.core.errors import LiveconnError
from liveconn.core.notes import Notes
from liveconn.core.text import listed, printable
from liveconn.engine.mixing import Mixer
from liveconn.engine.settings import Settings
from liveconn.files.ica_files import Components, read_components
from liveconn.scalp.layout import Layout
from liveconn.scalp.positions import has_position, positions_of
from liveconn.scalp.references import stand_ins
from liveconn.scalp.regions import SOURCE_REGIONS

AnySettings = TypeVar("AnySettings", bound=Settings)

# A channel gives up much of its brain activity with a component that is so strong there, as a share
# of the component's strongest electrode.
STRONG_SHARE = 0.5


class Unmixing(NamedTuple):
    """What an ICA does to a layout's channels."""

    mixer: Mixer
    outputs: tuple[str, ...]
    notes: tuple[str, ...] = ()
    weakened: tuple[str, ...] = ()  # the channels at which a removed component is strong


def unmixing_for(layout: Layout, settings: Settings) -> Unmixing:
    """Return what the settings' ICA does. The neighbours of a broken electrode stand in for it."""
    if not settings.ica:
        raise LiveconnError(
            "Nothing tells whose row of --sources holds; give that person's ICA file with --ica."
        )
    components = read_components(Path(settings.ica))
    if settings.sources:
        return _as_sources(layout, components, Path(settings.ica), Path(settings.sources))
    unmixing, patterns = components.on(layout.channels)
    named = named_components(settings.ica_remove, len(unmixing))
    if settings.gives_components:
        kept = [number for number in range(len(unmixing)) if number not in named]
        names = tuple(f"IC{number}" for number in kept)
        return Unmixing(_mixer_to(unmixing[kept], layout), names)

    if not settings.ica_remove and not components.excluded:
        raise LiveconnError(
            "The ICA marks no component for removal; give --ica-remove, or --ica-mode components."
        )
    removed = named if settings.ica_remove else list(components.excluded)
    artefacts = patterns[:, removed] @ unmixing[removed]

    def without_artefacts(good: Bools) -> Floats:
        return np.eye(len(good)) - artefacts @ stand_ins(good, layout.positions)

    shares = np.abs(patterns[:, removed]).max(axis=1, initial=0)
    strongest_first = np.argsort(-shares, kind="stable")[: np.count_nonzero(shares >= STRONG_SHARE)]
    weakened = tuple(layout.channels[index] for index in strongest_first)
    note = (
        f"The removed components take along brain activity at {listed(weakened)}. Coherence "
        "with those channels is distorted, and among them it is usually too low."
    )
    mixer = Mixer(without_artefacts, len(layout.channels))
    return Unmixing(mixer, layout.channels, (note,) if weakened else (), weakened)


def with_own_ica(settings: AnySettings, recording: Any, notes: Notes) -> AnySettings:
    """Return the settings with the ICA that the table of sources gives a recording, or a list."""
    if not settings.sources:
        return settings
    recordings = recording if isinstance(recording, list | tuple) else [recording]
    paths = [Path(each) for each in recordings if isinstance(each, str | os.PathLike)]
    table = Path(settings.sources)
    person = person_in(paths, table)
    if person is None and paths and not settings.ica:
        raise LiveconnError(
            f"{paths[0].name} is nobody's in {table.name}; begin its name with the participant's, "
            "or give that person's ICA file with --ica."
        )
    if person is None:
        return settings
    # The stored settings of one person's run name their ICA, and may be used for the next person.
    if settings.ica and Path(settings.ica).resolve() != person.ica_file.resolve():
        notes.add(f"The ICA is that of {printable(person.name)}, in place of {settings.ica}.")
    return settings.changed(ica=str(person.ica_file))


def named_components(names: tuple[str, ...], n_components: int) -> list[int]:
    """Return the numbers in names such as `0` and `IC3`. The name `none` adds nothing."""
    numbers = set()
    for name in names:
        number = component_number(name)
        if number is not None and number < n_components:
            numbers.add(number)
        elif name != "none":
            raise LiveconnError(
                "--ica-remove names a component that the ICA lacks; "
                f"give 0 to {n_components - 1}, or none."
            )
    return sorted(numbers)


def _as_sources(layout: Layout, components: Components, ica_file: Path, table: Path) -> Unmixing:
    person = person_with(ica_file, table)
    name = printable(person.name)
    unmixing, patterns = components.on(layout.channels)
    numbers = list(person.components.values())
    if not numbers or max(numbers) >= len(unmixing):
        raise LiveconnError(
            f"{table.name} gives {name} no component, or one that the ICA lacks; give numbers "
            f"from 0 to {len(unmixing) - 1}, or leave this person out."
        )
    signs = [
        _sign_at(SOURCE_REGIONS[region].electrode, patterns[:, number], layout)
        for region, number in person.components.items()
    ]
    mixer = _mixer_to(np.array(signs)[:, None] * unmixing[numbers], layout)
    notes = (f"{name} has no source in {listed(person.lacking)}.",) if person.lacking else ()
    return Unmixing(mixer, tuple(person.components), notes)


def _sign_at(electrode: str, pattern: Floats, layout: Layout) -> float:
    """Return a map's sign above its region. An ICA's signs are arbitrary, and ERPs would cancel."""
    is_known = has_position(layout.positions) & (pattern != 0)
    if not is_known.any():
        return 1.0
    (above,) = positions_of([electrode])
    nearest = (layout.positions[is_known] @ above).argmax()
    return 1.0 if pattern[is_known][nearest] >= pattern[is_known].mean() else -1.0


def _mixer_to(unmixing: Floats, layout: Layout) -> Mixer:
    def to_components(good: Bools) -> Floats:
        return unmixing @ stand_ins(good, layout.positions)

    return Mixer(to_components, len(layout.channels), keeps_channels=False)
