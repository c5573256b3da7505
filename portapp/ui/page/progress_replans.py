"""Replans from real progress: when they may begin unasked, and which of their runs are kept."""

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QApplication, QLineEdit

from portapp.ui.page.commands import Commands
from portapp.ui.page.editor import Editor
from portapp.ui.page.plan_display import PlanDisplay
from portapp.ui.page.solve_panel import SolvePanel
from portapp.ui.page.solving import Solving
from portapp.workspace.document import Document, RunRecord
from portapp.workspace.live import ReplanRequest
from solvers.core.schema import Instance

_MOST_AUTOMATIC = 2  # runs, so that the last can be compared with the one before


class ProgressReplans(QObject):
    """The page's side of real progress."""

    ended = Signal()

    def __init__(
        self,
        document: Document,
        solving: Solving,
        commands: Commands,
        editor: Editor,
        panel: SolvePanel,
        display: PlanDisplay,
    ) -> None:
        super().__init__(solving)
        self._document, self._solving, self._commands = document, solving, commands
        self._editor, self._panel, self._display = editor, panel, display
        self._opening = ""  # of the last automatic replan
        self._before: list[RunRecord] | None = None  # the runs, while an automatic replan is under way
        self._automatic: list[RunRecord] = []
        solving.ended.connect(self._note_end)
        solving.failed.connect(self._note_end)

    def base(self) -> RunRecord | None:
        """The finished plan on show, if it is for the data in the tables."""
        run = None if self._solving.runner.busy else self._document.usable
        return run and self._display.at_choice(run)

    def obstacle(self) -> str:
        """What a replan that nobody has asked for must wait for; empty for nothing."""
        waits = {
            "the solve has ended": self._solving.runner.busy,
            "the marked cells are corrected": bool(self._document.faults),
            "there is a plan for the data in the tables": self._document.usable is None,
            "the replan that was begun is solved or cleared": self._solving.is_asked and not self._is_own_request(),
            "the dialog is closed": bool(QApplication.activeModalWidget() or QApplication.activePopupWidget()),
            "the drag has ended": QApplication.mouseButtons() != Qt.MouseButton.NoButton,
            "the cell is typed": any(field.isVisible() for field in self._editor.findChildren(QLineEdit)),
        }
        return next((words for words, applies in waits.items() if applies), "")

    def replan(self, instance: Instance, request: ReplanRequest, automatic: bool) -> None:
        """It keeps to the gangs of the running shift, since no report says that more can be had."""
        replanning = self._document.kind.replanning
        assert replanning
        if setting := replanning.gangs_setting(instance):
            self._panel.form.set_values({setting: True})
        self._opening = request.opening if automatic else ""
        self._before = list(self._document.runs) if automatic else None
        focus = QApplication.focusWidget()
        self._commands.prepare_replan(instance, request, automatic)
        self._commands.solve()
        if automatic and focus:  # a solve moves it to Stop, which the planner's next key would press
            focus.setFocus()
        if not self._solving.runner.busy:  # it was refused
            self._note_end()

    def _is_own_request(self) -> bool:
        """One that could not be solved must not hold up the reports that follow."""
        asked = self._solving.asked
        return bool(asked and self._opening and asked.opening == self._opening)

    def _note_end(self) -> None:
        """Each automatic run has all the real moves of those before it, so only the last few are kept."""
        if self._before is not None:
            self._automatic += [run for run in self._document.runs if run not in self._before]
            self._document.drop_runs(self._automatic[:-_MOST_AUTOMATIC])
            self._automatic = [run for run in self._automatic if run in self._document.runs]
            self._before = None
        self.ended.emit()
