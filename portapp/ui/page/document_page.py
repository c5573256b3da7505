"""One open document: the editor on the left, the live view in the centre, the method on the right."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtWidgets import QMainWindow, QSplitter
from typing_extensions import override

from portapp.reporting.wording import sentence
from portapp.ui.dialogs.compare import CompareDialog
from portapp.ui.dialogs.progress.real_progress import RealProgress
from portapp.ui.dialogs.replan import ReplanDialog
from portapp.ui.dialogs.roster_use import edit_roster
from portapp.ui.dialogs.ship.ship_dialog import ShipDialog
from portapp.ui.file_dialogs import ask_for_folder
from portapp.ui.page.commands import Commands
from portapp.ui.page.consent import consents
from portapp.ui.page.editor import Editor
from portapp.ui.page.hindrance_bar import show_hindrance
from portapp.ui.page.news import NewsWriter
from portapp.ui.page.plan_display import PlanDisplay
from portapp.ui.page.progress_replans import ProgressReplans
from portapp.ui.page.solve_panel import SolvePanel
from portapp.ui.page.solve_status import ReplanLine, SolveStatus
from portapp.ui.page.solving import Solving
from portapp.ui.widgets import agrees, column, open_once, show_error, side_panel
from portapp.workspace.document import Document, RunRecord
from solvers import InputError
from solvers.core.result import SettingValues


class DocumentPage(QSplitter):
    """Lays the parts out and connects them. `commands` changes the document, and `display` draws it."""

    changed = Signal()  # anything that the menus or the title depend on
    said = Signal(str)  # for the status bar
    open_wanted = Signal(list)  # files for the window to open
    _built = False  # Qt sends events before `__init__` has ended

    def __init__(self, document: Document, settings: SettingValues) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.document = document
        self.solving = Solving(self, document)
        self.runner = self.solving.runner
        self.editor = Editor(document.kind.tables, document)
        self.display = PlanDisplay(document, self.solving)
        self.panel = SolvePanel(document.kind.solver, settings)
        self.kept = ReplanLine()
        self.commands = Commands(document, self.solving, self.editor, self.panel)
        self.adjuster = self.display.view.make_adjuster(document, self._adjustable)
        replans = ProgressReplans(document, self.solving, self.commands, self.editor, self.panel, self.display)
        self.progress = RealProgress(document, self.display.details, replans) if document.kind.tracking else None
        self._status = SolveStatus()
        self._news = NewsWriter(document, self.editor.describe, self.display.view.most_marked)
        self._in_view: RunRecord | None = None  # the run that the playback was last set for
        self._built = True
        self._lay_out()
        self._connect()
        self.display.apply_theme()
        self._refresh()

    def ask_to_replan(self) -> None:
        """Open the dialog for what has happened."""
        self.editor.finish_typing()
        document, now = self.document, self.display.playback.time
        if document.shown and not document.faults and document.kind.replanning:
            self._report = ReplanDialog(self, document.kind.replanning, document.instance, self.chosen_run(), now)
            self._report.accepted.connect(self._take_report)
            open_once(self._report)

    def report_progress(self, paths: Sequence[Path] = ()) -> None:
        """Open the dialog for real moves, with these files in it."""
        self.editor.finish_typing()
        if self.progress:
            self.progress.report(paths)
        else:
            show_error(
                self, "No progress can be taken in", "Real moves are for a quay plan. Open the ship's call first."
            )

    def ask_to_watch(self) -> None:
        """Take in the reports that arrive in a folder of the planner's choice."""
        if self.progress and (folder := ask_for_folder(self, "Watch a folder for reports of real moves")):
            self.progress.watch(folder)

    def stop_watching(self) -> None:
        """Take in no more reports from the folder."""
        if self.progress:
            self.progress.watch(None)

    @property
    def can_rework(self) -> bool:
        """Whether the data may now be worked out afresh."""
        return not (self.runner.busy or self.document.faults)

    def set_up_ship(self, profile: Path | None = None) -> None:
        """Open the dialog for the ship and its lifts, with a profile loaded if there is one."""
        self.editor.finish_typing()
        dialog = None
        try:
            dialog = ShipDialog(self, self.document.require_valid(), replan=self.solving.replan)
            if profile:
                dialog.load_profile(profile)
        except InputError as error:
            show_error(self, "The profile is not used" if profile else "The ship cannot be set", sentence(str(error)))
            if dialog:
                dialog.reject()
                dialog.deleteLater()
            return
        self.ship_dialog = dialog
        dialog.accepted.connect(self._take_ship)
        open_once(dialog)

    def compare(self) -> None:
        """Open two runs side by side."""
        dialog = CompareDialog(self, self.document, self.display.at_choice)
        dialog.chosen.connect(self.commands.activate)
        open_once(dialog)

    def chosen_run(self) -> RunRecord:
        """The run on show, with the front's chosen point as its plan."""
        run = self.document.shown
        assert run
        return self.display.at_choice(run)

    def may_export(self) -> bool:
        """It asks first if the active plan lacks real moves."""
        run, warning = self.document.shown, self.progress.lack_words if self.progress else ""
        return not warning or (agrees(self, warning, "Export it anyway") and self.document.shown is run)

    def set_roster(self, for_gangs: bool = False) -> None:
        """Open the roster's dialog. For gangs, it proposes that the call follows the roster."""
        self.editor.finish_typing()
        window = self.window()
        assert isinstance(window, QMainWindow)
        edit_roster(window, self.document, self.commands.revise, for_gangs)

    def shut_down(self) -> None:
        """End all work in the background."""
        if self.progress:
            self.progress.shut_down()
        self.display.shut_down()
        self.runner.shut_down()

    @override
    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self._built:
            self.display.apply_theme()
            self._show_status()
        super().changeEvent(event)

    def _lay_out(self) -> None:
        display, status = self.display, self._status
        side = side_panel(
            self.panel, self.kept, status.bar, status.line, display.front, display.details, grows=display.details
        )
        centre = column(self.progress, display, grows=display) if self.progress else display
        for name in display.view.first_switches:
            display.switches[name].setChecked(True)
        for widget in (self.editor, centre, side):
            self.addWidget(widget)
        self.setStretchFactor(0, 1)
        self.setStretchFactor(1, 1)
        self.setCollapsible(1, False)
        left = max(290, self.editor.tabBar().sizeHint().width() + 36)  # room for a tab's "(!)", and for clock times
        self.setSizes([left, 1096 - left, 270])

    def _connect(self) -> None:
        self.editor.proposed.connect(self.commands.edit)
        self.editor.selected.connect(self.display.view.highlight)
        self.editor.selected.connect(self.display.details.highlight)
        self.display.view.picked.connect(self.editor.select)
        self.display.results.run_chosen.connect(self._choose_run)
        self.display.figures_drawn.connect(self._show_status)
        self.display.point_chosen.connect(self.changed)
        self.display.hindrance.button.clicked.connect(self._mend)
        self.display.advice.roster_wanted.connect(self._ask_for_shifts)
        self.display.advice.gang_front_wanted.connect(self.commands.solve_for_gangs)
        self.commands.shifts_lacking.connect(self._ask_for_shifts)
        self.panel.changed.connect(self._show_status)
        self.panel.solve_button.clicked.connect(self.commands.solve)
        self.panel.stop_button.clicked.connect(self.solving.stop)
        self.kept.cleared.connect(self.solving.clear_replan)
        self.kept.cleared.connect(self._refresh)
        self.commands.edited.connect(self._show_edit)
        self.solving.began.connect(self._note_start)
        self.solving.ended.connect(self._note_end)
        self.solving.failed.connect(self._note_failure)
        if self.progress:
            self.progress.changed.connect(self.changed)
            self.progress.open_wanted.connect(self.open_wanted)
        if self.adjuster:
            self.adjuster.changed.connect(self._show_edit)
            self.adjuster.refused.connect(self._note_failure)

    def _refresh(self) -> None:
        self.panel.show_state(self.runner.busy, self.document.can_solve)
        self.display.results.show_runs(self.document)
        self.kept.show_replan(self.solving.replan)
        self.display.draw()
        self._go_to_present()
        self.changed.emit()

    def _go_to_present(self) -> None:
        """So that the ship shows what is left. A planner who looks ahead stays there while the past is the same."""
        run, old, playback = self.display.finished_run, self._in_view, self.display.playback
        self._in_view = run
        if run and run is not old and (present := run.result.kept_until):
            looks_ahead = old and old.result.kept_until == present and playback.time > present
            if not looks_ahead:
                playback.go_to(present)

    def _show_edit(self) -> None:
        self._news.failure = ""
        self.editor.show_document(self.document)
        self._refresh()

    def _show_status(self) -> None:
        snapshot = self.display.snapshot()
        text = self.solving.status() if self.runner.busy else ""
        self._status.show_progress(text, snapshot, self.panel.time_limit.value())
        finished = self.display.finished_run
        news = self._news.news(finished and self.solving.with_changes_of(finished, snapshot.plan), snapshot)
        self.display.banner.say(news.text, error=news.error)
        run = self.chosen_run() if self.document.usable and not self.runner.busy else None
        show_hindrance(self.display.hindrance, self.document, run, self.can_rework)
        self.display.advice.advise(run, self.panel.request().settings)
        for name, box in self.display.switches.items():
            box.setVisible(self.display.view.applies(name))
        if self.progress:
            self.progress.show_state()

    def _ask_for_shifts(self) -> None:
        if not self.runner.busy:
            self.set_roster(for_gangs=True)

    def _mend(self) -> None:
        """A plan that was on show is made again at once, unless it keeps work that is done."""
        self.editor.finish_typing()
        hindrance = self.document.kind.hindrance(self.document.instance)
        if not (hindrance and hindrance.mended and self.can_rework):
            return
        try:
            revision = hindrance.mended(self.solving.replan.begun if self.solving.replan else {})
        except InputError as error:
            self._note_failure(sentence(str(error)))
            return
        solve_again = self.document.usable and not self.solving.replan
        if consents(self, self.solving, revision.instance, revision.losses, hindrance.remedy):
            self.commands.revise(revision.instance, revision.kept)
            if solve_again:
                self.commands.solve()

    def _take_ship(self) -> None:
        assert self.ship_dialog.imported
        if self.ship_dialog.conflict:
            self.solving.give_up_replan()
        self.commands.revise(self.ship_dialog.imported.instance, self.ship_dialog.imported.kept)
        self.said.emit(self.ship_dialog.remember())

    def _adjustable(self) -> RunRecord | None:
        run = self.chosen_run() if self.document.usable and not self.runner.busy else None
        return run if run and run.result.plan is self.display.view.plan else None

    def _take_report(self) -> None:
        self.panel.form.set_values(self._report.settings)
        self.commands.prepare_replan(self._report.instance, self._report.replan)
        if self._report.solve_now:
            self.commands.solve()

    def _choose_run(self, index: int) -> None:
        self.document.shown = self.document.runs[index]
        self._news.failure = ""
        self.kept.show_replan(self.solving.replan)
        self.display.draw()
        self._go_to_present()
        self.changed.emit()

    def _note_start(self) -> None:
        self._news.failure = ""
        self._refresh()
        self.panel.stop_button.setFocus()

    def _note_end(self, series: bool) -> None:
        self._refresh()
        if series:
            self.display.results.tabs.setCurrentWidget(self.display.results.runs)
            skipped = ", ".join(self.solving.passed_over)
            news = f"The runs below are ranked by {self.document.kind.rank_rule}. The best is on show."
            self.display.banner.say(f"{news} Not for this data: {skipped}." if skipped else news)

    def _note_failure(self, message: str, details: str = "") -> None:
        self._news.failure = message
        self._refresh()
        if details:
            show_error(self, "The solver failed", message, details)
