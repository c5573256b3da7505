"""The block over the position/time chart."""

from PySide6.QtCore import QPointF
from typing_extensions import override

from portapp.reporting.wording import span
from portapp.ui.charts.gantt import COLOURS
from portapp.ui.kinds.base import KindViews, PlanView
from portapp.ui.kinds.yard.block import BlockPicture
from portapp.ui.kinds.yard.chart import PositionChart
from portapp.ui.kinds.yard.details import YardDetails
from portapp.ui.kinds.yard.scene import scene_of
from solvers.core.steps import Machine, Step
from solvers.yard.figures import effort, steps
from solvers.yard.model import YardInstance, YardPlan

_MOST_MARKED = 20


class YardView(PlanView[YardInstance, YardPlan]):
    """The chart follows the playback page by page, unless the whole run is switched on."""

    switches = printed_switches = ("Whole run",)
    top_share, top_speed = 0.5, 20

    def __init__(self) -> None:
        super().__init__()
        self.picture, self.chart = BlockPicture(), PositionChart()
        self.stack(self.picture.plot, self.chart.plot)

    @override
    def draw_plan(self) -> None:
        self.block_scene = scene_of(self.instance, self.plan)
        self.picture.show_scene(self.instance, self.block_scene, self.theme)
        self.chart.show_scene(
            self.instance, self.block_scene, steps(self.instance, self.plan) if self.plan else {}, self.theme
        )
        shades = self.picture.shades
        stacks = [("■", shades[0].name(), "1 high"), ("■", shades[-1].name(), f"{len(shades)} high")]
        self.write_key(
            [*stacks, ("━", self.theme.ink, "spreader down"), ("●", COLOURS["conflict"], "held up by a crane")]
        )

    @override
    def draw_time(self) -> None:
        self.picture.set_time(self.time)
        self.chart.set_time(self.time, follow=not self.zoomed and not self.switched_on)

    @override
    def draw_marks(self) -> None:
        ids = set(self.highlighted[:_MOST_MARKED])
        self.chart.highlight(ids)
        self.picture.mark(
            [(move.origin, move.target) for move in self.plan.jobs if move.job in ids] if self.plan and ids else []
        )

    @override
    def show_all(self) -> None:
        self.picture.show_all()
        if self.switched_on:
            self.chart.plot.setXRange(0, self.chart.end, padding=0)
        else:
            self.chart.show_page(self.time)

    @override
    def explain(self, point: QPointF) -> str:
        if found := self._step_at(point):
            (_, name), step = found
            return f"Job {step.job}\nCrane {name} {step.note}\n{span(self.instance.clock, step.start, step.end)}"
        block, at = self.instance.block, self.place_in(self.picture.plot, point)
        if at and 0 <= at[1] < block.width and 0 <= at[0] - block.transfer_gap < block.bays * block.bay_pitch:
            bay, row = int((at[0] - block.transfer_gap) / block.bay_pitch) + 1, int(at[1] / block.row_pitch) + 1
            short, long = self.block_scene.heights(self.time)[:, :, row]
            count, size = (short[bay], 20) if short[bay] else (long[bay - 1 + bay % 2], 40)
            return f"Bay {bay}, row {row}: " + (f"{count} × {size} ft" if count else "empty")
        return ""

    @override
    def click(self, point: QPointF) -> None:
        found = self._step_at(point)
        self.picked.emit(found[1].job if found else "")

    def _step_at(self, point: QPointF) -> tuple[Machine, Step] | None:
        if at := self.place_in(self.chart.plot, point):
            return self.chart.step_at(*at)
        at, cranes = self.place_in(self.picture.plot, point), self.block_scene.cranes(self.time)
        return (
            self.chart.step_at(self.time, at[0]) if at and any(abs(crane.x - at[0]) < 7 for crane in cranes) else None
        )


def _prepare(instance: YardInstance, plan: YardPlan) -> None:
    scene_of(instance, plan)
    effort(instance, plan)


VIEWS = KindViews(YardView, YardDetails, _prepare)
