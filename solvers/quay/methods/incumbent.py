"""The best order found so far and the proven bounds, shared by all of a method's threads."""

import math
import threading
from collections.abc import Callable, Sequence
from functools import partial

from solvers.core.running.run import Run
from solvers.quay.bounds import lower_bound
from solvers.quay.model import QuayPlan
from solvers.quay.problem import NEVER, Piece, Problem
from solvers.quay.timing.pauses import REST, Timed, Timetable
from solvers.quay.timing.timetable import build_plan, makespan, plan_of

_NO_SWEEP = (
    "no plan with direction={} keeps the tasks' order and pins: a crane would have to turn back. "
    "Set the direction to free."
)
_NO_GAP, _AT_ONCE = 1e-6, 0.1  # seconds
_MANY_TASKS = 300


class Incumbent:
    """All values are in ticks. Each sweep has its own bound; with direction=free those prove nothing overall.

    A crane may take a break between bays, so with breaks a plan or a bound need not end on a whole tick.
    """

    def __init__(
        self,
        problem: Problem,
        direction: str,
        run: Run[QuayPlan],
        listener: Callable[[Sequence[Piece]], None] | None = None,
    ) -> None:
        self._listener = listener
        self.problem = problem
        self.direction = direction
        self.free = direction == "free"
        self.sweeps = problem.sweeps(direction)
        self.finish: float = problem.horizon + 1  # beyond every plan, until there is one
        self.order: list[Piece] | None = None
        self._run = run
        self._lock = threading.Lock()
        self._no_gap = min(_NO_GAP / float(problem.tick), 0.5) if problem.exact else _NO_GAP / float(problem.tick)
        self._untied_bounds = {sweep.mirrored: lower_bound(sweep, upward=True) for sweep in self.sweeps}
        self._sweep_bounds: dict[bool, float] = dict(self._untied_bounds)
        self._free_bound: float = lower_bound(problem, upward=False) if self.free else NEVER
        self._kept_until = problem.past.finish / float(problem.tick) if problem.past else 0
        self._publish_bound()

    @property
    def value(self) -> int:
        """The best plan's finish, rounded up."""
        return math.ceil(self.finish - 1e-4)

    @property
    def bound(self) -> int:
        """Rounded down. Without any plan that the direction allows, it lies just beyond the horizon."""
        return math.floor(min(self._proven_bound, self.problem.horizon + 1) + 1e-4)

    @property
    def _proven_bound(self) -> float:
        return max(self._kept_until, self._free_bound if self.free else min(self._sweep_bounds.values()))

    @property
    def proven(self) -> bool:
        return self._proven_bound >= self.finish - self._no_gap

    @property
    def overdue(self) -> bool:
        """Whether to do without further first plans. On a small call they take no time, and are always tried."""
        return self.order is not None and self._run.clock.seconds > _AT_ONCE and self._run.stopped()

    def reserve_time(self) -> None:
        """Leaves the time that a large call's plan takes to be built and checked."""
        if len(self.problem.bay) >= _MANY_TASKS and not self.proven:
            self._run.findings.reserve_checking_time(self._run.check)

    def sweep_bound(self, sweep: Problem) -> int:
        return math.floor(self._sweep_bounds[sweep.mirrored] + 1e-4)

    def untied_bound(self, sweep: Problem) -> int:
        return self._untied_bounds[sweep.mirrored]

    def is_open(self, sweep: Problem) -> bool:
        """Whether it may still hold a better plan."""
        return self._sweep_bounds[sweep.mirrored] < self.finish - self._no_gap

    def open_sweeps(self) -> list[Problem]:
        return sorted(filter(self.is_open, self.sweeps), key=self.sweep_bound)

    def open_views(self) -> list[Problem]:
        """For methods that search just what the direction allows."""
        return [self.problem] if self.free else self.open_sweeps()

    def length_of(self, view: Problem, order: Sequence[Piece]) -> int:
        if not self.problem.past:
            return makespan(view, order)
        return math.ceil(Timetable(self.problem, flipped(view, order)).finish / self.problem.tick)

    def offer(self, view: Problem, order: Sequence[Piece], on_tie: bool = False) -> None:
        """`view` is the problem, mirrored or not, to which the order's crane numbers refer."""
        pieces = flipped(view, order)
        if self.problem.past:
            self.offer_timed(pieces, Timetable(self.problem, pieces).by_crane, on_tie)
        else:
            self._take(makespan(view, order), pieces, partial(build_plan, self.problem, pieces), on_tie)
        if self._listener and self.order is pieces:
            self._listener(pieces)

    def offer_timed(self, order: list[Piece], by_crane: Sequence[Sequence[Timed]], on_tie: bool = False) -> None:
        """A plan with its times and its breaks' places. Other searches go on from `order`."""
        seconds = max((row.end for rows in by_crane for row in rows if row.task != REST), default=0)
        finish = max(seconds / float(self.problem.tick), self._kept_until)
        if abs(finish - self.finish) <= self._no_gap:
            finish = self.finish
        elif abs(finish - round(finish)) <= self._no_gap / 2:
            finish = round(finish)
        self._take(finish, order, partial(plan_of, self.problem, by_crane), on_tie)

    def _take(self, finish: float, order: list[Piece], build: Callable[[], QuayPlan], on_tie: bool) -> None:
        with self._lock:
            if finish < self.finish or (on_tie and finish == self.finish):
                self.finish, self.order = finish, order
                self._run.findings.offer(round(self.problem.seconds(finish), 9), build)

    def raise_sweep_bound(self, sweep: Problem, bound: float) -> None:
        with self._lock:
            self._sweep_bounds[sweep.mirrored] = max(self._sweep_bounds[sweep.mirrored], bound)
            self._publish_bound()

    def raise_untied_bound(self, sweep: Problem, bound: int) -> None:
        """It holds without the ties between bays, and so also if tasks may be interrupted."""
        self._untied_bounds[sweep.mirrored] = max(self._untied_bounds[sweep.mirrored], bound)
        self.raise_sweep_bound(sweep, bound)

    def raise_free_bound(self, bound: float) -> None:
        with self._lock:
            self._free_bound = max(self._free_bound, bound)
            self._publish_bound()

    def raise_bound(self, view: Problem, bound: float) -> None:
        """For methods that search just what the direction allows."""
        if self.free:
            self.raise_free_bound(bound)
        else:
            self.raise_sweep_bound(view, bound)

    def _publish_bound(self) -> None:
        if self._proven_bound > self.problem.horizon:
            self._run.findings.prove_infeasible(_NO_SWEEP.format(self.direction))
        else:
            self._run.findings.raise_bound(round(self.problem.seconds(self._proven_bound), 9))


def flipped(view: Problem, order: Sequence[Piece]) -> list[Piece]:
    """Translates crane numbers between a view and the problem itself, either way."""
    if not view.mirrored:
        return list(order)
    last = view.cranes[-1]
    return [Piece(task, last - crane, units) for task, crane, units in order]
