"""The import dialog's preview of a table, in which each column is given its meaning."""

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QHBoxLayout, QSpinBox, QVBoxLayout, QWidget

from portapp.kinds.quay.call.sources import Table
from portapp.tables.vessel.columns import ROLES, Layout, guess_layout
from portapp.ui.widgets import ReadOnlyTable, label, with_properties

_ROWS = 12
_COLUMNS = 60


class TablePreview(QWidget):
    """A table's first rows, with a list above each column from which its role is chosen."""

    changed = Signal()

    def __init__(self, table: Table) -> None:
        super().__init__()
        self._table = table
        self.used = with_properties(QCheckBox("Import this table"), checked=table.used)
        self.header = with_properties(
            QSpinBox(maximum=len(table.sheet.rows), value=table.layout.header + 1), specialValueText="None"
        )
        self.grid = ReadOnlyTable("Preview")
        self.roles: list[QComboBox] = []
        top = QHBoxLayout()
        top.addWidget(self.used, 1)
        top.addWidget(label("Header in row"))
        top.addWidget(self.header)
        layout = QVBoxLayout(self)
        layout.addLayout(top)
        layout.addWidget(self.grid)
        self._fill(table.layout)
        self.used.toggled.connect(self.changed)
        self.header.valueChanged.connect(self._move_header)

    def table(self) -> Table:
        """The table with the header row and the roles that are now chosen."""
        chosen = tuple(box.currentData() for box in self.roles)
        layout = Layout(self.header.value() - 1, chosen + self._table.layout.roles[len(chosen) :])
        return replace(self._table, layout=layout, used=self.used.isChecked())

    def _move_header(self, row: int) -> None:
        self._table = replace(self._table, layout=guess_layout(self._table.sheet, header=row - 1))
        self._fill(self._table.layout)
        self.changed.emit()

    def _fill(self, layout: Layout) -> None:
        rows = self._table.sheet.rows
        width = min(len(layout.roles), _COLUMNS)
        titles = [*(rows[layout.header] if layout.header >= 0 else []), *[""] * width]
        shown = [[cell[:40] for cell in row[:width]] for row in rows[layout.header + 1 :][:_ROWS]]
        self.grid.clear()
        self.grid.fill([title[:40] or f"Column {n}" for n, title in enumerate(titles[:width], 1)], [[], *shown])
        self.roles = []
        for column in range(width):
            box = with_properties(QComboBox(), accessibleName=f"Meaning of column {column + 1}")
            box.addItem("(not read)", "")
            for key, role in ROLES.items():
                box.addItem(role.title, key)
            box.setCurrentIndex(box.findData(layout.roles[column]))
            box.currentIndexChanged.connect(self.changed)
            self.grid.setCellWidget(0, column, box)
            self.grid.setColumnWidth(column, max(self.grid.columnWidth(column), box.sizeHint().width()))
            self.roles.append(box)
        self.grid.resizeRowToContents(0)
