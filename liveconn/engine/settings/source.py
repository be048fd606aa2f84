"""The settings that say which source is read, and how."""

from typing import Annotated

from pydantic import Field, field_validator

from liveconn.core.toml_settings import CheckedSettings
from liveconn.core.units import parse_unit
from liveconn.engine.declaration import Assignments, Names, Scope, Setting
from liveconn.engine.settings.panels import SOURCE_PANEL


class SourceSettings(CheckedSettings):
    """What a stream or a file does not say, or says wrongly."""

    stream: Annotated[
        str | None,
        Setting(
            title="EEG stream",
            help="The EEG stream, where there are several.",
            panel=SOURCE_PANEL,
            scope=Scope.FIXED,
            placeholder="NAME",
            is_personal=True,
        ),
    ] = None
    markers: Annotated[
        Assignments,
        Setting(
            title="Marker streams",
            help="A marker stream. By default all are read.",
            panel=SOURCE_PANEL,
            scope=Scope.SOURCE,
            placeholder="NAME",
            is_personal=True,
        ),
    ] = ()
    events: Annotated[
        str | None,
        Setting(
            title="Table of events",
            help="A table of onsets in seconds and labels, for a recording's markers. By default "
            "it is the events.tsv of a BIDS tree; none ignores that.",
            panel=SOURCE_PANEL,
            scope=Scope.FIXED,
            placeholder="FILE",
            is_path=True,
            is_personal=True,
        ),
    ] = None
    channels: Annotated[
        Names,
        Setting(
            title="Channels",
            help="Select channels, name them in order, or rename them as OLD=NEW.",
            panel=SOURCE_PANEL,
            scope=Scope.SOURCE,
            placeholder="A,B,...",
            is_personal=True,
        ),
    ] = ()
    montage: Annotated[
        str | None,
        Setting(
            title="Cap layout",
            help="One of MNE's caps, such as biosemi64, or a file of positions.",
            panel=SOURCE_PANEL,
            scope=Scope.SOURCE,
            placeholder="CAP|FILE",
            is_path=True,
            is_personal=True,
        ),
    ] = None
    unit: Annotated[
        str | None,
        Setting(
            title="Unit",
            help="The unit of the values: V, mV, uV, or a multiple such as 0.1uV.",
            panel=SOURCE_PANEL,
            scope=Scope.SOURCE,
            placeholder="UNIT",
            is_personal=True,
        ),
    ] = None
    sfreq: Annotated[
        float | None,
        Field(gt=0),
        Setting(
            title="Sampling rate",
            help="The true sampling rate.",
            panel=SOURCE_PANEL,
            scope=Scope.SOURCE,
            unit="Hz",
            is_personal=True,
        ),
    ] = None

    @field_validator("unit")
    @classmethod
    def _check_unit(cls, unit: str | None) -> str | None:
        if unit is not None:
            parse_unit(unit)
        return unit
