"""The best solution that a method's threads have found, and the bound that they have proven."""

import math
import threading
from collections.abc import Callable
from typing import Generic, TypeVar

from solvers.core.running.run import Run
from solvers.core.schema import PlanT

SolutionT = TypeVar("SolutionT")
_ROUNDING = 1e-4  # ticks


class Incumbent(Generic[SolutionT, PlanT]):
    """Counts in ticks, and passes each gain on to the run in seconds. Each kind adds how its solutions are rated.

    `finish` starts beyond every plan. A bound within `tolerance` of it is a proof.
    """

    def __init__(
        self, run: Run[PlanT], to_seconds: Callable[[float], float], finish: float, tolerance: float = 0
    ) -> None:
        self.finish = finish
        self.solution: SolutionT | None = None
        self.proven_bound: float = 0
        self._run, self._to_seconds, self._tolerance = run, to_seconds, tolerance
        self._lock = threading.RLock()

    @property
    def value(self) -> int:
        """The best finish, rounded up to a whole tick."""
        return self.finish if isinstance(self.finish, int) else math.ceil(self.finish - _ROUNDING)

    @property
    def bound(self) -> int:
        """The proven bound, rounded down to a whole tick."""
        return self.proven_bound if isinstance(self.proven_bound, int) else math.floor(self.proven_bound + _ROUNDING)

    @property
    def proven(self) -> bool:
        """Whether no better solution exists."""
        return self.proven_bound >= self.finish - self._tolerance

    def record(self, finish: float, solution: SolutionT, build: Callable[[], PlanT], on_tie: bool = False) -> bool:
        """Keep a solution if it is better, or with `on_tie` as good, and say whether it was kept."""
        with self._lock:
            if finish > self.finish or (finish == self.finish and not on_tie):
                return False
            self.finish, self.solution = finish, solution
            self._run.findings.offer(self._to_seconds(finish), build)
            return True

    def raise_bound(self, bound: float) -> None:
        """Keep a bound that holds for every plan."""
        with self._lock:
            self.proven_bound = max(self.proven_bound, bound)
            self._publish_bound()

    def _publish_bound(self) -> None:
        self._run.findings.raise_bound(self._to_seconds(self.proven_bound))
