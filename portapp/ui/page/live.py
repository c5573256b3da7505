"""What the centre of the window shows, and the solve that feeds it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import solvers
from portapp.cautions import warnings_about
from portapp.reporting import wording
from portapp.ui.charts.convergence import Row
from portapp.ui.charts.headline import Figure
from portapp.ui.kinds.registry import KIND_UIS
from portapp.ui.page.solve_panel import Request
from portapp.workspace.document import RunRecord
from solvers import Cancel, FrontPoint, Keep, Progress, Result, Status, TimeLimit
from solvers.core.result import Figures
from solvers.core.schema import Instance

_BOUND = "Measured against a proven bound: under these settings no plan can end sooner than that."
_FRONT = "Proven means that every other plan under these settings is beaten, in time and energy, by one of these."


@dataclass(frozen=True)
class Shown:
    """A bare instance, a run's plan, or the best so far of a running solve."""

    instance: Instance
    settings: Mapping[str, Any] = field(default_factory=dict)
    plan: Any = None
    figures: Figures = field(default_factory=dict)
    bound: float | None = None
    rows: Sequence[Row] = ()
    seconds: float = 0
    note: str = ""
    front: Sequence[FrontPoint] = ()
    proven: bool = False

    @classmethod
    def of(cls, run: RunRecord) -> "Shown":
        own = run.result
        proven = own.status is Status.OPTIMAL
        return cls(
            run.instance,
            own.settings,
            own.plan,
            own.figures,
            own.bound,
            own.progress,
            own.seconds,
            "",
            own.front,
            proven,
        )

    def at_point(self, index: int) -> "Shown":
        return replace(self, plan=self.front[index].plan, figures=self.front[index].figures) if self.front else self

    def draws_as(self, other: "Shown | None") -> bool:
        return other is not None and self.instance is other.instance and self.plan is other.plan

    def quality(self) -> Figure:
        if self.plan is None:
            return Figure("Plan", "none yet", "press Solve")
        if self.front:
            plans = f"{len(self.front)} plan{'s' * (len(self.front) > 1)}"
            return Figure("Trade-offs", plans, "proven complete" if self.proven else "not proven", _FRONT)
        if self.bound is None:
            return Figure("Quality", "not known")
        if warnings := warnings_about(self.instance, self.plan):
            return Figure("Quality", "doubtful", "see the warning", "\n".join(fault.cause for fault in warnings[:8]))
        among = wording.plans_allowed(self.settings)
        if (gap := self.figures["makespan"] - self.bound) <= 1e-5:
            return Figure("Quality", "best possible", f"proven among {among}" if among else "proven", _BOUND)
        note = f"from the best of {among}" if among else "from the best possible"
        return Figure("Quality", f"at most {wording.duration(max(gap, 0.01))}", note, _BOUND)


def solve_live(
    instance: Instance, request: Request, keep: Keep | None, cancel: Cancel, report: Callable[[Shown], None]
) -> Result:
    """A worker's job. Every plan that it reports has passed the checker."""
    rows: list[Row] = []
    settings = {**request.settings, **({"until": keep.until} if keep else {})}
    checked: dict[int, FrontPoint] = {}  # by the plan's identity; a point keeps its plan alive

    def pass_on(progress: Progress) -> None:
        plans = [plan for plan in (progress.plan or progress.part, *progress.front) if plan]
        rules = {**settings, "partial": progress.plan is None}
        points = [checked.get(id(plan)) or FrontPoint(solvers.check(instance, plan, rules), plan) for plan in plans]
        checked.clear()
        checked.update({id(point.plan): point for point in points})
        if progress.value is not None:
            rows.append((progress.seconds, progress.value, progress.bound))
        figures = points[0].figures if points else {}
        if points:  # done here, the window finds it remembered
            KIND_UIS[instance.kind].machines(instance, points[0].plan, request.settings)
        shown = Shown(
            instance,
            settings,
            progress.plan or progress.part,
            figures,
            progress.bound,
            tuple(rows),
            progress.seconds,
        )
        report(replace(shown, note=progress.note, front=points[1:]))

    stop = cancel | TimeLimit(request.time_limit)
    return solvers.solve(
        instance,
        request.method,
        settings=request.settings,
        stop=stop,
        on_progress=pass_on,
        seed=request.seed,
        keep=keep,
    )
