"""Offers revised files as an update of an open call. Each change of a choice brings a new preview."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple, cast

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QHBoxLayout,
    QPlainTextEdit,
    QPushButton,
    QWidget,
)
from typing_extensions import override

from portapp.kinds.quay.call.reworking.rework import options_of
from portapp.kinds.quay.revision import replans, words
from portapp.kinds.quay.revision.difference import Change
from portapp.reporting.wording import cannot_be_made, in_a_row, sentence, without_command_hints
from portapp.ui.dialogs.revision.arrival import Arrival
from portapp.ui.dialogs.revision.change_tables import BayTable, ContainerTable
from portapp.ui.dialogs.revision.changed_bay import ChangedBay
from portapp.ui.dialogs.revision.plan_choice import PlanChoice
from portapp.ui.dialogs.revision.preview import Choices, Preview, work_out
from portapp.ui.dialogs.time_field import Moment
from portapp.ui.runner import Runner, draw_undisturbed
from portapp.ui.widgets import Banner, fit_to_screen, label, tip, with_properties
from portapp.workspace.document import RunRecord
from solvers import InputError, Keep, Result
from solvers.core.schema import Instance
from solvers.quay.model import QuayInstance, QuayPlan

_PAUSE_MS = 250
_SCOPES = {"auto": "As it looks", "replace": "The whole list", "amend": "Only changes"}
_SIDES = {"": "As its header says", "arrival": "The arrival", "departure": "The departure"}
_MOVES = {"": "What it says", "discharge": "Discharges", "load": "Loads"}
_PAST_UNKNOWN = "The plan is out of date, so its done work is not taken into account. Cancel, and replan first."


class CallState(NamedTuple):
    """An open call's data, its active plan, and the work that a replan under way keeps."""

    instance: Instance
    run: RunRecord | None
    keep: Keep | None = None
    has_stale_past: bool = False  # work is done, but by a plan that no longer fits the data


