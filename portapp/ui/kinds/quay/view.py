"""The ship's profile over the bay/time grid."""

from collections.abc import Callable

from PySide6.QtCore import QPointF
from typing_extensions import override

from portapp.kinds.quay.lifts.impossible import impossible_lifts
from portapp.kinds.quay.words.cargo_words import cargo_in_brief
from portapp.kinds.quay.words.positions import obstacle_name, obstacle_words
from portapp.ui.kinds.base import KindViews, PlanView
from portapp.ui.kinds.quay.chart.adjusting import QuayAdjuster
from portapp.ui.kinds.quay.chart.grid import Grid
from portapp.ui.kinds.quay.chart.profile import Profile
from portapp.ui.kinds.quay.details import QuayDetails
from portapp.ui.kinds.quay.printed.paperwork import booklet
from portapp.workspace.document import Document, RunRecord
from solvers.quay.model import QuayInstance, QuayPlan

_AXIS_WIDTH = 76
_LOWEST_PROFILE, _UNDER_PROFILE = 86, 300  # pixels; the grid with its axis and key gets the latter first
_AGAINST_PLAN = "Plan against actual"
_LONGEST_KEY = 6  # entries, on a small screen
_FULLEST_KEY = 9  # with shortened words


class QuayView(PlanView[QuayInstance, QuayPlan]):
    """The wheel zooms time over the grid, and bays over the profile; a double click shows all again."""

    top_share = 0.27
    height_under_way = 380
    time_runs_down = True
    most_marked = 5000
    switches = first_switches = (_AGAINST_PLAN,)
    printed_switches = ("print", _AGAINST_PLAN)

    def __init__(self) -> None:
        super().__init__()
        self.profile, self.grid = Profile(), Grid()
        self.stack(self.profile.plot, self.grid.plot)
        for plot in (self.profile.plot, self.grid.plot):
            plot.getAxis("left").setWidth(_AXIS_WIDTH)
        self.grid.plot.setXLink(self.profile.plot)

    @override
    def draw_plan(self) -> None:
        self.grid.for_print = "print" in self.switched_on
        self.grid.compared = _AGAINST_PLAN in self.switched_on and self.applies(_AGAINST_PLAN)
        for part in (self.profile, self.grid):
            part.theme = self.theme
            part.show_plan(self.instance, self.plan)
        self._limit_ranges(self.instance, self.plan)

    @override
    def applies(self, switch: str) -> bool:
        return bool(self.plan and self.plan.actual)

    @override
    def top_height(self) -> float:
        return min(super().top_height(), max(_LOWEST_PROFILE, self.height() - _UNDER_PROFILE))

    @override
    def shows_past(self) -> bool:
        return self.grid.compared

    @override
    def draw_time(self) -> None:
        self.profile.set_time(self.time)
        self.grid.set_time(self.time)

    @override
    def draw_marks(self) -> None:
        self.grid.highlight(set(self.highlighted))
        self.grid.mark_impossible(impossible_lifts(self.instance, self.plan) if self.plan and self.is_final else ())
        self._explain_colours(self.instance)

    @override
    def show_all(self) -> None:
        self.profile.plot.setXRange(*self._bays, padding=0)
        self.grid.plot.setYRange(*self._times, padding=0)

    @override
    def explain(self, point: QPointF) -> str:
        if self.grid.plot.vb.sceneBoundingRect().contains(point):
            return self.grid.explain(*self._in_grid(point))
        bay = round(self._in_grid(point)[0])
        obstacle = obstacle_words(self.instance, bay)
        if obstacle or not 1 <= bay <= self.instance.bays:
            return obstacle
        (deck_off, deck_on), (hold_off, hold_on) = moves = self.profile.moves[:, :, bay - 1]
        lines = [f"Bay {self.instance.bay_name(bay)}: {moves.sum():.0f} moves"]
        if any(task.type and task.level for task in self.instance.tasks):
            lines.append(f"Deck: discharge {deck_off:.0f}, load {deck_on:.0f}")
            lines.append(f"Hold: discharge {hold_off:.0f}, load {hold_on:.0f}")
        tasks = [task for task in self.instance.tasks if task.bay == bay and not task.back_on]
        cargo = [box for task in tasks for box in task.containers if not box.back_on]
        return "\n".join([*lines, *cargo_in_brief(cargo)])

    @override
    def make_adjuster(
        self, document: Document[QuayInstance, QuayPlan], active: Callable[[], RunRecord[QuayInstance, QuayPlan] | None]
    ) -> QuayAdjuster:
        return QuayAdjuster(self, self.grid, document, active)

    def _in_grid(self, point: QPointF) -> tuple[float, float]:
        at = self.grid.plot.vb.mapSceneToView(point)
        return at.x(), at.y()

    def _limit_ranges(self, instance: QuayInstance, plan: QuayPlan | None) -> None:
        places = [0.5, instance.bays, *(crane.bay for crane in instance.cranes)]
        places += [bay for path in plan.paths.values() for _, bay in path] if plan else []
        end = max((piece.end for piece in plan.work), default=1) if plan else 1
        end = max(end, self.grid.clock_marks.last_time)
        room = 1 + instance.bays / 25 if instance.shifts else 1  # for the shifts' names
        self._bays, self._times = (min(places) - room, max(places) + 1), (-0.04 * end, 1.02 * end)
        self.profile.plot.setLimits(xMin=self._bays[0], xMax=self._bays[1], minXRange=2)
        self.grid.plot.setLimits(yMin=self._times[0], yMax=self._times[1], minYRange=min(end, max(5, end / 1000)))

    def _explain_colours(self, instance: QuayInstance) -> None:
        theme = self.theme
        types = {task.type for task in instance.tasks}
        key = []
        if types & {"load", "dual"}:
            key += [("■", theme.discharge, "discharge"), ("■", theme.load, "load (pale in the grid)")]
        if not self.plan:
            names = dict.fromkeys(obstacle_name(instance, obstacle.bay) for obstacle in instance.obstacles)
            key += [(name[0].upper(), theme.ink, name) for name in names]
        else:
            if self.grid.compared:
                key.append(("▯", theme.ink, "as planned"))
                key.append(("▮", theme.ink, "as done"))
            if "dual" in types:
                key.append(("", theme.ink, "dual (dark)"))
            if "hatch" in types:
                key.append(("━", theme.ink, "cover"))
            if instance.obstacles:
                key.append(("━", theme.quay, "boom"))
            if self.grid.impossible:
                key.append(("✖", theme.alarm, "cannot be made"))
            if any(crane.breaks for crane in instance.cranes):
                key.append(("▩", theme.ink, "break"))
            if self.grid.tows.shown:
                key.append(("◆", theme.ink, "towed"))
            if any(task.crane for task in instance.tasks):
                key.append(("•", theme.ink, "pinned"))
            if self.grid.clock_marks.has_idle_cranes:
                key.append(("□", theme.ink, "no gang"))
            key.append(("▨", theme.faint, "waiting"))
            if len(key) < _LONGEST_KEY:
                key.append(("", theme.faint, "numbers are moves"))
        if len(key) > _LONGEST_KEY:
            key = [(sign, colour, words.replace(" in the grid", "")) for sign, colour, words in key]
        for plainest in ("as done", "waiting", "boom"):
            if self.grid.compared and len(key) > _FULLEST_KEY:
                key = [entry for entry in key if entry[2] != plainest]
        self.write_key(key)

    @override
    def click(self, point: QPointF) -> None:
        bay, time = self._in_grid(point)
        if self.grid.plot.vb.sceneBoundingRect().contains(point):
            piece = self.grid.piece_at(bay, time)
            self.picked.emit(piece.task if piece else "")
        self.place_picked.emit(round(bay))


VIEWS = KindViews(QuayView, QuayDetails, booklet=booklet)
