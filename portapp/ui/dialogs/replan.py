"""The dialog in which a planner reports what has happened."""

import math
from datetime import datetime
from typing import NamedTuple

from PySide6.QtCore import QDateTime, Qt, QTimeZone, Signal
from PySide6.QtWidgets import (
    QDateTimeEdit,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QGridLayout,
    QHBoxLayout,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)
from typing_extensions import override

from portapp.kinds.replanning import Incident, Incidents, MachineState, Replanning
from portapp.reporting.wording import clock_time, seconds_at
from portapp.ui.form import NumberBox
from portapp.ui.widgets import Banner, label, side_panel, tip, with_properties
from portapp.workspace.document import RunRecord
from portapp.workspace.live import ReplanRequest
from solvers import InputError, Keep
from solvers.core.schema import Instance
from solvers.core.steps import Machine

Role = QDialogButtonBox.ButtonRole
_COLUMNS = {
    "Out of service for": "A quay crane stays where it is meanwhile, and others cannot pass it.",
    "Change of rate": "Against the rate that is in the tables now.",
    "Moves really made": "In a loading or a transport, a crane can only be behind; remove the jobs that it did early.",
}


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
        """The chosen time since the start, within the allowed range."""
        time = datetime.fromisoformat(self._time.dateTime().toString("yyyy-MM-dd HH:mm:ss"))
        seconds = round(seconds_at(self._clock, time) if self._clock else 60 * self._minutes.value())
        return min(max(seconds, self._range[0]), self._range[1])

    def set_seconds(self, seconds: float) -> None:
        """Show a time, given in seconds since the start."""
        self._minutes.setValue(seconds / 60)
        if self._clock:
            time = QDateTime.fromString(f"{clock_time(self._clock, seconds):%Y-%m-%dT%H:%M:%S}Z", Qt.DateFormat.ISODate)
            self._time.setDateTime(time)
            self._time.setCurrentSection(QDateTimeEdit.Section.HourSection)


class _MachineInputs(NamedTuple):
    out: QSpinBox
    rate: QSpinBox
    moves: QSpinBox


class ReplanDialog(QDialog):
    """Once accepted it has the changed `instance` and a `replan`."""

    def __init__(
        self, parent: QWidget, replanning: Replanning, instance: Instance, base: RunRecord, now: float
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Replan")
        self._replanning, self._instance, self._base = replanning, instance, base
        self._plan = base.result.require_plan()
        self.solve_now = True
        earliest = base.result.kept_until
        self.now = Moment(self._instance.clock, earliest, math.ceil(base.result.figures["makespan"]))
        self.now.set_seconds(max(earliest, 60 * round(now / 60)))
        self._planned = replanning.machines(instance, self._plan, self.now.seconds())
        machines = QWidget()
        self._grid = QGridLayout(machines)
        for column, (title, words) in enumerate(_COLUMNS.items(), 1):
            self._grid.addWidget(with_properties(label(title, bold=True), toolTip=tip(words)), 0, column)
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
        layout.addWidget(label(words + replanning.note, wrap=True))
        layout.addLayout(top)
        top.addRow("Now is", self.now)
        layout.addWidget(side_panel(machines))
        layout.addLayout(bottom)
        bottom.addRow(f"Add {replanning.addable}", self.added)
        layout.addWidget(self._trouble)
        layout.addWidget(buttons)
        self.solve_button.setDefault(True)
        self.now.changed.connect(self._follow_now)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        later.clicked.connect(self._accept_for_later)
        self.now.field.setFocus(Qt.FocusReason.TabFocusReason)
        self.resize(640, 440)

    @override
    def accept(self) -> None:
        now = self.now.seconds()
        by_machine = {
            machine: Incident(60 * inputs.out.value(), 1 + inputs.rate.value() / 100)
            for machine, inputs in self.inputs.items()
        }
        done = {
            machine[1]: inputs.moves.value()
            for machine, inputs in self.inputs.items()
            if inputs.moves.value() != (self._planned[machine].moves_begun or 0)
        }
        try:
            self.instance = self._replanning.apply(
                self._instance, self._plan, Incidents(now, by_machine, self.added.value())
            )
        except InputError as error:
            self._trouble.say(str(error), error=True)
            return
        self.replan = ReplanRequest(self._base, Keep(self._plan, now, done))
        super().accept()

    def _accept_for_later(self) -> None:
        self.solve_now = False
        self.accept()
        self.solve_now = not self.result()

    def _row(self, row: int, machine: Machine) -> _MachineInputs:
        group, name = machine
        state = self._planned[machine]
        inputs = _MachineInputs(
            out=with_properties(QSpinBox(maximum=60_000, suffix=" min", singleStep=15), specialValueText="in service"),
            rate=QSpinBox(minimum=-90, maximum=200, suffix=" %", singleStep=5),
            moves=QSpinBox(),
        )
        _set_moves(inputs.moves, state, state.moves_begun or 0)
        self._grid.addWidget(label(f"{group} {name[:20]}"), row, 0)
        offered = True, state.has_rate, state.moves_begun is not None
        for column, (box, title, is_offered) in enumerate(zip(inputs, _COLUMNS, offered, strict=True), 1):
            if is_offered:
                with_properties(box, accessibleName=f"{name}: {title}", toolTip=tip(_COLUMNS[title]))
                self._grid.addWidget(box, row, column)
        return inputs

    def _follow_now(self) -> None:
        """A number that was typed in stays."""
        before = self._planned
        self._planned = self._replanning.machines(self._instance, self._plan, self.now.seconds())
        for machine, inputs in self.inputs.items():
            state, moves = self._planned[machine], inputs.moves.value()
            if moves == (before[machine].moves_begun or 0):
                moves = state.moves_begun or 0
            _set_moves(inputs.moves, state, moves)


def _set_moves(box: QSpinBox, state: MachineState, moves: int) -> None:
    box.setMaximum(state.most_moves)
    box.setValue(moves)
