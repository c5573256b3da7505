"""A call's cargo: a large bay plan, the figures, and the files that it was imported from."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPlainTextEdit, QTabWidget, QVBoxLayout, QWidget

from portapp.kinds.quay.call.account.cargo_summary import cargo_lines
from portapp.kinds.quay.words.cargo_words import option_lines, source_lines
from portapp.ui.kinds.quay.bay.bay_plan import BayPlan, bays_with_cells
from portapp.ui.kinds.quay.bay.ticks import Ticks
from portapp.ui.widgets import column, fit_to_screen, with_properties
from solvers.quay.model import QuayInstance, QuayPlan

_LARGEST_CELL = 48


def _summary(instance: QuayInstance) -> str:
    parts = {"Cargo": cargo_lines(instance) or ["Nothing is known of weights, ports or special cargo."]}
    if instance.source:
        parts["Imported from"] = list(source_lines(instance.source))
        parts["Options at the import"] = list(option_lines(instance.source))
    return "\n\n".join("\n    ".join([title, *lines]) for title, lines in parts.items() if lines)


class CargoDialog(QDialog):
    """It opens at the crane position `bay`, or at the figures if no cells are known."""

    def __init__(
        self, parent: QWidget, instance: QuayInstance, plan: QuayPlan | None, bay: int, ticks: Ticks | None = None
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Cargo of {instance.name}" if instance.name else "Cargo")
        self.bay_plan = BayPlan(_LARGEST_CELL, ticks)
        self.bay_plan.show_plan(instance, plan)
        self.bay_plan.choose(bay)
        self.summary = with_properties(QPlainTextEdit(readOnly=True), accessibleName="Summary and files")
        self.summary.setPlainText(_summary(instance))
        self.tabs = QTabWidget()
        if bays_with_cells(instance):
            self.tabs.addTab(column(self.bay_plan, grows=self.bay_plan, margin=6), "&Bay plan")
        self.tabs.addTab(self.summary, "&Summary and files")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addWidget(self.tabs)
        layout.addWidget(buttons)
        fit_to_screen(self, 1320, 720)
