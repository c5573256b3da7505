"""The best routes so far and the proven bound, shared by a method's threads."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from solvers.agv.bounds import lower_bound
from solvers.agv.feasible import OrderSearch
from solvers.agv.model import AgvPlan
from solvers.agv.problem import Problem
from solvers.agv.routes import Route
from solvers.core.running.incumbent import Incumbent
from solvers.core.running.run import Run

if TYPE_CHECKING:  # these import numba, which is loaded only once a search needs it
    from solvers.agv.methods.search.dispatcher import Dispatcher
    from solvers.agv.methods.search.state_kernel import Terminal
    from solvers.agv.methods.search.traffic_kernel import Records

Routes = Callable[[], Sequence[Route]]  # most solutions are soon beaten, so their routes are listed only on demand
Stopped = Callable[[], bool]
_NO_PLAN = 2**61


def _no_plan(routes: Sequence[Route]) -> AgvPlan:
    raise RuntimeError("the routes of a part of a call make no plan")


class AgvIncumbent(Incumbent[Routes, AgvPlan]):
    """Rates routes and the dispatcher's choices. That of a stage has no `build`, since nobody asks it for a plan."""

    def __init__(
        self,
        problem: Problem,
        run: Run[AgvPlan],
        tick: float,
        build: Callable[[Sequence[Route]], AgvPlan] = _no_plan,
        too_late: Stopped = lambda: False,
    ) -> None:
        super().__init__(run, lambda ticks: round(ticks * tick, 9), _NO_PLAN)
        self.problem = problem
        self.order_search = OrderSearch(problem)
        self.terminal: Terminal | None = None  # the arrays that its dispatchers share
        self.choices: Records | None = None  # the best that the dispatcher can repeat
        self._build = build
        self._too_late = too_late  # even for a first plan
        self.raise_bound(lower_bound(problem))

    def stopped(self) -> bool:
        """For the thread that solves. A first plan is worth a little more time."""
        return self._too_late() if self.solution is None else self._run.stopped()

    def offer(self, value: int, routes: Routes, choices: Records | None = None) -> None:
        """Keep routes that end sooner than the best, with the choices that led to them if there are any."""
        with self._lock:
            if self.record(value, routes, lambda: self._build(routes())) and choices is not None:
                self.choices = choices

    def try_choices(self, dispatcher: Dispatcher, choices: Records, stopped: Stopped, rule: int | None = None) -> None:
        """Have the choices routed, and keep them if they are better. The default rule is first come, first served."""
        value = dispatcher.follow(choices, stopped, rule)
        if value is not None and value < self.value:
            self.offer(value, dispatcher.routes(), choices.copy())
