"""What the window needs from each kind of problem."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic

import pyqtgraph as pg
from pyqtgraph.GraphicsScene.mouseEvents import MouseClickEvent
from PySide6.QtCore import QObject, QPointF, Qt, Signal
from PySide6.QtGui import QColor, QResizeEvent
from PySide6.QtWidgets import QMenu, QToolTip, QWidget
from typing_extensions import override

from portapp.ui.paper.sheet import Booklet
from portapp.ui.theme import LIGHT, Theme
from portapp.ui.widgets import tip
from portapp.workspace.document import Document, RunRecord
from solvers import Result
from solvers.core.schema import InstanceT, PlanT


class Adjuster(QObject):
    """Lets the planner change the plan in a view."""

    changed = Signal()
    refused = Signal(str)

    def fill_menu(self, menu: QMenu) -> None:
        """List what can be done with the selection."""
        raise NotImplementedError


class PlanView(pg.GraphicsLayoutWidget, Generic[InstanceT, PlanT]):
    """It keeps what is to be shown. A kind's view supplies the `draw_` methods, `show_all`, `explain` and `click`."""

    picked = Signal(str)  # the id of a record, after its table's prefix; empty for none
    place_picked = Signal(int)  # such as a bay
    switches: Sequence[str] = ()  # layers that the planner may turn on
    first_switches: Sequence[str] = ()  # those that are on at first
    printed_switches: Sequence[str] = ()
    time_runs_down = False
    most_marked = 60  # more outlines would bury the chart
    top_share = 0.0  # of the height, for the first plot
    height_under_way = 0  # pixels that it needs for a plan with a past; the panel below gives way to that
    top_speed = 3600  # at which the playback begins at most, so that machines can be followed

    instance: InstanceT  # from the first `show_plan` on
    # Qt sends a resize event before `__init__` has run.
    _filled = _stacked = False

    def __init__(self) -> None:
        super().__init__()
        self.plan: PlanT | None = None
        self.theme, self.time = LIGHT, 0.0
        self.highlighted: Sequence[str] = ()
        self.switched_on: set[str] = set()
        self.is_final = True  # or else a solve may yet replace the plan
        self._kept_until = 0.0
        self.zoomed = False  # by the user, so that a new plan does not undo it
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.ci.setSpacing(0)
        self.ci.setContentsMargins(0, 4, 8, 0)
        self.scene().sigMouseClicked.connect(self._note_click)
        self.scene().sigMouseMoved.connect(self._hover)

    def draw_plan(self) -> None:
        """Draw what depends on the instance, the plan, the theme and the switches."""
        raise NotImplementedError

    def draw_time(self) -> None:
        """Draw what depends on the playback time."""
        raise NotImplementedError

    def draw_marks(self) -> None:
        """Outline what is highlighted."""
        raise NotImplementedError

    def show_all(self) -> None:
        """Set the ranges so that all of the plan is in sight."""
        raise NotImplementedError

    def explain(self, point: QPointF) -> str:
        """What lies at a point of the scene, in words."""
        raise NotImplementedError

    def click(self, point: QPointF) -> None:
        """Announce what was picked at a point of the scene."""
        raise NotImplementedError

    def applies(self, switch: str) -> bool:
        """Whether one of the `switches` has anything to show of this plan."""
        return True

    def top_height(self) -> float:
        """Of the first plot, in pixels."""
        return max(100, self.top_share * self.height())

    def shows_past(self) -> bool:
        """Whether the kept work is there to be read, so that the grey goes behind it and not over it."""
        return False

    def show_plan(self, instance: InstanceT, plan: PlanT | None) -> None:
        """Show a plan, or the bare instance. The planner's zoom stays."""
        self.instance, self.plan = instance, plan
        self._filled = True
        self._redraw()

    def set_final(self, final: bool) -> None:
        """Marks that take long to work out wait for the end of a solve."""
        if final != self.is_final:
            self.is_final = final
            if self._filled:
                self.draw_marks()

    def set_time(self, seconds: float) -> None:
        """Move to a time of the playback."""
        self.time = seconds
        if self._filled:
            self.draw_time()

    def set_theme(self, theme: Theme) -> None:
        """Draw all again in these colours."""
        self.theme = theme
        self.setBackground(theme.paper)
        self._redraw()

    def switch(self, name: str, on: bool) -> None:
        """Turn one of the `switches` on or off."""
        self.switched_on = self.switched_on | {name} if on else self.switched_on - {name}
        self._redraw()

    def highlight(self, ids: Sequence[str]) -> None:
        """Outline these tasks, jobs or machines."""
        self.highlighted = ids
        self.draw_marks()

    def fit(self) -> None:
        """Give up the planner's zoom."""
        self.zoomed = False
        self.show_all()

    def zoom(self, factor: float) -> None:
        """Zoom the time axis, around the playback time."""
        low, high = self._over_time.viewRange()[self.time_runs_down]
        middle, half = self.time or (low + high) / 2, factor * (high - low) / 2
        self.zoomed = True
        set_range = self._over_time.setYRange if self.time_runs_down else self._over_time.setXRange
        set_range(middle - half, middle + half, 0)

    def grey_out(self, until: float) -> None:
        """Grey out the work that a replan keeps, up to a line at that time."""
        self._kept_until = until
        grey = QColor(self.theme.rule if self.shows_past() else self.theme.paper)
        grey.setAlpha(80 if self.shows_past() else 150)
        self._kept.setZValue(-1 if self.shows_past() else 15)
        self._kept.setBrush(grey)
        self._kept.setRegion((-until - 1e5, until))
        self._kept.lines[1].setPen(pg.mkPen(self.theme.accent, width=2, style=Qt.PenStyle.DashLine))
        self._kept.setVisible(until > 0)

    def make_adjuster(
        self, document: Document[InstanceT, PlanT], active: Callable[[], RunRecord[InstanceT, PlanT] | None]
    ) -> Adjuster | None:
        """None if the kind's plans cannot be changed by hand. `active` gives the plan on show, if it may be."""
        return None

    def stack(self, *plots: pg.PlotItem) -> None:
        """The plots from the top down, and the key under them. The last has the time axis."""
        self._over_time = plots[-1]
        self._kept = pg.LinearRegionItem(orientation="horizontal" if self.time_runs_down else "vertical", movable=False)
        self._kept.hide()
        self._over_time.addItem(self._kept, ignoreBounds=True)
        for row, plot in enumerate(plots):
            self.addItem(plot, row, 0)
            plot.vb.sigRangeChangedManually.connect(self._note_zoom)
        self._key = self.addLabel("", row=len(plots), col=0, justify="right")
        self._stacked = True

    def write_key(self, entries: Sequence[tuple[str, str, str]]) -> None:
        """Each has a sign, its colour and its meaning."""
        parts = (f'<span style="color: {colour}">{sign}</span> {words}' for sign, colour, words in entries)
        self._key.setText(" &nbsp; ".join(parts), color=self.theme.faint, size="8pt")

    @staticmethod
    def place_in(plot: pg.PlotItem, point: QPointF) -> tuple[float, float] | None:
        """A point of the scene in a plot's units, if it lies in that plot."""
        return plot.vb.mapSceneToView(point).toTuple() if plot.vb.sceneBoundingRect().contains(point) else None

    @override
    def resizeEvent(self, event: QResizeEvent) -> None:
        if self.top_share and self._stacked:
            self.ci.layout.setRowFixedHeight(0, self.top_height())
        super().resizeEvent(event)
        if self._filled and not self.zoomed:
            self.ci.layout.activate()
            self.show_all()

    def _redraw(self) -> None:
        if self._filled:
            self.draw_plan()
            self.draw_time()
            self.draw_marks()
            if self._kept_until:
                self.grey_out(self._kept_until)
            if not self.zoomed:
                self.show_all()

    def _note_zoom(self) -> None:
        self.zoomed = True

    def _hover(self, point: QPointF) -> None:
        text = tip(self.explain(point)) if self._filled else self.toolTip()
        if text != self.toolTip():
            self.setToolTip(text)
            QToolTip.hideText()

    def _note_click(self, event: MouseClickEvent) -> None:
        if event.double():
            self.fit()
        else:
            self.click(event.scenePos())


