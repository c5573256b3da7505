"""From an assignment order to a schedule. Some order gives an optimal one (Theorem 4.2)."""

import heapq
from collections.abc import Sequence
from typing import Any, NamedTuple

from solvers.loading.model import LoadingInstance, LoadingPlan, Trip
from solvers.loading.past import Past
from solvers.loading.problem import Problem, in_units


class DeadlockError(ValueError):
    """Every AGV waits under a quay crane that needs another container first."""


class Times(NamedTuple):
    agv: int
    dispatch: Any
    asc_start: Any
    handover: Any
    lift: Any


def decode(problem: Problem, order: Sequence[int]) -> list[Times]:
    """Each job in turn gets the next AGV to pass the common point. The result is by job."""
    free = sorted((ready, agv) for agv, ready in enumerate(problem.ready))
    asc_free, waiting, done = [0] * problem.ascs, dict[int, Times](), dict[int, Times]()
    for position, job in enumerate(order):
        if not free:
            raise DeadlockError(f"the order deadlocks after {position} jobs")
        (dispatch, agv), begin = heapq.heappop(free), asc_free[problem.asc[job]] or problem.fetch_from[job]
        handover = asc_free[problem.asc[job]] = max(begin + problem.asc_time[job], dispatch + problem.from_point[job])
        waiting[job] = Times(
            agv, dispatch, begin, handover, max(handover + problem.drive_time[job], problem.lift_from[job])
        )
        while job in waiting and (problem.is_first(job) or job - 1 in done):
            times = waiting.pop(job)
            if not problem.is_first(job):
                times = times._replace(lift=max(times.lift, done[job - 1].lift + problem.qc_time[job - 1]))
            done[job] = times
            heapq.heappush(free, (times.lift + problem.to_point[job], times.agv))
            job += 1
    return [done[job] for job in problem.jobs]


def makespan(problem: Problem, order: Sequence[int]) -> int:
    return max((times.lift + problem.qc_time[job] for job, times in enumerate(decode(problem, order))), default=0)


def build_plan(instance: LoadingInstance, past: Past, order: Sequence[int]) -> LoadingPlan:
    trips, timed = dict(past.trips), decode(in_units(past.rest, float, past.held), order)
    for (job, _), (agv, *times) in zip(past.rest.jobs(), timed, strict=True):
        fields = dict(zip(Times._fields[1:], (round(time, 9) for time in times), strict=True))
        trips[job.id] = Trip(job=job.id, agv=instance.agvs[agv].id, **fields)
    return LoadingPlan(jobs=tuple(trips[job.id] for job, _ in instance.jobs()))
