"""The command `liveconn ica`."""

from pathlib import Path
from typing import Annotated

import typer

from liveconn.cli.console import say
from liveconn.cli.options import Seed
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
    """Fit independent components, label them and fit their dipoles. Use them with --ica."""
    from liveconn.report.components.ica_output import fit_and_save

    if out is None:
        out = Path(f"{file.stem}-ica.fif")
    fit_and_save(file, out, settings, n_components=n_components, seed=seed, tell=say)
    say(f"Look at {out.with_suffix('.html')}, and then use: --ica {out}")
