"""A layout says of each channel of a source what it is, what it is called, and in what unit."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from liveconn.core import limits
from liveconn.core.arrays import Floats, Ints
from liveconn.core.errors import LiveconnError
from liveconn.core.makers import UNICORN_STREAM
from liveconn.core.notes import Notes
from liveconn.core.signals import Channel, Description, SourceOptions
from liveconn.core.text import listed, printable
from liveconn.core.units import microvolts_in, parse_unit
from liveconn.scalp.channel_option import SET_ASIDE, apply_channel_option, listed_labels
from liveconn.scalp.names import Kind, kind_of, standard_names
from liveconn.scalp.not_eeg import doubtful_columns
from liveconn.scalp.positions import cap, cap_notes, has_position, positions_of

_MAX_LABEL_LENGTH = 60
_UNICORN_STREAM_KIND = "Data"


@dataclass(frozen=True, eq=False, kw_only=True)
class Layout:
    """The channels of a source, sorted by kind."""

    sfreq: float  # in Hz
    channels: tuple[str, ...]  # the standard names of the EEG
    eog: tuple[str, ...]
    columns: tuple[int, ...]  # the source's columns of the EEG and then of the EOG
    microvolts: Floats  # in a value of 1, for each of `columns`
    triggers: dict[int, str]  # the labels of the trigger channels, by column
    set_aside: tuple[str, ...]  # the labels of all other channels
    positions: Floats  # (channels, 3), NaN where unknown
    montage: str | None = None  # the cap or the file that gave them, if they are not standard

    @property
    def has_positions(self) -> bool:
        """Whether enough positions are known to draw a head map."""
        return bool(has_position(self.positions).sum() >= 2)

    def names_of(self, pairs: Ints) -> tuple[tuple[str, str], ...]:
        """Return the names of (pairs, 2) indices into `channels`."""
        return tuple((self.channels[a], self.channels[b]) for a, b in pairs.tolist())


def layout_of(source: Description, options: SourceOptions, notes: Notes) -> Layout:
    """Return the layout of a source, and note whatever had to be assumed."""
    sfreq = options.sfreq if options.sfreq else source.sfreq
    _check_limits(source, sfreq)
    montage = options.montage or source.montage
    electrodes = cap(montage) if montage else {}
    channels = _labelled_channels(source, sfreq, options.channels, electrodes, notes)
    columns = _columns_by_kind(channels)
    # A cap with as many electrodes as there are channels is meant for them all.
    if not options.montage or len(columns[Kind.EEG]) != len(electrodes):
        for column in doubtful_columns(channels, columns[Kind.EEG], electrodes, notes):
            channels[column] = SET_ASIDE
        columns = _columns_by_kind(channels)
    if not columns[Kind.EEG]:
        raise LiveconnError(
            f"{source.name} has no EEG channel ({listed_labels(channels)}); "
            "name its EEG with --channels."
        )

    names = standard_names([channels[column].label for column in columns[Kind.EEG]])
    if options.montage:
        names = _named_by_cap(names, options.montage, notes)
    elif montage and _are_on_cap(names, montage):
        notes.add(f"The positions are those of {Path(montage).name}; --montage gives others.")
    else:
        montage = None
    signal_columns = columns[Kind.EEG] + columns[Kind.EOG]
    layout = Layout(
        sfreq=sfreq,
        channels=tuple(names),
        eog=_labels_at(channels, columns[Kind.EOG], prefix="EOG"),
        columns=tuple(signal_columns),
        microvolts=_scales([channels[column] for column in signal_columns], options.unit, notes),
        triggers={column: channels[column].label for column in columns[Kind.TRIGGER]},
        set_aside=_labels_at(list(source.channels), columns[Kind.OTHER], prefix="Ch"),
        positions=positions_of(names, montage),
        montage=montage,
    )
    for sentence in cap_notes(montage) if montage else ():
        notes.add(sentence)
    if not layout.has_positions and len(names) > 1:
        notes.add(
            f"The channel names ({listed(names, most=3)}) give no positions, so there are no head "
            "maps; name the channels in order with --channels Fp1,Fp2,... or give the cap with "
            "--montage."
        )
    return layout


def _check_limits(source: Description, sfreq: float) -> None:
    n_channels = len(source.channels)
    if not 1 <= sfreq <= limits.MAX_SFREQ:
        raise LiveconnError(
            f"{source.name} has a rate of {sfreq:g} Hz, outside 1 to {limits.MAX_SFREQ:g} Hz; "
            "choose another source, or give the true rate with --sfreq."
        )
    if n_channels > limits.MAX_CHANNELS or n_channels * sfreq > limits.MAX_VALUES_A_SECOND:
        raise LiveconnError(
            f"{source.name} has {n_channels} channels at {sfreq:g} Hz, beyond the limit of "
            f"{limits.MAX_CHANNELS} channels and {limits.MAX_VALUES_A_SECOND:,} values a second; "
            "send fewer channels or a lower rate."
        )


def _columns_by_kind(channels: list[Channel]) -> dict[Kind, list[int]]:
    columns: dict[Kind, list[int]] = {kind: [] for kind in Kind}
    for column, channel in enumerate(channels):
        columns[kind_of(channel.label, channel.kind)].append(column)
    return columns


def _labelled_channels(
    source: Description,
    sfreq: float,
    channel_option: tuple[str, ...],
    electrodes: Collection[str],
    notes: Notes,
) -> list[Channel]:
    """Return the source's channels with printable labels, as `--channels` changes them."""
    channels = [
        replace(channel, label=printable(channel.label[:_MAX_LABEL_LENGTH]))
        for channel in source.channels
    ]
    if channel_option:
        eeg_columns = _columns_by_kind(channels)[Kind.EEG]
        doubtful = doubtful_columns(channels, eeg_columns, electrodes, Notes())
        return apply_channel_option(channels, channel_option, doubtful)
    if _looks_like_unicorn(source, sfreq):
        n_eeg = len(UNICORN_STREAM.eeg)
        notes.add(
            f"The stream looks like a Unicorn's, so its first {n_eeg} channels count as EEG; "
            "--channels settles it."
        )
        return channels[:n_eeg] + [SET_ASIDE] * (len(channels) - n_eeg)
    return channels


