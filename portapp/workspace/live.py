"""A plan as the window shows it, finished or not, and the solve that reports such plans."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import solvers
from portapp.kinds.registry import kind_of
from portapp.reporting import wording
from portapp.reporting.figures import Figure
from portapp.reporting.wording import moment
from portapp.workspace.document import RunRecord
from solvers import Cancel, FrontPoint, Keep, PlanError, Progress, Result, Status, TimeLimit
from solvers.core.replan import Replan
from solvers.core.result import Figures, ProgressRow, SettingValues
from solvers.core.schema import Instance, Plan

_MOST_NAMED = 6  # lifts in a tooltip
_BOUND = "Measured against a proven bound: under these settings no plan can end sooner than that."
_FRONT = "Proven means that every other plan under these settings is beaten, in {}, by one of these."


@dataclass(frozen=True)
class Request:
    """What the planner has chosen for a solve."""

    method: str
    settings: SettingValues
    time_limit: float
    seed: int


@dataclass(frozen=True)
class ReplanRequest:
    """The run that a solve goes on from, and how much of it is kept."""

    base: RunRecord
    keep: Keep
    opening: str = ""  # of the new run's note, in place of "Replanned from …"
    reported: str = ""  # what has happened, such as "QC5 is out for 6 h"

    @property
    def begun(self) -> Mapping[str, int]:
        """The moves of each task that are history."""
        replanning = kind_of(self.base.instance).replanning
        return replanning.begun(self.keep) if replanning else {}

    def conflict_with(self, instance: Instance) -> str:
        """Why data that was worked out afresh cannot go on from the kept work; empty if it can."""
        replanning = kind_of(instance).replanning
        reason = replanning.why_not_kept(self.base.instance, self.keep, instance) if replanning else ""
        if reason and self._can_be_carried(instance):
            return ""
        return reason and f"{self._title} cannot be kept, since {reason}. The next solve would plan from the start."

    def refusal(self, instance: Instance) -> str:
        """Why a solve of this data would count other work as done than was done; empty if it would not."""
        replanning = kind_of(instance).replanning
        reason = replanning.rewritten_work(self.base.instance, self.keep, instance) if replanning else ""
        advice = "Undo that change, or press Clear under the settings to plan from the start."
        return reason and f"{self._title} cannot be kept, since {reason}. {advice}"

    def _can_be_carried(self, instance: Instance) -> bool:
        try:
            self.base.carried_to(instance, self.keep)
        except PlanError:
            return False
        return True

    @property
    def _title(self) -> str:
        return f"The work of run {self.base.number} until {moment(self.base.instance.clock, self.keep.until)}"


@dataclass(frozen=True)
class PlanSnapshot:
    """A bare instance, a run's plan, or the best so far of a running solve."""

    instance: Instance
    settings: SettingValues = field(default_factory=dict)
    plan: Plan | None = None
    figures: Figures = field(default_factory=dict)
    bound: float | None = None
    rows: Sequence[ProgressRow] = ()
    seconds: float = 0
    note: str = ""
    front: Sequence[FrontPoint] = ()
    proven: bool = False
    kept_until: float = 0
    time_limit: float = 0  # of the running solve

    @classmethod
    def of(cls, run: RunRecord) -> "PlanSnapshot":
        """A finished run."""
        result = run.result
        return cls(
            run.instance,
            result.settings,
            result.plan,
            result.figures,
            result.bound,
            result.progress,
            result.seconds,
            front=result.front,
            proven=result.status is Status.OPTIMAL,
            kept_until=result.kept_until,
        )

    def at_point(self, index: int) -> "PlanSnapshot":
        """With one plan of its front as the plan, if it has a front."""
        return replace(self, plan=self.front[index].plan, figures=self.front[index].figures) if self.front else self

    def draws_as(self, previous: "PlanSnapshot | None") -> bool:
        """Whether a view that shows `previous` needs no redrawing."""
        return previous is not None and self.instance is previous.instance and self.plan is previous.plan

    def quality(self, final: bool = True) -> Figure:
        """The headline's figure for how good the plan is. Only a `final` plan is gone through lift by lift."""
        if self.plan is None:
            return Figure("Plan", "none yet", "press Solve")
        kind = kind_of(self.instance)
        if lifts := kind.impossible_lifts(self.instance, self.plan) if final else ():
            length = "" if self.front else wording.shortness(self.figures["makespan"], self.bound)
            verdict = "; ".join(filter(None, (wording.cannot_be_made(len(lifts)), length)))
            value = f"{wording.plural(len(lifts), 'lift')} impossible"
            return Figure("Quality", value, length or "as listed", "\n".join([verdict, *lifts[:_MOST_NAMED]]))
        if self.front and (front_type := kind.front_type(self.settings)):
            plans = wording.plural(len(self.front), "plan")
            proof = "proven complete" if self.proven else "not proven"
            return Figure("Trade-offs", plans, proof, _FRONT.format(front_type.aims))
        if self.bound is None:
            return Figure("Quality", "not known")
        warnings = kind.warnings(self.instance, self.plan)
        if warnings:
            return Figure("Quality", "doubtful", "see the warning", "\n".join(fault.cause for fault in warnings[:8]))
        if not final and kind.hindrance(self.instance):
            return Figure("Quality", "doubtful", "see the warning")
        among = kind.bound_holds_among(self.settings)
        gap = self.figures["makespan"] - self.bound
        if gap <= 1e-5:
            return Figure("Quality", "best possible", f"proven among {among}" if among else "proven", _BOUND)
        if cost := wording.tidy_cost(self.figures):
            return _tidy_quality(cost, gap, among)
        note = f"from the best of {among}" if among else "from the best possible"
        return Figure("Quality", f"at most {wording.duration(max(gap, 0.01))}", note, _BOUND)


