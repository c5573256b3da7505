"""What the window needs from each kind of problem."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import Signal

from portapp.ui.theme import Theme
from portapp.ui.views.headline import Figure
from portapp.workspace.tables import Table
from solvers.core.result import Figures
from solvers.core.schema import Instance


class PlanView(pg.GraphicsLayoutWidget):
    picked = Signal(str)  # the id of a record in the kind's first table; empty for none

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


@dataclass(frozen=True)
class MachineTable:
    """One row for each machine, in the order of their colours."""

    titles: Sequence[str]
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class KindUi:
    tables: Sequence[Table]
    view: Callable[[], PlanView]
    headline: Callable[[Any, Any, Figures], list[Figure]]  # the plan may be None
    machines_title: str
    machines: Callable[[Any, Any], MachineTable]
    describe_settings: Callable[[Any], str]
    blank: Callable[[], Instance]
