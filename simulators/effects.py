"""How strongly the virtual participant responds."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Self

from pydantic import Field

from liveconn.core.errors import LiveconnError
from liveconn.core.toml_settings import CheckedSettings

Microvolts = Annotated[float, Field(ge=0, le=100)]
Share = Annotated[float, Field(ge=0, le=1)]
Factor = Annotated[float, Field(ge=0, le=10)]
Delay = Annotated[float, Field(ge=0, le=1)]  # seconds

PUBLISHED_SLOWING_SECONDS = 0.138  # for incongruent words (Ergen et al. 2014)

# These sizes are near those of the publications.
_LIFE = {
    "driving": 2.0,
    "p300": 8.0,
    "slow_coupling": 0.3,
    "n450": 2.0,
    "late_wave": 2.0,
    "delta": 2.0,
    "theta": 2.0,
    "alpha": 0.2,
    "coupling": 0.15,
    "slowing": PUBLISHED_SLOWING_SECONDS,
    "pac": 0.3,
    "closed_alpha": 1.0,
}


class Effects(CheckedSettings):
    """The sizes of the responses, and of the differences between conditions.

    The defaults are the demo's. They are larger than life, so that they show within a minute.
    """

    # Flashes
    driving: Microvolts = 4.0  # the amplitude of the fundamental at O1
    # Targets
    p300: Microvolts = 14.0  # at Pz
    slow_coupling: Share = 0.9  # the common share of the power of delta and of left theta
    # Incongruent words
    n450: Microvolts = 16.0  # at Cz
    late_wave: Microvolts = 8.0  # at Pz
    delta: Microvolts = 12.0  # the reduction of the P300
    theta: Microvolts = 9.0  # added at Fz
    alpha: Share = 0.6  # the late reduction of alpha
    coupling: Share = 0.8  # added to the common share of left fronto-parietal 13-20 Hz power
    slowing: Delay = PUBLISHED_SLOWING_SECONDS  # it also brings more errors and a later coupling
    # The scenarios "pac" and "sources"
    pac: Share = 0.8  # the depth of the modulation
    # Closed eyes, whose effect is plain enough at its real size
    closed_alpha: Factor = 1.0  # the rise of alpha, as a multiple of that in real people

    @classmethod
    def parse(cls, texts: Sequence[str]) -> Self:
        """Return the effects that `--effect` options ask for.

        Each text is the name of a preset, or NAME=VALUE. A later one overrides an earlier one.
        """
        values: dict[str, object] = {}
        for text in texts:
            name, equals_sign, value = text.partition("=")
            if equals_sign:
                values[name.strip().replace("-", "_")] = value
            else:
                values.update(cls._preset(text))
        return cls.checked(values)

    @classmethod
    def _preset(cls, name: str) -> Mapping[str, object]:
        if name == "demo":
            return cls().model_dump()
        if name == "life":
            return _LIFE
        if name in ("none", "0"):
            return dict.fromkeys(cls.model_fields, 0)
        raise LiveconnError(f"The effect '{name}' is unknown; give demo, life, none or NAME=VALUE.")
