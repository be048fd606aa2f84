"""The command `liveconn group`."""

from pathlib import Path
from typing import Annotated

import typer

from liveconn.cli.console import say
from liveconn.core.errors import LiveconnError
from liveconn.core.text import comma_separated


def group(
    folders: Annotated[
        list[Path], typer.Argument(metavar="DIR...", help="Output folders, or a folder of them.")
    ],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the group's results.")],
    conditions: Annotated[
        str,
        typer.Option(metavar="A,B", help="Conditions or states: A minus B, and any further ones."),
    ] = "",
    participants: Annotated[
        Path | None,
        typer.Option(metavar="FILE.csv", help="Folder names and their groups, or a BIDS tree."),
    ] = None,
    between: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="The table's between-person factor.")
    ] = None,
    pool: Annotated[bool, typer.Option("--pool", help="Keep runs whose settings differ.")] = False,
    svg: Annotated[bool, typer.Option("--svg", help="Save the figures as SVG too.")] = False,
) -> None:
    """Statistics across participants."""
    from liveconn.report.group.participants import read_between_factor, table_beside

    if between and not participants:
        participants = table_beside(folders)
        if participants is None:
            raise LiveconnError(
                "--between names a column of a table; give that table with --participants."
            )
        say(f"The groups are those of {participants}")
    from liveconn.report.group.output import write_group
    from liveconn.report.group.results import analyse_group
    from liveconn.report.group.selection import gather

    gathering = gather(folders, wanted=comma_separated(conditions), pools_anyway=pool)
    factor = None
    if participants:
        factor = read_between_factor(participants, gathering.names, title=between)
    results = analyse_group(gathering, factor)
    remark = write_group(results, out, saves_svg=svg)
    for line in results.lines:
        say(line)
    if remark:
        say(remark)
    say(f"The results are in {out}")
