from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from liveconn.cli.console import progress_bar, say
from liveconn.cli.options import with_settings

if TYPE_CHECKING:
    from liveconn.engine.settings import Settings


@with_settings()
def analyze(
    settings: "Settings",
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Recordings.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the results; several files get one each.")],
) -> None:
    """Run the live analysis on recordings, at full speed."""
    from liveconn.report.batch import analyze_into, folders_for
    from liveconn.report.findings import closing_lines

    for file, folder in zip(files, folders_for(files, out), strict=True):
        with progress_bar("Analysing") as progress:
            results = analyze_into(file, folder, settings, progress)
        for line in closing_lines(results):
            say(line)
        say(f"The results are in {folder}")
