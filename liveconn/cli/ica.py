"""The command `liveconn ica`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from liveconn.cli.console import say
from liveconn.cli.options import Seed
from liveconn.core.errors import LiveconnError
from liveconn.core.text import listed
from liveconn.engine.settings import Settings


def ica(
    settings: Settings,
    file: Annotated[
        Path, typer.Argument(help="A calibration recording, best a few minutes with blinks.")
    ],
    out: Annotated[
        Path | None, typer.Option(metavar="NAME-ica.fif", help="In this folder, by default.")
    ] = None,
    n_components: Annotated[
        int | None, typer.Option(min=2, metavar="N", help="As many as the data allow by default.")
    ] = None,
    seed: Seed = 0,
) -> None:
    """Fit independent components, and save them with a picture. Use them with --ica."""
    from liveconn.core.folders import claim_folder
    from liveconn.engine.bad_channels import bad_channels_of_file
    from liveconn.files.ica_files import fit_components, read_components
    from liveconn.files.reading import read_recording
    from liveconn.report.component_picture import save_component_picture
    from liveconn.scalp.positions import positions_of

    if out is None:
        out = Path(f"{file.stem}-ica.fif")
    if out.suffix != ".fif":
        raise LiveconnError(f"{out} is no name for an ICA file; end it in -ica.fif.")
    picture = out.with_suffix(".png")
    claim_folder(out.parent, [out.name, picture.name])
    recording = read_recording(
        file,
        channels=settings.channels,
        montage=settings.montage,
        unit=settings.unit,
        sfreq=settings.sfreq,
        stream=settings.stream,
        events=settings.events,
    )
    bad = bad_channels_of_file(file, settings)
    if bad:
        say(f"Marked bad, and left out: {listed(bad)}.")
        kept = [name for name in recording.channels if name not in bad]
        columns = [recording.channels.index(name) for name in kept]
        recording = replace(recording, data=recording.data[:, columns], channels=kept)
    say(f"Fitting components to {len(recording.channels)} channels…")
    samples = fit_components(recording, out, n_components, seed)
    components = read_components(out)
    positions = positions_of(components.channels, settings.montage)
    save_component_picture(components, positions, samples, sfreq=recording.sfreq, path=picture)
    if components.excluded:
        blinks = listed(f"IC{number}" for number in components.excluded)
        say(f"{blinks} will be removed as blinks, unless --ica-remove names others.")
    else:
        say("No component looks like blinks.")
    say(f"Look at {picture}, and then use: --ica {out}")
