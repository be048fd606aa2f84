"""The channels between which coupling is looked for."""

from typing import NamedTuple

from liveconn.analyses.pac.settings import DEFAULT_CHANNEL
from liveconn.core.errors import LiveconnError
from liveconn.core.notes import Notes
from liveconn.core.text import listed
from liveconn.scalp.electrodes import Electrodes
from liveconn.scalp.pairs import find_channel
from liveconn.scalp.regions import SOURCE_REGIONS

_MAX_ROUTES = 16
_MAX_CHANNELS_LISTED = 24


class Route(NamedTuple):
    """The indices of the channel that gives the phase, and of the one that gives the amplitude."""

    phase: int
    amplitude: int


def chosen_routes(names: tuple[str, ...], channels: tuple[str, ...]) -> list[Route]:
    """Return the routes that --pac-channels names.

    A channel's name means coupling within it, and `A:B` that of A's phase with B's amplitude.
    Exactly two channels also get the routes from each to the other.
    """
    if not names:
        default = channels.index(DEFAULT_CHANNEL) if DEFAULT_CHANNEL in channels else 0
        return _routes_of_sources(channels) or [Route(default, default)]
    routes = [_parse_route(name, channels) for name in names]
    if len(routes) == 2 and all(route.phase == route.amplitude for route in routes):
        a, b = (route.phase for route in routes)
        routes += [Route(phase=a, amplitude=b), Route(phase=b, amplitude=a)]
    distinct = list(dict.fromkeys(routes))
    if len(distinct) > _MAX_ROUTES:
        raise LiveconnError(
            f"--pac-channels names more than the limit of {_MAX_ROUTES}; give fewer."
        )
    return distinct


def kept_routes(names: tuple[str, ...], electrodes: Electrodes, notes: Notes) -> list[Route]:
    """Return the chosen routes without a bad channel, or the default route if none is left."""
    wanted = chosen_routes(names, electrodes.channels)
    routes = [Route(*ends) for ends in electrodes.without_bad(wanted)]
    if not routes:
        routes = chosen_routes((), electrodes.kept_channels)
        channel = electrodes.kept_channels[routes[0].phase]
        notes.add(f"Coupling is measured at {channel}, in place of a bad channel.")
    return routes


def _routes_of_sources(channels: tuple[str, ...]) -> list[Route]:
    """Return the thesis's routes: within each frontal source, and from it to each parietal one."""
    lobes = [SOURCE_REGIONS[name].lobe if name in SOURCE_REGIONS else "" for name in channels]
    frontal = [index for index, lobe in enumerate(lobes) if lobe == "frontal"]
    parietal = [index for index, lobe in enumerate(lobes) if lobe == "parietal"]
    within = [Route(index, index) for index in frontal]
    return within + [Route(phase, amplitude) for phase in frontal for amplitude in parietal]


def _parse_route(name: str, channels: tuple[str, ...]) -> Route:
    # A channel's own name may hold a colon.
    ends = [name] if name in channels else name.split(":", 1)
    phase = find_channel(ends[0], channels)
    amplitude = find_channel(ends[-1], channels)
    if phase is None or amplitude is None:
        raise LiveconnError(
            f"--pac-channels names {name}, which the source lacks; "
            f"choose among {listed(channels, _MAX_CHANNELS_LISTED)}."
        )
    return Route(phase, amplitude)
