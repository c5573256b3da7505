"""A row for each machine, which tells work, driving and blocked time apart."""

from collections.abc import Collection
from datetime import datetime

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QBrush
from PySide6.QtWidgets import QGraphicsItem, QGraphicsSceneWheelEvent
from typing_extensions import override

from portapp.ui.charts.axes import NamedAxis, TimeAxis, colour_axes, plain_plot
from portapp.ui.theme import LIGHT
from solvers.core.steps import Activity, Machine, Step, Steps

COLOURS: dict[Activity, str] = {
    "work": "#0072B2",
    "drive loaded": "#009E73",
    "drive empty": "#9AD4BF",
    "wait": "#E69F00",
    "conflict": "#CC79A7",
}
_HEIGHT = 0.8
_OUTLINE = "#004A75"
_OUTLINED_UP_TO = 3000  # steps; beyond that outlines would hide the bars, and slow the drawing


class TimeZoom(pg.ViewBox):
    """A view box for charts with time along the x axis."""

    @override
    def wheelEvent(self, event: QGraphicsSceneWheelEvent, axis: int | None = None) -> None:
        """Over the chart the wheel zooms time; over the machines' names it zooms the rows."""
        super().wheelEvent(event, axis=0 if axis is None else axis)


class Gantt:
    """The machines' steps as bars over time, coloured by activity. A view puts `plot` into its layout."""

    def __init__(self) -> None:
        axes = {"left": NamedAxis("left"), "bottom": TimeAxis("bottom", pixels_per_tick=80)}
        self.plot = plain_plot(viewBox=TimeZoom(enableMenu=False), axisItems=axes)
        self.plot.invertY(True)
        self.theme = LIGHT
        self.rows: dict[int, Machine] = {}
        self._heights: dict[int, int] = {}
        self.bottom = 0
        self._bars = {activity: pg.BarGraphItem(x0=[], y=[], width=[], height=_HEIGHT) for activity in COLOURS}
        self.marks = pg.BarGraphItem(x0=[], y=[], width=[], height=1)
        self._link = pg.PlotCurveItem()
        self._now = pg.InfiniteLine(angle=90)
        for item in (*self._bars.values(), self.marks, self._link, self._now):
            self.plot.addItem(item, ignoreBounds=True)
        for bars in self._bars.values():  # playback then repaints a picture, not thousands of bars
            bars.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)

    def show_steps(self, clock: datetime | None, steps: Steps) -> None:
        """Draw a plan, with the machines in the order of `steps`. `clock` is the time of second 0, if known."""
        self._steps = steps
        self._lay_out(steps)
        colour_axes(self.plot, self.theme)
        self.plot.getAxis("left").set_names({row: name[:10] for row, (_, name) in self.rows.items()})
        self.plot.getAxis("bottom").set_start(clock)
        self.plot.getAxis("bottom").setStyle(showValues=any(steps.values()))
        self._now.setPen(pg.mkPen(self.theme.ink, width=1.5))
        outlined = sum(map(len, steps.values())) <= _OUTLINED_UP_TO
        spans: dict[Activity, list[tuple[float, float, int]]] = {activity: [] for activity in COLOURS}
        for row, machine in self.rows.items():
            for step in steps[machine]:
                if step.activity != "idle":
                    spans[step.activity].append((step.start, step.end, row))
        for activity, bars in self._bars.items():
            pen = pg.mkPen(_OUTLINE if outlined and activity == "work" else None)
            self._set_bars(bars, spans[activity], brush=COLOURS[activity], pen=pen)

    def _lay_out(self, machines: Collection[Machine]) -> None:
        """The quay cranes set the finish, so their rows stay legible among many. A free row parts the groups."""
        cranes = sum(group == "quay crane" for group, _ in machines)
        crane_height = 1 + 2 * min((len(machines) + 20) // 30, len(machines) // (4 * cranes or 1))
        self.rows = {}
        self._heights = {}
        top = 0
        previous_group = "quay crane"
        for machine in machines:
            group, _ = machine
            if group != previous_group:
                top += 1
            previous_group = group
            height = crane_height if group == "quay crane" else 1
            row = top + height // 2
            self.rows[row] = machine
            self._heights[row] = height
            top += height
        self.bottom = top

    def set_time(self, seconds: float) -> None:
        """Move the line that marks the playback time; at 0 it is hidden."""
        self._now.setPos(seconds)
        self._now.setVisible(seconds > 0)

    def highlight(self, ids: Collection[str]) -> None:
        """Mark the jobs' handovers and loaded drives, and fade the rest. A single job's are joined by a line."""
        rows = self.rows.items() if ids else ()
        job_steps = ((step, row) for row, machine in rows for step in self._steps[machine] if step.job in ids)
        spans = sorted(
            (step.start, step.end, row) for step, row in job_steps if step.activity in ("work", "drive loaded")
        )
        pen = pg.mkPen(self.theme.ink, width=2)
        self._set_bars(self.marks, spans, brush=pg.mkBrush(self.theme.ink) if len(ids) == 1 else QBrush(), pen=pen)
        points = [(time, row) for start, end, row in spans for time in (start, end)] if len(ids) == 1 else []
        self._link.setData(*np.array(points, float).reshape(-1, 2).T, pen=pg.mkPen(self.theme.ink))
        for bars in self._bars.values():
            bars.setOpacity(0.45 if spans else 1)

    def step_at(self, time: float, row: float) -> tuple[Machine, Step] | None:
        """The machine and the step at a point of the chart, if there is one."""
        for middle, machine in self.rows.items():
            if abs(middle - row) <= self._heights[middle] / 2:
                return next(((machine, step) for step in self._steps[machine] if step.start <= time <= step.end), None)
        return None

    def _set_bars(self, bars: pg.BarGraphItem, spans: list[tuple[float, float, int]], **style: object) -> None:
        start, end, row = np.array(spans, float).reshape(-1, 3).T
        heights = np.array([_HEIGHT * self._heights[span[2]] for span in spans])
        bars.setOpts(x0=start, width=end - start, y=row, height=heights, **style)
