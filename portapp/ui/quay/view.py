"""The ship's profile over the bay/time grid."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QPointF

from portapp.ui.quay.grid import Grid
from portapp.ui.quay.profile import Profile
from portapp.ui.theme import Theme
from portapp.ui.views.base import PlanView
from solvers.quay.model import QuayInstance, QuayPlan

_AXIS_WIDTH = 76
_PROFILE_SHARE = 0.27


class QuayView(PlanView):
    """The wheel zooms time over the grid, and bays over the profile; a double click shows all again."""

    instance: QuayInstance | None = None
    plan: QuayPlan | None = None

    def __init__(self) -> None:
        super().__init__()
        self.profile, self.grid = Profile(), Grid()
        self._time = 0.0
        self._highlighted: Sequence[str] = ()
        for row, plot in enumerate((self.profile.plot, self.grid.plot)):
            self.addItem(plot, row, 0)
            plot.getAxis("left").setWidth(_AXIS_WIDTH)
            plot.vb.sigRangeChangedManually.connect(self._note_zoom)
        self._key = self.addLabel("", row=2, col=0, justify="right")
        self.grid.plot.setXLink(self.profile.plot)

    def show_plan(self, instance: QuayInstance, plan: QuayPlan | None) -> None:
        self.instance, self.plan = instance, plan
        for part in (self.profile, self.grid):
            part.show_plan(instance, plan)
        self._write_key(instance)
        self.set_time(self._time)
        self.highlight(self._highlighted)
        self._limit_ranges(instance, plan)

    def set_time(self, seconds: float) -> None:
        self._time = seconds
        self.profile.set_time(seconds)
        self.grid.set_time(seconds)

    def set_theme(self, theme: Theme) -> None:
        self.setBackground(theme.paper)
        self.profile.theme = self.grid.theme = theme
        if self.instance:
            self.show_plan(self.instance, self.plan)

    def highlight(self, ids: Sequence[str]) -> None:
        self._highlighted = ids
        self.grid.highlight(set(ids))

    def fit(self) -> None:
        self._zoomed = False
        self.profile.plot.setXRange(*self._bays, padding=0)
        self.grid.plot.setYRange(*self._times, padding=0)

    def explain(self, point: QPointF) -> str:
        if self.grid.plot.vb.sceneBoundingRect().contains(point):
            return self.grid.explain(*self._in_grid(point))
        bay = round(self._in_grid(point)[0])
        if not self.instance or not 1 <= bay <= self.instance.bays:
            return ""
        (deck_off, deck_on), (hold_off, hold_on) = moves = self.profile.moves[:, :, bay - 1]
        lines = [f"Bay {self.instance.bay_name(bay)}: {moves.sum():.0f} moves"]
        if any(task.type and task.level for task in self.instance.tasks):
            lines.append(f"Deck: discharge {deck_off:.0f}, load {deck_on:.0f}")
            lines.append(f"Hold: discharge {hold_off:.0f}, load {hold_on:.0f}")
        return "\n".join(lines)

    def resizeEvent(self, event: Any) -> None:
        if "profile" in vars(self):
            self.ci.layout.setRowFixedHeight(0, max(100, _PROFILE_SHARE * self.height()))
        super().resizeEvent(event)

    def _in_grid(self, point: QPointF) -> tuple[float, float]:
        at = self.grid.plot.vb.mapSceneToView(point)
        return at.x(), at.y()

    def _limit_ranges(self, instance: QuayInstance, plan: QuayPlan | None) -> None:
        places = [0.5, instance.bays, *(crane.bay for crane in instance.cranes)]
        places += [bay for path in plan.paths.values() for _, bay in path] if plan else []
        end = max((piece.end for piece in plan.work), default=1) if plan else 1
        self._bays, self._times = (min(places) - 1, max(places) + 1), (-0.04 * end, 1.02 * end)
        self.profile.plot.setLimits(xMin=self._bays[0], xMax=self._bays[1], minXRange=2)
        self.grid.plot.setLimits(yMin=self._times[0], yMax=self._times[1], minYRange=min(end, max(5, end / 1000)))
        if not self._zoomed:
            self.fit()

    def _write_key(self, instance: QuayInstance) -> None:
        theme, types = self.grid.theme, {task.type for task in instance.tasks}
        parts = []
        if "load" in types:
            parts.append(f'<span style="color: {theme.discharge}">■</span> discharge')
            parts.append(f'<span style="color: {theme.load}">■</span> load (pale in the grid)')
        if self.plan:
            parts += [f'<span style="color: {theme.ink}">━</span> hatch cover'] * ("hatch" in types) + [
                "▨ waiting",
                "numbers are moves",
            ]
        self._key.setText(" &nbsp; ".join(parts), color=theme.faint, size="8pt")

    def click(self, point: QPointF) -> None:
        bay, time = self._in_grid(point)
        if self.grid.plot.vb.sceneBoundingRect().contains(point):
            piece = self.grid.piece_at(bay, time)
            self.picked.emit(piece.task if piece else "")
        self.place_picked.emit(round(bay))
