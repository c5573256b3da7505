"""What a solve has found so far."""

import threading
from collections.abc import Callable, Sequence
from functools import cache
from typing import Generic

from solvers.core.result import ProgressRow
from solvers.core.running.clock import Clock
from solvers.core.schema import PlanT

_SAFETY = 1.5  # later plans have more pieces, and searches take a moment to halt


class Findings(Generic[PlanT]):
    """The best plan and bound, in seconds. `offer` and `raise_bound` may be called from any thread."""

    def __init__(self, clock: Clock) -> None:
        self.value: float | None = None
        self.bound: float | None = None
        self.rows: list[ProgressRow] = []
        self.plan: Callable[[], PlanT | None] = lambda: None
        self.front: Sequence[Callable[[], PlanT]] = ()
        self.front_proven = False
        self.infeasible = False
        self.message = ""  # why there is no plan
        self.caveat = ""  # the message of a result that has a plan
        self.figures: dict[str, float] = {}  # of the run itself, beside those of its plan
        self.unreported = False
        self.lock = threading.Lock()
        self._clock = clock
        self._seconds_per_plan = 0.0

    def offer(self, value: float, build: Callable[[], PlanT]) -> None:
        """Keep a plan if it is as good as any so far. It is built only when somebody looks at it."""
        with self.lock:
            if self.value is None or value < self.value:
                self.value = value
                self.rows.append((round(self._clock.seconds, 6), value, self.bound))
            if value == self.value:
                self.plan, self.unreported = cache(build), True

    def prefer(self, value: float, build: Callable[[], PlanT]) -> None:
        """Answer with a plan that is longer than the best, but better in another way."""
        with self.lock:
            self.value, self.plan, self.unreported = value, cache(build), True

    def offer_front(self, builds: Sequence[Callable[[], PlanT]]) -> None:
        """Keep all plans of the front so far, by rising makespan."""
        self.front, self.unreported = builds, True
        self._clock.reserve(self._seconds_per_plan * len(builds))

    def raise_bound(self, bound: float) -> None:
        """Keep a proven lower bound if it is the highest so far."""
        with self.lock:
            if self.bound is None or bound > self.bound:
                self.bound, self.unreported = bound, True
                if self.value is not None:
                    self.rows.append((round(self._clock.seconds, 6), self.value, bound))

    def prove_infeasible(self, why: str) -> None:
        """Record that no plan exists."""
        self.infeasible, self.message = True, why

    def reserve_checking_time(self, check: Callable[[PlanT], object]) -> None:
        """Build and check the best plan so far, and reserve as long for each plan that will be returned."""
        began = self._clock.seconds
        plan = self.plan()
        if plan is not None:
            check(plan)
        self._seconds_per_plan = _SAFETY * (self._clock.seconds - began)
        self._clock.reserve(self._seconds_per_plan * max(1, len(self.front)))
