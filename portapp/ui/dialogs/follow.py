"""Following a call: the crane plan, the transport's delays and the yard's, on one time axis."""

from collections import defaultdict
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QDialog, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from portapp.terminal import instances
from portapp.terminal.flow import Flow
from portapp.terminal.follow import Curve, Followed, follow
from portapp.terminal.positions import Position, load_positions
from portapp.terminal.settings import Terminal, load_terminal, save_terminal
from portapp.ui import file_dialogs, theme
from portapp.ui.charts.axes import NamedAxis, TimeAxis, colour_axes, plain_plot
from portapp.ui.form import Form
from portapp.ui.kinds.quay.grid import shade
from portapp.ui.runner import Runner
from portapp.ui.widgets import Banner, fit_to_screen, having, label, side_panel
from portapp.workspace import preferences
from portapp.workspace.document import Document, RunRecord
from solvers import InputError
from solvers.quay.model import QuayInstance


class FollowChart(pg.GraphicsLayoutWidget):
    def __init__(self, call: QuayInstance, run: RunRecord) -> None:
        super().__init__()
        self._theme, self._cranes = theme.current(), [crane.id for crane in call.cranes]
        self.setBackground(self._theme.paper)
        titles = (
            "Crane plan: loads are pale, hatch covers are lines",
            "Transport: how late each crane's lifts are, against the delay allowed (dashed)",
            "Yard: how late each block's moves are",
        )
        self.plots = [self._plot(row, title, call) for row, title in enumerate(titles)]
        self.plots[0].invertY(True)
        self.plots[0].getAxis("left").set_names({k: name[:8] for k, name in enumerate(self._cranes)})
        tasks, spans = {task.id: task for task in call.tasks}, defaultdict(list)
        for piece in run.result.plan.work:
            k = self._cranes.index(piece.crane)
            spans[shade(k, tasks[piece.task], self._theme).name()].append((piece.start, piece.end, k))
        for colour, own in spans.items():
            start, end, row = np.array(own).T
            self.plots[0].addItem(
                pg.BarGraphItem(x0=start, x1=end, y=row, height=0.8, brush=colour, pen=pg.mkPen(None))
            )
        self.plots[0].setXRange(0, run.result.figures["makespan"], padding=0.01)

    def show_delays(self, found: Followed) -> None:
        for plot, curves in zip(self.plots[1:], (found.transport, found.yard), strict=True):
            self._draw(plot, curves, found.flow.terminal.tolerance)

    def _plot(self, row: int, title: str, call: QuayInstance) -> Any:
        left = TimeAxis("left", pixels_per_tick=22) if row else NamedAxis("left")
        self.addItem(
            plot := plain_plot(axisItems={"left": left, "bottom": TimeAxis("bottom", pixels_per_tick=90)}), row, 0
        )
        plot.setTitle(title, color=self._theme.ink, size="9pt", justify="left")
        plot.getAxis("bottom").set_start(call.clock)
        plot.getAxis("left").setWidth(64)
        plot.setMouseEnabled(x=True, y=False)
        plot.setXLink(self.getItem(0, 0) if row else None)
        colour_axes(plot, self._theme)
        return plot

    def _draw(self, plot: Any, curves: dict[str, Curve], tolerance: float) -> None:
        plot.clear()
        plot.addItem(pg.InfiniteLine(tolerance, angle=0, pen=pg.mkPen(self._theme.faint, style=Qt.PenStyle.DashLine)))
        peaks = {name: max(curve, key=lambda point: point[1]) for name, curve in curves.items()}
        worst = max(peaks, key=lambda name: peaks[name][1], default="")
        for index, (name, curve) in enumerate(curves.items()):
            colour = theme.machine_colour(self._cranes.index(name) if plot is self.plots[1] else index)
            plot.addItem(pg.PlotCurveItem(*np.array(curve).T, pen=pg.mkPen(colour)))
            if name == worst and peaks[name][1] > tolerance:
                plot.addItem(text := pg.TextItem(name[:12], colour, anchor=(1, 1)), ignoreBounds=True)
                text.setPos(*peaks[name])
        plot.setYRange(0, 1.25 * max([tolerance, 60, *(delay for _, delay in peaks.values())]), padding=0.02)


