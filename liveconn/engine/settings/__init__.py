"""The settings of the source and of the signal, and those that several analyses share.

An analysis declares its own in a subclass. `liveconn.analyses.settings` joins them all.
"""

from typing import Self, TypeVar

from pydantic import model_validator

from liveconn.core.errors import LiveconnError
from liveconn.core.signals import SourceOptions
from liveconn.engine.settings.baseline import BaselineSettings
from liveconn.engine.settings.cleaning import CleaningSettings
from liveconn.engine.settings.shared import SharedSettings
from liveconn.engine.settings.source import SourceSettings


# Pydantic lists the fields of the last base first.
class Settings(SourceSettings, CleaningSettings, BaselineSettings, SharedSettings):
    """Checked settings that never change. Each is an option and a key of a settings file."""

    @property
    def source_options(self) -> SourceOptions:
        """The settings that the readers of streams and files need."""
        return SourceOptions(
            stream=self.stream,
            markers=self.markers,
            channels=self.channels,
            montage=self.montage,
            unit=self.unit,
            sfreq=self.sfreq,
            events=self.events,
            is_in_use=self.names_label,
        )

    def differences(self, other: "Settings") -> set[str]:
        """Return the names of the settings that mean something else in `other`."""
        names = {
            name for name in type(self).model_fields if getattr(self, name) != getattr(other, name)
        }
        if self.bands == other.bands:
            names.discard("band")  # the same bands can be spelt in several ways
        return names

    @model_validator(mode="after")
    def _check_components(self) -> Self:
        if not (self.ica or self.sources) and (self.ica_remove or self.ica_mode == "components"):
            raise LiveconnError("There are no components to use; give their file with --ica.")
        if self.gives_components and self.reference != "as-recorded":
            raise LiveconnError(
                "Components have no reference; use --reference as-recorded with them."
            )
        return self


SettingsT_co = TypeVar("SettingsT_co", bound=Settings, covariant=True)
