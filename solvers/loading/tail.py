"""`tail`: jobs by the longest tail (section 5.4). Every other method starts from its plan."""

import contextlib
import threading
from collections.abc import Sequence
from functools import partial

from solvers.core.run import Run
from solvers.core.schema import Settings
from solvers.loading.bounds import lower_bound
from solvers.loading.decode import DeadlockError, build_plan, makespan
from solvers.loading.model import LoadingInstance, Trip
from solvers.loading.past import past_of
from solvers.loading.problem import in_ticks


def solve(instance: LoadingInstance, settings: Settings, run: Run) -> None:
    Incumbent(instance, run)


class Incumbent:
    """The best order so far and the proven bound, in ticks, shared by a method's threads."""

    def __init__(self, instance: LoadingInstance, run: Run) -> None:
        past = past_of(instance, run.keep)
        self.problem, self._tick = in_ticks(past.rest, past.held)
        self._build, self._kept_until = partial(build_plan, instance, past), past.finish
        self._run = run
        self._lock = threading.Lock()
        self.order: Sequence[int] = self.problem.by_tail
        self.value = makespan(self.problem, self.order)
        self.bound = 0
        self.raise_bound(lower_bound(self.problem))
        self.offer(self.order)
        if past.planned:
            self._offer_old_order([past.planned.get(job.id) for job, _ in past.rest.jobs()])
        self._offer_others_first()

    @property
    def proven(self) -> bool:
        return self.bound >= self.value

    def offer(self, order: Sequence[int], value: int | None = None) -> None:
        """A kernel knows the `value`, which spares decoding each of its many small gains in Python."""
        value = makespan(self.problem, order) if value is None else value
        with self._lock:
            if value <= self.value:
                self.value, self.order = value, order
                self._run.offer(max(float(value * self._tick), self._kept_until), partial(self._build, order))

    def raise_bound(self, bound: int) -> None:
        with self._lock:
            self.bound = max(self.bound, bound)
            self._run.raise_bound(max(float(self.bound * self._tick), self._kept_until))

    def _offer_old_order(self, trips: Sequence[Trip | None]) -> None:
        """A new job follows the one before it in the list."""
        times = [0.0]
        for job, trip in enumerate(trips):
            times.append(trip.dispatch if trip else times[-1] * (not self.problem.is_first(job)))
        with contextlib.suppress(DeadlockError):
            self.offer(sorted(self.problem.jobs, key=lambda job: times[job + 1]))

    def _offer_others_first(self) -> None:
        """AGVs should not queue under a crane that is out of service, even where that costs the finish nothing."""
        problem, order = self.problem, self.order
        back, first = max(problem.lift_from, default=0), min(problem.lift_from, default=0)
        for eighths in range(1, 8) if back > first else ():
            early = [job for job in problem.jobs if problem.head[job] < first + (back - first) * eighths / 8]
            rest = set(problem.jobs).difference(early)
            with contextlib.suppress(DeadlockError):
                self.offer([*sorted(early, key=problem.head.__getitem__), *(job for job in order if job in rest)])
