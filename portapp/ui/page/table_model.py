"""Shows one of a draft's tables to Qt."""

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor
from typing_extensions import override

from portapp.reporting.wording import duration, moment, span
from portapp.tables.draft import Draft, Row
from portapp.tables.table import Cell, Table
from portapp.tables.times import start_of
from portapp.ui import theme
from portapp.ui.widgets import tip
from solvers.core.errors import Fault

Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
# Looked up once: `data` runs for every role of every visible cell.
_DISPLAY, _EDIT, _TIP, _BACKGROUND = (
    Qt.ItemDataRole.DisplayRole.value,
    Qt.ItemDataRole.EditRole.value,
    Qt.ItemDataRole.ToolTipRole.value,
    Qt.ItemDataRole.BackgroundRole.value,
)
_READ_ONLY = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _READ_ONLY | Qt.ItemFlag.ItemIsEditable


class TableModel(QAbstractTableModel):
    """It never changes the draft: it proposes a new one. A single record is shown on its side, as a form."""

    proposed = Signal(object)

    def __init__(self, table: Table, parent: QObject) -> None:
        super().__init__(parent)
        self.table = table
        self.draft: Draft = {}
        self.records: list[Row] = []
        self.faults: dict[Cell, str] = {}
        self.locked = False

    def show_draft(self, draft: Draft, faults: tuple[Fault, ...]) -> None:
        """Show another draft. The selection stays if the number of rows does."""
        records = self.table.records(draft)
        resized = len(records) != len(self.records)
        if resized:
            self.beginResetModel()
        self.draft, self.records, self.locked = draft, records, self.table.is_locked(draft)
        self.faults = {cell: fault.cause for fault in faults if (cell := self.table.cell_of(draft, fault))}
        if resized:
            self.endResetModel()
        elif records:
            self.dataChanged.emit(self.index(0, 0), self.index(self.rowCount() - 1, self.columnCount() - 1))

    def cell(self, index: Index) -> Cell:
        """The table's row and column for one of Qt's indices."""
        return (index.column(), index.row()) if self.table.single else (index.row(), index.column())

    @override
    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self.table.columns if self.table.single else self.records)

    @override
    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.records if self.table.single else self.table.columns)

    @override
    def flags(self, index: Index) -> Qt.ItemFlag:
        return _READ_ONLY if self.locked else _EDITABLE

    @override
    def data(self, index: Index, role: int = _DISPLAY) -> str | QColor | None:
        if role in (_DISPLAY, _EDIT):
            row, column = self.cell(index)
            return self.table.text(self.draft, self.records[row], column)
        if role == _BACKGROUND and self.faults and self.cell(index) in self.faults:
            return QColor(theme.current().error)
        if role == _TIP:
            return tip(self.faults.get(self.cell(index)) or self._tip(*self.cell(index)))
        return None

    def _tip(self, row: int, column: int) -> str:
        """A time is shown in seconds, so its tip has it in a planner's words."""
        spec = self.table.columns[column]
        value = self.records[row].get(spec.key)
        if spec.time == "ranges" and isinstance(value, list) and not self.faults:
            return "\n".join([*(span(start_of(self.draft), *ends) for ends in value), spec.tip])
        if spec.time and isinstance(value, int | float):
            return f"{moment(start_of(self.draft), value) if spec.time == 'moment' else duration(value)}\n{spec.tip}"
        return spec.tip

    @override
    def setData(self, index: Index, value: object, role: int = _EDIT) -> bool:
        if value != self.data(index):
            self.proposed.emit(self.table.edit(self.draft, self.cell(index), str(value)))
        return True

    @override
    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> str | QColor | None:
        if role not in (_DISPLAY, _TIP) or (orientation == Qt.Orientation.Horizontal) == self.table.single:
            return None
        column = self.table.columns[section]
        if role == _TIP:
            return tip(column.tip)
        return (column.heading or column.title).replace(" ", "\n" if self.table.narrow else " ", 1)
