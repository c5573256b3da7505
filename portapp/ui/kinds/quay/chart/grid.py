"""The bay/time grid: work in crane colours, the cranes' paths as lines, and waiting hatched."""

from collections.abc import Callable, Collection, Sequence
from itertools import product

import numpy as np
import pyqtgraph as pg
from pyqtgraph.GraphicsScene.mouseEvents import MouseDragEvent
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush, QColor
from typing_extensions import override

from portapp.kinds.quay.gangs.manning import manned_figures
from portapp.kinds.quay.lifts.impossible import WarnedLift
from portapp.kinds.quay.roster.timeline import breaks_taken
from portapp.kinds.quay.words.cargo_words import cargo_in_brief
from portapp.kinds.quay.words.cover_words import covers_in_words
from portapp.kinds.quay.words.positions import bay_numbers, obstacle_words
from portapp.reporting.wording import cannot_be_made, moment, span
from portapp.ui.charts.axes import NamedAxis, TimeAxis, colour_axes, plain_plot
from portapp.ui.charts.captions import Caption, Captions
from portapp.ui.kinds.quay.chart.actual_marks import ActualMarks
from portapp.ui.kinds.quay.chart.clock_marks import ClockMarks
from portapp.ui.kinds.quay.chart.paths import Paths
from portapp.ui.kinds.quay.chart.printed_grid import crane_captions, printed_colour
from portapp.ui.kinds.quay.chart.tows import Tows
from portapp.ui.theme import LIGHT, Theme, ink_on, machine_colour
from solvers.quay.figures import CraneFigures
from solvers.quay.lifts import Lift, loads_of
from solvers.quay.model import QuayInstance, QuayPlan, Task, Work

_WIDTH = 0.8
_WAIT_WIDTH = 0.4
_REAL_WIDTH = 0.54  # leaves room for the outline of what was planned
_CROSS = 9  # pixels
_MOST_REASONS = 4
Span = tuple[float, float, float]  # start, end, bay


def _set_bars(item: pg.BarGraphItem, spans: list[Span], **style: object) -> None:
    start, end, bay = np.array(spans, float).reshape(-1, 3).T
    item.setOpts(x=bay, y0=start, height=end - start, **style)


