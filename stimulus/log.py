"""The presenter's output folder, which is written as the run goes."""

import csv
import json
import os
import wave
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from liveconn.core.arrays import Floats
from liveconn.core.csv_tables import cell
from liveconn.core.folders import numbered
from liveconn.core.version import VERSION

FORMAT_VERSION = 1

_WAV_SAMPLE = np.dtype("<i2")
_WAV_FULL_SCALE = 32767


class SessionLog:
    """The writer of a session's trials, its description and its spoken answers.

    The first session in a folder writes trials.csv, presenter.json and audio/. The next writes
    trials_2.csv, presenter_2.json and audio_2/, and so on. No file is ever replaced.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        ending = _claim_names(folder)
        self.trials_path = folder / f"trials{ending}.csv"
        self._description_path = folder / f"presenter{ending}.json"
        self._audio_folder = f"audio{ending}"
        self._rows: list[Mapping[str, object]] = []
        self._n_written = 0

    @property
    def n_unwritten(self) -> int:
        """The number of trials that wait for the table to be writable again."""
        return len(self._rows) - self._n_written

    def add_trial(self, row: Mapping[str, object]) -> None:
        """Append a row to the table of trials, or keep it while the table is locked.

        The first row decides the columns.
        """
        self._rows.append(row)
        self._catch_up()

    def finish(self) -> None:
        """Write the rows that are left. If the table is still locked, write all to a new one."""
        if self.n_unwritten:
            self._catch_up()
        if self.n_unwritten:
            stems = numbered(f"{self.trials_path.stem}_whole")
            paths = (self.folder / f"{stem}.csv" for stem in stems)
            self.trials_path = next(path for path in paths if not os.path.lexists(path))
            self._n_written = 0
            self._append()

    def _catch_up(self) -> None:
        with suppress(OSError):  # on Windows, a spreadsheet locks the file that it shows
            self._append()

    def _append(self) -> None:
        columns = list(self._rows[0])
        # The file is closed after each trial, so that even a killed run keeps its rows.
        with self.trials_path.open("a", encoding="utf-8", newline="") as file:
            writer = csv.writer(file)
            if not self._n_written:
                writer.writerow(columns)
            for row in self._rows[self._n_written :]:
                writer.writerow(cell(row.get(column)) for column in columns)
        self._n_written = len(self._rows)

    def add_audio(self, name: str, samples: Floats, rate: float) -> str:
        """Save samples between -1 and 1 as a WAV file, and return its path within the folder."""
        relative_path = f"{self._audio_folder}/{name}.wav"
        path = self.folder / relative_path
        path.parent.mkdir(exist_ok=True)
        scaled = np.clip(samples, -1, 1) * _WAV_FULL_SCALE
        with wave.open(str(path), "wb") as file:
            file.setnchannels(1)
            file.setsampwidth(_WAV_SAMPLE.itemsize)
            file.setframerate(round(rate))
            file.writeframes(scaled.astype(_WAV_SAMPLE).tobytes())
        return relative_path

    def describe(self, facts: Mapping[str, Any]) -> None:
        """Write the session's description, in place of any earlier one."""
        description = {"format_version": FORMAT_VERSION, "version": VERSION, **facts}
        text = json.dumps(description, indent=1, ensure_ascii=False)
        self._description_path.write_text(text + "\n", encoding="utf-8")


def _claim_names(folder: Path) -> str:
    """Return the first ending, such as "" or "_2", with which all of a session's names are free."""
    endings = numbered("")
    while True:
        ending = next(endings)
        if any(
            os.path.lexists(folder / name) for name in (f"trials{ending}.csv", f"audio{ending}")
        ):
            continue
        # Only one of two presenters that start at once can make this file.
        with suppress(FileExistsError):
            (folder / f"presenter{ending}.json").touch(exist_ok=False)
            return ending
