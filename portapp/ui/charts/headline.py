"""The figures that decide, above the view."""

from collections.abc import Mapping, Sequence, Sized
from typing import NamedTuple

from PySide6.QtWidgets import QGridLayout, QLabel, QSizePolicy, QWidget

from portapp.reporting.wording import clock_time, duration
from portapp.ui.widgets import label, tip
from solvers.core.schema import Instance


class Figure(NamedTuple):
    title: str
    value: str
    note: str = ""
    tip: str = ""


def counts(things: Mapping[str, Sized]) -> list[Figure]:
    """What stands in for the figures while there is no plan."""
    return [Figure(title, f"{len(rows):,}") for title, rows in things.items()]


def finish_figure(instance: Instance, makespan: float) -> Figure:
    if instance.clock:
        time = f"{clock_time(instance.clock, makespan + 30):%a %H:%M}"
        return Figure("Finish", time, f"after {duration(makespan)}", "When the last move ends.")
    return Figure("Finish after", duration(makespan), f"{makespan:,.10g} s", "When the last move ends.")


def rate_figure(containers: int, makespan: float) -> Figure:
    return Figure("Moves an hour", f"{3600 * containers / makespan:,.1f}", f"{containers:,} containers")


class Headline(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.figures: Sequence[Figure] = ()
        self._columns: list[tuple[QLabel, QLabel, QLabel]] = []
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(8, 4, 8, 2)
        self._grid.setVerticalSpacing(0)
        self._grid.setHorizontalSpacing(14)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)  # long text must not move the panes

    def show_figures(self, figures: Sequence[Figure]) -> None:
        self.figures = figures
        while len(self._columns) < len(figures):
            labels = label(faint=True, scale=0.9), label(scale=1.3, bold=True), label(faint=True, scale=0.9)
            for row, widget in enumerate(labels):
                self._grid.addWidget(widget, row, len(self._columns))
            self._columns.append(labels)
        for column, labels in enumerate(self._columns):
            figure = figures[column] if column < len(figures) else Figure("", "")
            for widget, text in zip(labels, figure, strict=False):
                widget.setText(text)
                widget.setToolTip(tip(figure.tip))
