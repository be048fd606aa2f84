"""Recordings in, output folders out."""

from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path

from liveconn.core.folders import RECORDING, claim_folder, file_name
from liveconn.engine.offline import analyze_recording
from liveconn.engine.results import Results
from liveconn.engine.settings import Settings
from liveconn.report.output import write_output


def folders_for(files: Sequence[Path], out: Path) -> list[Path]:
    """Named for the files. Equal names get their folder's name in front, and then a number behind."""
    if len(files) == 1:
        return [out]
    stems = Counter(file.stem.casefold() for file in files)
    taken: set[str] = set()
    folders = []
    for file in files:
        stem = file.stem.strip(". ") or "_"
        base = name = stem if stems[file.stem.casefold()] == 1 else file_name(f"{file.resolve().parent.name}_{stem}")
        for n in range(2, len(files) + 2):
            if name.casefold() not in taken:
                break
            name = f"{base}_{n}"
        taken.add(name.casefold())
        folders.append(out / name)
    return folders


def analyze_into(
    file: object, folder: Path, settings: Settings, progress: Callable[[float], None] | None = None
) -> Results:
    """An earlier analysis in the folder is replaced; a live run's results are not."""
    existed = folder.exists()
    claim_folder(folder, [RECORDING] if (folder / "summary.json").exists() else [])
    try:
        results = analyze_recording(file, settings, progress)
    except BaseException:
        if not existed:
            folder.rmdir()
        raise
    write_output(results, folder)
    return results
