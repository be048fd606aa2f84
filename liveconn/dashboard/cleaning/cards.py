"""A card for each component, with its map, its label and a tick box."""

from collections.abc import Collection, Mapping

from PyQt5.QtCore import Qt, pyqtSignal
from PyQt5.QtWidgets import QCheckBox, QGridLayout, QScrollArea, QVBoxLayout, QWidget

from liveconn.components.labels import BRAIN
from liveconn.components.table import Component
from liveconn.core.arrays import Floats
from liveconn.files.ica_files import Components
from liveconn.widgets import theme
from liveconn.widgets.head_map import HeadMap, geometry_of
from liveconn.widgets.theme import Scale

_COLUMNS = 4
_MAP_HEIGHT = 175  # pixels
_SCALE = Scale("share", low=-1, high=1, is_diverging=True)


class ComponentCards(QScrollArea):
    """The components of one ICA, the strongest first.

    Attributes
    ----------
    boxes
        Each component's tick box, which is ticked for removal.
    toggled
        Says that a box has changed.
    """

    toggled = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self.setWidgetResizable(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setStyleSheet(theme.TICK_BOX_STYLE)
        self.boxes: list[QCheckBox] = []

    @property
    def ticked(self) -> list[int]:
        """The numbers of the components that are ticked."""
        return [number for number, box in enumerate(self.boxes) if box.isChecked()]

    def display(
        self, components: Components, positions: Floats, described: Mapping[int, Component]
    ) -> None:
        """Show an ICA. `described` has what its table says, if it has one."""
        geometry = geometry_of(components.channels, positions)
        page = QWidget()
        grid = QGridLayout(page)
        self.boxes = []
        for number, pattern in enumerate(components.patterns.T):
            centred = pattern - pattern.mean()
            head = HeadMap()
            head.setFixedHeight(_MAP_HEIGHT)
            row = described.get(number)
            title = row.title if row else f"IC{number}"
            head.display(geometry, centred / abs(centred).max(), _SCALE, title=title)
            box = QCheckBox(f"Remove IC{number}")
            box.toggled.connect(self.toggled)
            head.clicked.connect(box.toggle)
            if row and row.label == BRAIN:
                box.setToolTip("This is probably brain activity, and should stay.")
            card = QVBoxLayout()
            card.addWidget(head)
            card.addWidget(box, alignment=Qt.AlignmentFlag.AlignHCenter)
            grid.addLayout(card, *divmod(number, _COLUMNS))
            self.boxes.append(box)
        grid.setRowStretch(grid.rowCount(), 1)
        self.setWidget(page)

    def tick(self, numbers: Collection[int]) -> None:
        """Tick these components and no others."""
        for number, box in enumerate(self.boxes):
            box.setChecked(number in numbers)
