"""Beside the view: what another fleet would do, and the chosen bay's cross-section."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QComboBox, QHBoxLayout, QVBoxLayout, QWidget
from typing_extensions import override

from portapp.kinds.quay.what_if import can_vary, other_fleets
from portapp.ui.kinds.base import Details
from portapp.ui.kinds.quay.section import Section
from portapp.ui.runner import Runner
from portapp.ui.widgets import label, with_properties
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
        self.bay = with_properties(
            QComboBox(), accessibleName="Bay of the cross-section", styleSheet="combobox-popup: 0"
        )
        self.colouring = with_properties(QComboBox(), accessibleName="Colours of the cross-section")
        self.colouring.addItems(["By crane", "By order"])
        self.colouring.setToolTip("By order runs from dark, the first lift, to yellow, the last")
        self.section = Section()
        self._shown: tuple[QuayInstance, QuayPlan | None] | None = None
        self._run: RunRecord[QuayInstance, QuayPlan] | None = None
        self._answers: dict[int, str] = {}  # by run
        self._cells = QWidget()
        choices, cells, layout = QHBoxLayout(), QVBoxLayout(self._cells), QVBoxLayout(self)
        choices.addWidget(self.bay)
        choices.addWidget(self.colouring)
        cells.addLayout(choices)
        cells.addWidget(self.section)
        layout.addWidget(self.what_if)
        layout.addWidget(self._cells, 1)
        layout.addStretch()
        for box in (cells, layout):
            box.setContentsMargins(0, 0, 0, 0)
        self.bay.currentIndexChanged.connect(self._draw)
        self.colouring.currentIndexChanged.connect(self._draw)
        self.runner.succeeded.connect(self._note_answer)
        self.runner.failed.connect(self._note_answer)

    @override
    def show_plan(self, instance: QuayInstance, plan: QuayPlan | None) -> None:
        if not self._shown or instance is not self._shown[0]:
            self._list_bays(instance)
        self._shown = instance, plan
        self._draw()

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
        if 1 <= place <= self.bay.count():
            self.bay.setCurrentIndex(place - 1)

    @override
    def shut_down(self) -> None:
        self.runner.shut_down()

    def _list_bays(self, instance: QuayInstance) -> None:
        with_cells = [task.bay for task in instance.tasks if any(box.cell for box in task.containers[:1])]
        index = (
            self.bay.currentIndex() if 0 <= self.bay.currentIndex() < instance.bays else min(with_cells, default=1) - 1
        )
        self.bay.blockSignals(True)
        self.bay.clear()
        self.bay.addItems([f"Bay {instance.bay_name(bay)[:12]}" for bay in range(1, instance.bays + 1)])
        self.bay.setCurrentIndex(index)
        self.bay.blockSignals(False)
        self._cells.setVisible(bool(with_cells))

    def _draw(self) -> None:
        if self._shown and not self._cells.isHidden():
            self.section.by_order = self.colouring.currentIndex() == 1
            self.section.show_bay(*self._shown, self.bay.currentIndex() + 1)

    def _note_answer(self, text: str) -> None:
        if self._run:
            self._answers[self._run.number] = text
            self.what_if.setText(text)
