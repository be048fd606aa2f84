"""Fits components to the last minutes. It runs `liveconn ica`, so the live run never waits."""

import sys
from pathlib import Path

import numpy as np
from PyQt5.QtCore import QObject, QProcess, pyqtSignal

from liveconn.core.errors import LiveconnError
from liveconn.core.packets import PlainSender
from liveconn.core.signals import Channel, Chunk, Description
from liveconn.core.text import decoded
from liveconn.dashboard.processes import liveconn_arguments
from liveconn.engine.last_minutes import LastMinutes
from liveconn.engine.settings import Settings
from liveconn.engine.settings.shared import NO_CHANNEL
from liveconn.files.xdf_writer import XdfEncoder

_NAME = "calibration"
_PIECE_SAMPLES = 10_000


class Calibration(QObject):
    """Runs one fit at a time.

    Attributes
    ----------
    finished
        Gives the ICA file.
    failed
        Gives a sentence on why there is no ICA.
    """

    finished = pyqtSignal(Path)
    failed = pyqtSignal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._ica_file: Path | None = None  # None while no fit runs
        self._process = QProcess(self)
        self._process.finished.connect(self._on_exit)
        self._process.errorOccurred.connect(self._on_error)

    @property
    def is_running(self) -> bool:
        """Whether a fit has been started, and has not yet ended."""
        return self._ica_file is not None

    def start(self, minutes: LastMinutes, seconds: float, settings: Settings, folder: Path) -> None:
        """Save the last `seconds` into a new folder, and fit them there."""
        recording = folder / f"{_NAME}.xdf"
        try:
            _save(minutes, seconds, recording)
        except OSError as error:
            raise LiveconnError(f"{recording} cannot be written ({error.strerror}).") from None
        self._ica_file = folder / f"{_NAME}-ica.fif"
        bad = [name for name in settings.bad_names if name in minutes.layout.channels]
        options = [f"--out={self._ica_file}", f"--mains={settings.mains}", "--unit=uV"]
        options.append(f"--bad={','.join(bad) or NO_CHANNEL}")
        if minutes.layout.montage:
            options.append(f"--montage={minutes.layout.montage}")
        self._process.start(sys.executable, liveconn_arguments("ica", str(recording), *options))

    def cancel(self) -> None:
        """End the fit, if one runs. The saved EEG stays."""
        if self.is_running:
            self._ica_file = None
            self._process.kill()
            self._process.waitForFinished()

    def _on_error(self, error: QProcess.ProcessError) -> None:
        if error == QProcess.ProcessError.FailedToStart:
            self._on_exit()

    def _on_exit(self) -> None:
        ica_file = self._ica_file
        self._ica_file = None
        errors = decoded(self._process.readAllStandardError().data()).strip().splitlines()
        if ica_file is None:
            return
        if ica_file.exists():
            self.finished.emit(ica_file)
        else:
            self.failed.emit(errors[-1] if errors else self._process.errorString())


def _save(minutes: LastMinutes, seconds: float, path: Path) -> None:
    samples = np.concatenate(minutes.pieces)[-round(seconds * minutes.sfreq) :]
    stamps = np.arange(len(samples)) / minutes.sfreq
    channels = tuple(Channel(name, "EEG", "microvolts") for name in minutes.layout.channels)
    description = Description(_NAME, minutes.sfreq, channels)
    sender = PlainSender(description)
    encoder = XdfEncoder()
    with path.open("xb") as file:
        for start in range(0, len(samples), _PIECE_SAMPLES):
            piece = slice(start, start + _PIECE_SAMPLES)
            for packet in sender.packets(Chunk(description, samples[piece], stamps[piece])):
                file.write(encoder.encode(packet))
        file.write(encoder.footers())
