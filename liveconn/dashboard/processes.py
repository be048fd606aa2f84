"""How the window starts liveconn's own commands."""

import sys
from pathlib import Path


def liveconn_arguments(*arguments: str) -> list[str]:
    """Return the arguments with which this Python runs a command."""
    # -P keeps a lab's own stimulus.py in the working folder from being taken for our package.
    options = [] if str(Path.cwd()) in sys.path else ["-P"]
    return [*options, "-m", "liveconn", *arguments]
