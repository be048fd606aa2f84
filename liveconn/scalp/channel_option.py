"""This module applies the option `--channels` to the channels of a source."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from liveconn.core.errors import LiveconnError
from liveconn.core.signals import Channel
from liveconn.core.text import listed
from liveconn.scalp.names import NAMED_BY_USER, Kind, kind_of, standard_name, standard_names

SET_ASIDE = Channel(kind="other")
_SET_ASIDE_NAME = "-"
# Such a label is empty or only a number, as in "ch 01".
_PLACEHOLDER_LABEL = re.compile(r"([a-z ]*[ _.-]?0*\d+)?")


def apply_channel_option(
    channels: Sequence[Channel], items: Sequence[str], doubtful: Collection[int] = ()
) -> list[Channel]:
    """Return a source's channels as the items of `--channels` change them.

    Items of the form `OLD=NEW` rename channels. Names that the source has select those EEG
    channels. Any other names are given to the channels in order. The name `-` sets a channel aside.
    Names in order may pass over the `doubtful` columns, which are set aside by default.
    """
    old_names = [item.partition("=")[0].strip() for item in items]
    new_names = [item.partition("=")[2].strip() for item in items]
    is_renaming = any("=" in item for item in items)
    columns = columns_of(old_names, channels)
    eeg_columns = [
        column
        for column, channel in enumerate(channels)
        if kind_of(channel.label, channel.kind) is Kind.EEG
    ]

    unknown_names = [name for name in old_names if name not in columns]
    if not unknown_names:
        labels = {} if is_renaming else dict.fromkeys(eeg_columns, _SET_ASIDE_NAME)
        for old_name, new_name in zip(old_names, new_names, strict=True):
            labels[columns[old_name]] = new_name
        return _relabelled(channels, labels)

    if len(items) == len(eeg_columns) - len(doubtful):
        eeg_columns = [column for column in eeg_columns if column not in doubtful]
    # More names than EEG channels are meant for the channels of every kind.
    targets = list(range(len(channels))) if len(items) > len(eeg_columns) else eeg_columns
    has_only_placeholders = all(
        _PLACEHOLDER_LABEL.fullmatch(channels[column].label.lower()) for column in eeg_columns
    )
    # Otherwise a short list is more likely a selection with a mistake in it.
    may_be_short = has_only_placeholders and not columns
    fits = len(items) == len(targets) or (len(items) < len(targets) and may_be_short)
    if is_renaming or not fits:
        raise LiveconnError(
            f"--channels names {listed(unknown_names)}, which the source lacks; choose among its "
            f"channels ({listed_labels(channels)}) or name all {len(eeg_columns)} in order."
        )
    labels = dict.fromkeys([*doubtful, *targets], _SET_ASIDE_NAME)
    labels.update(zip(targets, items, strict=False))
    return _relabelled(channels, labels)


def listed_labels(channels: Sequence[Channel]) -> str:
    """Return the labels of channels as a phrase for a message."""
    return listed(channel.label if channel.label else "unnamed" for channel in channels)


def columns_of(names: Sequence[str], channels: Sequence[Channel]) -> dict[str, int]:
    """Return the column of each name that is a channel's label or standard name, in any case."""
    labels = [channel.label for channel in channels]
    by_spelling = {name.upper(): column for column, name in enumerate(standard_names(labels))}
    by_spelling |= {label.upper(): column for column, label in enumerate(labels) if label}
    columns = {}
    for name in names:
        for spelling in (name.upper(), standard_name(name).upper()):
            if spelling in by_spelling:
                columns[name] = by_spelling[spelling]
                break
    return columns


def _relabelled(channels: Sequence[Channel], labels: dict[int, str]) -> list[Channel]:
    """Return the channels with new labels by column. An empty label keeps the old one.

    A channel that the user names loses its declared kind, so that its label alone decides.
    """
    result = list(channels)
    for column, label in labels.items():
        if label == _SET_ASIDE_NAME:
            result[column] = SET_ASIDE
        elif label:
            result[column] = replace(channels[column], label=label, kind=NAMED_BY_USER)
        else:
            result[column] = replace(channels[column], kind=NAMED_BY_USER)
    return result