def _tidy_quality(cost: float, gap: float, among: str) -> Figure:
    """A plan that gave up time has done what the planner asked, so the cost comes first and the gap second."""
    price = wording.duration(max(cost, 0.01))
    best = f"the best of {among}" if among else "the best possible"
    note = f"more than {best}" if gap - cost <= 1e-5 else f"at most {wording.duration(max(gap, 0.01))} from the best"
    tip = f"The plan ends {price} later than the shortest found, for fewer or longer visits to bays. {_BOUND}"
    return Figure("Quality", f"tidy, for {price}", note, tip)


def solve_live(
    instance: Instance, request: Request, keep: Keep | None, cancel: Cancel, report: Callable[[PlanSnapshot], None]
) -> Result:
    """A worker's job. Every plan that it reports has passed the checker."""
    rows: list[ProgressRow] = []
    settings = {**request.settings, **Replan(keep.until).to_settings()} if keep else request.settings
    checked: dict[int, FrontPoint] = {}  # by the plan's identity; a point keeps its plan alive

    def pass_on(progress: Progress) -> None:
        best = progress.plan or progress.part
        plans = [plan for plan in (best, *progress.front) if plan]
        rules = {**settings, "partial": progress.plan is None}
        points = [checked.get(id(plan)) or FrontPoint(solvers.check(instance, plan, rules), plan) for plan in plans]
        checked.clear()
        checked.update({id(point.plan): point for point in points})
        if progress.value is not None:
            rows.append((progress.seconds, progress.value, progress.bound))
        report(
            PlanSnapshot(
                instance,
                settings,
                best,
                points[0].figures if points else {},
                progress.bound,
                tuple(rows),
                progress.seconds,
                progress.note,
                front=points[1:],
                kept_until=keep.until if keep else 0,
                time_limit=request.time_limit,
            )
        )

    return solvers.solve(
        instance,
        request.method,
        settings=request.settings,
        stop=cancel | TimeLimit(request.time_limit),
        on_progress=pass_on,
        seed=request.seed,
        keep=keep,
    )
