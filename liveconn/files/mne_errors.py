"""This module puts MNE's failures and warnings in reading a file into liveconn's own words."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import mne

from liveconn.core.errors import LiveconnError
from liveconn.core.notes import Notes

_MAX_REASON_LENGTH = 300


@contextmanager
def explained(name: str, notes: Notes) -> Iterator[None]:
    """Turn MNE's failures into one sentence, and its warning of a cut-off file into a note."""
    with warnings.catch_warnings(record=True) as caught, mne.use_log_level("warning"):
        warnings.simplefilter("always")
        try:
            yield
        except LiveconnError:
            raise
        except FileNotFoundError as error:
            raise LiveconnError(
                f"{name} needs a file that is missing ({error}); put it beside {name}."
            ) from None
        except Exception as error:
            raise LiveconnError(_sentence_on(name, error)) from None
    if any("does not match the file size" in str(warning.message) for warning in caught):
        notes.add(f"{name} is not as long as its header says; the samples that it holds are used.")


def _sentence_on(name: str, error: Exception) -> str:
    reason = " ".join(str(error).split()).rstrip(".")
    if "v7.3" in reason:
        return (
            f"{name} is in MATLAB's format 7.3; add its reader with pip install pymatreader, or "
            "save the set in an older format."
        )
    if "number of trials" in reason.lower():
        return f"{name} is cut into epochs; give the continuous recording."
    return (
        f"{name} cannot be read ({reason[:_MAX_REASON_LENGTH] or 'its header is damaged'}); "
        "check that it is a whole recording in the format that its name says."
    )
