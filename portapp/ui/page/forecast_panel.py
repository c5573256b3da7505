"""The forecast of the plan on show, which is made in the background, and its assumptions."""

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QPlainTextEdit, QSizePolicy, QToolButton, QWidget
from typing_extensions import override

from portapp.kinds.forecasting import Assumption, Forecasting, ForecastReading
from portapp.reporting.figures import Figure
from portapp.reporting.wording import sentence
from portapp.runtime.log import log
from portapp.ui.charts.spread_chart import SpreadChart
from portapp.ui.form import NumberBox
from portapp.ui.runner import Runner, draw_undisturbed
from portapp.ui.widgets import label, tip, with_properties
from portapp.workspace import preferences
from portapp.workspace.document import RunRecord
from solvers import InputError

_PREFERENCE = "forecast"
_DELAY_MS = 250  # a series of edits gets one forecast
_NO_PLAN = "A plan is forecast once its solve has ended."
_PENDING = "The forecast is being made. The first on a computer takes up to half a minute."
_RESET = "Go back to the default assumptions, and to spreads from real moves once there are enough."


def _is_same(first: RunRecord | None, second: RunRecord | None) -> bool:
    if first is None or second is None:
        return first is second
    is_same_plan = first.instance is second.instance and first.result.plan is second.result.plan
    return is_same_plan and first.result.settings == second.result.settings


class ForecastPanel(QWidget):
    """Only what the planner has typed is remembered, and counts as set. The rest are defaults or estimates."""

    changed = Signal()  # its `figures`

    def __init__(self, forecasting: Forecasting) -> None:
        super().__init__()
        self._forecasting = forecasting
        self._run: RunRecord | None = None
        self._chosen = self._stored = self._remembered()  # they differ if preferences cannot be saved
        self.reading: ForecastReading | None = None
        self.figures: list[Figure] = []  # for the headline
        self.chart = SpreadChart()
        self.text = with_properties(QPlainTextEdit(readOnly=True), accessibleName="Forecast", minimumHeight=40)
        self.text.setTabChangesFocus(True)
        self.text.setFont(label(scale=0.9).font())
        self.text.document().setDocumentMargin(2)
        self.boxes = {each.name: self._box(each) for each in forecasting.assumptions}
        self.reset = with_properties(QToolButton(), text="Reset", toolTip=tip(_RESET))
        self.runner = Runner(self)
        self._timer = QTimer(self, interval=_DELAY_MS, singleShot=True)
        self._lay_out()
        self.reset.clicked.connect(self._forget)
        self._timer.timeout.connect(self._start)
        self.runner.succeeded.connect(self._take)
        self.runner.failed.connect(self._note_failure)
        self._begin_anew()

    def follow(self, run: RunRecord | None) -> None:
        """Forecast this run's plan, unless that is done or under way. Any other forecast is dropped."""
        if not _is_same(run, self._run):
            self._run = run
            self._adopt_remembered()
            self._begin_anew()

    def shut_down(self) -> None:
        """End the work in the background."""
        self._run = None
        self._timer.stop()
        self.runner.shut_down()

    @override
    def showEvent(self, event: QShowEvent) -> None:
        """The assumptions may have been changed for another call."""
        if self._adopt_remembered():
            self._begin_anew()
            self.changed.emit()
        super().showEvent(event)

    def _box(self, assumption: Assumption) -> NumberBox:
        field = self._forecasting.settings.model_fields[assumption.name]
        most = next(rule.le for rule in field.metadata if hasattr(rule, "le"))
        box = NumberBox(decimals=2, maximum=most * assumption.scale, suffix=f" {assumption.unit}")
        with_properties(box, accessibleName=field.title, toolTip=tip(field.description or ""), keyboardTracking=False)
        box.valueChanged.connect(self._note_typed)
        return box

    def _lay_out(self) -> None:
        row = QHBoxLayout()
        row.setSpacing(4)
        for box in self.boxes.values():
            row.addWidget(label(box.accessibleName(), faint=True))
            row.addWidget(box)
        row.addWidget(self.reset)
        row.addStretch(1)
        grid = QGridLayout(self)
        grid.setContentsMargins(2, 2, 2, 2)
        grid.setSpacing(3)
        grid.addWidget(self.chart, 0, 0)
        grid.addWidget(self.text, 0, 1)
        grid.addLayout(row, 1, 0, 1, 2, Qt.AlignmentFlag.AlignLeft)
        grid.setColumnStretch(0, 2)
        grid.setColumnStretch(1, 3)
        # While another tab is up, this one must not take room from the chart beside it.
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)

    def _remembered(self) -> dict[str, object]:
        stored = preferences.recall(_PREFERENCE, dict[str, object]())
        try:
            self._forecasting.settings.parse(stored)
        except InputError:
            return {}
        return stored

    def _adopt_remembered(self) -> bool:
        stored = self._remembered()
        is_new = stored != self._stored
        if is_new:
            self._chosen = self._stored = stored
        return is_new

    def _note_typed(self, value: float) -> None:
        typed = next(each for each in self._forecasting.assumptions if self.boxes[each.name] is self.sender())
        self._choose(self._chosen | {typed.name: round(value / typed.scale, 6)})

    def _forget(self) -> None:
        self._choose({})

    def _choose(self, chosen: dict[str, object]) -> None:
        preferences.remember(_PREFERENCE, chosen)
        self._chosen, self._stored = chosen, self._remembered()
        self._begin_anew()
        self.changed.emit()

    def _begin_anew(self) -> None:
        self.runner.drop()
        self._timer.stop()
        self.reading = None
        self.figures = [self._forecasting.pending] if self._run else []
        self.chart.show_spread(None)
        self.text.setPlainText(_PENDING if self._run else _NO_PLAN)
        self._show_assumptions()
        if self._run:
            self._timer.start()

    def _start(self) -> None:
        run, make, chosen = self._run, self._forecasting.make, self._chosen
        if run:
            self.runner.start(lambda cancel, report: make(run.instance, run.result, chosen, cancel))

    def _take(self, reading: ForecastReading) -> None:
        draw_undisturbed()
        self.reading, self.figures = reading, [reading.figure]
        self.chart.show_spread(reading.spread)
        self.text.setPlainText("\n".join([*reading.findings, reading.assumed]))
        self._show_assumptions()
        self.changed.emit()

    def _note_failure(self, message: str, details: str) -> None:
        log.warning("No forecast: %s %s", message, details)
        self.figures = [self._forecasting.pending._replace(value="not known", tip=sentence(message))]
        self.text.setPlainText(f"There is no forecast. {sentence(message)}")
        self.changed.emit()

    def _show_assumptions(self) -> None:
        values = self.reading.settings if self.reading else self._forecasting.settings.parse(self._chosen).to_dict()
        for name, _, scale in self._forecasting.assumptions:
            box, value = self.boxes[name], round(values[name] * scale, 2)
            if value != box.value():  # setting it would undo what is being typed
                box.blockSignals(True)
                box.setValue(value)
                box.blockSignals(False)
        self.reset.setEnabled(bool(self._chosen))
