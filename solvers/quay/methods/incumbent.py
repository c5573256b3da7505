"""The best order found so far and the proven bounds, shared by all of a method's threads."""

import math
from collections.abc import Callable, Sequence
from functools import partial

from typing_extensions import override

from solvers.core.running.incumbent import Incumbent
from solvers.core.running.run import Run
from solvers.quay.bounds import lower_bound
from solvers.quay.clock_words import when
from solvers.quay.model import QuayPlan
from solvers.quay.problem import NEVER, Piece, Problem
from solvers.quay.timing.breaks import GRACE
from solvers.quay.timing.pauses import Timed, Timetable
from solvers.quay.timing.timetable import build_plan, makespan, plan_of

_NO_SWEEP = (
    "no plan with direction={} keeps the tasks' order and pins: a crane would have to turn back. "
    "Set the direction to free."
)
_NO_GAP = 1e-6  # seconds
_ROUNDING = 1e-6  # ticks
_AT_ONCE = 0.1  # seconds
_MANY_TASKS = 300


class QuayIncumbent(Incumbent[list[Piece], QuayPlan]):
    """A solution is an order of pieces. Each sweep has a bound; with direction=free those prove nothing overall.

    A crane may take a break between bays, so with breaks a plan or a bound need not end on a whole tick.
    """

    def __init__(
        self,
        problem: Problem,
        direction: str,
        run: Run[QuayPlan],
        listener: Callable[[Sequence[Piece]], None] | None = None,
    ) -> None:
        """`listener` hears of each order that `offer` keeps."""
        tolerance = _NO_GAP / float(problem.tick)
        if problem.exact:
            tolerance = min(tolerance, 0.5)
        super().__init__(run, lambda ticks: round(problem.seconds(ticks), 9), problem.horizon + 1, tolerance)
        self.problem = problem
        self.direction = direction
        self.free = direction == "free"
        self.sweeps = problem.sweeps(direction)
        self._listener = listener
        self._untied_bounds = {sweep.mirrored: lower_bound(sweep, upward=True) for sweep in self.sweeps}
        self._sweep_bounds: dict[bool, float] = dict(self._untied_bounds)
        self._free_bound: float = lower_bound(problem, upward=False) if self.free else NEVER
        self._frozen_finish = problem.frozen.finish / float(problem.tick) if problem.frozen else 0
        self._combine_bounds()

    @property
    def overdue(self) -> bool:
        """Whether to do without further first plans. On a small call they take no time, and are always tried."""
        return self.solution is not None and self._run.clock.seconds > _AT_ONCE and self._run.stopped()

    def reserve_time(self) -> None:
        """Leaves the time that a large call's plan takes to be built and checked."""
        if len(self.problem.bay) >= _MANY_TASKS and not self.proven:
            self._run.findings.reserve_checking_time(self._run.check)

    def sweep_bound(self, sweep: Problem) -> int:
        """The proven bound on plans in this direction, rounded down to a tick."""
        return math.floor(self._sweep_bounds[sweep.mirrored] + 1e-4)

    def untied_bound(self, sweep: Problem) -> int:
        """The sweep's bound if ties between bays are left out."""
        return self._untied_bounds[sweep.mirrored]

    def is_open(self, sweep: Problem) -> bool:
        """Whether it may still hold a better plan."""
        return self._sweep_bounds[sweep.mirrored] < self.finish - self._tolerance

    def open_sweeps(self) -> list[Problem]:
        """Those that may still hold a better plan, the lowest bound first."""
        return sorted(filter(self.is_open, self.sweeps), key=self.sweep_bound)

    def open_views(self) -> list[Problem]:
        """For methods that search just what the direction allows."""
        return [self.problem] if self.free else self.open_sweeps()

    def length_of(self, view: Problem, order: Sequence[Piece]) -> int:
        """An order's makespan in ticks, with any breaks; beyond the horizon if it is unworkable."""
        if not self.problem.frozen:
            return makespan(view, order)
        timetable = Timetable(self.problem, flipped(view, order))
        if is_unworkable(self.problem, timetable.by_crane):
            return self.problem.horizon + 1
        return math.ceil(timetable.finish / self.problem.tick - _ROUNDING)

    def offer(self, view: Problem, order: Sequence[Piece], on_tie: bool = False) -> None:
        """`view` is the problem, mirrored or not, to which the order's crane numbers refer."""
        pieces = flipped(view, order)
        if self.problem.frozen:
            self.offer_timed(pieces, Timetable(self.problem, pieces).by_crane, on_tie)
        else:
            self.record(makespan(view, order), pieces, partial(build_plan, self.problem, pieces), on_tie)
        if self._listener and self.solution is pieces:
            self._listener(pieces)

    def offer_timed(self, order: list[Piece], by_crane: Sequence[Sequence[Timed]], on_tie: bool = False) -> None:
        """A plan with its times and its breaks' places. Other searches go on from `order`."""
        if is_unworkable(self.problem, by_crane):
            return
        seconds = max((row.end for rows in by_crane for row in rows if row.task >= 0), default=0)
        finish = max(seconds / float(self.problem.tick), self._frozen_finish)
        if abs(finish - self.finish) <= self._tolerance:
            finish = self.finish
        elif abs(finish - round(finish)) <= self._tolerance / 2:
            finish = round(finish)
        self.record(finish, order, partial(plan_of, self.problem, by_crane), on_tie)

    def raise_sweep_bound(self, sweep: Problem, bound: float) -> None:
        """Keep a bound that holds for all plans in this direction."""
        with self._lock:
            self._sweep_bounds[sweep.mirrored] = max(self._sweep_bounds[sweep.mirrored], bound)
            self._combine_bounds()

    def raise_untied_bound(self, sweep: Problem, bound: int) -> None:
        """It holds without the ties between bays, and so also if tasks may be interrupted."""
        self._untied_bounds[sweep.mirrored] = max(self._untied_bounds[sweep.mirrored], bound)
        self.raise_sweep_bound(sweep, bound)

    def raise_free_bound(self, bound: float) -> None:
        """Keep a bound that holds for plans in any direction."""
        with self._lock:
            self._free_bound = max(self._free_bound, bound)
            self._combine_bounds()

    def raise_view_bound(self, view: Problem, bound: float) -> None:
        """For methods that search just what the direction allows."""
        if self.free:
            self.raise_free_bound(bound)
        else:
            self.raise_sweep_bound(view, bound)

    def _combine_bounds(self) -> None:
        """Without any plan that the direction allows, the bound lies just beyond the horizon."""
        bound = self._free_bound if self.free else min(self._sweep_bounds.values())
        self.raise_bound(min(max(self._frozen_finish, bound), self.problem.horizon + 1))

    @override
    def _publish_bound(self) -> None:
        if self.proven_bound >= self.problem.horizon + 1 - self._tolerance:  # the horizon has more than that to spare
            self._run.findings.prove_infeasible(self._why_no_plan())
        else:
            super()._publish_bound()

    def _why_no_plan(self) -> str:
        if not self.problem.until:
            return _NO_SWEEP.format(self.direction)
        may_turn = not self.free and lower_bound(self.problem, upward=False) <= self.problem.horizon
        advice = "Let a crane stay longer" + (", or set the direction to free" if may_turn else "")
        return f"the work cannot be done before the cranes leave: {leaving_cranes(self.problem)}. {advice}."


