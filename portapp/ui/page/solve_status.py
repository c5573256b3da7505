"""Under the method's settings: what a solve will keep, and how far it has got."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QPushButton, QWidget

from portapp.reporting.wording import moment, plural
from portapp.ui.widgets import label, with_properties
from portapp.workspace.live import PlanSnapshot, ReplanRequest

_STEPS = 1000


class SolveStatus:
    """A progress bar and a line of text, both hidden between solves."""

    def __init__(self) -> None:
        self.bar = QProgressBar(textVisible=False)
        self.bar.setFixedHeight(6)
        self.line = label(faint=True, wrap=True)

    def show_progress(self, text: str, snapshot: PlanSnapshot, time_limit: float) -> None:
        """An empty text hides both."""
        self.line.setText(text)
        self.bar.setRange(0, 0 if snapshot.note else _STEPS)  # it runs to and fro while no end is in sight
        self.bar.setValue(min(_STEPS, round(_STEPS * snapshot.seconds / (snapshot.time_limit or time_limit))))
        self.line.setVisible(bool(text))
        self.bar.setVisible(bool(text))


class ReplanLine(QWidget):
    """Says what a solve keeps, with a button to solve from the start instead."""

    cleared = Signal()

    def __init__(self) -> None:
        super().__init__(visible=False)
        self._words, self.button = (
            label(wrap=True),
            with_properties(QPushButton("Clear"), toolTip="Solve from the start again"),
        )
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 4, 0, 0)
        layout.addWidget(self._words, 1)
        layout.addWidget(self.button)
        self.button.clicked.connect(self.cleared)

    def show_replan(self, replan: ReplanRequest | None) -> None:
        """None hides the line."""
        self.setVisible(replan is not None)
        if replan:
            until = moment(replan.base.instance.clock, replan.keep.until)
            count = len(replan.base.real_moves)
            real = f", with the real moves of {plural(count, 'container')}" if count else ""
            self._words.setText(f"Solve keeps run {replan.base.number} until {until}{real}.")
