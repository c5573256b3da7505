"""`tail`: jobs by the longest tail (section 5.4). Every other method starts from its plan."""

import contextlib
import threading
from collections.abc import Sequence
from functools import partial

from solvers.core.running.run import Run
from solvers.core.schema import Settings
from solvers.loading.bounds import lower_bound
from solvers.loading.decode import DeadlockError, build_plan, makespan
from solvers.loading.model import LoadingInstance, LoadingPlan, Trip
from solvers.loading.problem import in_ticks
from solvers.loading.replanning import past_of

# Building and checking a plan take about this many times as long as the first order, on any machine.
_CLOSING = 5
_MOST_CLOSING = 50e-6  # seconds for each job, in case the first order was held up
_FEW = 500  # jobs; for so few, the first orders are all tried whatever the clock says


def solve(instance: LoadingInstance, settings: Settings, run: Run[LoadingPlan]) -> None:
    Incumbent(instance, run)


class Incumbent:
    """The best order so far and the proven bound, in ticks, shared by a method's threads."""

    def __init__(self, instance: LoadingInstance, run: Run[LoadingPlan]) -> None:
        past, began = past_of(instance, run.keep), run.clock.seconds
        self.problem, self._tick = in_ticks(past.rest, past.held, past.loaded)
        self._build, self._kept_until = partial(build_plan, instance, past), past.finish
        self._run = run
        self._lock = threading.Lock()
        self._proves = not past.reordered
        self.order: Sequence[int] = self.problem.by_tail
        self.value = makespan(self.problem, self.order)
        closing = _CLOSING * (run.clock.seconds - began) * len(instance.jobs()) / max(1, len(self.order))
        run.clock.reserve(min(closing, _MOST_CLOSING * len(instance.jobs())))
        self.bound = 0
        if past.reordered:  # the old plan is not among those searched, so only the quay cranes' work bounds it too
            run.findings.raise_bound(
                max((sum(job.qc_time for job in crane.jobs) for crane in instance.quay_cranes), default=0)
            )
        self.raise_bound(lower_bound(self.problem))
        self.offer(self.order, self.value)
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
                self._run.findings.offer(max(float(value * self._tick), self._kept_until), partial(self._build, order))

    def raise_bound(self, bound: int) -> None:
        with self._lock:
            self.bound = max(self.bound, bound)
            if self._proves:
                self._run.findings.raise_bound(max(float(self.bound * self._tick), self._kept_until))

    def _offer_old_order(self, trips: Sequence[Trip | None]) -> None:
        """A new job follows the one before it in the list."""
        times = [(0.0, 0.0, 0.0)]
        for job, trip in enumerate(trips):
            before = times[0] if self.problem.is_first(job) else times[-1]
            times.append((trip.dispatch, trip.handover, trip.asc_start) if trip else before)
        with contextlib.suppress(DeadlockError):
            self.offer(sorted(self.problem.open_jobs, key=lambda job: times[job + 1]))

    def _offer_others_first(self) -> None:
        """AGVs should not queue under a crane that is out of service, even where that costs the finish nothing."""
        problem, order = self.problem, self.order
        back, first = max(problem.lift_from, default=0), min(problem.lift_from, default=0)
        for eighths in range(1, 8) if back > first else ():
            if len(order) > _FEW and self._run.stopped():
                break
            early = [job for job in problem.open_jobs if problem.head[job] < first + (back - first) * eighths / 8]
            rest = set(problem.open_jobs).difference(early)
            with contextlib.suppress(DeadlockError):
                self.offer([*sorted(early, key=problem.head.__getitem__), *(job for job in order if job in rest)])
