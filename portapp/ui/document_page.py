"""One open document: the editor on the left, the live view in the centre, the method on the right."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import cycle
from typing import Any

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtWidgets import QSplitter, QVBoxLayout, QWidget

import solvers
from portapp import wording
from portapp.ui import theme
from portapp.ui.editor import Editor
from portapp.ui.kinds import KIND_UIS
from portapp.ui.results_panel import ResultsPanel
from portapp.ui.runner import Runner, draw_undisturbed
from portapp.ui.solve_panel import Request, SolvePanel
from portapp.ui.views.convergence import Row
from portapp.ui.views.headline import Figure, Headline
from portapp.ui.views.playback import PlaybackBar
from portapp.ui.widgets import Banner, label, show_error
from portapp.workspace.document import Document, Draft
from solvers import Cancel, Progress, Result, TimeLimit
from solvers.api import kind_named
from solvers.core.result import Figures
from solvers.core.schema import Instance

_REDRAW_MS = 100


@dataclass
class Shown:
    """What the centre shows: a bare instance, a run's plan, or the best so far of a running solve."""

    instance: Instance
    plan: Any = None
    figures: Figures = field(default_factory=dict)
    bound: float | None = None
    rows: list[Row] = field(default_factory=list)
    seconds: float = 0
    note: str = ""


def _solve(instance: Instance, request: Request, cancel: Cancel, report: Callable[[Any], None]) -> Result:
    def pass_on(progress: Progress) -> None:
        report((progress, solvers.check(instance, progress.plan, request.settings) if progress.plan else {}))

    stop = cancel | TimeLimit(request.time_limit)
    return solvers.solve(
        instance, request.method, settings=request.settings, stop=stop, on_progress=pass_on, seed=request.seed
    )


def _same(shown: Shown, drawn: Shown | None) -> bool:
    return drawn is not None and shown.instance is drawn.instance and shown.plan is drawn.plan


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
        self.headline, self.banner, self.view, self.playback = Headline(), Banner(), self.kind.view(), PlaybackBar()
        self.results, self.details = ResultsPanel(self.kind), self.kind.details()
        self.panel = SolvePanel(kind_named(document.instance.kind), settings)
        self._status = label(faint=True, wrap=True)
        self._live = Shown(document.instance)
        self._in_view: Shown | None = None
        self._in_figures: Shown | None = None
        self._turns = cycle((self._draw_figures, self._draw_view))
        self._failure = ""
        self._timer = QTimer(self, interval=_REDRAW_MS)
        self._lay_out()
        self._connect()
        self._apply_theme()
        self.refresh()

    def solve(self) -> None:
        self.editor.finish_typing()
        if self.runner.busy or self.document.faults:
            return
        self._live, self._failure = Shown(self.document.instance), ""
        self.runner.start(partial(_solve, self.document.instance, self.panel.request()))
        if self.playback.time:
            self.playback.go_to(0)
        self._timer.start()
        self.refresh()
        self.panel.stop_button.setFocus()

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
        centre = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        centre.addWidget(_column(self.headline, self.banner, self.view, self.playback, grows=self.view))
        centre.addWidget(self.results)
        centre.setStretchFactor(0, 1)
        centre.setSizes([540, 165])
        for widget in (
            self.editor,
            centre,
            _column(self.panel, self._status, self.details, margin=8, grows=self.details),
        ):
            self.addWidget(widget)
        self.setStretchFactor(1, 1)
        self.setCollapsible(1, False)
        self.setSizes([300, 800, 266])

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
        self.runner.reported.connect(self._note_progress)
        self.runner.succeeded.connect(self._note_result)
        self.runner.failed.connect(self._note_failure)
        self._timer.timeout.connect(self._tick)

    def _apply_theme(self) -> None:
        self.view.set_theme(theme.current())
        self.results.chart.set_theme(theme.current())

    def _note_progress(self, news: tuple[Progress, Figures]) -> None:
        live, (progress, figures) = self._live, news
        first = live.plan is None
        live.plan, live.figures, live.bound = progress.plan, figures, progress.bound
        live.seconds, live.note = progress.seconds, progress.note
        if progress.value is not None:
            live.rows.append((progress.seconds, progress.value, progress.bound))
            if first:
                draw_undisturbed()
                self._draw_view(live)
                self._turns = cycle((self._draw_figures, self._draw_view))
                self._timer.start()

    def _tick(self) -> None:
        """The view and the rest take turns, so that neither keeps the window waiting for long."""
        self._live.seconds += 0 if self._live.note else _REDRAW_MS / 1000
        draw_undisturbed()
        next(self._turns)(self._live)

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
        if self.runner.busy:
            return self._live
        if (run := self.document.shown) is None or run.result.plan is None:
            return Shown(self.document.instance)
        result = run.result
        return Shown(run.instance, result.plan, result.figures, result.bound, list(result.progress), result.seconds)

    def _draw(self) -> None:
        draw_undisturbed()
        self._draw_view(shown := self._shown())
        self._draw_figures(shown)

    def _draw_view(self, shown: Shown) -> None:
        # The last plan stays up until a new solve has its first, which spares a flash of the empty grid.
        if not _same(shown, self._in_view) and (shown.plan or not self.runner.busy):
            self._in_view = replace(shown)
            self.view.show_plan(shown.instance, shown.plan)
            self.playback.set_span(shown.figures.get("makespan", 0), shown.instance.clock)

    def _draw_figures(self, shown: Shown) -> None:
        if not _same(shown, self._in_figures):
            self._in_figures = replace(shown)
            self.details.show_plan(shown.instance, shown.plan)
            self.results.show_machines(shown.plan and self.kind.machines(shown.instance, shown.plan))
            self._figures = self.kind.headline(shown.instance, shown.plan, shown.figures)
        self.details.show_run(None if self.runner.busy else self.document.shown)
        self.headline.show_figures([*self._figures, _quality(shown)])
        self.results.chart.show_rows(shown.rows, shown.seconds)
        self._status.setText((shown.note or f"Solving… {shown.seconds:.0f} s") if self.runner.busy else "")
        self._status.setVisible(self.runner.busy)
        self._say_news()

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


def _quality(shown: Shown) -> Figure:
    if shown.plan is None:
        return Figure("Plan", "none yet", "press Solve")
    explanation = "Measured against a proven bound: under these settings no plan can end sooner than that."
    gap = None if shown.bound is None else shown.figures["makespan"] - shown.bound
    if gap is None or gap <= 1e-5:
        return Figure(
            "Quality", "not known" if gap is None else "best possible", "" if gap is None else "proven", explanation
        )
    return Figure("Quality", f"at most {wording.duration(max(gap, 0.01))}", "from the best possible", explanation)
