"""This module reads what the lines above a table say of its rate, its unit and its columns."""

import re

from liveconn.core.units import microvolts_in

_RATE = re.compile(
    r"(?:sampl\w*[ _]?(?:rate|freq\w*)|sfreq|srate|\bfs\b|sampling(?=:)|time(?=:\d+\W?hz))"
    r"[\W_]{0,8}(?:(?P<kilo_before>k)?hz\W{0,6})?(?:eeg_)?"
    r"(?P<number>\d+(?:[ ,.']\d{3}(?!\d))?(?:[.,]\d+)?)\W?(?P<kilo>khz)?",
    re.IGNORECASE,
)
_THOUSANDS = re.compile(r"(\d{1,2})[ ,.'](\d{3}(?:[.,]\d+)?)")
_INTERVAL = re.compile(r"SamplingInterval\[ms\]=(\d+(?:[.,]\d+)?)", re.IGNORECASE)
_UNIT = re.compile(r"units?[\W_]{1,8}?([a-zµμ]+)", re.IGNORECASE)
_COUNTS_A_MICROVOLT = re.compile(r"Bins/uV=(\d+(?:[.,]\d+)?)", re.IGNORECASE)
_LABELS = re.compile(r"\blabels:([^,;\t\n\"]+)", re.IGNORECASE)


def stated_rate(preamble: str) -> float | None:
    """Return the rate in Hz of such as `Sample Rate = 1 kHz` or `Time:512Hz`."""
    interval = _INTERVAL.search(preamble)
    if interval and _decimal(interval[1]):
        return 1000 / _decimal(interval[1])
    match = _RATE.search(preamble)
    if not match:
        return None
    if match["kilo"] or match["kilo_before"]:
        return 1000 * _decimal(match["number"])
    # No EEG is sampled at 1.024 Hz, so the mark groups thousands. In 250.000 it does not.
    grouped = _THOUSANDS.fullmatch(match["number"])
    return _decimal(grouped[1] + grouped[2] if grouped else match["number"])


def stated_unit(preamble: str) -> tuple[str, float]:
    """Return the unit of voltage that is named, or else "", and how much of it a value of 1 is."""
    counts = _COUNTS_A_MICROVOLT.search(preamble)
    if counts and _decimal(counts[1]):
        return "uV", 1 / _decimal(counts[1])
    units = [unit for unit in _UNIT.findall(preamble) if microvolts_in(unit)]
    return (units[0] if units else ""), 1.0


def stated_titles(preamble: str) -> list[str]:
    """Return the titles in a setting such as `labels:AF3 F7`, which stands in for a header."""
    match = _LABELS.search(preamble)
    return match[1].split() if match else []


def _decimal(text: str) -> float:
    """Return the number with which a text begins. It may have a decimal comma."""
    whole, *rest = re.split(r"[ ,.']", text)
    return float(f"{whole}.{rest[0]}" if rest else whole)
