"""This module sorts the columns of a table into a time, markers and signals."""

import re
from dataclasses import dataclass
from pathlib import Path

from liveconn.core.errors import LiveconnError
from liveconn.core.notes import Notes
from liveconn.core.signals import Channel
from liveconn.core.units import microvolts_in
from liveconn.files.text.headerless import MadeUpHeader, made_up_header
from liveconn.files.text.layout import MARKER_TITLE, TextLayout
from liveconn.files.text.preamble import stated_rate, stated_unit
from liveconn.scalp.names import Kind, first_end, is_electrode, kind_of

_TIME_TITLE = re.compile(
    r"(lsl|unix|original|elapsed|relative)?[ _]?"
    r"(t|time|times|time[ _]?stamps?|date[ _]?time|sec|seconds|zeit)"
    r"([ _]?[(\[]?(s|secs?|seconds|ms|msec|milliseconds|[uµμ]s)[)\]]?|:\d+\W?hz)?",
    re.IGNORECASE,
)
# These tell about an event, and name none.
_ABOUT_MARKER_TITLE = re.compile(
    r".*(duration|date|time|stamp|onset|latency|index|count|marker[ _]?type)(\W*\(?m?s\)?)?",
    re.IGNORECASE,
)
_NO_SIGNAL_TITLE = re.compile(r"|index|n|row|unnamed: 0|not used|epoch", re.IGNORECASE)
_TITLE_WITH_UNIT = re.compile(r"(?P<label>.+?)[ _]?[(\[_](?P<unit>\w{1,10})[)\]]?")


@dataclass(frozen=True, kw_only=True)
class Columns:
    """What each column of a table holds. They are counted from 0."""

    time: int | None
    time_title: str
    markers: dict[int, str]  # with their titles
    signals: dict[int, Channel]
    strict: tuple[int, ...]  # the signals in which text is a mistake, since they may be EEG
    # OpenViBE gives the events of a row their own times and lengths, in seconds.
    event_times: int | None
    event_durations: int | None
    stated_sfreq: float | None
    usual_sfreq: float | None  # the maker's, which the times outrank
    advice: str


def sort_columns(path: Path, layout: TextLayout, notes: Notes) -> Columns:
    """Return the columns of a table, by their titles and by the habits of its maker."""
    maker = layout.maker
    header = MadeUpHeader(list(layout.titles), maker.unit, maker.sfreq)
    if not layout.titles:
        header = made_up_header(path, layout, notes)
    titles = header.titles
    unit, scale = stated_unit(layout.preamble)
    unit = unit or header.unit or maker.unit

    time = next((index for index, title in enumerate(titles) if _TIME_TITLE.fullmatch(title)), None)
    markers = {}
    signals = {}
    for column, title in enumerate(titles):
        if _names_markers(title, maker.marker_title):
            markers[column] = title
        elif column != time and _may_hold_samples(layout, column, title):
            signals[column] = _channel(title, unit, scale)
    if not signals:
        raise LiveconnError(f"{path.name} has no column of samples; give one column a channel.")

    columns_by_title = {title.lower(): column for column, title in enumerate(titles)}
    is_openvibe = maker.name == "OpenViBE"
    return Columns(
        time=time,
        time_title="" if time is None else titles[time],
        markers=markers,
        signals=signals,
        strict=_strict_columns(signals, layout),
        event_times=columns_by_title.get("event date") if is_openvibe else None,
        event_durations=columns_by_title.get("event duration") if is_openvibe else None,
        stated_sfreq=stated_rate(layout.preamble),
        usual_sfreq=header.sfreq,
        advice=maker.advice,
    )


def _names_markers(title: str, makers_title: str) -> bool:
    if makers_title and re.fullmatch(makers_title, title, re.IGNORECASE):
        return True
    return bool(MARKER_TITLE.match(title)) and not _ABOUT_MARKER_TITLE.fullmatch(title)


def _may_hold_samples(layout: TextLayout, column: int, title: str) -> bool:
    """A channel may have dropped out for all the rows by which the layout was judged."""
    if column >= layout.usual_width:
        return False
    if layout.is_numeric[column] or is_electrode(first_end(title)):
        return True
    is_last_untitled = not layout.titles and not any(layout.is_numeric[column:])
    return layout.is_empty[column] and bool(title) and not is_last_untitled


def _channel(title: str, unit: str, scale: float) -> Channel:
    """Return the channel of a column. A title such as "Fp1 (µV)" also gives its unit."""
    match = _TITLE_WITH_UNIT.fullmatch(title)
    # The 0 of "EEG_0" is no unit, though MNE-LSL would mean volts by it.
    if match and not match["unit"].isdigit() and microvolts_in(match["unit"]):
        return Channel(match["label"], unit=match["unit"])
    is_no_signal = _NO_SIGNAL_TITLE.fullmatch(title) or (
        MARKER_TITLE.match(title) and _ABOUT_MARKER_TITLE.fullmatch(title)
    )
    if is_no_signal:
        return Channel(title, kind="other")
    return Channel(title, unit=unit, scale=scale)


def _strict_columns(signals: dict[int, Channel], layout: TextLayout) -> tuple[int, ...]:
    """Return the electrodes' columns, or without any those that have begun with numbers."""
    kinds = {column: kind_of(each.label, each.kind) for column, each in signals.items()}
    eeg = [column for column, kind in kinds.items() if kind is Kind.EEG]
    eog = [column for column, kind in kinds.items() if kind is Kind.EOG]
    electrodes = [column for column in eeg if is_electrode(first_end(signals[column].label))]
    has_known_maker = bool(layout.maker.name and electrodes)
    if not has_known_maker:
        electrodes += [column for column in eeg if layout.is_numeric[column]]
    return tuple(sorted({*electrodes, *eog})) or tuple(signals)
