"""What the user should know about a run: assumptions, warnings and faults."""

from liveconn.core.text import printable

_MOST = 200


class Notes:
    """Each sentence once, in order. Any thread may add."""

    def __init__(self) -> None:
        self._sentences: dict[str, None] = {}

    def add(self, sentence: str) -> None:
        full = len(self._sentences) >= _MOST
        self._sentences["Further notes are left out." if full else printable(sentence)] = None

    @property
    def all(self) -> tuple[str, ...]:
        return tuple(self._sentences)
