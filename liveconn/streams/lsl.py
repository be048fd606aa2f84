"""Loads liblsl, and knows which configuration it runs under."""

import configparser
import os
from pathlib import Path
from typing import Any

from liveconn.core.errors import LiveconnError
from liveconn.core.stream_header import StreamHeader
from liveconn.core.text import decoded

try:
    import pylsl
    import pylsl.lib
    import pylsl.util
except (RuntimeError, OSError) as error:
    raise LiveconnError(
        f"The LSL library cannot be loaded ({str(error).splitlines()[0]}); install liblsl and set PYLSL_LIB to it."
    ) from None

__all__ = ["LOCAL_CONFIGURATION", "configuration_file", "header_of", "keep_local", "now", "pylsl"]

LOCAL_CONFIGURATION = """\
[ports]
IPv6 = disable
[multicast]
ResolveScope = machine
MachineAddresses = {{127.0.0.1}}
ListenAddress = 127.0.0.1
Interfaces = {{127.0.0.1}}
[lab]
KnownPeers = {{127.0.0.1}}
SessionID = {session}
[log]
level = -3
"""


def now() -> float:
    return float(pylsl.local_clock())


def configuration_file() -> Path | None:
    """The first that liblsl would find."""
    places = [
        os.environ.get("LSLAPICFG", ""),
        "lsl_api.cfg",
        "~/lsl_api/lsl_api.cfg",
        "/etc/lsl_api/lsl_api.cfg",
    ]
    return next((path for place in places if (path := Path(place).expanduser()).is_file()), None)


def keep_local() -> None:
    """Look for streams on this computer only. liblsl reads its configuration once, so call this first.

    The session is kept, since programs in different sessions do not see each other.
    """
    parser = configparser.ConfigParser(interpolation=None, strict=False)
    if path := configuration_file():
        try:
            parser.read_string(decoded(path.read_bytes()))
        except (OSError, configparser.Error):
            parser.clear()
    session = parser.get("lab", "SessionID", fallback="default")
    pylsl.set_config_content(LOCAL_CONFIGURATION.format(session=session))


def header_of(info: Any) -> StreamHeader:
    """Read as bytes, since pylsl's own accessors fail on text that is not UTF-8."""
    return StreamHeader.parse(decoded(pylsl.lib.lib.lsl_get_xml(info.obj)))
