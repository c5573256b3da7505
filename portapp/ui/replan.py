"""Replanning: the dialog for what has happened, and the line beside the view that says what is kept."""

from dataclasses import dataclass

from PySide6.QtCore import Signal
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QPushButton,
    QSpinBox,
    QTableWidget,
    QVBoxLayout,
    QWidget,
)

from portapp.ui.form import NumberBox
from portapp.ui.widgets import Banner, having, label
from portapp.wording import moment
from portapp.workspace import incidents
from portapp.workspace.document import Document, Draft, RunRecord
from portapp.workspace.incidents import Report
from solvers import InputError, Keep

Role = QDialogButtonBox.ButtonRole


@dataclass(frozen=True)
class Replan:
    base: RunRecord
    keep: Keep


class ReplanDialog(QDialog):
    """Once accepted it has a `draft` and a `replan`."""

    def __init__(self, parent: QWidget, document: Document, base: RunRecord, now: float) -> None:
        super().__init__(parent)
        self.setWindowTitle("Replan")
        self._instance, self._base, self.solve_now = document.instance, base, True
        self._machines = list(incidents.machines(self._instance, base.result.plan, now))
        self.now = NumberBox(
            minimum=0, maximum=base.result.figures["makespan"] / 60, decimals=2, suffix=" min after the start"
        )
        self.added, self._clock, self._trouble = QSpinBox(maximum=50), label(), Banner()
        self.table = having(QTableWidget(len(self._machines), 3), accessibleName="Machines")
        self.table.setHorizontalHeaderLabels(["Out of service for", "Rate from now on", "Moves really made"])
        self.table.setVerticalHeaderLabels([f"{group} {name[:20]}" for group, name in self._machines])
        self.table.horizontalHeader().setSectionResizeMode(self.table.horizontalHeader().ResizeMode.Stretch)
        self.inputs = {machine: self._row(row, machine[0]) for row, machine in enumerate(self._machines)}
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.solve_button, later = (
            buttons.addButton("Replan", Role.AcceptRole),
            buttons.addButton("Edit the jobs first", Role.ActionRole),
        )
        top, bottom, layout = QFormLayout(), QFormLayout(), QVBoxLayout(self)
        top.addRow("Now is", self.now)
        top.addRow("", self._clock)
        bottom.addRow("Add quay cranes" if self._instance.kind == "quay" else "Add AGVs", self.added)
        words = f"Run {base.number} is kept until now, and a move under way finishes. The rest is planned again."
        layout.addWidget(label(words, wrap=True))
        layout.addLayout(top)
        layout.addWidget(self.table)
        layout.addLayout(bottom)
        layout.addWidget(self._trouble)
        layout.addWidget(buttons)
        self.solve_button.setDefault(True)
        self.now.valueChanged.connect(self._show_now)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        later.clicked.connect(self._accept_for_later)
        self.now.setValue(round(now / 60))
        self._show_now()
        self.resize(620, 440)

    def accept(self) -> None:
        now, plan = self._seconds(), self._base.result.plan
        reports = {
            machine: Report(60 * out.value(), rate.value() / 100) for machine, (out, rate, _) in self.inputs.items()
        }
        done = {
            machine[1]: box.value()
            for machine, (*_, box) in self.inputs.items()
            if box.value() != (self._planned[machine] or 0)
        }
        try:
            self.draft: Draft = incidents.reported(self._instance, plan, now, reports, self.added.value())
        except InputError as error:
            self._trouble.say(str(error), error=True)
            return
        self.replan = Replan(self._base, Keep(plan, now, done))
        super().accept()

    def _accept_for_later(self) -> None:
        self.solve_now = False
        self.accept()
        self.solve_now = not self.result()

    def _seconds(self) -> int:
        return round(60 * self.now.value())

    def _row(self, row: int, group: str) -> tuple[QSpinBox, QSpinBox, QSpinBox]:
        out = having(QSpinBox(maximum=60_000, suffix=" min", singleStep=15), specialValueText="in service")
        boxes = out, QSpinBox(minimum=10, maximum=300, value=100, suffix=" %", singleStep=5), QSpinBox(maximum=10**6)
        for column, box in enumerate(boxes[: {"quay crane": 3, "ASC": 2, "AGV": 1}[group]]):
            self.table.setCellWidget(row, column, box)
        return boxes

    def _show_now(self) -> None:
        self._clock.setText(moment(self._instance.clock, self._seconds()))
        self._planned = incidents.machines(self._instance, self._base.result.plan, self._seconds())
        for machine, (*_, box) in self.inputs.items():
            planned = self._planned[machine] or 0
            box.setMaximum(10**6 if self._instance.kind == "quay" else planned)
            box.setValue(planned)


class ReplanLine(QWidget):
    cleared = Signal()

    def __init__(self) -> None:
        super().__init__(visible=False)
        self._words, self.button = label(wrap=True), having(QPushButton("Clear"), toolTip="Solve from the start again")
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 4, 0, 0)
        layout.addWidget(self._words, 1)
        layout.addWidget(self.button)
        self.button.clicked.connect(self.cleared)

    def show_replan(self, replan: Replan | None) -> None:
        self.setVisible(replan is not None)
        if replan:
            until = moment(replan.base.instance.clock, replan.keep.until)
            self._words.setText(f"Solve keeps run {replan.base.number} until {until}.")