class FollowDialog(QDialog):
    opened = Signal(object)  # a Document

    def __init__(self, parent: QWidget, run: RunRecord) -> None:
        super().__init__(parent)
        assert isinstance(run.instance, QuayInstance)
        self.setWindowTitle("Follow the call")
        self._call, self._plan, self._terminal = run.instance, run.result.plan, Terminal()
        self._positions: dict[str, Position] = {}
        self.found: Followed | None = None
        self.runner, self.form, self.chart = Runner(self), Form(Terminal), FollowChart(run.instance, run)
        self.summary, self._status, self._trouble, self._sources = (
            label(bold=True, wrap=True),
            label(faint=True),
            Banner(),
            label(faint=True, wrap=True),
        )
        self.block = having(QComboBox(), accessibleName="Block to open")
        self.buttons: dict[str, QPushButton] = {}
        self._lay_out()
        self.runner.reported.connect(self._show)
        self.runner.succeeded.connect(self._show)
        self.runner.failed.connect(self._fail)
        self._guarded(lambda: self._use(Terminal.parse(preferences.recall_terminal())))
        fit_to_screen(self, 1400, 820)
        self._guarded(self.start)
        self.form.changed.connect(self._note_change)

    def start(self) -> None:
        if self.runner.busy:
            self.runner.stop()
            return
        flow = self._flow()
        preferences.remember(preferences.FOLLOWED_TERMINAL, flow.terminal.to_dict())
        self._trouble.say("")
        self.block.clear()
        self.block.addItems(instances.blocks_in_use(flow))
        self.runner.start(partial(follow, flow))
        self._show(Followed(flow, note="Starting…"))

    def done(self, result: int) -> None:
        self.runner.shut_down()
        super().done(result)

    def _lay_out(self) -> None:
        def button(text: str, act: Callable[[], object]) -> QPushButton:
            self.buttons[text] = made = QPushButton(text, autoDefault=False)
            made.clicked.connect(lambda: self._guarded(act))
            return made

        files = (
            button("Open a layout…", self._load),
            button("Save the layout…", self._save),
            button("Yard positions…", self._read_positions),
        )
        side = side_panel(button("Follow", self.start), self.form, *files, self._sources)
        side.setFixedWidth(290)
        bottom, centre, layout = QHBoxLayout(), QVBoxLayout(), QHBoxLayout(self)
        bottom.addWidget(self._status, 1)
        for kind, text in (("agv", "transport"), ("loading", "loading"), ("yard", "block")):
            bottom.addWidget(button(f"Open the {text}", partial(self._open, kind)))
        bottom.addWidget(self.block)
        bottom.addWidget(button("Close", self.reject))
        for widget in (self.summary, self._trouble, self.chart):
            centre.addWidget(widget, widget is self.chart)
        centre.addLayout(bottom)
        layout.addWidget(side)
        layout.addLayout(centre, 1)

    def _note_change(self) -> None:
        self._trouble.say("The terminal has changed. Press Follow to bring the chart up to date.")

    def _guarded(self, act: Callable[[], object]) -> None:
        try:
            self._trouble.say("")
            act()
        except InputError as error:
            self._trouble.say(str(error), error=True)

    def _as_set(self) -> Terminal:
        return Terminal.parse(self._terminal.to_dict() | self.form.values())

    def _flow(self) -> Flow:
        return Flow(self._call, self._plan, self._as_set(), self._positions)

    def _use(self, terminal: Terminal) -> None:
        self._terminal = terminal
        self.form.set_values(terminal.to_dict())
        self.form.inputs["blocks"].setEnabled(not terminal.yard)
        paths = f"The layout has its own paths and {len(terminal.yard)} blocks. " * bool(terminal.yard)
        known = (
            f"{len(self._positions):,} containers have a yard position; the others" if self._positions else "Containers"
        )
        self._sources.setText(f"{paths}{known} go in turn to the blocks nearest their bay.")

    def _load(self) -> None:
        for path in file_dialogs.ask_to_open(self, "Open a terminal layout, or an AGV instance")[:1]:
            self._use(load_terminal(path))

    def _save(self) -> None:
        if chosen := file_dialogs.ask_to_save(self, "Save the terminal layout", "terminal", ["Terminal (*.json)"]):
            save_terminal(chosen[0], self._flow().terminal)

    def _read_positions(self) -> None:
        for path in file_dialogs.ask_to_open(self, "Open a table of containers and their blocks")[:1]:
            self._positions, notes = load_positions(path)
            self._use(self._as_set())
            self._trouble.say("\n".join([*notes[:3], "Press Follow to use these positions."]))

    def _open(self, kind: str) -> None:
        name = self.block.currentText() if kind == "yard" else ""
        instance = instances.of_kind(kind, self._flow(), name)
        document = Document(instance)
        if self.found and name in self.found.runs and self.found.runs[name][0] == instance:
            document.add_run(instance, self.found.runs[name][1])
        self.opened.emit(document)
        self._status.setText(f"{document.title} is open in a tab of the window.")

    def _show(self, found: Followed) -> None:
        self.found = found
        self.chart.show_delays(found)
        self.summary.setText("\n".join(found.lines()))
        self._status.setText(found.note)
        self.buttons["Follow"].setText("Stop" if self.runner.busy else "Follow")

    def _fail(self, message: str, details: str) -> None:
        self._trouble.say(message, error=True)
        self._status.setText("")
        self.buttons["Follow"].setText("Follow")
