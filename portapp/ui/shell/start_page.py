"""What a planner sees first: Open, the examples and recent files."""

from functools import partial

from PySide6.QtCore import Qt, Signal, SignalInstance
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QCommandLinkButton, QGridLayout, QMenu, QVBoxLayout, QWidget

from portapp.files.examples import EXAMPLES
from portapp.kinds.registry import APP_KINDS
from portapp.ui.widgets import label, menu_text
from portapp.workspace.preferences import recent_files

_COLUMN_WIDTH = 400
_CARD = """
QCommandLinkButton { background: palette(base); border: 1px solid palette(mid); border-radius: 4px; }
QCommandLinkButton:hover, QCommandLinkButton:focus { border: 2px solid palette(highlight); }
"""


class StartPage(QWidget):
    """It opens nothing itself, but signals what was chosen."""

    open_wanted = Signal()
    new_wanted = Signal(object)
    example_chosen = Signal(object)
    files_chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        left, right, more = QVBoxLayout(), QVBoxLayout(), QVBoxLayout()
        left.addWidget(label("Your own call", bold=True, faint=True))
        self._button(left, "Open…", "BAPLIE, MOVINS, Excel, CSV, STAF; or drop files here").clicked.connect(
            self.open_wanted
        )
        new = self._button(left, "New", "Type the work in, or paste it from Excel")
        kinds = QMenu(new)
        new.setMenu(kinds)
        for blank in (blank for kind in APP_KINDS.values() for blank in kind.blanks):
            kinds.addAction(blank.title, partial(self._emit, self.new_wanted, blank))
        for box, title in ((right, "Examples"), (more, "")):
            box.addWidget(label(title, bold=True, faint=True))
        half = (len(EXAMPLES) + 1) // 2
        self.examples = [self._button(more if i >= half else right, *example[:2]) for i, example in enumerate(EXAMPLES)]
        for button, example in zip(self.examples, EXAMPLES, strict=True):
            button.clicked.connect(partial(self._emit, self.example_chosen, example))
        left.addSpacing(12)
        left.addWidget(label("Recent files", bold=True, faint=True))
        paths = recent_files()[:4]
        for path in paths:
            folder = self.fontMetrics().elidedText(str(path.parent), Qt.TextElideMode.ElideMiddle, _COLUMN_WIDTH - 60)
            self._button(left, path.name[:40], folder).clicked.connect(partial(self._emit, self.files_chosen, [path]))
        if not paths:
            left.addWidget(label("None yet.", faint=True))
        grid = QGridLayout(self)
        grid.setHorizontalSpacing(16)
        grid.addWidget(label("PortApp", scale=2.4, bold=True), 1, 1, 1, 2)
        grid.addWidget(label("Crane planning for container terminals\n", scale=1.15, faint=True), 2, 1, 1, 2)
        for column, box in enumerate((left, right, more), 1):
            box.setSpacing(8)
            box.addStretch()
            grid.addLayout(box, 3, column)
            grid.setColumnMinimumWidth(column, _COLUMN_WIDTH)
        for edge in (0, 4):
            grid.setRowStretch(edge, 1)
            grid.setColumnStretch(edge, 1)

    @staticmethod
    def _emit(signal: SignalInstance, value: object, *_: object) -> None:
        signal.emit(value)

    @staticmethod
    def _button(box: QVBoxLayout, title: str, summary: str) -> QCommandLinkButton:
        button = QCommandLinkButton(menu_text(title), menu_text(summary))
        button.setIcon(QIcon())
        button.setAutoDefault(True)  # so that Enter presses it
        button.setStyleSheet(_CARD)
        button.setFixedSize(_COLUMN_WIDTH, 58)
        box.addWidget(button)
        return button
