"""What the window needs from each kind of problem."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from portapp.ui.theme import Theme
from portapp.ui.views.headline import Figure
from portapp.workspace.document import RunRecord
from portapp.workspace.tables import Table
from solvers.core.result import Figures
from solvers.core.schema import Instance


class PlanView(pg.GraphicsLayoutWidget):
    picked = Signal(str)  # the id of a record in the kind's first table; empty for none
    place_picked = Signal(int)  # such as a bay

    def show_plan(self, instance: Any, plan: Any) -> None:
        raise NotImplementedError

    def set_time(self, seconds: float) -> None:
        raise NotImplementedError

    def set_theme(self, theme: Theme) -> None:
        raise NotImplementedError

    def highlight(self, ids: Sequence[str]) -> None:
        raise NotImplementedError

    def fit(self) -> None:
        raise NotImplementedError


class Details(QWidget):
    """A kind's own panel, under the method's settings."""

    def show_plan(self, instance: Any, plan: Any) -> None:
        raise NotImplementedError

    def show_run(self, run: RunRecord | None) -> None:
        """The finished run on show; None during a solve."""
        raise NotImplementedError

    def set_time(self, seconds: float) -> None:
        raise NotImplementedError

    def highlight(self, ids: Sequence[str]) -> None:
        raise NotImplementedError

    def show_place(self, place: int) -> None:
        raise NotImplementedError

    def shut_down(self) -> None:
        raise NotImplementedError


@dataclass(frozen=True)
class MachineTable:
    """One row for each machine, in the order of their colours."""

    titles: Sequence[str]
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class KindUi:
    tables: Sequence[Table]
    view: Callable[[], PlanView]
    details: Callable[[], Details]
    headline: Callable[[Any, Any, Figures], list[Figure]]  # the plan may be None
    machines_title: str
    machines: Callable[[Any, Any, Any], MachineTable]  # instance, plan, settings
    describe_settings: Callable[[Any], str]
    blank: Callable[[], Instance]
