"""The bay/time grid: work in crane colours, the cranes' paths as lines, and waiting hatched."""

from collections.abc import Callable, Collection
from itertools import product

import numpy as np
import pyqtgraph as pg
from pyqtgraph.GraphicsScene.mouseEvents import MouseDragEvent
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush, QColor
from typing_extensions import override

from portapp.kinds.quay.cargo_words import cargo_in_brief
from portapp.reporting.wording import span
from portapp.ui.charts.axes import NamedAxis, TimeAxis, colour_axes, plain_plot
from portapp.ui.charts.captions import Caption, Captions
from portapp.ui.theme import LIGHT, Theme, ink_on, machine_colour
from solvers.quay.figures import CraneFigures, crane_figures
from solvers.quay.model import QuayInstance, QuayPlan, Task, Work

_WIDTH = 0.8
_WAIT_WIDTH = 0.4
Span = tuple[float, float, float]  # start, end, bay


def _set_bars(item: pg.BarGraphItem, spans: list[Span], **style: object) -> None:
    start, end, bay = np.array(spans, float).reshape(-1, 3).T
    item.setOpts(x=bay, y0=start, height=end - start, **style)


def task_colour(crane: int, task: Task, theme: Theme) -> QColor:
    """Loading is paler than discharge, and hatch covers stand out as lines."""
    colour = machine_colour(crane)
    if task.onto_ship:
        return QColor(*((part + 210) * 255 // 465 for part in (colour.red(), colour.green(), colour.blue())))
    return QColor(theme.ink) if task.type == "hatch" else colour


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
        self._work: dict[int, pg.BarGraphItem] = {}  # an item for each colour is far faster than a brush for each bar
        self._paths: list[pg.PlotCurveItem] = []
        self._wait_bars = self._new_bars(_WAIT_WIDTH, z=1)
        self._marks = self._new_bars(_WIDTH, z=5)
        self._break_bars = self._new_bars(_WIDTH, z=4)
        self._now = pg.InfiniteLine(angle=0)
        self._now.setZValue(20)
        self._captions = Captions()
        for item in (self._now, self._captions):
            self.plot.addItem(item, ignoreBounds=True)

    def show_plan(self, instance: QuayInstance, plan: QuayPlan | None) -> None:
        """Draw the work, the paths, the waits and the breaks; without a plan, only the bays."""
        self._instance = instance
        self._pieces = plan.work if plan else ()
        self._tasks = {task.id: task for task in instance.tasks}
        self._figures: list[CraneFigures] = crane_figures(instance, plan) if plan else []
        colour_axes(self.plot, self.theme)
        self.plot.getAxis("left").set_start(instance.clock)
        self.plot.getAxis("left").setStyle(showValues=plan is not None)
        self.plot.showGrid(y=plan is not None)
        self.plot.getAxis("top").set_names({bay: instance.bay_name(bay) for bay in range(1, instance.bays + 1)})
        self._now.setPen(pg.mkPen(self.theme.ink, width=1.5))
        self._draw_work()
        self._draw_paths(plan)
        hatching = QBrush(QColor(self.theme.faint), Qt.BrushStyle.BDiagPattern)
        waits = [wait for crane in self._figures for wait in crane.waits]
        self._breaks = [(crane.id, pause) for crane in self._figures for pause in crane.breaks]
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
        _set_bars(self._marks, spans, brush=QBrush(), pen=pg.mkPen(self.theme.ink, width=2.5))

    def piece_at(self, bay: float, time: float) -> Work | None:
        """The piece of work at a point of the chart, if there is one."""
        near = (piece for piece in self._pieces if abs(self._tasks[piece.task].bay - bay) <= _WIDTH / 2)
        return next((piece for piece in near if piece.start <= time <= piece.end), None)

    def explain(self, bay: float, time: float) -> str:
        """The tooltip for the work, break or wait at a point of the chart; empty if there is none."""
        if piece := self.piece_at(bay, time):
            task = self._tasks[piece.task]
            share = f"{piece.moves:.0f} of {task.moves}" if piece.moves < task.moves else str(task.moves)
            amount = f"{share} moves" if task.moves > 1 else f"{share} move"
            what = ", ".join(filter(None, (amount, task.type, task.level, task.crane and "pinned")))
            where = f"{piece.crane} in bay {self._instance.bay_name(task.bay)}"
            lines = [f"Task {task.id}", f"{where}: {what}", span(self._instance.clock, piece.start, piece.end)]
            cargo = cargo_in_brief(task.containers)
            if cargo and piece.moves < task.moves:
                lines.append("In the whole task:")
            return "\n".join([*lines, *cargo])
        for name, (start, end, span_bay) in self._breaks:
            if abs(span_bay - bay) <= _WIDTH / 2 and start <= time <= end:
                return f"{name} has a break\n{span(self._instance.clock, start, end)}"
        for crane in self._figures:
            for start, end, span_bay in crane.waits:
                if abs(span_bay - bay) <= _WIDTH / 2 and start <= time <= end:
                    when = span(self._instance.clock, start, end)
                    return f"{crane.id} waits for another crane to make room or to finish\n{when}"
        return ""

    def _span(self, piece: Work) -> Span:
        return piece.start, piece.end, self._tasks[piece.task].bay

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
        captions = []
        for piece in self._pieces:
            task = self._tasks[piece.task]
            colour = task_colour(cranes[piece.crane], task, self.theme)
            by_colour[colour.rgb()].append(self._span(piece))
            box = QRectF(task.bay - _WIDTH / 2, piece.start, _WIDTH, piece.end - piece.start)
            text = "H" if task.type == "hatch" else f"{piece.moves:.0f}"
            if task.crane:  # pinned
                text = f"•{text}"
            captions.append(Caption(box, text, ink_on(colour)))
        for rgb, spans in by_colour.items():
            if rgb not in self._work:
                self._work[rgb] = self._new_bars(_WIDTH, z=3)
            self._work[rgb].setZValue(3.5 if rgb == QColor(self.theme.ink).rgb() else 3)  # thin covers over outlines
            _set_bars(self._work[rgb], spans, brush=QColor(rgb), pen=pg.mkPen(QColor(rgb).darker(135)))
        self._captions.set_captions(captions)

    def _draw_paths(self, plan: QuayPlan | None) -> None:
        paths = [plan.paths[crane.id] if plan else () for crane in self._instance.cranes]
        while len(self._paths) < len(paths):
            self._paths.append(pg.PlotCurveItem(pen=pg.mkPen(machine_colour(len(self._paths)), width=1.5)))
            self._paths[-1].setZValue(2)
            self.plot.addItem(self._paths[-1], ignoreBounds=True)
        for k, curve in enumerate(self._paths):
            times, bays = np.array(paths[k] if k < len(paths) else [], float).reshape(-1, 2).T
            curve.setData(bays, times)