def task_colour(crane: int, task: Task, theme: Theme) -> QColor:
    """Loading is paler than discharge, dual cycles are darker, and hatch covers stand out as lines."""
    colour = machine_colour(crane)
    if task.type == "dual":
        return colour.darker(145)
    if task.onto_ship:
        return QColor(*((part + 210) * 255 // 465 for part in (colour.red(), colour.green(), colour.blue())))
    return QColor(theme.ink) if task.type == "hatch" else colour


def _type_words(task: Task) -> str | None:
    if task.type != "dual":
        return task.type
    loads = sum(Lift("", task, load, 0, 0).onto_ship for load in loads_of(task))
    return f"dual cycles ({task.moves - loads} off, {loads} on)"


class _DraggableViewBox(pg.ViewBox):
    on_drag: Callable[[MouseDragEvent], bool] | None = None  # true if it has dealt with the event

    @override
    def mouseDragEvent(self, event: MouseDragEvent, axis: int | None = None) -> None:
        if axis is None and self.on_drag and self.on_drag(event):
            event.accept()
        else:
            super().mouseDragEvent(event, axis)


class Grid:
    """Bays run across and time runs downward. A view puts `plot` into its layout."""

    def __init__(self) -> None:
        self.plot = plain_plot(
            viewBox=_DraggableViewBox(enableMenu=False), axisItems={"left": TimeAxis("left"), "top": NamedAxis("top")}
        )
        self.plot.hideAxis("bottom")
        self.plot.showAxis("top")
        self.plot.invertY(True)
        self.plot.setMouseEnabled(x=False, y=True)
        self.plot.showGrid(y=True, alpha=0.6)
        self.plot.getAxis("left").setZValue(-1000)
        self.theme: Theme = LIGHT
        self.for_print = False  # then nothing is told by colour alone
        self.compared = False  # real moves with the plan as it stood
        self._work: dict[int, pg.BarGraphItem] = {}  # an item for each colour is far faster than a brush for each bar
        self._paths, self.tows = Paths(self.plot), Tows(self.plot)
        self._wait_bars = self._new_bars(_WAIT_WIDTH, z=1)
        self._marks = self._new_bars(_WIDTH, z=5)
        self._break_bars = self._new_bars(_WIDTH, z=4)
        self._boom_bars = self._new_bars(_WIDTH, z=3)
        self._obstacle_bars = self._new_bars(_WIDTH, z=0)
        self.impossible: Sequence[WarnedLift] = ()
        self._crosses = pg.ScatterPlotItem(symbol="x", size=_CROSS)
        self._crosses.setZValue(12)
        self._now = pg.InfiniteLine(angle=0)
        self._now.setZValue(20)
        self._captions = Captions()
        self.clock_marks = ClockMarks()
        self.actual_marks = ActualMarks()
        for item in (self._now, self._captions, self._crosses, self.clock_marks, self.actual_marks):
            self.plot.addItem(item, ignoreBounds=True)

    def show_plan(self, instance: QuayInstance, plan: QuayPlan | None) -> None:
        """Draw the work, the paths, the waits and the breaks; without a plan, only the bays."""
        self._instance = instance
        self._pieces = plan.work if plan else ()
        self._tasks = {task.id: task for task in instance.tasks}
        self._figures: list[CraneFigures] = manned_figures(instance, plan) if plan else []
        colour_axes(self.plot, self.theme)
        self.plot.getAxis("left").set_start(instance.clock)
        self.plot.getAxis("left").setStyle(showValues=plan is not None)
        self.plot.showGrid(y=plan is not None)
        self.plot.getAxis("top").set_names(bay_numbers(instance))
        self._now.setPen(pg.mkPen(self.theme.ink, width=1.5))
        self.actual_marks.show_plan(instance, plan, self.theme, self.compared)
        self._known_until = plan.actual.until if plan and plan.actual else 0
        self._draw_work()
        self._paths.show_plan(instance, plan, self._figures)
        self.tows.show_plan(instance, plan, self.theme, self.for_print)
        self._draw_obstacles()
        self.clock_marks.show_plan(instance, plan, self.theme)
        hatching = QBrush(QColor(self.theme.faint), Qt.BrushStyle.BDiagPattern)
        self._waits = [  # no report says why a crane stood still
            (crane.id, (max(start, self._known_until), end, bay))
            for crane in self._figures
            for start, end, bay in crane.waits
            if end > self._known_until
        ]
        waits = [wait for _, wait in self._waits]
        self._breaks = [(crane.id, pause) for crane in self._figures for pause in breaks_taken(instance, crane)]
        crossed = QBrush(QColor(self.theme.ink), Qt.BrushStyle.DiagCrossPattern)
        _set_bars(self._break_bars, [pause for _, pause in self._breaks], brush=crossed, pen=pg.mkPen(self.theme.ink))
        _set_bars(self._wait_bars, waits, brush=hatching, pen=pg.mkPen(self.theme.faint))

    def set_time(self, seconds: float) -> None:
        """Move the line that marks the playback time; at 0 it is hidden."""
        self._now.setPos(seconds)
        self._now.setVisible(seconds > 0)

    def highlight(self, ids: Collection[str]) -> None:
        """Outline every piece of these tasks."""
        spans = [self._span(piece) for piece in self._pieces if piece.task in ids]
        widths = np.array([self._width_at(start) for start, _, _ in spans])
        _set_bars(self._marks, spans, width=widths, brush=QBrush(), pen=pg.mkPen(self.theme.ink, width=2.5))

    def mark_impossible(self, lifts: Sequence[WarnedLift]) -> None:
        """Put a cross at the edge of its work for each lift that cannot be made."""
        self.impossible = lifts
        self._crosses.setExportMode(self.for_print)  # as shapes, where the screen gets small pictures
        self._crosses.setData(
            x=[each.lift.task.bay + _WIDTH / 2 for each in lifts],
            y=[(each.lift.start + each.lift.end) / 2 for each in lifts],
            brush=self.theme.alarm,
            pen=pg.mkPen(None),
        )

    def piece_at(self, bay: float, time: float) -> Work | None:
        """The piece of work at a point of the chart, if there is one."""
        near = (piece for piece in self._pieces if abs(self._tasks[piece.task].bay - bay) <= _WIDTH / 2)
        return next((piece for piece in near if piece.start <= time <= piece.end), None)

    def explain(self, bay: float, time: float) -> str:
        """The tooltip for what is at a point of the chart; empty if there is nothing."""
        parts = (
            self._explain_crosses(bay, time),
            self.clock_marks.explain_sign(bay, time),
            self.tows.explain(bay, time),
            self._explain_bar(bay, time),
            self.actual_marks.explain_line(time) or self.actual_marks.explain(bay, time, self.piece_at(bay, time)),
        )
        return "\n\n".join(filter(None, parts)) or self.clock_marks.explain_shift(time)

    def _explain_crosses(self, bay: float, time: float) -> str:
        across, down = (_CROSS / 2 * size for size in self.plot.vb.viewPixelSize())
        near = [
            each
            for each in self.impossible
            if -_WIDTH / 2 <= bay - each.lift.task.bay <= _WIDTH / 2 + across
            and each.lift.start - down <= time <= each.lift.end + down
        ]
        if not near:
            return ""
        lines = [f"{moment(self._instance.clock, each.lift.start)}, {each.words}" for each in near[:_MOST_REASONS]]
        more = [f"and {len(near) - len(lines)} more"] if len(near) > len(lines) else []
        return "\n".join([f"{cannot_be_made(len(near))}:", *lines, *more])

    def _explain_bar(self, bay: float, time: float) -> str:
        if piece := self.piece_at(bay, time):
            task = self._tasks[piece.task]
            share = f"{piece.moves:.0f} of {task.moves}" if piece.moves < task.moves else str(task.moves)
            amount = f"{share} moves" if task.moves > 1 else f"{share} move"
            what = ", ".join(filter(None, (amount, _type_words(task), task.level, task.crane and "pinned")))
            where = f"{piece.crane} in bay {self._instance.bay_name(task.bay)}"
            title = f"Task {task.id}, as it was done" if self.actual_marks.is_past(piece) else f"Task {task.id}"
            lines = [title, f"{where}: {what}", span(self._instance.clock, piece.start, piece.end)]
            cargo = cargo_in_brief(task.containers)
            if task.covers:
                cargo.append(covers_in_words(self._instance, task, task.covers))
            if cargo and piece.moves < task.moves:
                lines.append("In the whole task:")
            return "\n".join([*lines, *cargo])
        if words := self._paths.explain(bay, time):
            return words
        for name, (start, end, span_bay) in self._breaks:
            if abs(span_bay - bay) <= _WIDTH / 2 and start <= time <= end:
                return f"{name} has a break\n{span(self._instance.clock, start, end)}"
        slack = 3 * self.plot.vb.viewPixelSize()[1]  # a few minutes are a thin line
        for name, (start, end, span_bay) in self._booms:
            if abs(span_bay - bay) <= _WIDTH / 2 and start - slack <= time <= end + slack:
                when = span(self._instance.clock, start, end)
                return f"{name} raises its boom to pass, and lowers it again\n{when}"
        for name, (start, end, span_bay) in self._waits:
            if abs(span_bay - bay) <= _WIDTH / 2 and start <= time <= end:
                when = span(self._instance.clock, start, end)
                return f"{name} waits for another crane to make room or to finish\n{when}"
        return obstacle_words(self._instance, round(bay))

    def _span(self, piece: Work) -> Span:
        return piece.start, piece.end, self._tasks[piece.task].bay

    def _width_at(self, time: float) -> float:
        return _REAL_WIDTH if self.compared and time < self._known_until else _WIDTH

    def _new_bars(self, width: float, z: int) -> pg.BarGraphItem:
        item = pg.BarGraphItem(x=[], y0=[], height=[], width=width)
        item.setZValue(z)
        self.plot.addItem(item, ignoreBounds=True)
        return item

    def _draw_work(self) -> None:
        cranes = {crane.id: k for k, crane in enumerate(self._instance.cranes)}
        by_colour: dict[int, list[Span]] = {rgb: [] for rgb in self._work}
        # Items are made for every colour before there is a plan, so that the first one is drawn sooner.
        for k, task in product(cranes.values(), {(t.type, t.back_on): t for t in self._instance.tasks}.values()):
            by_colour[task_colour(k, task, self.theme).rgb()] = []
        captions = crane_captions(self._pieces, self._tasks, _WIDTH) if self.for_print else []
        for piece in self._pieces:
            task = self._tasks[piece.task]
            colour = task_colour(cranes[piece.crane], task, self.theme)
            if self.for_print:
                colour = printed_colour(colour, task)
            by_colour.setdefault(colour.rgb(), []).append(self._span(piece))
            width = self._width_at(piece.start)
            box = QRectF(task.bay - width / 2, piece.start, width, piece.end - piece.start)
            text = "H" if task.type == "hatch" else f"{piece.moves:.0f}"
            if task.crane:  # pinned
                text = f"•{text}"
            captions.append(Caption(box, text, ink_on(colour)))
        for rgb, spans in by_colour.items():
            if rgb not in self._work:
                self._work[rgb] = self._new_bars(_WIDTH, z=3)
            self._work[rgb].setZValue(3.5 if rgb == QColor(self.theme.ink).rgb() else 3)  # thin covers over outlines
            widths = np.array([self._width_at(start) for start, _, _ in spans])
            _set_bars(self._work[rgb], spans, width=widths, brush=QColor(rgb), pen=pg.mkPen(QColor(rgb).darker(135)))
        self._captions.set_captions(captions)

    def _draw_obstacles(self) -> None:
        end = max((piece.end for piece in self._pieces), default=1)
        columns: list[Span] = [(-end, 2 * end, obstacle.bay) for obstacle in self._instance.obstacles]
        shade = QColor(self.theme.staying)
        shade.setAlpha(120)
        _set_bars(self._obstacle_bars, columns, brush=shade, pen=pg.mkPen(None))
        self._booms = [(crane.id, boom) for crane in self._figures for boom in crane.booms]
        booms = [boom for _, boom in self._booms]
        _set_bars(self._boom_bars, booms, brush=QColor(self.theme.quay), pen=pg.mkPen(self.theme.quay, width=2))