class RevisionDialog(QDialog):
    """Once it is accepted, `plans.edit` has the revised call with its plan, or `revised` has it alone."""

    separate_wanted = Signal()
    report_wanted = Signal()  # the files have real moves after all

    def __init__(self, parent: QWidget, arrival: Arrival, state: Callable[[], CallState], now: float) -> None:
        """`state` is asked again by `follow_call`. `now` is the time of the playback."""
        super().__init__(parent)
        self.arrival, self._state_now, self._state = arrival, state, state()
        self.setWindowTitle(f"Update {self._state.instance.name or 'the call'}")
        self.preview: Preview | None = None
        self.runner = Runner(self)
        self._timer = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self.headline, self.banner = label(bold=True, wrap=True), Banner()
        self.reading = label(wrap=True)
        self._say_how_read(())
        self.bays, self.containers, self.bay_plan = BayTable(), ContainerTable(), ChangedBay()
        self.notes = with_properties(QPlainTextEdit(readOnly=True, tabChangesFocus=True), accessibleName="Notes")
        self.until = self._time_field(now)
        self._is_plan = any(each.message == "BAPLIE" for source in arrival.sources for each in source.messages)
        self.scope, self.side = _choice(_SCOPES), _choice(_SIDES if self._is_plan else _MOVES)
        self.scope.setToolTip(tip("A whole list calls off the moves of its kind that it leaves out."))
        self.restow = QCheckBox("&Restow what is in the way")
        self.restow.setChecked(options_of(self._call).restow_overstows)
        self.plans = PlanChoice()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.update_button = buttons.addButton("Update the call", QDialogButtonBox.ButtonRole.AcceptRole)
        self.separate_button = buttons.addButton("Open as a &separate call", QDialogButtonBox.ButtonRole.ActionRole)
        self.report_button = buttons.addButton("Take in as real &moves", QDialogButtonBox.ButtonRole.ActionRole)
        self._lay_out(buttons)
        self.report_button.setVisible(arrival.could_be_either)
        self.report_button.clicked.connect(self._take_as_report)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.separate_button.clicked.connect(self._open_separately)
        for signal in (self.until.changed, self.scope.activated, self.side.activated, self.restow.toggled):
            signal.connect(self._schedule)
        self.bays.currentCellChanged.connect(self._show_bay)
        self.containers.chosen.connect(self._show_change)
        self.bay_plan.picked.connect(self.containers.select)
        self._timer.timeout.connect(self._work_out)
        self.runner.reported.connect(self._show)
        self.runner.succeeded.connect(self._show)
        self.runner.failed.connect(self._show_failure)
        self._schedule()
        self._work_out()

    @property
    def settled(self) -> bool:
        """Whether what is shown is up to date, with no work running or scheduled."""
        return not (self.runner.busy or self._timer.isActive())

    @property
    def revised(self) -> tuple[Instance, str]:
        """The revised call, and what a banner says of it."""
        assert self.preview
        return self.preview.update.new, self.preview.headline.rstrip(".")

    def follow_call(self) -> None:
        """Begin again if the call or its plan has changed meanwhile, as by a solve that has ended."""
        state = self._state_now()
        plans = [each.run and each.run.result.plan for each in (state, self._state)]
        if self.isVisible() and (state.instance is not self._state.instance or plans[0] is not plans[1]):
            self._state = state
            self._show_plan_choices()
            self._schedule()

    @override
    def done(self, result: int) -> None:
        self._timer.stop()
        self.runner.shut_down()
        super().done(result)

    @property
    def _call(self) -> QuayInstance:
        assert isinstance(self._state.instance, QuayInstance)
        return self._state.instance

    @property
    def _result(self) -> Result[QuayPlan] | None:
        return cast(Result[QuayPlan], self._state.run.result) if self._state.run else None

    @property
    def _earliest(self) -> float:
        result, keep = self._result, self._state.keep
        return max(replans.earliest_present(result), keep.until if keep else 0) if result else 0

    def _time_field(self, now: float) -> Moment:
        """A playback that has run to its end says nothing of the present."""
        end = self._state.run.result.figures["makespan"] if self._state.run else 0
        field = Moment(self._call.clock, self._earliest, max(end, self._earliest) + 7 * 86_400)
        field.set_seconds(max(self._earliest, now if now < end else 0))
        field.setMinimumWidth(self.fontMetrics().horizontalAdvance("00 Mmm 0000 00:00:00") + 40)
        field.setToolTip(tip("The lifts that have ended by then stay as they were made."))
        return field

    def _lay_out(self, buttons: QDialogButtonBox) -> None:
        choices = QHBoxLayout()
        self._titles = {}
        for title, field in (
            ("Work is &done until", self.until),
            ("The &file is", self.scope),
            ("It s&hows", self.side),
        ):
            self._titles[field] = label(title)
            self._titles[field].setBuddy(field)
            choices.addWidget(self._titles[field])
            choices.addWidget(field)
            choices.addSpacing(12)
        choices.addWidget(self.restow, 1)
        self.notes.setFixedHeight(5 * self.fontMetrics().lineSpacing() + 12)
        grid = QGridLayout(self)
        grid.addWidget(self.reading, 0, 0, 1, 2)
        grid.addLayout(choices, 1, 0, 1, 2)
        grid.addWidget(self.headline, 2, 0, 1, 2)
        grid.addWidget(self.banner, 3, 0, 1, 2)
        grid.addWidget(self.bays, 4, 0)
        grid.addWidget(self.containers, 5, 0)
        grid.addWidget(self.bay_plan, 4, 1, 2, 1)
        grid.addWidget(self.notes, 6, 0, 1, 2)
        grid.addWidget(self.plans, 7, 0, 1, 2)
        grid.addWidget(buttons, 8, 0, 1, 2)
        grid.setRowStretch(4, 2)
        grid.setRowStretch(5, 3)
        grid.setColumnStretch(0, 1)
        grid.setColumnStretch(1, 1)
        for button in self.findChildren(QPushButton):  # or Enter cancels while the update is not ready
            button.setAutoDefault(False)
        verdict = self.arrival.recognition.verdict if self.arrival.recognition else ""
        defaults = {"doubtful": self.separate_button, "repeat": buttons.button(QDialogButtonBox.StandardButton.Cancel)}
        defaults.get(verdict, self.update_button).setDefault(True)
        self._show_plan_choices()
        fit_to_screen(self, 1280, 690)

    def _show_plan_choices(self) -> None:
        for widget in (self.until, self._titles[self.until], self.plans):
            widget.setHidden(self._state.run is None)

    def _schedule(self) -> None:
        self.runner.drop()
        self.update_button.setEnabled(False)
        self.headline.setText("Comparing the file with the call…")
        self.plans.show_plans(None)
        self._timer.start()

    def _work_out(self) -> None:
        self._timer.stop()
        result, asked = self._result, self._state.keep
        try:
            until = max(self._earliest, self.until.seconds()) if result else 0
        except InputError as error:
            self._show_failure(f"Work is done until: {error}", "")
            return
        keep = None
        if result and until:
            keep = Keep(result.require_plan(), until, asked.done if asked and asked.until == until else {})
        values: dict[str, object] = {"restow_overstows": self.restow.isChecked()}
        if side := self.side.currentData():
            values["plan" if self._is_plan else "move_type"] = side
        choices = Choices(keep, self.scope.currentData(), values)
        self.runner.start(partial(work_out, self._call, result, self.arrival.sources, choices))

    def _show(self, preview: Preview) -> None:
        draw_undisturbed()
        is_new = self.preview is None or preview.update is not self.preview.update
        self.preview = preview
        if is_new:
            self._show_difference(preview)
        self.plans.show_plans(preview)
        self.update_button.setEnabled(preview.update.new is not preview.update.old and self.plans.is_ready)

    def _show_difference(self, preview: Preview) -> None:
        update = preview.update
        self._say_how_read(update.conclusions)
        self.headline.setText(preview.headline)
        impossible = f"{sentence(cannot_be_made(preview.impossible))}." if preview.impossible else ""
        alarm = preview.impossible > 0 or any(change.needs_decision for change in update.changes)
        stale = _PAST_UNKNOWN if self._state.has_stale_past else ""
        text = " ".join(filter(None, (stale, words.lifted_summary(update), impossible)))
        self.banner.say(text, error=alarm or bool(stale))
        self.notes.setPlainText(without_command_hints("\n".join(preview.notes)))
        self.notes.setVisible(bool(preview.notes))
        self.bays.show_bays(update.changes, preview.by_bay)
        self._show_bay()

    def _say_how_read(self, conclusions: Sequence[str]) -> None:
        files = in_a_row([path.name for path in self.arrival.paths], 3)
        self.reading.setText(f"{files}: {'. '.join((self.arrival.text, *conclusions))}.")

    def _show_bay(self) -> None:
        if self.preview:
            by_bay, name = self.preview.by_bay, self.bays.bay
            self.containers.show_changes(by_bay[name] if name else words.in_order(self.preview.update.changes))
            if self.containers.changes:
                self._show_change(self.containers.changes[0])
            else:
                self.bay_plan.show_bay(None)
            self.bay_plan.select(None)

    def _show_change(self, change: Change) -> None:
        assert self.preview
        by_bay = self.preview.by_bay
        name = self.bays.bay or next(name for name, listed in by_bay.items() if any(change is each for each in listed))
        self.bay_plan.show_bay(self.preview.update, name, by_bay[name])
        self.bay_plan.select(change)

    def _show_failure(self, message: str, details: str) -> None:
        self.preview = None
        self.update_button.setEnabled(False)
        self.headline.setText("The call cannot be updated like this.")
        self.banner.say(sentence(without_command_hints(message)), error=True)
        self.notes.setPlainText(details)
        self.notes.setVisible(bool(details))
        self.bays.show_bays((), {})
        self.containers.show_changes(())
        self.bay_plan.show_bay(None)

    def _take_as_report(self) -> None:
        self.reject()
        self.report_wanted.emit()

    def _open_separately(self) -> None:
        self.reject()
        self.separate_wanted.emit()


def _choice(titles: dict[str, str]) -> QComboBox:
    box = QComboBox()
    for value, title in titles.items():
        box.addItem(title, value)
    return box
