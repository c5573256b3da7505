"""The list of reports and files that were not taken."""

import csv
import io
import math
from collections.abc import Sequence
from datetime import datetime

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QGuiApplication, QKeySequence, QShortcut
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QTableView, QVBoxLayout, QWidget
from typing_extensions import override

from portapp.files.csv_out import escape_formula
from portapp.kinds.quay.progress.report import LeftOut
from portapp.reporting.wording import clock_time, moment, sentence
from portapp.ui.widgets import tip

Row = tuple[str, str, str, str]
Index = QModelIndex | QPersistentModelIndex
_TITLES = "Where", "Container", "Time", "Cause"
_WIDEST = 320  # pixels, for any column but the last
_NO_PARENT = QModelIndex()


def rows_of(left_out: Sequence[LeftOut], clock: datetime | None) -> list[Row]:
    """The times have their date, since that is often what is wrong."""
    return [
        (
            report.place,
            report.container or report.cell,
            "" if report.withdrawn else _when(clock, report.time),
            sentence(words),
        )
        for report, _, words in left_out
    ]


def _when(clock: datetime | None, seconds: float) -> str:
    if not math.isfinite(seconds):
        return ""
    if clock:
        return f"{clock_time(clock, seconds):%d %b %Y %H:%M:%S}"
    return moment(None, seconds) if seconds >= 0 else f"{moment(None, -seconds)} before the start"


class _Rows(QAbstractTableModel):
    """Another ship's file leaves thousands out, which a table of items would be slow to take."""

    rows: Sequence[Row] = ()

    @override
    def rowCount(self, parent: Index = _NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    @override
    def columnCount(self, parent: Index = _NO_PARENT) -> int:
        return 0 if parent.isValid() else len(_TITLES)

    @override
    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> str | None:
        if role == Qt.ItemDataRole.DisplayRole:
            return self.rows[index.row()][index.column()]
        return tip(self.rows[index.row()][index.column()]) if role == Qt.ItemDataRole.ToolTipRole else None

    @override
    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> str | None:
        return (
            _TITLES[section]
            if orientation == Qt.Orientation.Horizontal and role == Qt.ItemDataRole.DisplayRole
            else None
        )


class LeftOutTable(QWidget):
    """Copy takes the selected rows, or else all."""

    def __init__(self) -> None:
        super().__init__()
        self._model, self.view = _Rows(self), QTableView(wordWrap=False)
        self.view.setModel(self._model)
        self.view.setAccessibleName("What was left out")
        self.view.setTabKeyNavigation(False)
        self.view.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.view.verticalHeader().hide()
        self.view.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        header = self.view.horizontalHeader()
        header.setStretchLastSection(True)
        header.setHighlightSections(False)
        header.setResizeContentsPrecision(50)
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.copy_button = QPushButton("C&opy", autoDefault=False)
        self.copy_button.setToolTip("Copy the selected rows, or else all, for a spreadsheet or a mail")
        self.buttons, layout = QHBoxLayout(), QVBoxLayout(self)
        self.buttons.addWidget(self.copy_button)
        self.buttons.addStretch()
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.view)
        layout.addLayout(self.buttons)
        self.copy_button.clicked.connect(self._copy)
        keys = QShortcut(QKeySequence(QKeySequence.StandardKey.Copy), self.view)
        keys.setContext(Qt.ShortcutContext.WidgetShortcut)
        keys.activated.connect(self._copy)

    @property
    def rows(self) -> Sequence[Row]:
        """As they are shown."""
        return self._model.rows

    def show_rows(self, rows: Sequence[Row]) -> None:
        """Replace the content."""
        self._model.beginResetModel()
        self._model.rows = rows
        self._model.endResetModel()
        for column in range(len(_TITLES) - 1):
            self.view.resizeColumnToContents(column)
            self.view.setColumnWidth(column, min(self.view.columnWidth(column) + 12, _WIDEST))
        self.copy_button.setEnabled(bool(rows))

    def _copy(self) -> None:
        chosen = sorted(index.row() for index in self.view.selectionModel().selectedRows())
        text = io.StringIO()
        rows = [self.rows[row] for row in chosen] or self.rows
        csv.writer(text, delimiter="\t", lineterminator="\n").writerows(
            [_TITLES, *([*map(escape_formula, row)] for row in rows)]
        )
        QGuiApplication.clipboard().setText(text.getvalue())
