"""What the window asks of a tab."""

from PyQt5.QtWidgets import QWidget

from liveconn.engine.snapshot import Snapshot


class Tab(QWidget):
    def display(self, snapshot: Snapshot) -> None:
        """Called for the visible tab only."""