def is_unworkable(problem: Problem, by_crane: Sequence[Sequence[Timed]]) -> bool:
    """Whether a crane works after it has left, or is not where a tow should have taken it."""
    return _overstays(problem, by_crane) or not all(
        any(row.start == tow.arrives and not tow.push(tow.crane, row.place) for row in by_crane[tow.crane])
        for tow in problem.clearances
    )


def _overstays(problem: Problem, by_crane: Sequence[Sequence[Timed]]) -> bool:
    return any(
        row.task >= 0 and row.end > crane.until + GRACE
        for crane, rows in zip(problem.instance.cranes, by_crane, strict=True)
        if crane.until
        for row in rows
    )


def leaving_cranes(problem: Problem) -> str:
    """Such as "QC1 at Sun 15:20, QC2 at Sun 16:00", or without a clock "QC1 after 7.5 h"."""
    instance = problem.instance
    return ", ".join(f"{crane.id} {when(instance.clock, crane.until)}" for crane in instance.cranes if crane.until)


def flipped(view: Problem, order: Sequence[Piece]) -> list[Piece]:
    """Translates crane numbers between a view and the problem itself, either way."""
    if not view.mirrored:
        return list(order)
    last = view.cranes[-1]
    return [Piece(task, last - crane, units) for task, crane, units in order]
