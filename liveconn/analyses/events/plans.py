"""Planned measures: one number from each trial, chosen before the trials are seen."""

import re
from dataclasses import dataclass
from typing import Literal, TypeAlias

from liveconn.analyses.events.intervals import Interval
from liveconn.core.bands import DEFAULT_BANDS, parse_range
from liveconn.core.errors import LiveconnError
from liveconn.core.text import comma_separated, listed, printable

Kind: TypeAlias = Literal["erp", "total", "coherence"]  # the families with a value in each trial

KIND_TITLES: dict[Kind, str] = {"erp": "ERP", "total": "amplitude", "coherence": "coherence"}
EXAMPLES = '"P3=erp Pz,Cz 300-500ms" or "mu=amplitude C3 8-30Hz 500-900ms"'

_KINDS: dict[str, Kind] = {
    "erp": "erp",
    "amplitude": "total",
    "total": "total",
    "power": "total",
    "coherence": "coherence",
}
_STANDARD_BANDS = {band.name: (band.low, band.high) for band in DEFAULT_BANDS}
_PLAN = re.compile(
    rf"""\s* (?P<name>[^=]{{1,40}}?) \s*=\s* (?P<kind>{"|".join(_KINDS)})
    \s+ (?P<sites>\S.*?)
    (?:\s+ (?P<band>[\d.]+\s*[-–]\s*[\d.]+\s*Hz | {"|".join(_STANDARD_BANDS)}) )?
    \s+ (?P<start>-?\d{{1,5}}) \s*(?:-|–|to)\s* (?P<end>-?\d{{1,5}}) \s*ms \s*""",
    re.IGNORECASE | re.VERBOSE,
)


@dataclass(frozen=True, kw_only=True)
class Plan:
    """The mean of one kind of result over some sites, a band and an interval."""

    name: str
    kind: Kind
    sites: tuple[str, ...]  # channels or regions, or pairs for coherence
    band: tuple[float, float] | None  # Hz; None for an ERP
    interval: Interval

    @property
    def unit(self) -> str:
        """The unit of the measure."""
        return "coherence" if self.kind == "coherence" else "µV"

    @property
    def description(self) -> str:
        """Such as "8–30 Hz amplitude at C3, 500 to 900 ms"."""
        band = f"{self.band[0]:g}–{self.band[1]:g} Hz " if self.band else ""
        return f"{band}{KIND_TITLES[self.kind]} at {listed(self.sites)}, {self.interval.text}"

    def __str__(self) -> str:
        """Return the text that `parse_plan` reads."""
        words = [KIND_TITLES[self.kind].lower(), ",".join(self.sites)]
        if self.band:
            words.append(f"{self.band[0]:g}-{self.band[1]:g}Hz")
        words.append(f"{self.interval.start_ms}-{self.interval.end_ms}ms")
        return f"{self.name}={' '.join(words)}"


def parse_plan(text: str) -> Plan:
    """Read `NAME=KIND SITES [BAND] START-ENDms`, or raise `LiveconnError`."""
    match = _PLAN.fullmatch(text)
    if not match or not match["name"].strip() or not comma_separated(match["sites"]):
        raise LiveconnError(
            f"'{text}' is no planned measure; give a name, then erp, amplitude or coherence, the "
            f"sites, a band unless it is an ERP, and the time, as in {EXAMPLES}."
        )
    name = printable(match["name"].strip())
    kind = _KINDS[match["kind"].lower()]
    if kind == "erp" and match["band"]:
        raise LiveconnError(f"The planned ERP '{name}' cannot have a band; leave the band out.")
    if kind != "erp" and not match["band"]:
        raise LiveconnError(
            f"The planned measure '{name}' needs a band; put one such as 8-13Hz before its time."
        )
    interval = Interval(int(match["start"]), int(match["end"]))
    if interval.end_ms <= interval.start_ms:
        raise LiveconnError(
            f"The planned measure '{name}' does not end after its start; write such as 300-500ms."
        )
    band = None
    if match["band"]:
        band = _STANDARD_BANDS.get(match["band"].lower()) or parse_range(match["band"])
    sites = comma_separated(match["sites"])
    return Plan(name=name, kind=kind, sites=sites, band=band, interval=interval)
