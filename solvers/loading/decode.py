"""From an assignment order to a schedule. Some order gives an optimal one (Theorem 4.2)."""

import heapq
from collections.abc import Sequence
from typing import Generic, NamedTuple

from solvers.loading.model import LoadingInstance, LoadingPlan, Trip
from solvers.loading.problem import Problem, Time, in_units
from solvers.loading.replanning import LoadingFrozenSchedule


class DeadlockError(ValueError):
    """Every AGV waits under a quay crane that needs another container first."""


class Times(NamedTuple, Generic[Time]):
    """A job's AGV and its four events. A job that was loaded before a replan has only its lift."""

    agv: int
    dispatch: Time
    asc_start: Time
    handover: Time
    lift: Time


def decode(problem: Problem[Time], order: Sequence[int]) -> list[Times[Time]]:
    """Each job in turn gets the next AGV to pass the common point. The result is by job."""
    free = list(problem.free)
    asc_free: list[Time] = [0] * problem.ascs
    done: dict[int, Times[Time]] = {}
    waiting: dict[int, tuple[int, Time, Time, Time, Time]]  # as `Times`, with the arrival in place of the lift
    waiting = {job: (agv, 0, 0, 0, arrival) for job, (agv, arrival) in problem.loaded.items()}
    for position, job in enumerate(order):
        if not free:
            raise DeadlockError(f"the order deadlocks after {position} jobs")
        dispatch, agv = heapq.heappop(free)
        begin = asc_free[problem.asc[job]] or problem.fetch_from[job]
        handover = asc_free[problem.asc[job]] = max(begin + problem.asc_time[job], dispatch + problem.from_point[job])
        waiting[job] = agv, dispatch, begin, handover, handover + problem.drive_time[job]
        while job in waiting and (problem.is_first(job) or job - 1 in done):
            agv, dispatch, begin, handover, arrival = waiting.pop(job)
            turn = problem.lift_from[job] if problem.is_first(job) else done[job - 1].lift + problem.qc_time[job - 1]
            lift = max(arrival, turn)
            done[job] = Times(agv, dispatch, begin, handover, lift)
            heapq.heappush(free, (max(lift + problem.to_point[job], problem.ready[agv]), agv))
            job += 1
    return [done[job] for job in problem.jobs]


def makespan(problem: Problem, order: Sequence[int]) -> int:
    """When the last quay crane ends under this order, in ticks."""
    return max((times.lift + problem.qc_time[job] for job, times in enumerate(decode(problem, order))), default=0)


def build_plan(instance: LoadingInstance, frozen: LoadingFrozenSchedule, order: Sequence[int]) -> LoadingPlan:
    """The frozen trips, and the rest decoded in seconds, so that no rounding to ticks shows."""
    trips: dict[str, Trip | dict[str, str | float]] = dict(frozen.trips)
    timed = decode(in_units(frozen.rest, frozen.held, frozen.loaded), order)
    for (job, _), times in zip(frozen.rest.jobs(), timed, strict=True):
        if job.id in frozen.loaded:
            trips[job.id] = frozen.trips[job.id].model_copy(update={"lift": round(times.lift, 9)})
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
