"""One open document: the editor on the left, the live view in the centre, the method on the right."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from itertools import cycle
from typing import Any

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtWidgets import QProgressBar, QSplitter

from portapp.cautions import warnings_about
from portapp.files import trade_offs
from portapp.ranking import rank_rule
from portapp.ui import theme
from portapp.ui.charts.headline import Headline
from portapp.ui.charts.playback import PlaybackBar
from portapp.ui.dialogs.compare import CompareDialog
from portapp.ui.dialogs.replan import ReplanDialog, ReplanLine
from portapp.ui.kinds.registry import KIND_UIS
from portapp.ui.page.editor import Editor
from portapp.ui.page.front_panel import FrontPanel
from portapp.ui.page.live import Shown
from portapp.ui.page.results_panel import ResultsPanel
from portapp.ui.page.solve_panel import Request, SolvePanel
from portapp.ui.page.solving import Solving
from portapp.ui.runner import draw_undisturbed
from portapp.ui.widgets import Banner, column, label, open_once, show_error, side_panel
from portapp.workspace.document import Document, Draft, RunRecord
from solvers.api import kind_named

_REDRAW_MS = 100
_MOST_WARNINGS = 4


class DocumentPage(QSplitter):
    changed = Signal()  # anything that the menus or the title depend on

    def __init__(self, document: Document, settings: Mapping[str, Any]) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.document = document
        self.kind = KIND_UIS[document.instance.kind]
        self.solving, self.kept = Solving(self, document), ReplanLine()
        self.runner = self.solving.runner
        self.editor = Editor(self.kind.tables, document)
        self.headline, self.banner, self.view = Headline(), Banner(), self.kind.view()
        self.playback = PlaybackBar(self.view.top_speed)
        self.results, self.details, self.front = ResultsPanel(self.kind), self.kind.details(), FrontPanel()
        self.panel = SolvePanel(kind_named(document.instance.kind), settings)
        self._status, self._bar = label(faint=True, wrap=True), QProgressBar(textVisible=False)
        self._bar.setFixedHeight(6)
        self.adjuster = self.kind.adjuster and self.kind.adjuster(self.view, document, self._can_adjust)
        self._marked: RunRecord | None = None
        self._in_view: Shown | None = None
        self._in_figures: Shown | None = None
        self._turns = cycle((self._draw_figures, self._draw_view))
        self._failure = ""
        self._timer = QTimer(self, interval=_REDRAW_MS)
        self.switches = {
            name: self.playback.add_switch(name, partial(self.view.switch, name)) for name in self.view.switches
        }
        self._lay_out()
        self._connect()
        self._apply_theme()
        self.refresh()

    @property
    def has_work(self) -> bool:
        return bool(self.editor.pages[0].model.records)

    def solve(self) -> None:
        self._start(lambda: [self.panel.request()])

    def solve_by_all(self) -> None:
        self._start(lambda: self.panel.all_requests(replanning=self.solving.replan is not None))

    def ask_to_replan(self) -> None:
        self.editor.finish_typing()
        if self.document.shown and not self.document.faults:
            self._replanning = ReplanDialog(self, self.document, self.chosen_run(), self.playback.time)
            self._replanning.accepted.connect(self._take_replan)
            open_once(self._replanning)

    def compare(self) -> None:
        dialog = CompareDialog(self, self.kind, self.document)
        dialog.chosen.connect(self._activate)
        open_once(dialog)

    def remove_run(self) -> None:
        assert self.document.shown
        self.document.remove_run(self.document.shown)
        self.show_edit()

    def undo(self) -> None:
        self.solving.asked = None
        self.document.undo()
        self.show_edit()

    def redo(self) -> None:
        self.document.redo()
        self.show_edit()

    def chosen_run(self) -> RunRecord:
        """The run on show, with the front's chosen point as its plan."""
        run = self.document.shown
        assert run
        front = run.result.front
        return replace(run, result=trade_offs.at_point(run.result, self.front.chosen_in(front))) if front else run

    def edit(self, draft: Draft) -> None:
        self.document.edit(draft)
        self.show_edit()

    def show_edit(self) -> None:
        self._failure = ""
        self.editor.show_document(self.document)
        self.refresh()

    def refresh(self) -> None:
        busy, had_focus = self.runner.busy, self.panel.stop_button.hasFocus()
        self.panel.solve_button.setEnabled(not busy and not self.document.faults and self.has_work)
        if had_focus and not busy:
            self.panel.solve_button.setFocus()
        self.panel.stop_button.setEnabled(busy)
        self.results.show_runs(self.document)
        self.kept.show_replan(self.solving.replan)
        self._draw()
        self.changed.emit()

    def shut_down(self) -> None:
        self._timer.stop()
        self.playback.pause()
        self.details.shut_down()
        self.runner.shut_down()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and "_timer" in vars(self):
            self._apply_theme()
            self._say_news()
        super().changeEvent(event)

    def _lay_out(self) -> None:
        self._centre = centre = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        centre.addWidget(column(self.headline, self.banner, self.view, self.playback, grows=self.view))
        centre.addWidget(self.results)
        centre.setStretchFactor(0, 1)
        centre.setSizes([540, 165])
        side = side_panel(self.panel, self.kept, self._bar, self._status, self.front, self.details, grows=self.details)
        for widget in (self.editor, centre, side):
            self.addWidget(widget)
        self.setStretchFactor(0, 1)
        self.setStretchFactor(1, 1)
        self.setCollapsible(1, False)
        left = max(290, self.editor.tabBar().sizeHint().width() + 4)
        self.setSizes([left, 1096 - left, 270])

    def _connect(self) -> None:
        self.editor.proposed.connect(self.edit)
        self.view.place_picked.connect(self.details.show_place)
        for part in (self.view, self.details):
            self.editor.selected.connect(part.highlight)
            self.playback.moved.connect(part.set_time)
        self.view.picked.connect(self.editor.select)
        self.panel.solve_button.clicked.connect(self.solve)
        self.panel.stop_button.clicked.connect(self.solving.stop)
        self.results.run_chosen.connect(self._choose_run)
        self.results.front_chart.picked.connect(self.front.choose)
        self.front.changed.connect(self._draw)
        self.kept.cleared.connect(self._forget_replan)
        self.solving.began.connect(self._note_start)
        self.solving.first_plan.connect(self._note_first_plan)
        self.solving.ended.connect(self._note_end)
        self.solving.failed.connect(self._note_failure)
        if self.adjuster:
            self.adjuster.changed.connect(self.show_edit)
            self.adjuster.refused.connect(self._note_failure)
        self._timer.timeout.connect(self._tick)

    def _apply_theme(self) -> None:
        self.view.set_theme(theme.current())
        self.results.chart.set_theme(theme.current())
        self.results.front_chart.set_theme(theme.current())

    def _start(self, requests: Callable[[], list[Request]]) -> None:
        self.editor.finish_typing()
        if not self.runner.busy and not self.document.faults and self.has_work:
            self._failure = ""
            self.solving.start(requests())

    def _can_adjust(self) -> bool:
        run = self.document.usable
        return not self.runner.busy and run is not None and run.result.plan is self.view.plan

    def _take_replan(self) -> None:
        self.solving.asked = self._replanning.replan
        self.document.edit(self._replanning.draft, with_run=True)
        self.show_edit()
        if self._replanning.solve_now:
            self.solve()

    def _forget_replan(self) -> None:
        self.solving.clear_replan()
        self.refresh()

    def _activate(self, run: RunRecord) -> None:
        self.document.activate(run)
        self.show_edit()

    def _note_start(self) -> None:
        if self.playback.time:
            self.playback.go_to(0)
        self._timer.start()
        self.refresh()
        self.panel.stop_button.setFocus()

    def _note_first_plan(self) -> None:
        draw_undisturbed()
        self._draw_view(self.solving.live)
        self._turns = cycle((self._draw_figures, self._draw_view))
        self._timer.start()

    def _tick(self) -> None:
        """The view and the rest take turns, so that neither keeps the window waiting for long."""
        self.solving.tick(_REDRAW_MS / 1000)
        draw_undisturbed()
        next(self._turns)(self._shown())

    def _note_end(self, series: bool) -> None:
        self._timer.stop()
        self.refresh()
        if series:
            self.results.tabs.setCurrentWidget(self.results.runs)
            skipped = ", ".join(self.solving.passed_over)
            news = f"The runs below are ranked by {rank_rule(self.document.instance.kind)}. The best is on show."
            self.banner.say(f"{news} Not for this data: {skipped}." if skipped else news)

    def _note_failure(self, message: str, details: str = "") -> None:
        self._timer.stop()
        self._failure = message
        self.refresh()
        if details:
            show_error(self, "The solver failed", message, details)

    def _choose_run(self, index: int) -> None:
        self.document.shown, self._failure = self.document.runs[index], ""
        self._draw()
        self.changed.emit()

    def _shown(self) -> Shown:
        run = self.document.shown
        if self.runner.busy:
            shown = self.solving.live
        else:
            shown = Shown.of(run) if run and run.result.plan else Shown(self.document.instance)
        return shown.at_point(self.front.chosen_in(shown.front))

    def _draw(self) -> None:
        draw_undisturbed()
        self._draw_view(shown := self._shown())
        self._draw_figures(shown)

    def _draw_view(self, shown: Shown) -> None:
        # The last plan stays up until a new solve has its first, which spares a flash of the empty grid.
        if not shown.draws_as(self._in_view) and (shown.plan or not self.runner.busy):
            self._in_view = shown
            self.view.show_plan(shown.instance, shown.plan)
            self.playback.set_span(shown.figures.get("makespan", 0), shown.instance.clock)
        replan, run = self.solving.replan, None if self.runner.busy else self.document.shown
        self.view.show_past(replan.keep.until if replan else shown.settings.get("until", 0))
        if run is not self._marked:
            if (run and run.changed) or (self._marked and self._marked.changed):
                self.view.highlight(run.changed if run and len(run.changed) <= self.view.most_marked else ())
            self._marked = run

    def _draw_figures(self, shown: Shown) -> None:
        if not shown.draws_as(self._in_figures) or (self._in_figures and shown.figures != self._in_figures.figures):
            self._in_figures = shown
            self.details.show_plan(shown.instance, shown.plan)
            self.results.show_machines(shown.plan and self.kind.machines(shown.instance, shown.plan, shown.settings))
            self._figures = self.kind.headline(shown.instance, shown.plan, shown.figures)
        self.details.show_run(None if self.runner.busy else self.document.shown)
        self.headline.show_figures(
            [*self._figures, shown.quality()] if self.kind.bounded or not shown.plan else self._figures
        )
        self._draw_charts(shown)
        self._status.setText(self.solving.status() if self.runner.busy else "")
        self._bar.setRange(0, 0 if shown.note else 1000)  # it runs to and fro while no end is in sight
        self._bar.setValue(min(1000, round(1000 * shown.seconds / self.panel.time_limit.value())))
        for widget in (self._status, self._bar):
            widget.setVisible(self.runner.busy)
        self._say_news()

    def _draw_charts(self, shown: Shown) -> None:
        """A front takes the convergence chart's place, and needs more height."""
        if shown.plan or not self.runner.busy:
            self.front.show_front(shown.front)
            if shown.front and self.results.front_chart.isHidden():
                total = sum(self._centre.sizes())
                lower = max(self._centre.sizes()[1], total // 3)
                self._centre.setSizes([total - lower, lower])
            self.results.show_chart(front=bool(shown.front))
        if shown.front:
            kept = trade_offs.preferred(shown.front, self.front.valuation)
            self.results.front_chart.show_points(
                trade_offs.points_of(shown.front), self.front.chosen_in(shown.front), kept
            )
        else:
            self.results.chart.show_rows(shown.rows, shown.seconds)

    def _say_news(self) -> None:
        faults, run = self.document.faults, None if self.runner.busy else self.document.shown
        stale = run is not None and self.document.is_stale(run)
        if faults:
            more = f" ({len(faults) - 1} more to correct)" if len(faults) > 1 else ""
            self.banner.say(self.editor.describe(faults[0]) + more, error=True)
        elif self._failure:
            self.banner.say(self._failure, error=True)
        elif run and run.result.plan is None:
            self.banner.say("" if stale else f"No plan: {run.result.message}", error=True)
        elif stale:
            self.banner.say("This plan is out of date: the data has changed. Press Solve again.")
        else:
            outlined = " What changed is outlined." * bool(
                run and 0 < len(run.changed) <= self.view.most_marked and "until" in run.result.settings
            )
            empty = (
                "" if self.has_work else "There is no work yet. Add rows to the first table, or paste or import them."
            )
            news = run.note + outlined if run and run.note else (run and run.result.message) or empty
            self.banner.say(f"{news}\n{self._warning()}".strip())

    def _warning(self) -> str:
        shown = self._shown()
        if not (warnings := warnings_about(shown.instance, shown.plan)):
            return ""
        lines = [f"Warning: {self.editor.describe(fault)}" for fault in warnings[:_MOST_WARNINGS]]
        more = f" ({len(warnings) - len(lines)} more)" if len(warnings) > len(lines) else ""
        return "\n".join(lines) + more
