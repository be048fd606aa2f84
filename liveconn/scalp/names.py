"""This module finds standard electrode names and kinds in the labels that are met in practice."""

import re
from collections import Counter
from collections.abc import Sequence
from enum import Enum

from liveconn.core.makers import EEG_PREFIXES

EAR_PAIRS = (("A1", "A2"), ("M1", "M2"), ("TP9", "TP10"))
EARS = frozenset({"A1", "A2", "M1", "M2"})
_NEW_NAMES = {"T3": "T7", "T4": "T8", "T5": "P7", "T6": "P8"}
# These are the rows of the 10-5 system, from the nose to the back.
_ROWS = "N|NFP|FP|AFP|AF|AFF|F|FFT|FFC|FT|FC|FTT|FCC|T|C|TTP|CCP|TP|CP|TPP|CPP|P|PPO|PO|POO|O|OI|I"
_ELECTRODE = re.compile(rf"(?:{_ROWS})(?P<column>Z|(?:10|[1-9])H?)|[AM][12]")
_EEG_PREFIX = re.compile(rf"^(EEG[ _:-]+|{EEG_PREFIXES})(?=[A-Za-z])", re.IGNORECASE)
_REFERENCE_NAMES = EARS.union(
    {"REF", "LE", "RE", "AR", "AV", "AVG", "AVE", "CAR", "G2", "A12", "A1A2", "M1M2"}
)

_EOG_LABEL = re.compile(r"EOG|^[VH]EO|^[LR]OC\b|^[ISL]O[12]$")
_TRIGGER_LABEL = re.compile(r"^(STATUS|STI\b|STIM|STI ?\d|D?TRIG|TRG|MARKER|DIN|EVENT|DIG\b)")
_OTHER_LABEL = re.compile(
    r"E[CKM]G|AUX|COUNTER"
    r"|^(EXG? ?\d|BIP|ACC|GYR|MAG|RESP|GSR|EDA|PPG|TEMP|ERG|PLET|SP?A?O2|PULSE|PHOT|MKIDX|BATT"
    r"|VALID|TIME|INTERPOL|PACKET|SAMPLE|ANALOG|DIGITAL|OTHER|MISC|HARDWARE|RAW.?CQ|CQ\b"
    r"|DC ?\d|[XYZ]$)"
)
# These look like triggers, but only count the markers, sort them or time them.
_MARKER_COUNTER_LABEL = re.compile(
    r"MKIDX$|MARKER[ _]?TYPE$"
    r"|(MARKER|EVENT|STIM|TRIG)[A-Z]*[ _]?(INDEX|COUNT|DURATION|DATE|TIME|STAMP|ONSET|LATENCY)"
)
NAMED_BY_USER = "NAMED"  # as a channel's type, it keeps an unusual name from being set aside
_EEG_KINDS = {"", "EEG", "SIGNAL", "DATA", "UNKNOWN", "REF", "ECOG", "SEEG", "LFP", "DBS"}


class Kind(Enum):
    """What a channel carries."""

    EEG = "EEG"
    EOG = "EOG"
    TRIGGER = "trigger"
    OTHER = "other"


def kind_of(label: str, declared: str) -> Kind:
    """Return the kind of a channel, from its label and the type that its source declares.

    A declared type of EEG does not outrank the label, since many amplifiers give it to everything.
    """
    label = _bare(label).upper()
    declared = declared.strip().upper()
    if _EOG_LABEL.search(label) or declared == "EOG":
        return Kind.EOG
    if _MARKER_COUNTER_LABEL.match(label):
        return Kind.OTHER
    if _TRIGGER_LABEL.search(label) or _TRIGGER_LABEL.search(declared):
        return Kind.TRIGGER
    is_between_ears = "-" in label and set(label.split("-")) <= EARS
    if (
        _OTHER_LABEL.search(label)
        or is_between_ears
        or declared not in {*_EEG_KINDS, NAMED_BY_USER}
    ):
        return Kind.OTHER
    return Kind.EEG


def is_electrode(name: str) -> bool:
    """Return whether a name, in any case, is that of an ear or of a site of the 10-5 system."""
    return bool(_ELECTRODE.fullmatch(name.upper()))


def standard_name(label: str) -> str:
    """Return the standard spelling of a label: `EEG FP1` and `Fp1.` are Fp1, and `T3` is T7.

    A label that names no electrode keeps its spelling.
    """
    bare = _bare(label)
    if not is_electrode(bare):
        return bare
    name = bare.upper().replace("FP", "Fp").replace("Z", "z").replace("H", "h")
    return _NEW_NAMES.get(name, name)


def standard_names(labels: Sequence[str]) -> list[str]:
    """Return a distinct standard name for each label.

    A reference that the channels share is dropped, so `O1-REF` is O1. In a bipolar chain, such as
    `Fp1-F7` and `F7-T7`, each name keeps both ends.
    """
    ends_by_channel = [_standard_ends(label) for label in labels]
    has_common_reference = _has_common_reference(ends_by_channel)
    names = []
    counts: Counter[str] = Counter()
    for index, ends in enumerate(ends_by_channel):
        drops_reference = has_common_reference and is_electrode(ends[0])
        name = ends[0] if drops_reference else "-".join(ends)
        if not name:
            name = f"Ch{index + 1}"
        counts[name] += 1
        names.append(name if counts[name] == 1 else f"{name} ({counts[name]})")
    return names


def first_end(label: str) -> str:
    """Return the standard name of the site that a label measures, such as Fp1 for `Fp1-F7`."""
    return _standard_ends(label)[0]


def hemisphere(name: str) -> str:
    """Return "left", "right" or "midline", or "" for an ear or a name that does not say."""
    match = _ELECTRODE.fullmatch(name.upper())
    if not match or not match["column"]:
        return ""
    if match["column"] == "Z":
        return "midline"
    is_odd = int(match["column"].rstrip("H")) % 2 == 1
    return "left" if is_odd else "right"


def _standard_ends(label: str) -> list[str]:
    return [standard_name(end) for end in _bare(label).split("-")]


def _has_common_reference(ends_by_channel: list[list[str]]) -> bool:
    """Return whether the second ends are all known references, but for one that may be any site."""
    second_ends = [ends[1].upper() for ends in ends_by_channel if len(ends) > 1]
    other_sites = set(second_ends) - _REFERENCE_NAMES
    if not other_sites:
        return True
    # A lone channel with two ends, such as Fp1-F7, is bipolar.
    return len(other_sites) == 1 and len(second_ends) > 1


def _bare(label: str) -> str:
    """Return a label without the prefix "EEG" and the dots that pad it in EDF files."""
    return _EEG_PREFIX.sub("", label.strip()).rstrip(". ")
