"""Below the view: the runs, each machine's figures, the gangs, the forecast, and the convergence chart or the front."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QSplitter, QTabWidget

from portapp.kinds.base import AppKind
from portapp.reporting import wording
from portapp.reporting.figures import MachineTable
from portapp.ui.charts.convergence import ConvergenceChart
from portapp.ui.charts.front_chart import FrontChart
from portapp.ui.page.forecast_panel import ForecastPanel
from portapp.ui.page.gangs_panel import GangsPanel
from portapp.ui.theme import machine_colour
from portapp.ui.widgets import ReadOnlyTable
from portapp.workspace.document import Document
from solvers.core.schema import Instance, Plan


class ResultsPanel(QSplitter):
    """Tabs of tables beside one chart."""

    run_chosen = Signal(int)

    def __init__(self, kind: AppKind) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self._kind = kind
        self.runs, self.machines = ReadOnlyTable("Runs"), ReadOnlyTable(kind.machines_title)
        self.chart, self.front_chart = ConvergenceChart(), FrontChart()
        self.tabs = QTabWidget()
        self.tabs.addTab(self.machines, kind.machines_title)
        self.tabs.addTab(self.runs, "Runs")
        self.gangs = GangsPanel()
        self.tabs.setTabVisible(self.tabs.addTab(self.gangs, "Gangs"), False)
        self.forecast = ForecastPanel(kind.forecasting) if kind.forecasting else None
        if self.forecast:
            self.tabs.addTab(self.forecast, "Forecast")
        self.tabs.setCornerWidget(self.gangs.corner)
        self.gangs.corner.hide()
        self._chart_shown = False, False
        self._forecast_shown = self._is_low = False
        self.addWidget(self.tabs)
        self.addWidget(self.chart)
        self.addWidget(self.front_chart)
        self.setSizes([640, 360, 700])
        self.front_chart.hide()
        self.chart.setVisible(kind.bounded)
        self.tabs.currentChanged.connect(self._note_tab)
        self.runs.itemSelectionChanged.connect(self._choose)

    def show_runs(self, document: Document) -> None:
        """List the runs, with the active one selected."""
        rows, ranks = [], document.ranks()
        for run in document.runs:
            result = run.result
            rows.append(
                (
                    str(run.number),
                    str(ranks.get(run, "")),
                    wording.duration(result.figures["makespan"]) if result.plan else "",
                    "out of date" if document.is_stale(run) else self._kind.verdict(result, run.instance),
                    wording.method_title(run.instance.kind, result.method),
                    self._kind.describe_settings(result.settings),
                    wording.duration(max(result.seconds, 0.01)),
                )
            )
        self.runs.blockSignals(True)
        self.runs.fill(("Run", "Rank", "Length", "Quality", "Method", "Rules", "Solved in"), rows)
        if header := self.runs.horizontalHeaderItem(1):
            header.setToolTip(f"By {self._kind.rank_rule}.")
        if document.shown:
            self.runs.selectRow(document.runs.index(document.shown))
        self.runs.blockSignals(False)
        self.tabs.setTabText(1, f"Runs ({len(rows)})" if rows else "Runs")

    def show_chart(self, front: bool, of_gangs: bool = False) -> None:
        """Show the front's chart, or else the convergence chart. A front of gangs brings up their order beside it."""
        if (front, of_gangs) != self._chart_shown:
            self._chart_shown = front, of_gangs
            self._place_chart()
            if of_gangs and self.tabs.currentWidget() is not self.runs:  # where the planner may be choosing one
                self.tabs.setCurrentWidget(self.gangs)

    def show_machines(self, table: MachineTable | None) -> None:
        """Fill the table of machines; None empties it."""
        self.machines.fill(table.titles if table else (), table.rows if table else ())
        for row in range(len(table.rows) if table and table.coloured else 0):
            if item := self.machines.item(row, 0):
                item.setData(Qt.ItemDataRole.DecorationRole, machine_colour(row))
        self.machines.resizeColumnToContents(0)

    def show_gangs(self, instance: Instance, plan: Plan | None) -> None:
        """The tab is there for an instance that has shifts."""
        gangs = self._kind.gangs
        if gangs:
            table = gangs.table(instance, plan, self.gangs.price.value()) if plan else None
            self.gangs.show_order(table, gangs.are_priced(instance))
            self.tabs.setTabVisible(self.tabs.indexOf(self.gangs), gangs.apply_to(instance))

    @property
    def has_front(self) -> bool:
        """Whether the chart beside the tabs is a front's."""
        return self._chart_shown[0]

    @property
    def shows_table(self) -> bool:
        """Unlike the forecast, a table is of use when it is low."""
        return not self._forecast_shown

    def make_low(self, low: bool) -> None:
        """A low panel may shrink to its tabs, and has no room for the convergence chart."""
        if low != self._is_low:
            self._is_low = low
            self.setMinimumHeight(self.tabs.tabBar().sizeHint().height() if low else 0)
            self._place_chart()

    def _place_chart(self) -> None:
        """The forecast has a chart of its own, and needs the whole width."""
        front, of_gangs = self._chart_shown
        self._forecast_shown = self.tabs.currentWidget() is self.forecast
        self.chart.setVisible(self._kind.bounded and not (front or self._forecast_shown or self._is_low))
        self.front_chart.setVisible(front and not self._forecast_shown)
        self.setSizes([610, 0, 390] if of_gangs else [480, 0, 520] if front else [640, 360, 0])

    def _note_tab(self) -> None:
        if self._forecast_shown != (self.tabs.currentWidget() is self.forecast):
            self._place_chart()
        self.gangs.corner.setVisible(self.tabs.currentWidget() is self.gangs)

    def _choose(self) -> None:
        for index in self.runs.selectionModel().selectedRows():
            self.run_chosen.emit(index.row())
