"""Replanning: the dialog for what has happened, and the line beside the view that says what is kept."""

import math
from dataclasses import dataclass
from datetime import datetime

from PySide6.QtCore import QDateTime, Qt, QTimeZone, Signal
from PySide6.QtWidgets import (
    QDateTimeEdit,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QGridLayout,
    QHBoxLayout,
    QPushButton,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from portapp.reporting.wording import clock_time, moment, seconds_at
from portapp.ui.form import NumberBox
from portapp.ui.widgets import Banner, having, label, side_panel, tip
from portapp.workspace import incidents
from portapp.workspace.document import Document, Draft, RunRecord
from portapp.workspace.incidents import Report
from solvers import InputError, Keep

Role = QDialogButtonBox.ButtonRole
_COLUMNS = {
    "Out of service for": "A quay crane stays where it is meanwhile, and others cannot pass it.",
    "Change of rate": "Against the rate that is in the tables now.",
    "Moves really made": "In a loading or a transport, a crane can only be behind; remove the jobs that it did early.",
}


@dataclass(frozen=True)
class Replan:
    base: RunRecord
    keep: Keep


class Moment(QWidget):
    """A clock time if the work has a start, and else minutes since it began."""

    changed = Signal()

    def __init__(self, clock: datetime | None, earliest: float, latest: float) -> None:
        super().__init__()
        self._clock, self._range = clock, (earliest, max(earliest, latest))
        self._minutes = NumberBox(
            minimum=earliest / 60, maximum=self._range[1] / 60, decimals=2, suffix=" min after the start"
        )
        self._time = QDateTimeEdit(displayFormat="ddd d MMM  HH:mm:ss")
        self._time.setTimeZone(QTimeZone.utc())  # the terminal's wall clock, whatever this computer's zone
        self.field = self._time if clock else self._minutes
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.field)
        self._minutes.valueChanged.connect(self.changed)
        self._time.dateTimeChanged.connect(self.changed)

    def seconds(self) -> float:
        time = datetime.fromisoformat(self._time.dateTime().toString("yyyy-MM-dd HH:mm:ss"))
        seconds = round(seconds_at(self._clock, time) if self._clock else 60 * self._minutes.value())
        return min(max(seconds, self._range[0]), self._range[1])

    def set_seconds(self, seconds: float) -> None:
        self._minutes.setValue(seconds / 60)
        if self._clock:
            time = QDateTime.fromString(f"{clock_time(self._clock, seconds):%Y-%m-%dT%H:%M:%S}Z", Qt.DateFormat.ISODate)
            self._time.setDateTime(time)
            self._time.setCurrentSection(QDateTimeEdit.Section.HourSection)


class ReplanDialog(QDialog):
    """Once accepted it has a `draft` and a `replan`."""

    def __init__(self, parent: QWidget, document: Document, base: RunRecord, now: float) -> None:
        super().__init__(parent)
        self.setWindowTitle("Replan")
        self._instance, self._base, self.solve_now = document.instance, base, True
        earliest = base.result.settings.get("until", 0)
        self.now = Moment(self._instance.clock, earliest, math.ceil(base.result.figures["makespan"]))
        self.now.set_seconds(max(earliest, 60 * round(now / 60)))
        self._planned = incidents.machines(self._instance, base.result.plan, self.now.seconds())
        machines = QWidget()
        self._grid = QGridLayout(machines)
        for column, (title, words) in enumerate(_COLUMNS.items(), 1):
            self._grid.addWidget(having(label(title, bold=True), toolTip=tip(words)), 0, column)
        self.inputs = {machine: self._row(row, machine) for row, machine in enumerate(self._planned, 1)}
        self.added, self._trouble = QSpinBox(maximum=50), Banner()
        buttons = QDialogButtonBox()
        self.solve_button, later = (
            buttons.addButton("Replan", Role.AcceptRole),
            buttons.addButton("Edit the jobs first", Role.ActionRole),
        )
        buttons.addButton("Cancel", Role.RejectRole)
        top, bottom, layout = QFormLayout(), QFormLayout(), QVBoxLayout(self)
        words = f"Run {base.number} is kept until now, and a move under way finishes. The rest is planned again. "
        layout.addWidget(label(words + _COLUMNS["Out of service for"] * (self._instance.kind == "quay"), wrap=True))
        layout.addLayout(top)
        top.addRow("Now is", self.now)
        layout.addWidget(side_panel(machines))
        layout.addLayout(bottom)
        bottom.addRow("Add quay cranes" if self._instance.kind == "quay" else "Add AGVs", self.added)
        layout.addWidget(self._trouble)
        layout.addWidget(buttons)
        self.solve_button.setDefault(True)
        self.now.changed.connect(self._follow_now)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        later.clicked.connect(self._accept_for_later)
        self.now.field.setFocus(Qt.FocusReason.TabFocusReason)
        self.resize(640, 440)

    def accept(self) -> None:
        now, plan = self.now.seconds(), self._base.result.plan
        reports = {
            machine: Report(60 * out.value(), 1 + rate.value() / 100) for machine, (out, rate, _) in self.inputs.items()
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

    def _row(self, row: int, machine: tuple[str, str]) -> tuple[QSpinBox, QSpinBox, QSpinBox]:
        out = having(QSpinBox(maximum=60_000, suffix=" min", singleStep=15), specialValueText="in service")
        boxes = out, QSpinBox(minimum=-90, maximum=200, suffix=" %", singleStep=5), QSpinBox()
        self._limit(boxes[2], machine, self._planned[machine] or 0)
        self._grid.addWidget(label(f"{machine[0]} {machine[1][:20]}"), row, 0)
        for column, (box, title) in enumerate(
            zip(boxes[: {"quay crane": 3, "ASC": 2, "AGV": 1}[machine[0]]], _COLUMNS, strict=False), 1
        ):
            self._grid.addWidget(
                having(box, accessibleName=f"{machine[1]}: {title}", toolTip=tip(_COLUMNS[title])), row, column
            )
        return boxes

    def _limit(self, box: QSpinBox, machine: tuple[str, str], value: int) -> None:
        work = self._base.result.plan.work_of(machine[1]) if self._instance.kind == "quay" else None
        box.setMaximum(self._planned[machine] or 0 if work is None else int(sum(piece.moves for piece in work)))
        box.setValue(value)

    def _follow_now(self) -> None:
        """A number that was typed in stays."""
        before, self._planned = (
            self._planned,
            incidents.machines(self._instance, self._base.result.plan, self.now.seconds()),
        )
        for machine, (*_, box) in self.inputs.items():
            self._limit(
                box, machine, self._planned[machine] or 0 if box.value() == (before[machine] or 0) else box.value()
            )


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
