"""What the planner can do with an open document."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from portapp.kinds.edit import Edit
from portapp.tables.draft import Draft
from portapp.ui.page.consent import Answer, ask_before_solving, consents, may_set_aside
from portapp.ui.page.editor import Editor
from portapp.ui.page.solve_panel import SolvePanel
from portapp.ui.page.solving import Solving
from portapp.workspace.document import Document, RunRecord
from portapp.workspace.live import ReplanRequest, Request
from solvers.core.schema import Instance

_REPLAN_SECONDS = 2  # the cranes are waiting; a further Solve goes on with the full time limit


class Commands(QObject):
    """Each changes the document or starts a solve. None draws anything."""

    edited = Signal()
    shifts_lacking = Signal()  # in place of a solve that needs them

    def __init__(self, document: Document, solving: Solving, editor: Editor, panel: SolvePanel) -> None:
        super().__init__(solving)
        self._document, self._solving, self._editor, self._panel = document, solving, editor, panel

    def solve(self) -> None:
        """Solve by the chosen method."""
        self._start(lambda: [self._request()])

    def solve_for_gangs(self) -> None:
        """Set the aim to time against gangs, with the kind's first method, and solve."""
        gangs = self._document.kind.gangs
        assert gangs
        self._panel.method.setCurrentIndex(0)
        self._panel.form.set_values(gangs.aim)
        self.solve()

    def solve_by_all(self) -> None:
        """Solve by each method that allows the chosen rules."""
        self._start(lambda: self._panel.all_requests(replanning=self._solving.replan is not None))

    def edit(self, draft: Draft) -> None:
        """Take what was typed in the tables. The active plan follows, in the same step."""
        before = self._document.draft
        self._document.edit(draft, partial(consents, self._editor, self._solving, action="Change it"), carry=False)
        if self._document.draft is not before:
            self._solving.carry_plan()
        self.edited.emit()

    def revise(self, instance: Instance, notice: str = "") -> None:
        """Take data that was worked out afresh, as one step that can be undone. The active plan follows."""
        self._document.revise(instance, notice and f"{notice}.", carry=False)
        self._solving.carry_plan()
        self.edited.emit()

    def apply(self, edit: Edit) -> None:
        """Take data and its plan as one step that can be undone. It ends a replan that has not been solved."""
        self._solving.asked = None
        self._document.apply(edit)
        self.edited.emit()

    def prepare_replan(self, instance: Instance, replan: ReplanRequest, automatic: bool = False) -> None:
        """Take the data with its incidents, and have the next solve keep the work that is done."""
        self._solving.ask(replan, instance, automatic)
        self.edited.emit()
        QTimer.singleShot(0, self, self._carry_unless_solving)

    def activate(self, run: RunRecord) -> None:
        """Make a run the active one, with the data that it was made for."""
        self._document.activate(run)
        self.edited.emit()

    def remove_run(self) -> None:
        """Remove the active run."""
        assert self._document.shown
        self._document.remove_run(self._document.shown)
        self.edited.emit()

    def undo(self) -> None:
        """Take back the last step, and any replan that has not been solved."""
        self._solving.asked = None
        self._document.undo()
        self.edited.emit()

    def redo(self) -> None:
        """Repeat the step that was undone."""
        self._document.redo()
        self.edited.emit()

    def _start(self, requests: Callable[[], list[Request]]) -> None:
        self._editor.finish_typing()
        if not self._solving.runner.busy and self._document.can_solve:
            if self._document.kind.lacks_shifts(self._document.instance, self._panel.request().settings):
                self.shifts_lacking.emit()
            elif self._may_set_aside() and self._may_solve():
                self._solving.start(requests())

    def _request(self) -> Request:
        """A front needs its time, but one plan for what has just happened is wanted at once."""
        request = self._panel.request()
        if self._solving.is_asked and request.settings.get("objective") not in self._document.kind.fronts:
            return replace(request, time_limit=min(request.time_limit, _REPLAN_SECONDS))
        return request

    def _may_set_aside(self) -> bool:
        """It asks first if a solve from the start would plan real moves again. A refusal takes Clear back."""
        run = self._document.shown
        if self._solving.replan or not (run and run.real_moves):
            return True
        if may_set_aside(self._editor, run):
            return not self._solving.runner.busy and self._document.shown is run
        self._solving.restore_replan()
        self.edited.emit()
        return False

    def _may_solve(self) -> bool:
        """It asks first if changes by hand may be lost. A replan for what has happened goes on from them."""
        run = self._document.shown
        risk = run.at_risk() if run and not self._solving.is_asked else None
        if risk is None:
            return True
        pinned = risk.pinned if self._document.usable else None
        answer = ask_before_solving(self._editor, risk.words, can_pin=pinned is not None)
        if self._solving.runner.busy or self._document.shown is not run:  # a report has come in meanwhile
            return False
        if answer is Answer.PIN and pinned:
            self._document.apply(pinned())
            self._solving.carry_clearing(run)
            self.edited.emit()
        return answer is not Answer.CANCEL

    def _carry_unless_solving(self) -> None:
        """A replan that is not solved at once leaves the plan retimed for its incidents."""
        if self._solving.is_asked and not self._solving.runner.busy:
            self._solving.carry_plan()
            self.edited.emit()
