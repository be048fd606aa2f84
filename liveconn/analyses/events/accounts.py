"""What became of the trials, and what to do where most were lost."""

from collections import Counter
from itertools import pairwise

import numpy as np

from liveconn.analyses.events.families.behaviour import accuracy_of
from liveconn.analyses.events.rejection import Reason
from liveconn.analyses.events.result import Events
from liveconn.analyses.events.sums import ConditionSums
from liveconn.core.text import counted, listed

_MAX_REASONS_TOLD = 3
_MAX_CHANNELS_TOLD = 6
_MIN_TRIALS_FOR_ADVICE = 5
_MIN_SHARE_ANSWERED = 0.5  # with fewer answers, the condition may be one that asks for none
_BLOCKED_SHARE = 0.5  # of the changes of condition that a random order has

_REMEDIES = {
    Reason.NO_ANSWER: "no answer came in time; check the keys, and that the task was understood",
    Reason.WRONG_ANSWER: "the answer was wrong; check the keys, and which marker is a right answer",
    Reason.INTERRUPTED: "the settings changed; analyse the recording again to get them back",
    Reason.OUTSIDE: "they lie outside the EEG; check the markers' clock, or shorten the epoch",
    Reason.GAP: "the EEG has gaps; check the amplifier's connection",
    Reason.NO_SIGNAL: "no channel had a signal; check the amplifier and the reference electrode",
    Reason.EOG: "the eyes moved; ask for fewer blinks, or remove them with an ICA",
    Reason.AMPLITUDE: "nearly all channels were far too large at once; check the reference, the "
    "ground and the unit, and ask the participant to keep still",
}


def trial_account(sums: ConditionSums) -> str:
    """Say how many of a condition's trials were kept, why others were not, and how they went."""
    account = f"{sums.name}: {sums.n_kept} of {counted(sums.n_trials, 'trial')} kept"
    if sums.rejections:
        commonest = sums.rejections.most_common(_MAX_REASONS_TOLD)
        reasons = ", ".join(f"{n} {reason}" for reason, n in commonest)
        account += f" ({reasons})"
    n_awaited = int(sums.moments["answered"].n[0])
    n_answered = int(sums.moments["answered"].total[0])
    if 0 < n_answered < n_awaited:
        account += f", {n_answered} of {n_awaited} answered"
    rt = float(sums.moments["rt"].mean[0])
    if rt > 0:
        account += f", {1000 * rt:.0f} ms"
    accuracy = float(accuracy_of(sums).mean[0])
    if not np.isnan(accuracy) and n_answered >= _MIN_SHARE_ANSWERED * n_awaited:
        account += f", {accuracy:.0%} right"
    return account


def loss_advice(events: Events, for_window: bool = False) -> str:
    """Say why most trials of the compared conditions were lost and what helps, or return ""."""
    losing = [
        sums
        for sums in events.compared
        if sums.n_trials >= _MIN_TRIALS_FOR_ADVICE and 2 * sums.n_kept < sums.n_trials
    ]
    if not losing:
        return ""
    [(reason, _)] = sum((sums.rejections for sums in losing), Counter()).most_common(1)
    lost = f"Most trials of {listed(sums.name for sums in losing)} were lost, because"
    level = events.settings.reject
    if reason is not Reason.AMPLITUDE or level is None:
        return f"{lost} {_REMEDIES[reason]}."
    culprits = sum((sums.culprits for sums in losing), Counter())
    names = listed(name for name, _ in culprits.most_common(_MAX_CHANNELS_TOLD))
    remedy = "Empty “Artefact limit” in Settings" if for_window else "Leave out --reject"
    return (
        f"{lost} a channel passed ±{level:g} µV, most often {names}. {remedy}, and only such a "
        "channel is dropped from its trial."
    )


def left_out_account(events: Events) -> str:
    """Name the channels that most of the kept trials lack, or return ""."""
    if not events.kept:
        return ""
    channels = events.design.channels
    n_kept = sum(sums.n_kept for sums in events.kept)
    n_used = np.sum([sums.moments["erp"].n[0, : len(channels)] for sums in events.kept], axis=0)
    scarce = [channels[index] for index in np.argsort(n_used) if 2 * n_used[index] < n_kept]
    if not scarce:
        return ""
    return (
        f"Left out of most trials for artefacts: {listed(scarce, _MAX_CHANNELS_TOLD)}. Near the "
        "eyes, liveconn ica can remove the blinks; elsewhere, check the electrodes."
    )


def order_caution(events: Events) -> str:
    """Warn if the two compared conditions came in long blocks, or return ""."""
    names = [sums.name for sums in events.compared]
    order = [each.trial.condition for each in events.records if each.trial.condition in names]
    counts = [order.count(name) for name in names]
    if len(names) < 2 or min(counts) < _MIN_TRIALS_FOR_ADVICE:
        return ""
    n_changes = sum(before != after for before, after in pairwise(order))
    n_changes_by_chance = 2 * counts[0] * counts[1] / len(order)
    if n_changes >= _BLOCKED_SHARE * n_changes_by_chance:
        return ""
    return (
        f"{listed(names)} came in blocks, and the tests assume a mixed order. "
        "So a slow change, such as tiring, can pass for a difference."
    )
