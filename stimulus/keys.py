"""Names a key by the character that it types, or under another alphabet by where it lies."""

import sys
from typing import NamedTuple

# The rows of a US keyboard, by the scan code of their first key. Windows and Linux agree on those.
_ROWS = {2: "1234567890", 16: "qwertyuiop", 30: "asdfghjkl", 44: "zxcvbnm"}
_BY_SCAN_CODE = {
    first + offset: character
    for first, row in _ROWS.items()
    for offset, character in enumerate(row)
}
_LINUX_OFFSET = 8  # which X and Wayland add to a scan code
# macOS gives no scan code, and numbers the positions in this order. A space stands for other keys.
_MAC_POSITIONS = "asdfhgzxcv bqweryt123465 97 80 ou ip lj k    nm"


class KeyPress(NamedTuple):
    """What the system says of a key."""

    name: str  # the character in lower case, or else a name such as "space"
    scan_code: int
    virtual_key: int


def key_meant(press: KeyPress, task_keys: set[str], platform: str = sys.platform) -> str:
    """Return the key's name, unless that is neither Latin nor one of the task's own.

    Then it is the letter or digit at that place of a US keyboard, so a Russian layout answers too.
    """
    is_latin = press.name.isascii() and press.name.isalnum()
    if is_latin or press.name in task_keys:
        return press.name
    if platform == "darwin":
        at_position = _MAC_POSITIONS[press.virtual_key : press.virtual_key + 1].strip()
    else:
        offset = 0 if platform == "win32" else _LINUX_OFFSET
        at_position = _BY_SCAN_CODE.get(press.scan_code - offset, "")
    return at_position or press.name
