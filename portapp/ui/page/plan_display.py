"""The centre of a page: the figures, the view and the results, kept in step with the document and its solve."""

from dataclasses import replace
from functools import partial
from itertools import cycle

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QSplitter

from portapp.reporting import trade_offs
from portapp.reporting.figures import Figure
from portapp.reporting.front_reading import FrontReading
from portapp.reporting.wording import figure_title
from portapp.ui import theme
from portapp.ui.charts.headline import Headline
from portapp.ui.charts.playback import PlaybackBar
from portapp.ui.kinds.registry import views_of
from portapp.ui.page.advice_bar import AdviceBar
from portapp.ui.page.brief_banner import BriefBanner
from portapp.ui.page.front_panel import FrontPanel
from portapp.ui.page.lower_share import LowerShare
from portapp.ui.page.results_panel import ResultsPanel
from portapp.ui.page.solving import Solving
from portapp.ui.runner import draw_undisturbed
from portapp.ui.widgets import OfferBanner, column
from portapp.workspace.document import Document, RunRecord
from portapp.workspace.live import PlanSnapshot

_REDRAW_MS = 100


def _chosen(run: RunRecord, front: FrontReading) -> int:
    return front.proposed if run.point is None else run.point


class PlanDisplay(QSplitter):
    """It also draws `details` and `front`, which the page places at the side."""

    figures_drawn = Signal()
    point_chosen = Signal()

    def __init__(self, document: Document, solving: Solving) -> None:
        super().__init__(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._document, self._solving = document, solving
        views = views_of(document.instance)
        self.headline, self.banner, self.hindrance = Headline(), BriefBanner(), OfferBanner(BriefBanner())
        self.advice = AdviceBar(document)
        self.view, self.details = views.view(), views.details()
        self.playback = PlaybackBar(self.view.top_speed)
        self.results, self.front = ResultsPanel(document.kind), FrontPanel()
        self.switches = {
            name: self.playback.add_switch(name, partial(self.view.switch, name)) for name in self.view.switches
        }
        self._outlined: RunRecord | None = None
        self._in_view: PlanSnapshot | None = None
        self._in_figures: PlanSnapshot | None = None
        self._figures: list[Figure] = []
        self._quality: list[Figure] = []
        self._reading: FrontReading | None = None
        self._price_in_figures = 0.0
        self._live_choice: tuple[float, float] | None = None  # by its figures, since a running solve adds points
        self._chosen_by_price: RunRecord | None = None
        self._turns = cycle((self._draw_figures, self._draw_view))
        self._timer = QTimer(self, interval=_REDRAW_MS)
        bars = self.hindrance, self.advice, self.banner
        self.addWidget(column(self.headline, *bars, self.view, self.playback, grows=self.view))
        self.addWidget(self.results)
        self.setStretchFactor(0, 1)
        self.setSizes([540, 165])
        self._share = LowerShare(self, self.view, self.results)
        self.view.place_picked.connect(self.details.show_place)
        self.playback.moved.connect(self.view.set_time)
        self.playback.moved.connect(self.details.set_time)
        self.results.front_chart.picked.connect(self.front.choose)
        self.front.changed.connect(self.draw)
        self.front.picked.connect(self._choose)
        self.results.gangs.price_changed.connect(self._note_price)
        if self.results.forecast:
            self.results.forecast.changed.connect(self._draw_headline)
        self.advice.tasks_wanted.connect(self.view.highlight)
        solving.began.connect(self._note_start)
        solving.first_plan.connect(self._note_first_plan)
        solving.ended.connect(self._timer.stop)
        solving.ended.connect(self._keep_live_choice)
        solving.failed.connect(self._timer.stop)
        self._timer.timeout.connect(self._tick)

    @property
    def finished_run(self) -> RunRecord | None:
        """The run on show; None during a solve."""
        return None if self._solving.runner.busy else self._document.shown

    def snapshot(self) -> PlanSnapshot:
        """What is to be shown now."""
        run = self._document.shown
        if self._solving.runner.busy:
            snapshot = self._solving.live
        else:
            snapshot = PlanSnapshot.of(run) if run and run.result.plan else PlanSnapshot(self._document.instance)
        front = self.reading(snapshot)
        return snapshot.at_point(self._on_show(front)) if front else snapshot

    @property
    def gang_price(self) -> float:
        """As it is typed beside the gangs; 0 for none."""
        return self.results.gangs.price.value()

    def reading(self, snapshot: PlanSnapshot) -> FrontReading | None:
        """Its front, valued as the planner has set. It is asked for at every redraw, so the last one is kept."""
        valuation, last = replace(self.front.valuation, gang_price=self.gang_price), self._reading
        if not (last and last.front is snapshot.front and last.instance is snapshot.instance) or (
            last.valuation != valuation
        ):
            kind = self._document.kind
            self._reading = kind.read_front(snapshot.instance, snapshot.settings, snapshot.front, valuation)
        return self._reading

    def at_choice(self, run: RunRecord) -> RunRecord:
        """The run, with the chosen point of its front as its plan."""
        front = self.reading(PlanSnapshot.of(run))
        return replace(run, result=trade_offs.at_point(run.result, _chosen(run, front))) if front else run

    def draw(self) -> None:
        """Bring all parts up to date at once."""
        draw_undisturbed()
        snapshot = self.snapshot()
        self._draw_view(snapshot)
        self._draw_figures(snapshot)
        for part in (self.view, self.details):
            part.set_final(not self._solving.runner.busy)

    def apply_theme(self) -> None:
        """Colour the charts, which do not follow Qt's palette by themselves."""
        for chart in (self.view, self.results.chart, self.results.front_chart):
            chart.set_theme(theme.current())
        if self.results.forecast:
            self.results.forecast.chart.set_theme(theme.current())

    def shut_down(self) -> None:
        """End all timers and work in the background."""
        self._timer.stop()
        self.playback.pause()
        self.details.shut_down()
        if self.results.forecast:
            self.results.forecast.shut_down()

    def _on_show(self, front: FrontReading) -> int:
        run = self.finished_run
        return _chosen(run, front) if run else front.find(self._live_choice)

    def _choose(self, index: int) -> None:
        if self.finished_run:
            self._document.choose_point(index)
            self._chosen_by_price = None
        elif front := self.reading(self._solving.live):
            self._live_choice = front.points[min(index, len(front.points) - 1)]
        self.draw()
        self.point_chosen.emit()

    def _keep_live_choice(self) -> None:
        run = self.finished_run
        if self._live_choice and run and (front := self.reading(PlanSnapshot.of(run))):
            self._document.choose_point(front.find(self._live_choice))

    def _note_price(self) -> None:
        """This price is not saved, so a plan that only it proposes is saved as chosen."""
        run = self.finished_run
        if run and (run.point is None or run is self._chosen_by_price):
            priced = self.reading(PlanSnapshot.of(run))
            usual = self._document.kind.read_front(run.instance, run.result.settings, run.result.front)
            if priced and usual:
                self._document.choose_point(None if priced.proposed == usual.proposed else priced.proposed)
                self._chosen_by_price = run
                self.point_chosen.emit()
        self.draw()

    def _note_start(self) -> None:
        self._live_choice = None
        if self.playback.time:
            self.playback.go_to(0)
        self._timer.start()

    def _note_first_plan(self) -> None:
        draw_undisturbed()
        self._draw_view(self._solving.live)
        self._turns = cycle((self._draw_figures, self._draw_view))
        self._timer.start()

    def _tick(self) -> None:
        """The view and the rest take turns, so that neither keeps the window waiting for long."""
        self._solving.tick(_REDRAW_MS / 1000)
        draw_undisturbed()
        next(self._turns)(self.snapshot())

    def _draw_view(self, snapshot: PlanSnapshot) -> None:
        # The last plan stays up until a new solve has its first, which spares a flash of the empty grid.
        if not snapshot.draws_as(self._in_view) and (snapshot.plan or not self._solving.runner.busy):
            self._in_view = snapshot
            self.view.show_plan(snapshot.instance, snapshot.plan)
            self.playback.set_span(snapshot.figures.get("makespan", 0), snapshot.instance.clock)
        replan, run = self._solving.replan, self.finished_run
        past = replan.keep.until if replan else snapshot.kept_until
        self.view.grey_out(past)
        self._make_room(self.view.height_under_way if past else 0)
        run = run and self._solving.with_changes_of(run, snapshot.plan)
        if run is not self._outlined:
            if (run and run.changed) or (self._outlined and self._outlined.changed):
                self.view.highlight(run.changed if run and len(run.changed) <= self.view.most_marked else ())
            self._outlined = run

    def _make_room(self, pixels: int) -> None:
        """A call under way has many lines above the view."""
        self._share.keep_for_view(pixels)
        for banner in self.findChildren(BriefBanner):
            banner.keep_brief(pixels > 0)

    def _draw_figures(self, snapshot: PlanSnapshot) -> None:
        kind, instance, plan = self._document.kind, snapshot.instance, snapshot.plan
        drawn = self._in_figures and (self._in_figures.figures, self._price_in_figures)
        if not snapshot.draws_as(self._in_figures) or drawn != (snapshot.figures, self.gang_price):
            self._in_figures, self._price_in_figures = snapshot, self.gang_price
            self.results.show_gangs(instance, plan)
            self.details.show_plan(instance, plan)
            self.results.show_machines(kind.machine_table(instance, plan, snapshot.settings) if plan else None)
            self._figures = kind.headline(instance, plan, snapshot.figures)
            if front := self.reading(snapshot):  # what a front trades must not give way in a narrow window
                traded = figure_title(front.figure)
                self._figures = [each._replace(minor=0) if each.title == traded else each for each in self._figures]
        self.details.show_run(self.finished_run)
        self._quality = [snapshot.quality(final=not self._solving.runner.busy)] if kind.bounded or not plan else []
        if self.results.forecast:
            run = self.finished_run
            self.results.forecast.follow(self.at_choice(run) if run and plan else None)
        self._draw_headline()
        self._draw_charts(snapshot)
        self.figures_drawn.emit()

    def _draw_headline(self) -> None:
        """The forecast stands beside the finish."""
        forecast = self.results.forecast.figures if self.results.forecast else []
        self.headline.show_figures([*self._figures[:1], *forecast, *self._figures[1:], *self._quality])

    def _draw_charts(self, snapshot: PlanSnapshot) -> None:
        """A front takes the convergence chart's place, and needs more height."""
        front = self.reading(snapshot)
        if snapshot.plan or not self._solving.runner.busy:
            self.front.show_front(front, self._on_show(front) if front else 0)
            if front and not self.results.has_front:
                total = sum(self.sizes())
                lower = max(self.sizes()[1], total // 3)
                self.setSizes([total - lower, lower])
            gangs = self._document.kind.gangs
            self.results.show_chart(front is not None, bool(front and gangs and gangs.are_the_aim(snapshot.settings)))
        if front:
            self.results.front_chart.show_front(front, self._on_show(front))
        else:
            self.results.chart.show_rows(snapshot.rows, snapshot.seconds)
