"""The command `liveconn cluster`."""

from pathlib import Path
from typing import Annotated

import typer

from liveconn.cli.console import say
from liveconn.engine.settings import Settings


def cluster(
    settings: Settings,
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE...",
            help="For each person an ICA file, or a recording to fit one to; or a folder of ICAs.",
        ),
    ],
    out: Annotated[
        Path | None, typer.Option(metavar="FILE.csv", help="The table; sources.csv by default.")
    ] = None,
) -> None:
    """Find the same six sources in everyone. Use the table with analyze --sources."""
    from liveconn.report.components import cluster_output
    from liveconn.report.components.ica_output import fit_and_save

    if out is None:
        out = Path("sources.csv")
    cluster_output.claim_table(out)
    given = []
    for path in files:
        inner = sorted(filter(cluster_output.is_ica_file, path.glob("*.fif")))
        given += inner or [path]
    names = cluster_output.participant_names(given)
    ica_files = []
    for name, file in zip(names, given, strict=True):
        ica_file = file if cluster_output.is_ica_file(file) else out.parent / f"{name}-ica.fif"
        if ica_file != file and ica_file.exists():
            cluster_output.check_is_fitted_to(file, ica_file)
            say(f"{name}: {ica_file} is there already, and is used.")
        elif ica_file != file:
            say(f"{name}:")
            fit_and_save(file, ica_file, settings, n_components=None, seed=0, tell=say)
        ica_files.append(ica_file)
    for sentence in cluster_output.cluster_and_save(names, ica_files, out):
        say(sentence)
    say(f"Look at {out.with_suffix('.html')}, correct {out}, and then use: --sources {out}")
