"""This module finds channels that pass for EEG but are not, and would spoil a common reference."""

import re
import string
from collections.abc import Collection, Sequence

from liveconn.core.makers import NOT_EEG, OWN_SITES
from liveconn.core.notes import Notes
from liveconn.core.signals import Channel
from liveconn.core.text import listed
from liveconn.core.units import microvolts_in
from liveconn.scalp.names import NAMED_BY_USER, first_end, is_electrode, standard_name

_BODY = (
    r"([LR]|LEFT|RIGHT)?[ _]?(LEG|ARM|TIB)|CHIN|(AIR|NASAL |ORAL )?FLOW|NASAL|THERM|THOR|ABD|CHEST"
    r"|EFFORT|SNOR|(BODY ?)?POS(ITION)?$|LIGHT|H(EART)?[ _]?RATE|HR$|C?PAP|PRESS|SOUND|AUDIO|MIC$"
    r"|(ET)?CO2|IMPEDANCE|QUALITY"
)
_BOOKKEEPING = (
    r"(SUBJECT|PARTICIPANT|TRIAL|CONDITION|BLOCK|RUN|SESSION|CLASS|TARGET|GROUP|FRAME|RESPONSE|ID"
    r"|ELAPSED|SEQUENCE|COMMENT|DURATION)S?([ _.-].*|ID|NUMBER)?$"
)
_NOT_EEG_LABEL = re.compile(f"(EEG )?({_BODY}|{_BOOKKEEPING}|{NOT_EEG})", re.IGNORECASE)
_MAX_NAMES_LISTED = 12


def doubtful_columns(
    channels: Sequence[Channel], columns: Sequence[int], cap: Collection[str], notes: Notes
) -> list[int]:
    """Return those of the `columns` that are to be set aside, and note them.

    `cap` has the names of any electrodes that are known besides the standard ones.
    """
    on_cap = {name.upper() for name in cap} | OWN_SITES
    known = {column for column in columns if _is_known(channels[column].label, on_cap)}
    unknown = [
        column
        for column in columns
        if column not in known and channels[column].kind != NAMED_BY_USER
    ]
    has_voltages = any(microvolts_in(channels[column].unit) for column in columns)
    doubtful = [column for column in unknown if _is_other(channels[column], has_voltages)]
    # In a series such as C1 to C16, the first names are standard only by accident.
    stems = {channels[column].label.rstrip(string.digits) for column in {*columns} - {*doubtful}}
    if len(known) > (len(columns) - len(doubtful)) / 2 and len(stems) > 1:
        doubtful = unknown
    if doubtful:
        labels = [channels[column].label or f"Ch{column + 1}" for column in doubtful]
        notes.add(
            f"Set aside, since they seem to be no EEG: {listed(labels, _MAX_NAMES_LISTED)}. "
            "To use any, list it with the other channels in --channels."
        )
    return doubtful


def _is_known(label: str, on_cap: set[str]) -> bool:
    site = first_end(label)
    return is_electrode(site) or not on_cap.isdisjoint({site.upper(), standard_name(label).upper()})


def _is_other(channel: Channel, others_have_voltages: bool) -> bool:
    has_other_unit = bool(channel.unit.strip()) and microvolts_in(channel.unit) is None
    return bool(_NOT_EEG_LABEL.match(channel.label)) or (has_other_unit and others_have_voltages)
