"""Each crane's rates in moves an hour, beside the other options of a call."""

from PySide6.QtCore import QRegularExpression, Signal
from PySide6.QtGui import QRegularExpressionValidator
from PySide6.QtWidgets import QGridLayout, QLabel, QLineEdit, QWidget

from portapp.kinds.quay.call.options import USUAL_RATE, ImportOptions, listed
from portapp.kinds.quay.call.rates import RATE_OPTIONS, Timing, rates_text
from portapp.reporting.wording import number
from portapp.ui.widgets import label, tip, with_properties
from solvers.quay.crane import Rates

_RATE = r"([1-9][0-9]{0,2}([.,][0-9]{0,2})?)?"
_TIP = "A twin lift is one move, and a dual cycle two. An empty field has the usual rate, which is shown in grey."


class RatesGrid(QWidget):
    """A row for each crane. Rows that are not needed are hidden, and keep what was typed in them."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__(toolTip=tip(_TIP))
        self.fields: list[dict[str, QLineEdit]] = []
        self._names: list[QLabel] = []
        self._count = 0
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 4, 0, 4)
        self._grid.setVerticalSpacing(2)
        self._grid.setColumnStretch(0, 1)
        for column, title in enumerate(("Moves an hour", *(lift.capitalize() for lift in RATE_OPTIONS))):
            self._grid.addWidget(label(title), 0, column)

    def show_cranes(self, names: list[str]) -> None:
        """In rail order."""
        self._count = len(names)
        while len(self.fields) < len(names):
            self._add_row()
        for k, (name, row) in enumerate(zip(self._names, self.fields, strict=True)):
            name.setText(names[k][:12] if k < len(names) else "")
            name.setVisible(k < len(names))
            for lift, field in row.items():
                field.setAccessibleName(f"{name.text()}, {lift} moves an hour")
                field.setVisible(k < len(names))

    def set_rates(self, options: ImportOptions) -> None:
        """Fill in the options' rates. One number holds for every crane."""
        for lift, name in RATE_OPTIONS.items():
            parts = listed(getattr(options, name))
            parts *= len(self.fields) if len(parts) == 1 else 1
            for k, row in enumerate(self.fields):
                row[lift].setText(parts[k] if k < len(parts) and parts[k] != USUAL_RATE else "")

    def show_usual(self, options: ImportOptions) -> None:
        """Show in the empty fields what these options' times come to."""
        for row in self.fields:
            for lift, rate in Timing(options).hourly(Rates(single=_rate(row["single"]))).items():
                row[lift].setPlaceholderText(number(rate))

    def values(self) -> dict[str, str]:
        """As import options."""
        rows = self.fields[: self._count]
        return {name: rates_text([_rate(row[lift]) for row in rows]) for lift, name in RATE_OPTIONS.items()}

    def _add_row(self) -> None:
        self._names.append(label())
        self.fields.append(
            {lift: with_properties(QLineEdit(), minimumWidth=40, maximumWidth=56) for lift in RATE_OPTIONS}
        )
        for column, widget in enumerate((self._names[-1], *self.fields[-1].values())):
            self._grid.addWidget(widget, len(self.fields), column)
        for field in self.fields[-1].values():
            field.setValidator(QRegularExpressionValidator(QRegularExpression(_RATE), field))
            field.textChanged.connect(self.changed)


def _rate(field: QLineEdit) -> float | None:
    """A rate from a file may be longer than one that can be typed, and half deleted it may be any number."""
    try:
        return min(max(float(field.text().replace(",", ".")), 1), 3600)
    except ValueError:
        return None
