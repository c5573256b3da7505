"""`tail`: jobs by the longest tail (section 5.4). Every other method starts from its plan."""

import threading
from collections.abc import Sequence
from functools import partial

from solvers.core.run import Run
from solvers.core.schema import Settings
from solvers.loading.bounds import lower_bound
from solvers.loading.decode import build_plan, makespan
from solvers.loading.model import LoadingInstance
from solvers.loading.problem import in_ticks


def solve(instance: LoadingInstance, settings: Settings, run: Run) -> None:
    Incumbent(instance, run)


class Incumbent:
    """The best order so far and the proven bound, in ticks, shared by a method's threads."""

    def __init__(self, instance: LoadingInstance, run: Run) -> None:
        self.problem, self._tick = in_ticks(instance)
        self._instance = instance
        self._run = run
        self._lock = threading.Lock()
        self.order: Sequence[int] = self.problem.by_tail
        self.value = makespan(self.problem, self.order)
        self.bound = 0
        self.raise_bound(lower_bound(self.problem))
        self.offer(self.order)

    @property
    def proven(self) -> bool:
        return self.bound >= self.value

    def offer(self, order: Sequence[int], value: int | None = None) -> None:
        """A kernel knows the `value`, which spares decoding each of its many small gains in Python."""
        value = makespan(self.problem, order) if value is None else value
        with self._lock:
            if value <= self.value:
                self.value, self.order = value, order
                self._run.offer(float(value * self._tick), partial(build_plan, self._instance, order))

    def raise_bound(self, bound: int) -> None:
        with self._lock:
            self.bound = max(self.bound, bound)
            self._run.raise_bound(float(self.bound * self._tick))
