"""The best order found so far and the proven bounds, shared by all of a method's threads."""

import math
import threading
from collections.abc import Callable, Sequence
from functools import partial

from solvers.core.run import Run
from solvers.quay.bounds import lower_bound
from solvers.quay.problem import NEVER, Piece, Problem
from solvers.quay.timetable import build_plan, makespan

_NO_SWEEP = (
    "no plan with direction={} keeps the tasks' order and pins: a crane would have to turn back. "
    "Set the direction to free."
)


class Incumbent:
    """All values are in ticks. Each sweep has its own bound; with direction=free those prove nothing overall."""

    def __init__(
        self, problem: Problem, direction: str, run: Run, listener: Callable[[Sequence[Piece]], None] | None = None
    ) -> None:
        self._listener = listener
        self.problem = problem
        self.direction = direction
        self.free = direction == "free"
        self.sweeps = problem.sweeps(direction)
        self.value = problem.horizon + 1  # beyond every plan, until there is one
        self.order: list[Piece] | None = None
        self._run = run
        self._lock = threading.Lock()
        self._sweep_bounds = {sweep.mirrored: lower_bound(sweep, upward=True) for sweep in self.sweeps}
        self._free_bound = lower_bound(problem, upward=False) if self.free else NEVER
        self._kept_until = math.floor(problem.past.finish / problem.tick + 1e-4) if problem.past else 0
        self._publish_bound()

    @property
    def bound(self) -> int:
        return min(
            self.value, max(self._kept_until, self._free_bound if self.free else min(self._sweep_bounds.values()))
        )

    @property
    def proven(self) -> bool:
        return self.bound >= self.value

    def sweep_bound(self, sweep: Problem) -> int:
        return self._sweep_bounds[sweep.mirrored]

    def is_open(self, sweep: Problem) -> bool:
        """Whether it may still hold a better plan."""
        return self.sweep_bound(sweep) < self.value

    def open_sweeps(self) -> list[Problem]:
        return sorted(filter(self.is_open, self.sweeps), key=self.sweep_bound)

    def offer(self, view: Problem, order: Sequence[Piece], on_tie: bool = False) -> None:
        """`view` is the problem, mirrored or not, to which the order's crane numbers refer."""
        pieces, value = flipped(view, order), makespan(view, order)
        with self._lock:
            if value < self.value + on_tie:
                self.value, self.order = value, pieces
                self._run.offer(self.problem.seconds(value), partial(build_plan, self.problem, pieces))
        if self._listener and self.order is pieces:
            self._listener(pieces)

    def raise_sweep_bound(self, sweep: Problem, bound: int) -> None:
        with self._lock:
            self._sweep_bounds[sweep.mirrored] = max(self._sweep_bounds[sweep.mirrored], bound)
            self._publish_bound()

    def raise_free_bound(self, bound: int) -> None:
        with self._lock:
            self._free_bound = max(self._free_bound, bound)
            self._publish_bound()

    def raise_bound(self, view: Problem, bound: int) -> None:
        """For methods that search just what the direction allows."""
        if self.free:
            self.raise_free_bound(bound)
        else:
            self.raise_sweep_bound(view, bound)

    def _publish_bound(self) -> None:
        if self.bound > self.problem.horizon:
            self._run.prove_infeasible(_NO_SWEEP.format(self.direction))
        else:
            self._run.raise_bound(self.problem.seconds(self.bound))


def flipped(view: Problem, order: Sequence[Piece]) -> list[Piece]:
    """Translates crane numbers between a view and the problem itself, either way."""
    if not view.mirrored:
        return list(order)
    last = view.cranes[-1]
    return [Piece(task, last - crane, units) for task, crane, units in order]
