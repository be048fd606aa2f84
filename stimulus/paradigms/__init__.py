"""Every paradigm, by its name."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from liveconn.core.errors import LiveconnError
from liveconn.core.toml_settings import read_toml
from stimulus.paradigms.ant import AttentionNetworks
from stimulus.paradigms.base import Paradigm
from stimulus.paradigms.gonogo import GoNoGo
from stimulus.paradigms.oddball import Oddball, Tones, VisualOddball
from stimulus.paradigms.photic import Photic
from stimulus.paradigms.sternberg import Sternberg
from stimulus.paradigms.stroop import Stroop, VocalStroop
from stimulus.paradigms.switching import Switching

PARADIGMS: dict[str, type[Paradigm]] = {
    "stroop": Stroop,
    "stroop-vocal": VocalStroop,
    "oddball": Oddball,
    "oddball-visual": VisualOddball,
    "tones": Tones,
    "photic": Photic,
    "gonogo": GoNoGo,
    "switching": Switching,
    "sternberg": Sternberg,
    "ant": AttentionNetworks,
}


def load_paradigm(name: str, file: Path | None, overrides: Mapping[str, Any]) -> Paradigm:
    if name not in PARADIGMS:
        raise LiveconnError(f"There is no paradigm '{name}'; choose one of {', '.join(PARADIGMS)}.")
    return PARADIGMS[name].checked((read_toml(file) if file else {}) | dict(overrides))
