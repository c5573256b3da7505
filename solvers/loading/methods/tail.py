"""`tail`: jobs by the longest tail (section 5.4). Every other method starts from its plan."""

import contextlib
from collections.abc import Sequence

from solvers.core.running.run import Run
from solvers.core.schema import Settings
from solvers.loading.bounds import lower_bound
from solvers.loading.decode import DeadlockError, makespan
from solvers.loading.methods.incumbent import LoadingIncumbent
from solvers.loading.model import LoadingInstance, LoadingPlan, Trip
from solvers.loading.replanning import freeze

# Building and checking a plan take about this many times as long as the first order, on any machine.
_CLOSING = 5
_MOST_CLOSING = 50e-6  # seconds for each job, in case the first order was held up
_FEW = 500  # jobs; for so few, the first orders are all tried whatever the clock says


def solve(instance: LoadingInstance, settings: Settings, run: Run[LoadingPlan]) -> None:
    """Offer the first plans, and search no further."""
    first_plans(instance, run)


def first_plans(instance: LoadingInstance, run: Run[LoadingPlan]) -> LoadingIncumbent:
    """An incumbent with the root bound, and the best of the longest tail and of the orders that a replan suggests."""
    frozen = freeze(instance, run.keep)
    began = run.clock.seconds
    best = LoadingIncumbent(instance, frozen, run)
    order = best.problem.by_tail
    value = makespan(best.problem, order)
    closing = _CLOSING * (run.clock.seconds - began) * len(instance.jobs()) / max(1, len(order))
    run.clock.reserve(min(closing, _MOST_CLOSING * len(instance.jobs())))
    if frozen.reordered:  # the old plan is not among those searched, so only the quay cranes' work bounds it too
        crane_work = (sum(job.qc_time for job in crane.jobs) for crane in instance.quay_cranes)
        run.findings.raise_bound(max(crane_work, default=0))
    best.raise_bound(lower_bound(best.problem))
    best.offer(order, value)
    if frozen.planned:
        _offer_old_order(best, [frozen.planned.get(job.id) for job, _ in frozen.rest.jobs()])
    _offer_working_cranes_first(best, run)
    return best


def _offer_old_order(best: LoadingIncumbent, trips: Sequence[Trip | None]) -> None:
    """A new job follows the one before it in the list."""
    times = [(0.0, 0.0, 0.0)]
    for job, trip in enumerate(trips):
        before = times[0] if best.problem.is_first(job) else times[-1]
        times.append((trip.dispatch, trip.handover, trip.asc_start) if trip else before)
    with contextlib.suppress(DeadlockError):
        best.offer(sorted(best.problem.open_jobs, key=lambda job: times[job + 1]))


def _offer_working_cranes_first(best: LoadingIncumbent, run: Run[LoadingPlan]) -> None:
    """AGVs should not queue under a crane that is out of service, even where that costs the finish nothing."""
    problem, order = best.problem, best.order
    first_ready, last_ready = min(problem.lift_from, default=0), max(problem.lift_from, default=0)
    if first_ready == last_ready:
        return
    for eighths in range(1, 8):
        if len(order) > _FEW and run.stopped():
            break
        cutoff = first_ready + (last_ready - first_ready) * eighths / 8
        early = [job for job in problem.open_jobs if problem.head[job] < cutoff]
        rest = set(problem.open_jobs).difference(early)
        with contextlib.suppress(DeadlockError):
            best.offer([*sorted(early, key=problem.head.__getitem__), *(job for job in order if job in rest)])
