"""From an assignment order to a schedule. Some order gives an optimal one (Theorem 4.2)."""

import heapq
from collections.abc import Sequence
from typing import Any, NamedTuple

from solvers.loading.model import LoadingInstance, LoadingPlan
from solvers.loading.problem import Problem, in_units
from solvers.loading.replanning import Past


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
    free, asc_free, done = list(problem.free), [0] * problem.ascs, dict[int, Times]()
    waiting: dict[int, tuple[Any, ...]]
    waiting = {job: (agv, None, None, None, arrival) for job, (agv, arrival) in problem.loaded.items()}
    for position, job in enumerate(order):
        if not free:
            raise DeadlockError(f"the order deadlocks after {position} jobs")
        (dispatch, agv), begin = heapq.heappop(free), asc_free[problem.asc[job]] or problem.fetch_from[job]
        handover = asc_free[problem.asc[job]] = max(begin + problem.asc_time[job], dispatch + problem.from_point[job])
        waiting[job] = agv, dispatch, begin, handover, handover + problem.drive_time[job]
        while job in waiting and ((first := problem.is_first(job)) or job - 1 in done):
            agv, dispatch, begin, handover, arrival = waiting.pop(job)
            lift = max(arrival, problem.lift_from[job] if first else done[job - 1].lift + problem.qc_time[job - 1])
            done[job] = Times(agv, dispatch, begin, handover, lift)
            heapq.heappush(free, (max(lift + problem.to_point[job], problem.ready[agv]), agv))
            job += 1
    return [done[job] for job in problem.jobs]


def makespan(problem: Problem, order: Sequence[int]) -> int:
    return max((times.lift + problem.qc_time[job] for job, times in enumerate(decode(problem, order))), default=0)


def build_plan(instance: LoadingInstance, past: Past, order: Sequence[int]) -> LoadingPlan:
    trips: dict[str, Any] = dict(past.trips)
    timed = decode(in_units(past.rest, float, past.held, past.loaded), order)
    for (job, _), times in zip(past.rest.jobs(), timed, strict=True):
        if job.id in past.loaded:
            trips[job.id] = trips[job.id].model_copy(update={"lift": round(times.lift, 9)})
            continue
        trips[job.id] = {
            "job": job.id,
            "agv": instance.agvs[times.agv].id,
            "dispatch": round(times.dispatch, 9),
            "asc_start": round(times.asc_start, 9),
            "handover": round(times.handover, 9),
            "lift": round(times.lift, 9),
        }
    return LoadingPlan.parse({"jobs": [trips[job.id] for job, _ in instance.jobs()]})
