"""Says on what runs must agree before they are pooled."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from liveconn.analyses.base import Analysis
from liveconn.core.limits import MAX_BANDS
from liveconn.core.text import listed
from liveconn.engine.declaration import Declaration, Scope, declarations_of
from liveconn.engine.settings import Settings
from liveconn.engine.settings.epoch import DEFAULT_EPOCH
from liveconn.output.group import Member


def differences_from_most(
    members: Sequence[Member[Any]], analysis: Analysis[Any]
) -> list[list[str]]:
    """Return, for each member, phrases such as "reference is average, not as-recorded".

    Members are held against the commonest combination of settings and traits, or against the
    first of equally common ones.
    """
    if not members:
        return []
    compared = _compared_settings(analysis)
    choices = [_choices(member, compared) for member in members]
    combinations = Counter(tuple(own.items()) for own in choices)
    [(commonest, _)] = combinations.most_common(1)
    return [
        [f"{name} is {own[name]}, not {value}" for name, value in commonest if own[name] != value]
        for own in choices
    ]


def _compared_settings(analysis: Analysis[Any]) -> list[Declaration]:
    """Return those settings that are declared as compared and that bear on this analysis."""
    used = analysis.restarting_settings | analysis.kept_settings
    compared = []
    for name, declaration in declarations_of(analysis.settings_class).items():
        bears_on_all = declaration.setting.scope is not Scope.ANALYSIS
        if declaration.setting.is_compared and (bears_on_all or name in used):
            compared.append(declaration)
    return compared


def _choices(member: Member[Any], compared: list[Declaration]) -> dict[str, str]:
    settings = {each.name: _meaning(member.settings, each) for each in compared}
    return settings | dict(member.traits)


def _meaning(settings: Settings, declaration: Declaration) -> str:
    """Return a setting as text that is equal for runs that may be pooled."""
    if declaration.name == "band":  # the same bands can be spelt in several ways
        return listed((band.label for band in settings.bands), MAX_BANDS)
    value = getattr(settings, declaration.name)
    if declaration.name == "epoch":  # the default may have been spelt out
        return str(value or DEFAULT_EPOCH)
    if declaration.setting.is_path:  # each person has a file of their own
        return "used" if value else "unused"
    return str(value)
