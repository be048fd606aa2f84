"""Reads the labels that clinical EEG systems and their technicians write during flashes."""

import re

_RATE = re.compile(r"(\d+(?:[.,]\d+)?)\s*Hz", re.IGNORECASE)
_LIGHT = re.compile(r"phot|foto|flash|strob|\bIPS", re.IGNORECASE)
_ENDING = re.compile(r"\b(off|end|ends|ended|stop|stops|stopped)\b", re.IGNORECASE)
_REMARK = re.compile(
    r"\b(eyes?|blink|mov|swallow|cough|talk|yawn|chew|drows|artefact|artifact|muscle)",
    re.IGNORECASE,
)


def rate_in(label: str) -> float | None:
    """Return the rate in Hz that a label such as `13Hz` or `PHOTO 12,5 Hz` holds, or None."""
    match = _RATE.search(label)
    rate = float(match[1].replace(",", ".")) if match else 0.0
    return rate if rate > 0 else None


def speaks_of_light(label: str) -> bool:
    """Return whether a label has a word for photic stimulation."""
    return bool(_LIGHT.search(label))


def says_end(label: str) -> bool:
    """Return whether a label, such as `Photic off`, says that something is over."""
    return bool(_ENDING.search(label))


def begins_flashes(label: str) -> bool:
    """Return whether a label, such as `PHOTO 5Hz`, begins a train of a photic examination."""
    return speaks_of_light(label) and rate_in(label) is not None and not says_end(label)


def is_remark(label: str) -> bool:
    """Return whether a label is blank, or a remark on the participant such as `open eyes`."""
    return not label.strip() or bool(_REMARK.search(label))
