"""What the window needs from each kind of problem."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QToolTip, QWidget

from portapp.tables.table import Table
from portapp.ui.charts.headline import Figure
from portapp.ui.theme import LIGHT, Theme
from portapp.ui.widgets import tip
from portapp.workspace.document import RunRecord
from solvers.core.result import Figures
from solvers.core.schema import Instance


class PlanView(pg.GraphicsLayoutWidget):
    """It keeps what is to be shown. A kind's view supplies the `draw_` methods, `show_all`, `explain` and `click`."""

    picked = Signal(str)  # the id of a record, after its table's prefix; empty for none
    place_picked = Signal(int)  # such as a bay
    switches: Sequence[str] = ()  # layers that the planner may turn on
    printed_switches: Sequence[str] = ()
    time_runs_down = False
    most_marked = 60  # more outlines would bury the chart
    top_share = 0.0  # of the height, for the first plot
    top_speed = 3600  # at which the playback begins at most, so that machines can be followed

    def __init__(self) -> None:
        super().__init__()
        self.instance: Any = None
        self.plan: Any = None
        self.theme, self.time = LIGHT, 0.0
        self.highlighted: Sequence[str] = ()
        self.switched_on: set[str] = set()
        self.zoomed = False  # by the user, so that a new plan does not undo it
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.ci.setSpacing(0)
        self.ci.setContentsMargins(0, 4, 8, 0)
        self.scene().sigMouseClicked.connect(self._note_click)
        self.scene().sigMouseMoved.connect(self._hover)

    def draw_plan(self) -> None:
        raise NotImplementedError

    def draw_time(self) -> None:
        raise NotImplementedError

    def draw_marks(self) -> None:
        raise NotImplementedError

    def show_all(self) -> None:
        raise NotImplementedError

    def explain(self, point: QPointF) -> str:
        """What lies at a point of the scene, in words."""
        raise NotImplementedError

    def click(self, point: QPointF) -> None:
        raise NotImplementedError

    def show_plan(self, instance: Any, plan: Any) -> None:
        self.instance, self.plan = instance, plan
        self._redraw()

    def set_time(self, seconds: float) -> None:
        self.time = seconds
        if self.instance:
            self.draw_time()

    def set_theme(self, theme: Theme) -> None:
        self.theme = theme
        self.setBackground(theme.paper)
        self._redraw()

    def switch(self, name: str, on: bool) -> None:
        self.switched_on = self.switched_on | {name} if on else self.switched_on - {name}
        self._redraw()

    def highlight(self, ids: Sequence[str]) -> None:
        self.highlighted = ids
        self.draw_marks()

    def fit(self) -> None:
        self.zoomed = False
        self.show_all()

    def zoom(self, factor: float) -> None:
        """Time, around the playback's."""
        low, high = self._over_time.viewRange()[self.time_runs_down]
        middle, half = self.time or (low + high) / 2, factor * (high - low) / 2
        self.zoomed = True
        (self._over_time.setYRange if self.time_runs_down else self._over_time.setXRange)(
            middle - half, middle + half, 0
        )

    def show_past(self, until: float) -> None:
        """Veils what a replan keeps, up to the line of now."""
        veil = QColor(self.theme.paper)
        veil.setAlpha(150)
        self._past.setBrush(veil)
        self._past.setRegion((-until - 1e5, until))
        self._past.lines[1].setPen(pg.mkPen(self.theme.accent, width=2, style=Qt.PenStyle.DashLine))
        self._past.setVisible(until > 0)

    def stack(self, *plots: Any) -> None:
        """The plots from the top down, and the key under them. The last has the time axis."""
        self._over_time = plots[-1]
        self._past = pg.LinearRegionItem(orientation="horizontal" if self.time_runs_down else "vertical", movable=False)
        self._past.setZValue(15)
        self._past.hide()
        self._over_time.addItem(self._past, ignoreBounds=True)
        for row, plot in enumerate(plots):
            self.addItem(plot, row, 0)
            plot.vb.sigRangeChangedManually.connect(self._note_zoom)
        self._key = self.addLabel("", row=len(plots), col=0, justify="right")

    def write_key(self, entries: Sequence[tuple[str, str, str]]) -> None:
        """Each has a sign, its colour and its meaning."""
        parts = (f'<span style="color: {colour}">{sign}</span> {words}' for sign, colour, words in entries)
        self._key.setText(" &nbsp; ".join(parts), color=self.theme.faint, size="8pt")

    @staticmethod
    def place_in(plot: Any, point: QPointF) -> tuple[float, float] | None:
        """A point of the scene in a plot's units, if it lies in that plot."""
        return plot.vb.mapSceneToView(point).toTuple() if plot.vb.sceneBoundingRect().contains(point) else None

    def resizeEvent(self, event: Any) -> None:
        ready = vars(self).get("instance") is not None
        if self.top_share and "_key" in vars(self):
            self.ci.layout.setRowFixedHeight(0, max(100, self.top_share * self.height()))
        super().resizeEvent(event)
        if ready and not self.zoomed:
            self.ci.layout.activate()
            self.show_all()

    def _redraw(self) -> None:
        if self.instance:
            self.draw_plan()
            self.draw_time()
            self.draw_marks()
            if not self.zoomed:
                self.show_all()

    def _note_zoom(self) -> None:
        self.zoomed = True

    def _hover(self, point: QPointF) -> None:
        if self.instance and (text := tip(self.explain(point))) != self.toolTip():
            self.setToolTip(text)
            QToolTip.hideText()

    def _note_click(self, event: Any) -> None:
        if event.double():
            self.fit()
        else:
            self.click(event.scenePos())


class Details(QWidget):
    """A kind's own panel, under the method's settings."""

    def show_plan(self, instance: Any, plan: Any) -> None:
        raise NotImplementedError

    def show_run(self, run: RunRecord | None) -> None:
        """The finished run on show; None during a solve."""
        raise NotImplementedError

    def highlight(self, ids: Sequence[str]) -> None:
        raise NotImplementedError

    def set_time(self, seconds: float) -> None:
        """For a panel that follows the playback."""

    def show_place(self, place: int) -> None:
        """For a panel that shows the place last clicked."""

    def shut_down(self) -> None:
        """For a panel with work in the background."""


@dataclass(frozen=True)
class MachineTable:
    """One row for each machine, in the order of their colours if they have any."""

    titles: Sequence[str]
    rows: Sequence[Sequence[str]]
    coloured: bool = True
    printed: int | None = None  # how many of the rows go on a page; None for all


@dataclass(frozen=True)
class KindUi:
    title: str
    tables: Sequence[Table]
    view: Callable[[], PlanView]
    details: Callable[[], Details]
    headline: Callable[[Any, Any, Figures], list[Figure]]  # the plan may be None
    machines_title: str
    machines: Callable[[Any, Any, Any], MachineTable]  # instance, plan, settings
    describe_settings: Callable[[Any], str]
    blank: Callable[[], Instance]
    adjuster: Callable[..., Any] | None = None  # lets the planner change a plan in the view
    bounded: bool = True  # its methods close in on a bound
