"""Above the view: why a plan is late, that it barely uses some gangs, or that the chosen aim needs a roster."""

from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QMessageBox, QPushButton

from portapp.reporting.lateness import Lateness
from portapp.reporting.wording import without_command_hints
from portapp.ui.page.brief_banner import BriefBanner
from portapp.ui.widgets import OfferBanner, open_once
from portapp.workspace.document import Document, RunRecord
from solvers.core.result import SettingValues


class AdviceBar(OfferBanner):
    """Its button opens the roster, outlines the work that makes a plan late, or weighs time against gangs.

    The bar has only the verdict, so that it leaves the view its height. `why` opens the causes and remedies.
    """

    roster_wanted = Signal()
    gang_front_wanted = Signal()
    tasks_wanted = Signal(list)

    def __init__(self, document: Document) -> None:
        super().__init__(BriefBanner())
        self._document = document
        self._run: RunRecord | None = None
        self._late: Lateness | None = None
        self._lacking = self._barely_used = ""
        self.why = QPushButton("Why…", autoDefault=False)
        self.why.setToolTip("The causes, and what would help")
        layout = self.layout()
        assert layout
        layout.addWidget(self.why)
        self.button.clicked.connect(self._act)
        self.why.clicked.connect(self._explain)

    def advise(self, run: RunRecord | None, settings: SettingValues) -> None:
        """`run` has the finished plan on show for the data in the tables, and `settings` are for the next solve."""
        kind = self._document.kind
        if not _show_one_plan(run, self._run):
            self._run = run and replace(run)  # a copy, since a run follows a new sailing time
            self._late = kind.lateness(run.instance, run.result) if run else None
            self._barely_used = kind.gangs.barely_used(run.instance, run.result) if run and kind.gangs else ""
        self._lacking = kind.lacks_shifts(self._document.instance, settings)
        late = self._late
        self.why.setVisible(late is not None and not self._lacking)
        if self._lacking:
            self.offer(f"{self._lacking}. The terminal's roster gives it some.", "Set the roster…", error=False)
        elif late:
            self.offer(late.verdict, "Show the bays" if late.tasks else "", error=late.is_proven)
        else:
            is_weighed = run and kind.gangs and kind.gangs.are_the_aim(run.result.settings)
            self.offer(self._barely_used, "" if is_weighed else "Time against gangs", error=False)

    def _act(self) -> None:
        if self._lacking:
            self.roster_wanted.emit()
        elif self._late:
            self.tasks_wanted.emit(list(self._late.tasks))
        else:
            self.gang_front_wanted.emit()

    def _explain(self) -> None:
        late = self._late
        assert late
        parts = [late.verdict, "\n".join(late.causes), f"What would help: {late.remedy}", self._barely_used]
        text = without_command_hints("\n\n".join(filter(None, parts)))
        box = QMessageBox(QMessageBox.Icon.NoIcon, "Why the ship is late", text, QMessageBox.StandardButton.Close, self)
        box.setTextFormat(Qt.TextFormat.PlainText)
        open_once(box)


def _show_one_plan(run: RunRecord | None, other: RunRecord | None) -> bool:
    """A front's chosen point comes as a new record each time."""
    if run is None or other is None:
        return run is other
    return run.number == other.number and run.instance is other.instance and run.result.plan is other.result.plan
