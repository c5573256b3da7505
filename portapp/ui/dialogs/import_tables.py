"""An import dialog's preview of a table, in which each column is given its meaning."""

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QHBoxLayout, QSpinBox, QVBoxLayout, QWidget

from portapp.tables.importing.layout import Layout, Table, guess_layout
from portapp.tables.importing.vocabulary import UNDECIDED
from portapp.ui.widgets import ReadOnlyTable, label, with_properties

_ROWS = 12
_COLUMNS = 60  # and as many more as it takes to show every column that is read or asked about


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
        layout = self._table.layout.with_roles([box.currentData() for box in self.roles])
        return replace(self._table, layout=layout, used=self.used.isChecked())

    def _move_header(self, row: int) -> None:
        self._table = replace(self._table, layout=guess_layout(self._table.sheet, self._table.vocabulary, row - 1))
        self._fill(self._table.layout)
        self.changed.emit()

    def _fill(self, layout: Layout) -> None:
        rows = self._table.sheet.rows
        needed = max((column + 1 for column, role in enumerate(layout.roles) if role), default=0)
        width = min(len(layout.roles), max(_COLUMNS, needed))
        shown = [[cell[:40] for cell in row[:width]] for row in rows[layout.first_row :][:_ROWS]]
        self.grid.clear()
        self.grid.fill([title[:40] or f"Column {n}" for n, title in enumerate(layout.titles[:width], 1)], [[], *shown])
        self.roles = []
        for column in range(width):
            box = with_properties(QComboBox(), accessibleName=f"Meaning of column {column + 1}")
            if layout.roles[column] == UNDECIDED:
                box.addItem("(choose…)", UNDECIDED)
            box.addItem("(not read)", "")
            for key, role in self._table.vocabulary.roles.items():
                box.addItem(role.title, key)
            box.setCurrentIndex(box.findData(layout.roles[column]))
            box.currentIndexChanged.connect(self.changed)
            self.grid.setCellWidget(0, column, box)
            self.grid.setColumnWidth(column, max(self.grid.columnWidth(column), box.sizeHint().width()))
            self.roles.append(box)
        self.grid.resizeRowToContents(0)
