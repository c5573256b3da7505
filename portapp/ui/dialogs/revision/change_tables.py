"""The tables of a revision: its bays, and its containers, of which there may be thousands."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QTableView
from typing_extensions import override

from portapp.kinds.quay.revision.difference import KINDS, Change, count, move_word, place_of
from portapp.ui import theme
from portapp.ui.widgets import ReadOnlyTable, make_read_only, tip

_Index = QModelIndex | QPersistentModelIndex
_TOP = QModelIndex()
_TITLES = ("Container", "Move", "Change", "Cell", "Was in", "Lifted", "Details")
_ROWS_MEASURED = 40


class BayTable(ReadOnlyTable):
    """The counts of each bay. Its first row stands for the whole ship."""

    def __init__(self) -> None:
        super().__init__("Changes by bay")
        self._names: list[str] = []

    @property
    def bay(self) -> str:
        """The name of the selected bay; empty for all."""
        return self._names[self.currentRow() - 1] if 0 < self.currentRow() <= len(self._names) else ""

    def show_bays(self, changes: Sequence[Change], by_bay: Mapping[str, Sequence[Change]]) -> None:
        """The selected bay stays, if it still has changes."""
        selected = self.bay
        self._names = list(by_bay)
        rows = []
        for name, listed in (("All", changes), *by_bay.items()):
            counts = [*(count(listed, kind) for kind in KINDS), sum(bool(change.lifted) for change in listed)]
            rows.append([name, *(f"{number:,}" if number else "" for number in counts)])
        self.blockSignals(True)
        self.fill(["Bay", *(kind.capitalize() for kind in KINDS), "Lifted"], rows)
        self.setCurrentCell(self._names.index(selected) + 1 if selected in by_bay else 0, 0)
        self.blockSignals(False)


class _Changes(QAbstractTableModel):
    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.changes: Sequence[Change] = ()

    @override
    def rowCount(self, parent: _Index = _TOP) -> int:
        return 0 if parent.isValid() else len(self.changes)

    @override
    def columnCount(self, parent: _Index = _TOP) -> int:
        return len(_TITLES)

    @override
    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> object:
        is_title = orientation == Qt.Orientation.Horizontal and role == Qt.ItemDataRole.DisplayRole
        return _TITLES[section] if is_title else None

    @override
    def data(self, index: _Index, role: int = Qt.ItemDataRole.DisplayRole) -> object:
        change = self.changes[index.row()]
        if role == Qt.ItemDataRole.DisplayRole:
            return _texts(change)[index.column()]
        if role == Qt.ItemDataRole.ToolTipRole:
            return tip("\n".join(change.details))
        if role == Qt.ItemDataRole.BackgroundRole and change.lifted:
            return QColor(theme.current().error if change.needs_decision else theme.current().warning)
        return None


class ContainerTable(QTableView):
    """A row for each move that differs."""

    chosen = Signal(object)  # a change

    def __init__(self) -> None:
        super().__init__()
        self._model = _Changes(self)
        self.setModel(self._model)
        make_read_only(self, "Containers that differ")
        self.horizontalHeader().setResizeContentsPrecision(_ROWS_MEASURED)
        self.selectionModel().currentRowChanged.connect(self._tell)

    @property
    def changes(self) -> Sequence[Change]:
        """Those that are listed."""
        return self._model.changes

    def show_changes(self, changes: Sequence[Change]) -> None:
        """Those that touch a lift that was made come first."""
        self._model.beginResetModel()
        self._model.changes = sorted(changes, key=lambda change: (not change.needs_decision, not change.lifted))
        self._model.endResetModel()
        for column in range(len(_TITLES) - 1):
            self.resizeColumnToContents(column)

    def select(self, change: Change) -> None:
        """Go to its row, if it is listed."""
        for row in (row for row, listed in enumerate(self.changes) if listed is change):
            self.selectRow(row)

    def _tell(self, index: QModelIndex) -> None:
        if index.isValid():
            self.chosen.emit(self.changes[index.row()])


def _texts(change: Change) -> tuple[str, ...]:
    move = change.move
    was_in = place_of(change.old.cell) if change.kind == "moved" and change.old else ""
    lifted = "yes: decide" if change.needs_decision else "yes" if change.lifted else ""
    return move.box.id, move_word(move), change.kind, place_of(move.cell), was_in, lifted, "; ".join(change.details)
