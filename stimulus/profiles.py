"""The profile of every task, and the reading of the marker labels that the tasks send.

Every list of task names is derived from here. The command line imports this module before it
prints its help, so nothing that it imports may load Qt, SciPy, numba or the sound card.
"""

from stimulus.paradigms import PARADIGMS
from stimulus.paradigms.profile import Profile

PROFILES: dict[str, Profile] = {
    paradigm.profile.task: paradigm.profile for paradigm in PARADIGMS.values()
}

# The tasks whose stimuli are single events, and those whose markers begin states.
TRIAL_TASKS = tuple(task for task, profile in PROFILES.items() if profile.has_trials)
STATE_TASKS = tuple(task for task, profile in PROFILES.items() if profile.has_states)

# These names also rank the conditions of other programs' markers, as in `--event target=S2`.
CONDITIONS_OF_INTEREST = frozenset(
    PROFILES[task].of_interest for task in TRIAL_TASKS if PROFILES[task].of_interest
)
STATES_OF_INTEREST = frozenset(
    PROFILES[task].of_interest for task in STATE_TASKS if PROFILES[task].of_interest
)

_GENERAL_PROFILE = Profile(task="", conditions=(), has_answers=False)

# A label whose second tag is one of these marks something other than a stimulus.
_RESERVED_TAGS = ("response", "cue", "run", "practice")


def profile_of(task: str) -> Profile:
    """Return the task's profile, or a general one if the task is empty or unknown."""
    return PROFILES.get(task, _GENERAL_PROFILE)


def task_and_condition(label: str) -> tuple[str, str] | None:
    """Split a stimulus's label, such as `stroop/congruent`. Return None for any other label."""
    task, _, condition = label.partition("/")
    if task in TRIAL_TASKS and _is_condition(condition):
        return task, condition
    return None


def state_of(label: str) -> str | None:
    """Return the state that a label such as `eyes/closed` begins, or None for any other label."""
    task, _, state = label.partition("/")
    if task in STATE_TASKS and _is_condition(state):
        return state
    return None


def ends_states(label: str) -> bool:
    """Return whether a label, such as `eyes/run/end`, ends the run of a task that has states."""
    task, _, event = label.partition("/")
    return task in STATE_TASKS and event in ("run/end", "run/abort")


def outcome_of(label: str) -> str | None:
    """Return the outcome in a label such as `stroop/response/correct`, or None for any other."""
    task, separator, outcome = label.partition("/response/")
    if separator and task in TRIAL_TASKS:
        return outcome
    return None


def is_cue(label: str) -> bool:
    """Return whether a label, such as `switching/cue/case`, announces a stimulus."""
    task, separator, _ = label.partition("/cue/")
    return bool(separator) and task in TRIAL_TASKS


def _is_condition(after_task: str) -> bool:
    """Return whether the part of a label that follows its task names a condition."""
    second_tag = after_task.partition("/")[0]
    return bool(after_task) and second_tag not in _RESERVED_TAGS
