"""The paths from above, over the Gantt chart."""

from PySide6.QtCore import QPointF
from typing_extensions import override

from portapp.tables.table import MACHINE
from portapp.ui.charts.gantt import COLOURS
from portapp.ui.kinds.agv.apron import HEAT, Apron
from portapp.ui.kinds.base import KindViews
from portapp.ui.kinds.gantt_view import GanttView
from portapp.ui.kinds.job_details import JobDetails
from solvers.agv.figures.steps import congestion, machines, steps
from solvers.agv.model import AgvInstance, AgvPlan
from solvers.core.steps import Activity, Machine, Step

_KEY: dict[Activity, str] = {
    "work": "handover",
    "drive loaded": "loaded",
    "drive empty": "empty",
    "wait": "waiting",
    "conflict": "held up by traffic",
}


class AgvView(GanttView[AgvInstance, AgvPlan]):
    """A click on an AGV selects it, and one on the chart selects a job."""

    switches = ("Congestion",)
    top_share, top_speed = 0.56, 20

    def __init__(self) -> None:
        apron = Apron()
        super().__init__(apron.plot, _KEY)
        self.apron = apron

    @override
    def draw_plan(self) -> None:
        by_machine = (
            steps(self.instance, self.plan) if self.plan else {machine: [] for machine in machines(self.instance)}
        )
        heat = congestion(self.instance, self.plan) if self.plan and "Congestion" in self.switched_on else None
        self.apron.show_plan(self.instance, by_machine, heat, self.theme)
        self.draw_steps(by_machine)
        if heat:
            most, longest = max(heat[0].values(), default=0), max(heat[1].values(), default=0)
            self.write_key(
                [
                    ("━", HEAT[0], "one drive"),
                    ("━", HEAT[-1], f"{most:,} drives"),
                    ("●", COLOURS["conflict"], f"time lost in conflicts, up to {longest:,.0f} s"),
                ]
            )

    @override
    def draw_time(self) -> None:
        self.apron.set_time(self.time)
        self.gantt.set_time(self.time)

    @override
    def draw_marks(self) -> None:
        super().draw_marks()
        self.apron.highlight(set(self.highlighted))

    @override
    def show_all(self) -> None:
        super().show_all()
        self.apron.show_all()

    @override
    def click(self, point: QPointF) -> None:
        found = self.step_at(point) if self.place_in(self.apron.plot, point) else None
        if found:
            self.picked.emit(MACHINE + found[0][1])
        else:
            super().click(point)

    @override
    def step_at(self, point: QPointF) -> tuple[Machine, Step] | None:
        at = self.place_in(self.apron.plot, point)
        return self.apron.step_near(at) if at else super().step_at(point)


VIEWS = KindViews(AgvView, lambda: JobDetails(steps))
