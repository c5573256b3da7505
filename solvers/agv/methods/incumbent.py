"""The best solution so far and the proven bound, in ticks, shared by a method's threads."""

import threading
from collections.abc import Callable, Sequence
from typing import Any

from solvers.agv.bounds import lower_bound
from solvers.agv.feasible import OrderSearch
from solvers.agv.model import AgvPlan
from solvers.agv.problem import Problem
from solvers.agv.routes import Route
from solvers.core.running.run import Run

Routes = Callable[[], Sequence[Route]]
Stopped = Callable[[], bool]


class Incumbent:
    def __init__(
        self,
        problem: Problem,
        run: Run[AgvPlan],
        tick: float,
        build: Callable[[Sequence[Route]], Any],
        too_late: Stopped = bool,
    ) -> None:
        self.problem = problem
        self.too_late = too_late  # even for a first plan
        self.terminal: Any = None  # the arrays that its dispatchers share
        self.search = OrderSearch(problem)
        self.value = 2**61
        self.routes: Routes | None = None
        self.choices: Any = None  # the best that the dispatcher can repeat
        self.bound = 0
        self._run, self._tick, self._build = run, tick, build
        self._lock = threading.Lock()
        self.raise_bound(lower_bound(problem))

    @property
    def proven(self) -> bool:
        return self.bound >= self.value

    def stopped(self) -> bool:
        """For the thread that solves. A first plan is worth a little more time."""
        return self.too_late() if self.routes is None else self._run.stopped()

    def offer(self, value: int, routes: Routes, choices: Any = None) -> None:
        with self._lock:
            if value < self.value:
                self.value, self.routes = value, routes
                self.choices = self.choices if choices is None else choices
                self._run.findings.offer(round(value * self._tick, 9), lambda: self._build(routes()))

    def try_choices(self, dispatcher: Any, choices: Any, stopped: Stopped, *rule: int) -> None:
        if (value := dispatcher.follow(choices, stopped, *rule)) is not None and value < self.value:
            self.offer(value, dispatcher.routes(), choices.copy())

    def raise_bound(self, bound: int) -> None:
        with self._lock:
            self.bound = max(self.bound, bound)
            self._run.findings.raise_bound(round(self.bound * self._tick, 9))
