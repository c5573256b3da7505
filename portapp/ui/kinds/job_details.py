"""Beside the view: what limits the plan, and the selected job step by step."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtWidgets import QVBoxLayout

from portapp.limits import what_limits
from portapp.reporting.wording import moment
from portapp.ui.kinds.base import Details
from portapp.ui.widgets import label
from portapp.workspace.document import RunRecord
from solvers.core.steps import Steps

_MOST_LINES = 14


class Story(Details):
    def __init__(self, steps: Callable[[Any, Any], Steps]) -> None:
        super().__init__()
        self.limit, self.journey = label(bold=True, wrap=True), label(wrap=True)
        self._steps = steps
        self._shown: tuple[Any, Any] | None = None
        self._selected = ""
        self._run: RunRecord | None = None
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 8, 0, 0)
        layout.setSpacing(12)
        layout.addWidget(self.limit)
        layout.addWidget(self.journey)
        layout.addStretch()

    def show_plan(self, instance: Any, plan: Any) -> None:
        self._shown = (instance, plan) if plan else None
        self.highlight([self._selected])

    def show_run(self, run: RunRecord | None) -> None:
        if run is not self._run:
            self._run = run
            self.limit.setText(what_limits(run.instance, run.result) if run and run.result.plan else "")

    def highlight(self, ids: Sequence[str]) -> None:
        self._selected, lines = ids[0] if ids else "", dict[str, str]()
        if self._shown and self._selected:
            by_machine = self._steps(*self._shown).items()
            for step, name in sorted(
                (step, name) for (_, name), own in by_machine for step in own if step.job == ids[0]
            ):
                lines.setdefault(f"{name} {step.note}", moment(self._shown[0].clock, step.start))
        told = [f"{time}  {what}" for what, time in lines.items()][:_MOST_LINES]
        self.journey.setText("\n".join([f"Job {self._selected}", *told]) if told else "")
