"""What adaptive cleaning is doing. This module loads no heavy library."""

from dataclasses import dataclass

RECENT_SECONDS = 10.0


@dataclass(frozen=True, kw_only=True)
class CleaningStatus:
    """The state of adaptive cleaning. Shares run from 0 to 1."""

    delay: float  # the longest time for which it holds a sample back, in seconds
    seconds_to_learn: float  # of baseline that it still needs; 0 once it is cleaning
    recent_time_share: float  # of the last RECENT_SECONDS, in which it changed the EEG
    recent_power_share: float  # of the EEG's power in them, which it took out
    seconds_cleaned: float  # since it had learnt
    seconds_changed: float  # of those

    @property
    def phrase(self) -> str:
        """A few words for the status line."""
        delay = f"+{1000 * self.delay:.0f} ms"
        if self.seconds_to_learn:
            return f"cleaning learns for {self.seconds_to_learn:.0f} s, {delay}"
        return f"cleaning {self.recent_time_share:.0%} of the time, {delay}"
