"""A bay's cross-section, under the choice of the bay and of the colours."""

from PySide6.QtWidgets import QComboBox, QHBoxLayout, QVBoxLayout, QWidget

from portapp.kinds.quay.lifts.impossible import impossible_lifts
from portapp.kinds.quay.words.positions import position_title
from portapp.ui.kinds.quay.bay.section import Section
from portapp.ui.kinds.quay.bay.ticking import Ticking
from portapp.ui.kinds.quay.bay.ticks import Ticks
from portapp.ui.widgets import with_properties
from solvers.quay.model import QuayInstance, QuayPlan


def bays_with_cells(instance: QuayInstance) -> list[int]:
    """The crane positions of which a cross-section can be drawn."""
    return [task.bay for task in instance.tasks if any(box.cell for box in task.containers[:1])]


class BayPlan(QWidget):
    """It begins at the first bay whose cells are known, and is blank if there is none. With `ticks`, it takes them."""

    def __init__(self, largest_cell: int = 26, ticks: Ticks | None = None) -> None:
        super().__init__()
        self.bay = with_properties(
            QComboBox(), accessibleName="Bay of the cross-section", styleSheet="combobox-popup: 0"
        )
        self.colouring = with_properties(QComboBox(), accessibleName="Colours of the cross-section")
        self.colouring.addItems(["By crane", "By order"])
        self.colouring.setToolTip("By order runs from dark, the first lift, to yellow, the last")
        self.section = Section(largest_cell)
        self.ticking = Ticking(self.section, ticks) if ticks else None
        self._shown: tuple[QuayInstance, QuayPlan | None] | None = None
        self._is_final = True
        self.choices, layout = QHBoxLayout(), QVBoxLayout(self)
        self.choices.addWidget(self.bay)
        self.choices.addWidget(self.colouring)
        self.choices.addStretch()
        layout.addLayout(self.choices)
        layout.addWidget(self.section, 1)
        layout.addStretch()
        layout.setContentsMargins(0, 0, 0, 0)
        self.bay.currentIndexChanged.connect(self._draw)
        self.colouring.currentIndexChanged.connect(self._draw)

    def show_plan(self, instance: QuayInstance, plan: QuayPlan | None) -> None:
        """The chosen bay stays, if the ship has it."""
        if not self._shown or instance is not self._shown[0]:
            self._list_bays(instance)
        self._shown = instance, plan
        self._draw()

    def set_final(self, final: bool) -> None:
        """Only a final plan is replayed for lifts that cannot be made."""
        if final != self._is_final:
            self._is_final = final
            self._draw()

    def choose(self, bay: int) -> None:
        """Go to a crane position. One that is off the ship is ignored."""
        if 1 <= bay <= self.bay.count():
            self.bay.setCurrentIndex(bay - 1)

    def _list_bays(self, instance: QuayInstance) -> None:
        with_cells = bays_with_cells(instance)
        for widget in (self.bay, self.colouring, self.section):
            widget.setVisible(bool(with_cells))
        index = self.bay.currentIndex()
        if not 0 <= index < instance.bays:
            index = min(with_cells, default=1) - 1
        self.bay.blockSignals(True)
        self.bay.clear()
        self.bay.addItems([position_title(instance, bay)[:16] for bay in range(1, instance.bays + 1)])
        self.bay.setCurrentIndex(index)
        self.bay.blockSignals(False)

    def _draw(self) -> None:
        if self._shown and not self.section.isHidden():
            self.section.by_order = self.colouring.currentIndex() == 1
            instance, plan = self._shown
            impossible = impossible_lifts(instance, plan) if plan and self._is_final else ()
            self.section.show_bay(instance, plan, self.bay.currentIndex() + 1, impossible)
