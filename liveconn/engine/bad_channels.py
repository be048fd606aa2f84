"""Which channels are bad: those that the user names, or else those that the recording marks."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TypeVar

from liveconn.core.errors import LiveconnError
from liveconn.core.notes import Notes
from liveconn.core.signals import SourceOptions
from liveconn.core.text import listed, printable
from liveconn.engine.settings import Settings
from liveconn.engine.settings.shared import NO_CHANNEL
from liveconn.files.reading import open_source
from liveconn.files.source import Source
from liveconn.scalp.channel_option import columns_of
from liveconn.scalp.layout import Layout, layout_of
from liveconn.scalp.names import standard_names
from liveconn.scalp.pairs import find_channel

AnySettings = TypeVar("AnySettings", bound=Settings)

_MAX_CHANNELS_LISTED = 24


def bad_channels(
    layout: Layout, settings: Settings, allows_unknown: bool = False
) -> tuple[str, ...]:
    """Return the channels that the settings name as bad, in the layout's spelling and order.

    A channel that is set aside may be named too. Any other name that the layout lacks raises
    `LiveconnError`, unless `allows_unknown`.
    """
    if not settings.bad_names:
        return ()
    known = (*layout.channels, *standard_names(layout.set_aside))
    unknown = [name for name in settings.bad_names if find_channel(name, known) is None]
    if unknown and not allows_unknown:
        raise LiveconnError(
            f"{listed(map(printable, unknown))} cannot be marked bad, because the source has no "
            f"such EEG channel; choose among {listed(layout.channels, _MAX_CHANNELS_LISTED)}."
        )
    bad = _in_layout(settings.bad_names, layout)
    if len(bad) == len(layout.channels):
        raise LiveconnError("Every channel would be marked bad; keep at least one to analyse.")
    return bad


def with_recorded_bad_channels(
    settings: AnySettings, source: Source | Sequence[Source], notes: Notes
) -> AnySettings:
    """Return the settings with the bad channels that a recording marks, unless they name their own.

    Of several recordings, a channel is bad if any marks it. The settings must still hold the
    options with which the recordings are read, such as `channels`.
    """
    sources = [source] if isinstance(source, Source) else source
    marked = marked_bad_channels(sources, settings.source_options, notes)
    if not marked:
        return settings

    layout = layout_of(sources[0].description, settings.source_options, Notes())
    fact = f"The recording marks {listed(marked, _MAX_CHANNELS_LISTED)} as bad"
    if settings.bad:
        if not set(marked) <= set(_in_layout(settings.bad_names, layout)):
            notes.add(f"{fact}, but the bad channels that were given take their place.")
        return settings
    if len(marked) == len(layout.channels):
        notes.add(f"{fact}. That would leave nothing to analyse, so the marks are ignored.")
        return settings
    notes.add(f"{fact}, which holds for its whole length; --bad {NO_CHANNEL} uses every channel.")
    return settings.changed(bad=marked)


def marked_bad_channels(
    sources: Sequence[Source], options: SourceOptions, notes: Notes
) -> tuple[str, ...]:
    """Return the channels that any of the recordings marks as bad."""
    if not any(each.marked_bad or each.bad_columns for each in sources):
        return ()
    layouts = [layout_of(each.description, options, Notes()) for each in sources]
    names = []
    for each, layout in zip(sources, layouts, strict=True):
        names += _marked_in(each, layout, notes)
    return _in_layout(names, layouts[0])


def bad_channels_of_file(path: Path, settings: Settings) -> tuple[str, ...]:
    """Return the channels that an analysis of this file would leave out."""
    notes = Notes()
    source = open_source(path, settings.source_options, notes)
    layout = layout_of(source.description, settings.source_options, notes)
    return bad_channels(layout, with_recorded_bad_channels(settings, source, notes))


def _in_layout(names: Iterable[str], layout: Layout) -> tuple[str, ...]:
    indices = {find_channel(name, layout.channels) for name in names}
    return tuple(name for index, name in enumerate(layout.channels) if index in indices)


def _marked_in(source: Source, layout: Layout, notes: Notes) -> list[str]:
    """Return the layout's names of the channels that a recording marks."""
    columns = list(source.bad_columns)
    # A marker has the names of its live run, which are the source's own unless that renamed them.
    source_columns = columns_of(source.marked_bad, source.description.channels)
    for name in source.marked_bad:
        index = find_channel(name, layout.channels)
        if index is not None:
            columns.append(layout.columns[index])
        elif name in source_columns:
            columns.append(source_columns[name])
        elif name.lower() != NO_CHANNEL:
            notes.add(
                f"The recording marks {printable(name)} as bad, but no channel has that name "
                "here; name the channels with --channels, as the live run did."
            )
    eeg = zip(layout.channels, layout.columns, strict=False)  # the EOG's columns come last
    return [name for name, column in eeg if column in columns]
