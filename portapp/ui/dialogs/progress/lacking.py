"""The line which says that the active plan lacks real moves, and takes them in."""

from collections.abc import Callable
from functools import partial
from typing import Any

from portapp.kinds.edit import delay_of_start
from portapp.kinds.quay.progress.now import known_until
from portapp.kinds.quay.real_moves import reports_for
from portapp.reporting.wording import plural
from portapp.ui.dialogs.progress.intake import Intake, QuayRun, Replanner, match
from portapp.ui.runner import Runner
from portapp.ui.widgets import OfferBanner, show_error
from portapp.workspace.document import Document
from portapp.workspace.real_moves import Lack
from solvers import Cancel

_NOT_TAKEN = "The real moves cannot be taken in"


def _match(base: QuayRun, lack: Lack, cancel: Cancel, report: Callable[[object], None]) -> Intake:
    """Where runs differ about a move, the latest holds."""
    reports, now = [], known_until(base.result)
    for run in sorted(lack.runs, key=lambda run: run.number):
        reports += reports_for(base.instance, run.instance, run.result.require_plan(), lack.moves)
        now = max(now, known_until(run.result) - delay_of_start(run.instance, base.instance))
    return match(base, reports, {}, now)


class LackBar(OfferBanner):
    """Hidden while the active plan has all the real moves of the other runs."""

    def __init__(self, document: Document[Any, Any], replanner: Replanner) -> None:
        super().__init__()
        self._document, self._replanner = document, replanner
        self._runner = Runner(self)
        self._runner.succeeded.connect(self._replan)
        self._runner.failed.connect(self._note_failure)
        self.button.clicked.connect(self._take_in)

    def show_state(self) -> None:
        """Bring it up to date."""
        lack = self._document.lack()
        self.offer(lack.words if lack else "", "Take them in")
        self.button.setEnabled(self._replanner.base() is not None)

    def shut_down(self) -> None:
        """End the work in the background."""
        self._runner.shut_down()

    def _take_in(self) -> None:
        base, lack = self._replanner.base(), self._document.lack()
        if base and lack and not self._runner.busy:
            self._runner.start(partial(_match, base, lack))

    def _replan(self, intake: Intake) -> None:
        base, left_out = self._replanner.base(), intake.taken.left_out
        if not (base and intake.is_for(base)):
            return
        if intake.has_news:
            self._replanner.replan(base.instance, intake.request("other runs"), False)
        elif left_out:
            first = f"{left_out[0].report.container} {left_out[0].words}"
            self._note_failure(f"This data has no place for {plural(len(left_out), 'move')}: {first}.")

    def _note_failure(self, message: str, details: str = "") -> None:
        show_error(self.window(), _NOT_TAKEN, message, details)
