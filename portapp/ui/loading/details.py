"""Beside the view: what limits the plan, and the selected container's way to the ship."""

from collections.abc import Sequence

from PySide6.QtWidgets import QVBoxLayout

from portapp.limits import what_limits
from portapp.ui.views.base import Details
from portapp.ui.widgets import label
from portapp.wording import moment
from portapp.workspace.document import RunRecord
from solvers.loading.model import LoadingInstance, LoadingPlan


class LoadingDetails(Details):
    def __init__(self) -> None:
        super().__init__()
        self.limit, self.journey = label(bold=True, wrap=True), label(wrap=True)
        self._shown: tuple[LoadingInstance, LoadingPlan] | None = None
        self._selected = ""
        self._run: RunRecord | None = None
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 8, 0, 0)
        layout.setSpacing(12)
        layout.addWidget(self.limit)
        layout.addWidget(self.journey)
        layout.addStretch()

    def show_plan(self, instance: LoadingInstance, plan: LoadingPlan | None) -> None:
        self._shown = (instance, plan) if plan else None
        self.highlight([self._selected])

    def show_run(self, run: RunRecord | None) -> None:
        if run is not self._run:
            self._run = run
            shown = self._shown if run and run.result.plan else None
            self.limit.setText(what_limits(*shown, run.result.figures["makespan"]) if shown and run else "")

    def highlight(self, ids: Sequence[str]) -> None:
        self._selected = ids[0] if ids else ""
        self.journey.setText("")
        if not self._shown:
            return
        instance, plan = self._shown
        for (job, crane), trip in zip(instance.jobs(), plan.jobs, strict=True):
            if job.id == self._selected:
                events = (
                    (trip.asc_start, f"{job.asc} begins to fetch it"),
                    (trip.handover, f"{trip.agv} takes it"),
                    (trip.lift, f"{crane.id} lifts it"),
                    (trip.lift + job.qc_time, "it is on board"),
                )
                lines = (f"{moment(instance.clock, time)}  {what}" for time, what in events)
                self.journey.setText("\n".join([f"Container {job.id}", *lines]))
