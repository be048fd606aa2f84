"""This module unpacks an XDF file that was saved with gzip, since its reader needs to seek."""

import gzip
import tempfile
import weakref
import zlib
from contextlib import suppress
from pathlib import Path

_GZIP_MAGIC = b"\x1f\x8b"
_SUFFIXES = (".xdf", ".xdfz", ".xdf.gz")
_BYTES_A_READ = 1 << 16


def has_xdf_name(path: Path) -> bool:
    """Return whether a file is named as an XDF file, plain or packed."""
    return path.name.lower().endswith(_SUFFIXES)


def unpacked(path: Path, owner: object) -> Path:
    """Return a plain file's own path, or that of a temporary copy that lives as long as `owner`."""
    with path.open("rb") as file:
        if file.read(len(_GZIP_MAGIC)) != _GZIP_MAGIC:
            return path
    with tempfile.NamedTemporaryFile(suffix=".xdf", delete=False) as copy:
        weakref.finalize(owner, Path(copy.name).unlink, missing_ok=True)
        # A file that was cut off gives what it has, and its index then finds it incomplete.
        with gzip.open(path) as packed, suppress(EOFError, zlib.error, gzip.BadGzipFile):
            while piece := packed.read1(_BYTES_A_READ):
                copy.write(piece)
    return Path(copy.name)
