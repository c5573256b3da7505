"""The dialog in which a planner reports what has happened."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QGridLayout,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)
from typing_extensions import override

from portapp.files.text import errors_from
from portapp.kinds.replanning import QUAY_CRANE, Incident, Incidents, MachineState, Replanning, Towing
from portapp.reporting.wording import in_a_row, plural
from portapp.ui.dialogs.time_field import Moment, Outage, TowTime
from portapp.ui.widgets import Banner, label, side_panel, tip, with_properties
from portapp.workspace.document import RunRecord
from portapp.workspace.live import ReplanRequest
from solvers import InputError, Keep
from solvers.core.schema import Instance
from solvers.core.steps import Machine

Role = QDialogButtonBox.ButtonRole
_MOST_NAMED = 6  # machines, in the line above the new plan
_NOW_TIP = "A clock time such as 09:30, or the time since the start, such as 90 min. A bare number is minutes."
_GANGS_TIP = (
    "Otherwise a crane without a gang in this shift, also one that is added, does no work before the next. "
    "It can still be moved out of the way."
)
_COLUMNS = {
    "Out of service for": "Such as 45 min or 1.5 h. A quay crane stays where it is, and others cannot pass it.",
    "Change of rate": "Against the rate that is in the tables now.",
    "Moves really made": "Without hatch covers, and with the move under way. In a loading or a transport, a crane can "
    "only be behind; remove the jobs that it did early.",
}
_FOR_GOOD_TIP = ' Type "rest", or step down, if it stays out for the rest of the call.'
_TOW_COLUMNS = {
    "Towed to bay": "It stands there until its repair, and pushes cranes on its way. 02-2 is two bays before 02.",
    "Towed at": 'When it sets off: a clock time, or such as "in 30 min".',
}


class _MachineInputs(NamedTuple):
    out: Outage
    rate: QSpinBox
    moves: QSpinBox
    tow_bay: QComboBox
    tow_time: TowTime


class ReplanDialog(QDialog):
    """Once accepted it has the changed `instance`, a `replan` and the `settings` for it."""

    def __init__(
        self, parent: QWidget, replanning: Replanning, instance: Instance, base: RunRecord, now: float
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Replan")
        self._replanning, self._instance, self._base = replanning, instance, base
        self._plan = base.result.require_plan()
        self.solve_now = True
        self._needed: Mapping[str, bool] = {}
        earliest = base.result.kept_until
        self.now = Moment(self._instance.clock, earliest, math.ceil(base.result.figures["makespan"]))
        self.now.set_seconds(max(earliest, 60 * round(now / 60)))
        self._planned = replanning.machines(instance, self._plan, self.now.seconds())
        machines = QWidget()
        self._grid = QGridLayout(machines)
        self._columns = dict(_COLUMNS)
        can_tow = any(state.tow_places for state in self._planned.values())
        if can_tow:
            self._columns["Out of service for"] += _FOR_GOOD_TIP
            self._columns |= _TOW_COLUMNS
        for column, (title, words) in enumerate(self._columns.items(), 1):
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
        top.addRow("Now is", with_properties(self.now, toolTip=tip(_NOW_TIP)))
        layout.addWidget(side_panel(machines))
        layout.addLayout(bottom)
        bottom.addRow(f"Add {replanning.addable}", self.added)
        self.further_gangs = QCheckBox("Further gangs can start in the running shift")
        self.further_gangs.setToolTip(tip(_GANGS_TIP))
        if replanning.gangs_setting(instance):
            bottom.addRow(self.further_gangs)
        layout.addWidget(self._trouble)
        layout.addWidget(buttons)
        self.solve_button.setDefault(True)
        self.now.changed.connect(self._follow_now)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        later.clicked.connect(self._accept_for_later)
        self.now.setFocus(Qt.FocusReason.TabFocusReason)
        self.resize(900 if can_tow else 640, 440)

    @property
    def settings(self) -> dict[str, bool]:
        """Those that the dialog decides."""
        name = self._replanning.gangs_setting(self._instance)
        return {**self._needed, **({name: not self.further_gangs.isChecked()} if name else {})}

    @override
    def accept(self) -> None:
        done = {
            machine[1]: self._planned[machine].as_done(inputs.moves.value())
            for machine, inputs in self.inputs.items()
            if inputs.moves.value() != (self._planned[machine].moves_begun or 0)
        }
        try:
            with errors_from("Now is"):
                now = self.now.seconds()
            by_machine = {machine: self._incident(machine) for machine in self.inputs}
            incidents = Incidents(now, by_machine, self.added.value(), done)
            self.instance = self._replanning.apply(self._instance, self._plan, incidents)
        except InputError as error:
            self._trouble.say(str(error), error=True)
            return
        self._needed = self._replanning.settings_for(incidents)
        self.replan = ReplanRequest(self._base, Keep(self._plan, now, done), reported=self._in_words(incidents))
        super().accept()

    def _in_words(self, incidents: Incidents) -> str:
        parts = []
        for machine, state in self._planned.items():
            phrases = incidents.of(machine).phrases(state)
            if machine[0] == QUAY_CRANE and machine[1] in incidents.done:
                phrases.append(f"has made {plural(self.inputs[machine].moves.value(), 'move')}")
            if phrases:
                parts.append(f"{machine[1]} {in_a_row(phrases, len(phrases))}")
        if len(parts) > _MOST_NAMED:
            parts[_MOST_NAMED - 1 :] = [f"{len(parts) - _MOST_NAMED + 1} more machines have changes"]
        if incidents.added:
            added = plural(incidents.added, self._replanning.addable.removesuffix("s"))
            parts.append(f"{added} {'is' if incidents.added == 1 else 'are'} added")
        return "; ".join(parts)

    def _incident(self, machine: Machine) -> Incident:
        inputs = self.inputs[machine]
        place = inputs.tow_bay.currentData()
        with errors_from(f"{machine[1]}, Towed at"):
            tow = None if place is None else Towing(place, inputs.tow_time.seconds())
        with errors_from(f"{machine[1]}, Out of service for"):
            return Incident(inputs.out.seconds(), 1 + inputs.rate.value() / 100, tow)

    def _accept_for_later(self) -> None:
        self.solve_now = False
        self.accept()
        self.solve_now = not self.result()

    def _row(self, row: int, machine: Machine) -> _MachineInputs:
        group, name = machine
        state = self._planned[machine]
        inputs = _MachineInputs(
            out=Outage(may_stay_out=bool(state.tow_places)),
            rate=QSpinBox(minimum=-90, maximum=200, suffix=" %", singleStep=5),
            moves=QSpinBox(),
            tow_bay=QComboBox(maxVisibleItems=30),
            tow_time=TowTime(self._instance.clock, self.now),
        )
        inputs.tow_bay.addItem("not towed")
        for title, place in state.tow_places.items():
            inputs.tow_bay.addItem(title, place)
        inputs.tow_bay.currentIndexChanged.connect(lambda index: inputs.tow_time.setEnabled(index > 0))
        _set_tow(inputs, state.tow)
        _set_moves(inputs.moves, state, state.moves_begun or 0)
        self._grid.addWidget(label(f"{group} {name[:20]}"), row, 0)
        offered = True, state.has_rate, state.moves_begun is not None, bool(state.tow_places), bool(state.tow_places)
        for column, (box, title, is_offered) in enumerate(zip(inputs, self._columns, offered, strict=False), 1):
            if is_offered:
                with_properties(box, accessibleName=f"{name}: {title}", toolTip=tip(self._columns[title]))
                self._grid.addWidget(box, row, column)
        return inputs

    def _follow_now(self) -> None:
        """A number that was typed in stays."""
        try:
            now = self.now.seconds()
        except InputError:
            return  # it is still being typed
        before = self._planned
        self._planned = self._replanning.machines(self._instance, self._plan, now)
        for machine, inputs in self.inputs.items():
            state, moves = self._planned[machine], inputs.moves.value()
            if moves == (before[machine].moves_begun or 0):
                moves = state.moves_begun or 0
            _set_moves(inputs.moves, state, moves)
            if state.tow != before[machine].tow:
                _set_tow(inputs, state.tow)


def _set_tow(inputs: _MachineInputs, tow: Towing | None) -> None:
    inputs.tow_bay.setCurrentIndex(max(0, inputs.tow_bay.findData(tow.place)) if tow else 0)
    inputs.tow_time.setEnabled(tow is not None)
    if tow:
        inputs.tow_time.set_seconds(tow.start)


def _set_moves(box: QSpinBox, state: MachineState, moves: int) -> None:
    box.setRange(state.fewest_moves, state.most_moves)
    box.setValue(moves)
