"""A picture of the terminal over the Gantt chart."""

import pyqtgraph as pg
from PySide6.QtCore import QPointF
from typing_extensions import override

from portapp.reporting.wording import span
from portapp.ui.charts.gantt import COLOURS, Gantt
from portapp.ui.kinds.base import PlanView
from solvers.core.schema import InstanceT, PlanT
from solvers.core.steps import Activity, Machine, Step, Steps


class GanttView(PlanView[InstanceT, PlanT]):
    """`key` has the words for the activities in the chart."""

    def __init__(self, picture: pg.PlotItem, key: dict[Activity, str]) -> None:
        super().__init__()
        self.gantt, self._words = Gantt(), key
        self.stack(picture, self.gantt.plot)
        self.gantt.plot.getAxis("left").setWidth(60)

    def draw_steps(self, steps: Steps) -> None:
        """Fill the chart and its key, and limit the zoom to the plan."""
        self.gantt.theme = self.theme
        self.gantt.show_steps(self.instance.clock, steps)
        self.write_key([("■", COLOURS[activity], words) for activity, words in self._words.items()])
        end = max((row[-1].end for row in steps.values() if row), default=1)
        self._times, self._rows = (-0.01 * end, 1.01 * end), (-1, self.gantt.bottom)
        self.gantt.plot.setLimits(xMin=self._times[0], xMax=self._times[1], yMin=-1, yMax=self._rows[1], minYRange=2)
        self.gantt.plot.setLimits(minXRange=min(end, 30))

    @override
    def draw_marks(self) -> None:
        self.gantt.highlight(set(self.highlighted))

    @override
    def show_all(self) -> None:
        self.gantt.plot.setRange(xRange=self._times, yRange=self._rows, padding=0)

    @override
    def explain(self, point: QPointF) -> str:
        found = self.step_at(point)
        if not found:
            return ""
        (group, name), step = found
        return f"Container {step.job}\n{group} {name} {step.note}\n{span(self.instance.clock, step.start, step.end)}"

    @override
    def click(self, point: QPointF) -> None:
        found = self.step_at(point)
        self.picked.emit(found[1].job if found else "")

    def step_at(self, point: QPointF) -> tuple[Machine, Step] | None:
        """The step under a point of the scene, with its machine."""
        at = self.place_in(self.gantt.plot, point)
        return self.gantt.step_at(*at) if at else None
