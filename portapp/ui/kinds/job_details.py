"""Beside the view: the plan's bottleneck, and the selected job step by step."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QVBoxLayout
from typing_extensions import override

from portapp.kinds.registry import kind_of
from portapp.reporting.wording import moment
from portapp.ui.kinds.base import Details
from portapp.ui.widgets import label
from portapp.workspace.document import RunRecord
from solvers.core.schema import InstanceT, PlanT
from solvers.core.steps import Steps

_MOST_LINES = 14


class JobDetails(Details[InstanceT, PlanT]):
    """`steps` gives what each machine does in a plan."""

    def __init__(self, steps: Callable[[InstanceT, PlanT], Steps]) -> None:
        super().__init__()
        self.bottleneck, self.journey = label(bold=True, wrap=True), label(wrap=True)
        self._steps = steps
        self._shown: tuple[InstanceT, PlanT] | None = None
        self._selected = ""
        self._run: RunRecord[InstanceT, PlanT] | None = None
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 8, 0, 0)
        layout.setSpacing(12)
        layout.addWidget(self.bottleneck)
        layout.addWidget(self.journey)
        layout.addStretch()

    @override
    def show_plan(self, instance: InstanceT, plan: PlanT | None) -> None:
        self._shown = (instance, plan) if plan else None
        self.highlight([self._selected])

    @override
    def show_run(self, run: RunRecord[InstanceT, PlanT] | None) -> None:
        if run is not self._run:
            self._run = run
            self.bottleneck.setText(kind_of(run.instance).bottleneck(run.instance, run.result) if run else "")

    @override
    def highlight(self, ids: Sequence[str]) -> None:
        self._selected = ids[0] if ids else ""
        times: dict[str, str] = {}  # by what happens then
        if self._shown and self._selected:
            instance, plan = self._shown
            job_steps = [
                (step, name)
                for (_, name), machine_steps in self._steps(instance, plan).items()
                for step in machine_steps
                if step.job == self._selected
            ]
            for step, name in sorted(job_steps):
                times.setdefault(f"{name} {step.note}", moment(instance.clock, step.start))
        lines = [f"{time}  {what}" for what, time in times.items()][:_MOST_LINES]
        self.journey.setText("\n".join([f"Job {self._selected}", *lines]) if lines else "")
