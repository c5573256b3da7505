"""The import dialog's questions: the port, the terminal's cranes and rates, and the start of work."""

import contextlib
from collections.abc import Sequence
from datetime import datetime, timedelta

from PySide6.QtCore import QDate, QDateTime, QSignalBlocker, Qt, QTime, QTimeZone, Signal
from PySide6.QtWidgets import QComboBox, QDateTimeEdit, QTableWidgetItem
from typing_extensions import override

from portapp.kinds.quay.call.options import ImportOptions
from portapp.kinds.quay.call.ports import Port
from portapp.ui.form import FieldValue, Form
from portapp.ui.widgets import ReadOnlyTable, with_properties
from portapp.workspace import preferences
from solvers import InputError

_NOT_REMEMBERED = ("move_type", "bay_numbers", "plan", "start", "encoding")  # they hold for one file only
_REGIONS = ("Africa", "America", "Antarctica", "Asia", "Atlantic", "Australia", "Europe", "Indian", "Pacific", "UTC")


class PortTable(ReadOnlyTable):
    """Several may be ticked, since one call may use two codes for its port."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__("Ports")
        self.ports: Sequence[Port] = ()
        self.itemChanged.connect(self.changed)

    def show_ports(self, ports: Sequence[Port], chosen: Sequence[str]) -> None:
        """List up to 200 ports, the chosen ones first and ticked, without emitting `changed`."""
        self.blockSignals(True)
        self.ports = sorted(ports, key=lambda port: port.code not in chosen)[:200]
        self.fill(
            ("Port", "Discharge", "Load"), [("", f"{port.discharges:,}", f"{port.loads:,}") for port in self.ports]
        )
        for row, port in enumerate(self.ports):
            item = QTableWidgetItem(port.code[:12])
            item.setCheckState(Qt.CheckState.Checked if port.code in chosen else Qt.CheckState.Unchecked)
            self.setItem(row, 0, item)
        self.resizeColumnToContents(0)
        self.blockSignals(False)

    def chosen(self) -> list[str]:
        """The codes of the ticked ports."""
        items = (self.item(row, 0) for row in range(len(self.ports)))
        ticked = [item is not None and item.checkState() == Qt.CheckState.Checked for item in items]
        return [port.code for port, tick in zip(self.ports, ticked, strict=True) if tick]


class OptionsForm(Form):
    """Begins with what this terminal used last time."""

    def __init__(self) -> None:
        super().__init__(ImportOptions)
        self.start = with_properties(QDateTimeEdit(calendarPopup=True), displayFormat="yyyy-MM-dd HH:mm")
        self.start.setTimeZone(QTimeZone.utc())  # a plain wall clock, with no hour missing in spring
        self.zone = with_properties(
            QComboBox(), minimumContentsLength=16, maxVisibleItems=16, styleSheet="combobox-popup: 0"
        )
        self.zone.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        names = (bytes(name.data()).decode() for name in QTimeZone.availableTimeZoneIds())
        self.zone.addItems(sorted({"UTC", *(name for name in names if name.split("/")[0] in _REGIONS)}))
        self.terminal = with_properties(QComboBox(), toolTip="The files have cargo for several terminals of this port")
        self._preferred_terminal = ""
        self._start_is_typed = False
        self._next_hour = datetime.now().replace(minute=0) + timedelta(hours=1)
        self.basic.addRow("Terminal", self.terminal)
        self.basic.addRow("Start of work", self.start)
        self.basic.addRow("Time zone", self.zone)
        self.zone.setCurrentText("UTC")
        self.zone.setCurrentText(bytes(QTimeZone.systemTimeZoneId().data()).decode())
        with contextlib.suppress(InputError):
            remembered = ImportOptions.parse(preferences.recall_import_options()).to_dict()
            self.set_values(remembered)
            self.zone.setCurrentText(remembered["time_zone"])
            self._preferred_terminal = remembered["terminal"]
        self.suggest_start(None)
        self.start.dateTimeChanged.connect(self._note_typed_start)
        self.zone.currentIndexChanged.connect(self.changed)
        self.terminal.currentIndexChanged.connect(self._note_terminal)

    def suggest_start(self, arrival: datetime | None) -> None:
        """Set the start of work to the ship's arrival, or else to the next full hour. A typed time is kept."""
        time = arrival or self._next_hour
        start = QDateTime(QDate(time.year, time.month, time.day), QTime(time.hour, time.minute), QTimeZone.utc())
        if not self._start_is_typed and start != self.start.dateTime():
            with QSignalBlocker(self.start):
                self.start.setDateTime(start)
            self.changed.emit()

    def show_terminals(self, terminals: Sequence[str]) -> None:
        """Offer the port's terminals, if the cargo names several."""
        with QSignalBlocker(self.terminal):
            self.terminal.clear()
            self.terminal.addItem("The header's, or all", "")
            for name in terminals[:100]:
                self.terminal.addItem(name, name)
            self.terminal.setCurrentIndex(max(self.terminal.findData(self._preferred_terminal), 0))
        self.basic.setRowVisible(self.terminal, len(terminals) > 1)

    def show_row(self, name: str, visible: bool) -> None:
        """Show or hide the option of this name, which only some files need."""
        self.basic.setRowVisible(self.inputs[name], visible)

    @override
    def values(self) -> dict[str, FieldValue]:
        start = self.start.dateTime().toString("yyyy-MM-ddTHH:mm")
        return super().values() | {
            "start": start,
            "time_zone": self.zone.currentText(),
            "terminal": self._preferred_terminal,
        }

    def remember(self) -> None:
        """Keep the terminal's values as the defaults for the next import."""
        preferences.remember(
            preferences.IMPORT_OPTIONS,
            {name: value for name, value in self.values().items() if name not in _NOT_REMEMBERED},
        )

    def _note_typed_start(self) -> None:
        self._start_is_typed = True
        self.changed.emit()

    def _note_terminal(self) -> None:
        self._preferred_terminal = self.terminal.currentData()
        self.changed.emit()
