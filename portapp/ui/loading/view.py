"""The loop over the Gantt chart."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QPointF

from portapp.ui.loading.gantt import COLOURS, Gantt
from portapp.ui.loading.loop import Loop
from portapp.ui.theme import Theme
from portapp.ui.views.base import PlanView
from portapp.wording import span
from solvers.loading.figures import machines, steps
from solvers.loading.model import LoadingInstance, LoadingPlan

_LOOP_HEIGHT = 110
_KEY = {"work": "crane works", "drive loaded": "AGV loaded", "drive empty": "AGV empty", "wait": "blocked or waiting"}


class LoadingView(PlanView):
    instance: LoadingInstance | None = None
    plan: LoadingPlan | None = None

    def __init__(self) -> None:
        super().__init__()
        self.loop, self.gantt = Loop(), Gantt()
        self._time = 0.0
        self._highlighted: Sequence[str] = ()
        self.addItem(self.loop.plot, 0, 0)
        self.addItem(self.gantt.plot, 1, 0)
        self.ci.layout.setRowFixedHeight(0, _LOOP_HEIGHT)
        self.gantt.plot.getAxis("left").setWidth(60)
        self.gantt.plot.vb.sigRangeChangedManually.connect(self._note_zoom)
        self._key = self.addLabel("", row=2, col=0, justify="right")

    def show_plan(self, instance: LoadingInstance, plan: LoadingPlan | None) -> None:
        self.instance, self.plan = instance, plan
        by_machine = steps(instance, plan) if plan else {machine: [] for machine in machines(instance)}
        self.loop.show_plan(instance, plan, by_machine)
        self.gantt.show_plan(instance, by_machine)
        squares = (f'<span style="color: {colour}">■</span> {_KEY[name]}' for name, colour in COLOURS.items())
        self._key.setText(" &nbsp; ".join(squares), color=self.gantt.theme.faint, size="8pt")
        end = max((own[-1].end for own in by_machine.values() if own), default=1)
        self._times, self._rows = (-0.01 * end, 1.01 * end), (-1, self.gantt.bottom)
        self.gantt.plot.setLimits(xMin=self._times[0], xMax=self._times[1], yMin=-1, yMax=self._rows[1], minYRange=2)
        self.gantt.plot.setLimits(minXRange=min(end, 30))
        if not self._zoomed:
            self.fit()
        self.set_time(self._time)
        self.highlight(self._highlighted)

    def set_time(self, seconds: float) -> None:
        self._time = seconds
        self.loop.set_time(seconds)
        self.gantt.set_time(seconds)

    def set_theme(self, theme: Theme) -> None:
        self.setBackground(theme.paper)
        self.loop.theme = self.gantt.theme = theme
        if self.instance:
            self.show_plan(self.instance, self.plan)

    def highlight(self, ids: Sequence[str]) -> None:
        self._highlighted = ids
        self.gantt.highlight(set(ids))

    def fit(self) -> None:
        self._zoomed = False
        self.gantt.plot.setRange(xRange=self._times, yRange=self._rows, padding=0)

    def explain(self, point: QPointF) -> str:
        if not (found := self._step_at(point)) or not self.instance:
            return ""
        ((group, name), (start, end, _, job, note)), clock = found, self.instance.clock
        return f"Container {job}\n{group} {name} {note}\n{span(clock, start, end)}"

    def click(self, point: QPointF) -> None:
        found = self._step_at(point)
        self.picked.emit(found[1].job if found else "")

    def _step_at(self, point: QPointF) -> Any:
        box = self.gantt.plot.vb
        return box.sceneBoundingRect().contains(point) and self.gantt.step_at(*box.mapSceneToView(point).toTuple())
