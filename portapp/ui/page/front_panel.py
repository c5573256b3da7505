"""Choosing one plan of a front: by list, by what matters more, and with a price on energy."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QHBoxLayout, QWidget

from portapp.reporting import trade_offs
from portapp.reporting.trade_offs import Front, Valuation
from portapp.reporting.wording import duration, sentence
from portapp.ui.form import NumberBox
from portapp.ui.widgets import label, tip, with_properties
from portapp.workspace import preferences
from solvers.core.front_choice import marks

_RANKING = "Keeps the plans that are best for some weighting in this order. No weights are needed."


class FrontPanel(QWidget):
    """The choice is kept by its figures, so that it survives while a running solve adds points."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._front: Front = ()
        self._chosen: tuple[float, float] | None = None
        self._listed: object = None
        self.plan = with_properties(
            QComboBox(), accessibleName="Plan", minimumContentsLength=12, styleSheet="combobox-popup: 0"
        )
        self.plan.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.trade = label(bold=True, wrap=True)
        self.first = with_properties(QComboBox(), toolTip=tip(_RANKING))
        for text, first in (("Neither (all plans)", None), ("Time", "time"), ("Energy", "energy")):
            self.first.addItem(text, first)
        self.price = with_properties(NumberBox(decimals=3, singleStep=0.05, maximum=1e6), specialValueText="No price")
        self.co2 = with_properties(
            NumberBox(decimals=3, singleStep=0.05, maximum=100, suffix=" kg"), specialValueText="No CO₂"
        )
        values = QHBoxLayout()
        for key, box, name in (("price", self.price, "Price of a kWh"), ("co2", self.co2, "CO₂ for a kWh")):
            with_properties(box, toolTip=name, accessibleName=name, keyboardTracking=False, minimumWidth=70)
            box.setValue(preferences.recall("valuation", dict[str, float]()).get(key, 0))
            box.valueChanged.connect(self._note_values)
            values.addWidget(box)
        form = QFormLayout(self)
        form.setContentsMargins(0, 6, 0, 0)
        form.addRow(self.plan)
        form.addRow(self.trade)
        form.addRow("Matters more", self.first)
        form.addRow("For a kWh", values)
        self.plan.activated.connect(self._note_row)
        self.first.currentIndexChanged.connect(self._note_ranking)

    @property
    def valuation(self) -> Valuation:
        """What the planner has set."""
        return Valuation(self.first.currentData(), self.price.value(), self.co2.value())

    def chosen_in(self, front: Front) -> int:
        """The index of the chosen plan, or of the fastest if that one is gone."""
        points = trade_offs.points_of(front)
        return points.index(self._chosen) if self._chosen in points else 0

    def choose(self, index: int) -> None:
        """Choose a plan of the front on show."""
        self._chosen = trade_offs.points_of(self._front)[index]
        self.changed.emit()

    def show_front(self, front: Front) -> None:
        """List a front's plans. Without a front the panel hides."""
        self._front = front
        self.setVisible(bool(front))
        if not front:
            return
        chosen, points = self.chosen_in(front), trade_offs.points_of(front)
        rows = sorted({*trade_offs.preferred(front, self.valuation), chosen})
        if (points, rows) != self._listed:
            self._listed, names = (points, rows), marks(points)
            self.plan.clear()
            for index in rows:
                figures = f"{duration(points[index][0])}, {points[index][1]:,.1f} kWh"
                self.plan.addItem(f"{sentence(names[index]) or f'Plan {index + 1}'}: {figures}", index)
            self.plan.view().setMinimumWidth(self.plan.view().sizeHintForColumn(0) + 30)
        self.plan.setCurrentIndex(rows.index(chosen))
        self.trade.setText(trade_offs.trade(front, chosen, self.valuation))

    def _note_row(self, row: int) -> None:
        self.choose(self.plan.itemData(row))

    def _note_ranking(self) -> None:
        kept, chosen = trade_offs.preferred(self._front, self.valuation), self.chosen_in(self._front)
        if kept:
            self.choose(min(kept, key=lambda index: abs(index - chosen)))

    def _note_values(self) -> None:
        preferences.remember("valuation", {"price": self.price.value(), "co2": self.co2.value()})
        self.changed.emit()
