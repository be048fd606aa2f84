"""The measures' names in the window. The tables keep the names that programs read."""

import re

_ENDINGS = {
    "_rt_r_shuffled": " timing with shuffled reaction times",
    "_rt_r": " timing with reaction time",
    "_peak_time": " time of the peak",
    "_induced_z": " maximum without the ERP, rescaled",
    "_induced_maximum": " maximum without the ERP",
    "_z": " maximum, rescaled",
}
_PLAIN_UNITS = {"r": "correlation", "Fisher's z": "rescaled coherence"}


def plain_measure(name: str) -> str:
    """Return a measure's name in words, such as "delta 250–600 ms" for `delta_250_600`."""
    for ending, words in _ENDINGS.items():
        if name.endswith(ending):
            return name.removesuffix(ending) + words
    return re.sub(r"_(\d+)_(\d+)$", r" \1–\2 ms", name).replace("_", " ")


def plain_unit(unit: str) -> str:
    """Return a unit as a technician would say it."""
    return _PLAIN_UNITS.get(unit, unit)
