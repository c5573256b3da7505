"""Two runs side by side."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QDialog, QGridLayout, QPushButton, QWidget

from portapp.reporting import wording
from portapp.ui import theme
from portapp.ui.charts.playback import PlaybackBar
from portapp.ui.kinds.base import KindUi
from portapp.ui.widgets import ReadOnlyTable, fit_to_screen, having
from portapp.workspace.document import Document, RunRecord


class CompareDialog(QDialog):
    chosen = Signal(object)

    def __init__(self, parent: QWidget, kind: KindUi, document: Document) -> None:
        super().__init__(parent)
        self.setWindowTitle("Compare two runs")
        self._kind, self._runs = kind, [run for run in document.runs if run.result.plan]
        self._ranks = document.ranks()
        self.choices = [having(QComboBox(), accessibleName=f"{side} run") for side in ("Left", "Right")]
        self.views, self.table = [kind.view(), kind.view()], ReadOnlyTable("Figures")
        self.buttons = [
            having(QPushButton("Make this the active plan"), toolTip="With the data that it was made for")
            for _ in range(2)
        ]
        self.playback, grid = PlaybackBar(self.views[0].top_speed), QGridLayout(self)
        active = self._runs.index(document.shown) if document.shown in self._runs else len(self._runs) - 1
        for side, (choice, view, button) in enumerate(zip(self.choices, self.views, self.buttons, strict=True)):
            choice.addItems([self._name(run, document) for run in self._runs])
            choice.setCurrentIndex(active if side else (active - 1) % len(self._runs))
            choice.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            choice.currentIndexChanged.connect(self._draw)
            button.clicked.connect(partial(self._choose, side))
            button.setAutoDefault(False)
            view.set_theme(theme.current())
            self.playback.moved.connect(view.set_time)
            grid.addWidget(choice, 0, 2 * side)
            grid.addWidget(button, 0, 2 * side + 1)
            grid.addWidget(view, 1, 2 * side, 1, 2)
            grid.setColumnStretch(2 * side, 1)
        grid.addWidget(self.playback, 2, 0, 1, 4)
        grid.addWidget(self.table, 3, 0, 1, 4)
        grid.addWidget(close := QPushButton("Close", autoDefault=False), 4, 3)
        close.clicked.connect(self.reject)
        grid.setRowStretch(1, 1)
        self.table.setFixedHeight(150)
        self._draw()
        fit_to_screen(self, 1500, 860)

    def _name(self, run: RunRecord, document: Document) -> str:
        words = (
            wording.method_title(run.instance.kind, run.result.method),
            self._kind.describe_settings(run.result.settings),
        )
        until, outcome = run.result.settings.get("until"), wording.duration(run.result.figures["makespan"])
        if not self._kind.bounded:
            outcome = wording.verdict(run.result)
        replanned = "" if until is None else f"replanned from {wording.moment(run.instance.clock, until)}"
        return f"Run {run.number}: " + ", ".join(
            filter(None, (outcome, replanned, "other data" if document.is_stale(run) else "", *words))
        )

    def _draw(self) -> None:
        left, right = runs = [self._runs[choice.currentIndex()] for choice in self.choices]
        for view, run in zip(self.views, runs, strict=True):
            view.show_plan(run.instance, run.result.plan)
            view.show_past(run.result.settings.get("until", 0))
        one, other = ({**run.result.figures, "seconds": run.result.seconds} for run in runs)
        rows: list[tuple[str, ...]] = []
        if not self._kind.bounded and left in self._ranks and right in self._ranks:
            rows.append(("Rank", str(self._ranks[left]), str(self._ranks[right]), "", ""))
        for name in (name for name in one if name in other and (one[name] or other[name])):
            difference = (other[name] - one[name]) * (
                wording.figure(name, abs(other[name] - one[name])) != wording.figure(name, 0)
            )
            signed = ("+" if difference > 0 else "−") + wording.figure(name, abs(difference)) if difference else "none"
            share = (
                f"{difference / one[name]:+.1%}".replace("-", "−")
                if difference and one[name] and name != "seconds"
                else ""
            )
            rows.append(
                (wording.figure_title(name), *(wording.figure(name, own[name]) for own in (one, other)), signed, share)
            )
        rows.append(("Quality", *(wording.verdict(run.result, run.instance) for run in (left, right)), "", ""))
        self.table.fill(("Figure", f"Run {left.number}", f"Run {right.number}", "Difference", "In per cent"), rows)
        self.playback.set_span(max(one["makespan"], other["makespan"]), right.instance.clock)

    def _choose(self, side: int, *_: object) -> None:
        self.chosen.emit(self._runs[self.choices[side].currentIndex()])
        self.accept()
