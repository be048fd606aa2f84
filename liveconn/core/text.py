"""Text that came from outside, and sentences about it."""

import re
from collections.abc import Iterable

# Control characters steer a terminal, bidirectional overrides reorder a line, and surrogates cannot be saved.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    return _UNPRINTABLE.sub(lambda match: match.group().encode("unicode_escape").decode(), text)


def decoded(raw: bytes) -> str:
    """UTF-8 where it is that, else Latin-1, which keeps every byte."""
    try:
        return raw.decode("utf-8")
    except UnicodeDecodeError:
        return raw.decode("latin-1")


def listed(names: Iterable[str], most: int = 8, last: str = "and") -> str:
    """Such as `O1, Oz and O2`."""
    items = list(names)
    if len(items) > most:
        items = [*items[:most], f"{len(items) - most} more"]
    return f"{', '.join(items[:-1])} {last} {items[-1]}" if len(items) > 1 else "".join(items)


def counted(n: int, noun: str) -> str:
    return f"{n:,} {noun}{'' if n == 1 else 's'}"