class Details(QWidget, Generic[InstanceT, PlanT]):
    """A kind's panel, under the method's settings."""

    def show_plan(self, instance: InstanceT, plan: PlanT | None) -> None:
        """The plan in the view, which during a solve is the best so far."""
        raise NotImplementedError

    def show_run(self, run: RunRecord[InstanceT, PlanT] | None) -> None:
        """The finished run on show; None during a solve."""
        raise NotImplementedError

    def highlight(self, ids: Sequence[str]) -> None:
        """Follow the selection in the tables."""
        raise NotImplementedError

    def set_final(self, final: bool) -> None:
        """For a panel with marks that wait for the end of a solve."""

    def set_time(self, seconds: float) -> None:
        """For a panel that follows the playback."""

    def show_place(self, place: int) -> None:
        """For a panel that shows the place last clicked."""

    def shut_down(self) -> None:
        """For a panel with work in the background."""


@dataclass(frozen=True)
class KindViews(Generic[InstanceT, PlanT]):
    """A kind's widgets."""

    view: Callable[[], PlanView[InstanceT, PlanT]]
    details: Callable[[], Details[InstanceT, PlanT]]
    # Called in the solving thread with each new plan, so that the window finds slow figures worked out.
    prepare: Callable[[InstanceT, PlanT], object] = lambda instance, plan: None
    booklet: Callable[[InstanceT, Result[PlanT]], Booklet] | None = None  # the pages of a PDF after the overview
