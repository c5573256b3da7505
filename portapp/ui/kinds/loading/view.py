"""The loop over the Gantt chart."""

from typing_extensions import override

from portapp.ui.kinds.base import KindViews
from portapp.ui.kinds.gantt_view import GanttView
from portapp.ui.kinds.job_details import JobDetails
from portapp.ui.kinds.loading.loop import Loop
from solvers.core.steps import Activity
from solvers.loading.figures import machines, steps
from solvers.loading.model import LoadingInstance, LoadingPlan

_LOOP_HEIGHT = 110
_KEY: dict[Activity, str] = {
    "work": "crane works",
    "drive loaded": "AGV loaded",
    "drive empty": "AGV empty",
    "wait": "blocked or waiting",
}


class LoadingView(GanttView[LoadingInstance, LoadingPlan]):
    """The loop keeps its height, and the chart takes the rest."""

    def __init__(self) -> None:
        loop = Loop()
        super().__init__(loop.plot, _KEY)
        self.loop = loop
        self.ci.layout.setRowFixedHeight(0, _LOOP_HEIGHT)

    @override
    def draw_plan(self) -> None:
        by_machine = (
            steps(self.instance, self.plan) if self.plan else {machine: [] for machine in machines(self.instance)}
        )
        self.loop.theme = self.theme
        self.loop.show_plan(self.instance, self.plan, by_machine)
        self.draw_steps(by_machine)

    @override
    def draw_time(self) -> None:
        self.loop.set_time(self.time)
        self.gantt.set_time(self.time)


VIEWS = KindViews(LoadingView, lambda: JobDetails(steps))
