"""One open document: the editor on the left, the live view in the centre, the method on the right."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from itertools import cycle
from typing import Any

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtWidgets import QScrollArea, QSplitter, QVBoxLayout, QWidget

from portapp.files import trade_offs
from portapp.ui import theme
from portapp.ui.editor import Editor
from portapp.ui.front_panel import FrontPanel
from portapp.ui.kinds import KIND_UIS
from portapp.ui.live import Shown, solve_live
from portapp.ui.results_panel import ResultsPanel
from portapp.ui.runner import Runner, draw_undisturbed
from portapp.ui.solve_panel import SolvePanel
from portapp.ui.views.headline import Headline
from portapp.ui.views.playback import PlaybackBar
from portapp.ui.widgets import Banner, having, label, show_error
from portapp.workspace.document import Document, Draft, RunRecord
from solvers import Result
from solvers.api import kind_named

_REDRAW_MS = 100


def _column(*widgets: QWidget, grows: QWidget, margin: int = 0) -> QWidget:
    box = QWidget()
    layout = QVBoxLayout(box)
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(3)
    for widget in widgets:
        layout.addWidget(widget, widget is grows)
    return box


class DocumentPage(QSplitter):
    changed = Signal()  # anything that the menus or the title depend on

    def __init__(self, document: Document, settings: Mapping[str, Any]) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.document = document
        self.kind = KIND_UIS[document.instance.kind]
        self.runner = Runner(self)
        self.editor = Editor(self.kind.tables, document)
        self.headline, self.banner, self.view = Headline(), Banner(), self.kind.view()
        self.playback = PlaybackBar(self.view.top_speed)
        self.results, self.details, self.front = ResultsPanel(self.kind), self.kind.details(), FrontPanel()
        self.panel = SolvePanel(kind_named(document.instance.kind), settings)
        self._status = label(faint=True, wrap=True)
        self._live = Shown(document.instance)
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

    def solve(self) -> None:
        self.editor.finish_typing()
        if self.runner.busy or self.document.faults:
            return
        request = self.panel.request()
        self._live, self._failure = Shown(self.document.instance, request.settings), ""
        self.runner.start(partial(solve_live, self.document.instance, request))
        if self.playback.time:
            self.playback.go_to(0)
        self._timer.start()
        self.refresh()
        self.panel.stop_button.setFocus()

    def chosen_run(self) -> RunRecord:
        """The run on show, with the front's chosen point as its plan."""
        run = self.document.shown
        assert run
        return (
            replace(run, result=trade_offs.at_point(run.result, self.front.chosen_in(run.result.front)))
            if run.result.front
            else run
        )

    def edit(self, draft: Draft) -> None:
        self.document.edit(draft)
        self.show_edit()

    def show_edit(self) -> None:
        self._failure = ""
        self.editor.show_document(self.document)
        self.refresh()

    def refresh(self) -> None:
        busy, had_focus = self.runner.busy, self.panel.stop_button.hasFocus()
        self.panel.solve_button.setEnabled(not busy and not self.document.faults)
        if had_focus and not busy:
            self.panel.solve_button.setFocus()
        self.panel.stop_button.setEnabled(busy)
        self.results.show_runs(self.document)
        self._draw()
        self.changed.emit()

    def shut_down(self) -> None:
        self._timer.stop()
        self.details.shut_down()
        self.runner.shut_down()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and "_timer" in vars(self):
            self._apply_theme()
            self._say_news()
        super().changeEvent(event)

    def _lay_out(self) -> None:
        self._centre = centre = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        centre.addWidget(_column(self.headline, self.banner, self.view, self.playback, grows=self.view))
        centre.addWidget(self.results)
        centre.setStretchFactor(0, 1)
        centre.setSizes([540, 165])
        side = having(QScrollArea(widgetResizable=True), frameShape=QScrollArea.Shape.NoFrame)
        side.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        side.setWidget(_column(self.panel, self._status, self.front, self.details, margin=8, grows=self.details))
        for widget in (self.editor, centre, side):
            self.addWidget(widget)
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
        self.panel.stop_button.clicked.connect(self.runner.stop)
        self.results.run_chosen.connect(self._choose_run)
        self.results.front_chart.picked.connect(self.front.choose)
        self.front.changed.connect(self._draw)
        self.runner.reported.connect(self._note_progress)
        self.runner.succeeded.connect(self._note_result)
        self.runner.failed.connect(self._note_failure)
        self._timer.timeout.connect(self._tick)

    def _apply_theme(self) -> None:
        self.view.set_theme(theme.current())
        self.results.chart.set_theme(theme.current())
        self.results.front_chart.set_theme(theme.current())

    def _note_progress(self, live: Shown) -> None:
        first, self._live = self._live.plan is None and live.plan is not None, live
        if first:
            draw_undisturbed()
            self._draw_view(live)
            self._turns = cycle((self._draw_figures, self._draw_view))
            self._timer.start()

    def _tick(self) -> None:
        """The view and the rest take turns, so that neither keeps the window waiting for long."""
        if not self._live.note:
            self._live = replace(self._live, seconds=self._live.seconds + _REDRAW_MS / 1000)
        draw_undisturbed()
        next(self._turns)(self._shown())

    def _note_result(self, result: Result) -> None:
        self._timer.stop()
        self.document.add_run(self._live.instance, result)
        self.refresh()

    def _note_failure(self, message: str, details: str) -> None:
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
            shown = self._live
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
        self._status.setText((shown.note or f"Solving… {shown.seconds:.0f} s") if self.runner.busy else "")
        self._status.setVisible(self.runner.busy)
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
        else:
            self.banner.say("This plan is out of date: the data has changed. Press Solve again." if stale else "")