def _looks_like_unicorn(source: Description, sfreq: float) -> bool:
    return (
        source.kind == _UNICORN_STREAM_KIND
        and sfreq == UNICORN_STREAM.sfreq
        and len(source.channels) == UNICORN_STREAM.n_columns
        and not any(channel.label for channel in source.channels)
    )


def _labels_at(channels: list[Channel], columns: list[int], prefix: str) -> tuple[str, ...]:
    """Return the labels of some channels. One without a label gets the prefix and its number."""
    labels = []
    for column in columns:
        label = printable(channels[column].label)
        labels.append(label if label else f"{prefix}{column + 1}")
    return tuple(labels)


def _are_on_cap(names: list[str], montage: str) -> bool:
    """Return whether most of the names are those of a cap's electrodes."""
    shared = {name.upper() for name in names} & {name.upper() for name in cap(montage)}
    return len(shared) > len(names) / 2


def _named_by_cap(names: list[str], montage: str, notes: Notes) -> list[str]:
    """Return the names if most are on the cap, and else the cap's own names in its order."""
    if _are_on_cap(names, montage):
        return names
    electrodes = list(cap(montage))
    if len(names) != len(electrodes):
        raise LiveconnError(
            f"The montage {montage} has {len(electrodes)} electrodes "
            f"({listed(electrodes, most=3)}) that match the {len(names)} channels "
            f"({listed(names, most=3)}) in neither name nor number; give another, or --channels."
        )
    notes.add(
        f"The channels are named in the order of the montage {montage}; --channels overrides that."
    )
    return electrodes


def _scales(channels: list[Channel], unit_option: str | None, notes: Notes) -> Floats:
    """Return the microvolts in a value of 1, for each channel."""
    if unit_option:
        return np.full(len(channels), parse_unit(unit_option))
    without_unit = [
        channel.label
        for channel in channels
        if microvolts_in(channel.unit) is None and channel.scale == 1
    ]
    if without_unit:
        which = "" if len(without_unit) == len(channels) else f" for {listed(without_unit)}"
        notes.add(
            f"The source names no unit of voltage{which}, so microvolts are assumed; "
            "--unit settles it."
        )
    scales = []
    for channel in channels:
        microvolts = microvolts_in(channel.unit)
        if microvolts is None:
            microvolts = 1.0
        scales.append(microvolts * channel.scale)
    return np.array(scales)
