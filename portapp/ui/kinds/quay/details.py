"""Beside the view: what another fleet would do, and the chosen bay's cross-section."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QToolButton, QVBoxLayout
from typing_extensions import override

from portapp.kinds.quay.what_if import can_vary, other_fleets
from portapp.kinds.quay.work_list import lists_containers
from portapp.ui.kinds.base import Details
from portapp.ui.kinds.quay.bay.bay_plan import BayPlan
from portapp.ui.kinds.quay.bay.cargo_dialog import CargoDialog
from portapp.ui.kinds.quay.bay.ticks import Ticks
from portapp.ui.runner import Runner
from portapp.ui.widgets import label, open_once, with_properties
from portapp.workspace.document import RunRecord
from solvers import Cancel
from solvers.quay.model import QuayInstance, QuayPlan


def _try_fleets(run: RunRecord[QuayInstance, QuayPlan], cancel: Cancel, report: Callable[[object], None]) -> str:
    return "\n".join(other_fleets(run.instance, run.result, cancel))


class QuayDetails(Details[QuayInstance, QuayPlan]):
    """The other fleets are tried in the background, once for each run."""

    def __init__(self) -> None:
        super().__init__()
        self.runner = Runner(self)
        self.what_if = with_properties(
            label(wrap=True), toolTip="The finish time with one crane less, and with one more"
        )
        self.cargo_button = with_properties(
            QToolButton(),
            text="Cargo…",
            toolTip="A large bay plan, the cargo in figures, and the files that it came from",
        )
        self.ticks = Ticks(self)
        self.bay_plan = BayPlan(ticks=self.ticks)
        self.section = self.bay_plan.section
        self._shown: tuple[QuayInstance, QuayPlan | None] | None = None
        self._run: RunRecord[QuayInstance, QuayPlan] | None = None
        self._answers: dict[int, str] = {}  # by run
        self.bay_plan.choices.addWidget(self.cargo_button)
        layout = QVBoxLayout(self)
        layout.addWidget(self.what_if)
        layout.addWidget(self.bay_plan, 1)
        layout.setContentsMargins(0, 0, 0, 0)
        self.cargo_button.clicked.connect(self._open_cargo)
        self.runner.succeeded.connect(self._note_answer)
        self.runner.failed.connect(self._note_answer)

    @override
    def show_plan(self, instance: QuayInstance, plan: QuayPlan | None) -> None:
        if not self._shown or instance is not self._shown[0]:
            self.cargo_button.setVisible(instance.source is not None or lists_containers(instance))
        self._shown = instance, plan
        self.bay_plan.show_plan(instance, plan)

    @override
    def set_final(self, final: bool) -> None:
        self.bay_plan.set_final(final)

    @override
    def show_run(self, run: RunRecord[QuayInstance, QuayPlan] | None) -> None:
        run = run if run and run.result.plan and not run.result.front and can_vary(run.result) else None
        if run is self._run:
            return
        self._run = run
        self.runner.drop()
        self.what_if.setText(self._answers.get(run.number, "Trying one crane more and less…") if run else "")
        if run and run.number not in self._answers:
            self.runner.start(partial(_try_fleets, run))

    @override
    def set_time(self, seconds: float) -> None:
        self.section.time = seconds
        self.section.update()

    @override
    def highlight(self, ids: Sequence[str]) -> None:
        if self._shown and ids:
            self.show_place(next((task.bay for task in self._shown[0].tasks if task.id == ids[0]), 0))

    @override
    def show_place(self, place: int) -> None:
        self.bay_plan.choose(place)

    @override
    def shut_down(self) -> None:
        self.runner.shut_down()

    def _open_cargo(self) -> None:
        if self._shown:
            open_once(CargoDialog(self, *self._shown, self.bay_plan.bay.currentIndex() + 1, self.ticks))

    def _note_answer(self, text: str) -> None:
        if self._run:
            self._answers[self._run.number] = text
            self.what_if.setText(text)
