"""What the window needs from each kind of problem."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtWidgets import QToolTip, QWidget

from portapp.ui.theme import Theme
from portapp.ui.views.headline import Figure
from portapp.ui.widgets import tip
from portapp.workspace.document import RunRecord
from portapp.workspace.tables import Table
from solvers.core.result import Figures
from solvers.core.schema import Instance


class PlanView(pg.GraphicsLayoutWidget):
    picked = Signal(str)  # the id of a record in the kind's first table; empty for none
    place_picked = Signal(int)  # such as a bay

    def __init__(self) -> None:
        super().__init__()
        self._zoomed = False  # by the user, so that a new plan does not undo it
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.ci.setSpacing(0)
        self.ci.setContentsMargins(0, 4, 8, 0)
        self.scene().sigMouseClicked.connect(self._note_click)
        self.scene().sigMouseMoved.connect(self._hover)

    def explain(self, point: QPointF) -> str:
        """What lies at a point of the scene, in words."""
        raise NotImplementedError

    def click(self, point: QPointF) -> None:
        raise NotImplementedError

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

    def _note_zoom(self) -> None:
        self._zoomed = True

    def _hover(self, point: QPointF) -> None:
        if (text := tip(self.explain(point))) != self.toolTip():
            self.setToolTip(text)
            QToolTip.hideText()

    def _note_click(self, event: Any) -> None:
        if event.double():
            self.fit()
        else:
            self.click(event.scenePos())


class Details(QWidget):
    """A kind's own panel, under the method's settings."""

    def show_plan(self, instance: Any, plan: Any) -> None:
        raise NotImplementedError

    def show_run(self, run: RunRecord | None) -> None:
        """The finished run on show; None during a solve."""
        raise NotImplementedError

    def highlight(self, ids: Sequence[str]) -> None:
        raise NotImplementedError

    def set_time(self, seconds: float) -> None:
        """For a panel that follows the playback."""

    def show_place(self, place: int) -> None:
        """For a panel that shows the place last clicked."""

    def shut_down(self) -> None:
        """For a panel with work in the background."""


@dataclass(frozen=True)
class MachineTable:
    """One row for each machine, in the order of their colours if they have any."""

    titles: Sequence[str]
    rows: Sequence[Sequence[str]]
    coloured: bool = True
    printed: int | None = None  # how many of the rows go on a page; None for all


@dataclass(frozen=True)
class KindUi:
    title: str
    tables: Sequence[Table]
    view: Callable[[], PlanView]
    details: Callable[[], Details]
    headline: Callable[[Any, Any, Figures], list[Figure]]  # the plan may be None
    machines_title: str
    machines: Callable[[Any, Any, Any], MachineTable]  # instance, plan, settings
    describe_settings: Callable[[Any], str]
    blank: Callable[[], Instance]
