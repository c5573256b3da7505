"""Lower bounds that hold for any routes, since they leave conflicts out. In ticks."""

import heapq
import operator
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate

from solvers.agv.distances import least_gaps
from solvers.agv.problem import DISCHARGE, LOAD, Problem


def lower_bound(problem: Problem) -> int:
    """The better of the bounds by the cranes and by the fleet."""
    return max(crane_bound(problem), fleet_bound(problem)) if problem.jobs else problem.frozen_finish


def crane_bound(problem: Problem) -> int:
    """The longest chain of handovers."""
    return max([problem.frozen_finish, *map(operator.add, problem.head, problem.tail)])


def fleet_bound(problem: Problem, empty: int | None = None) -> int:
    """Each AGV in use has a first and a last job, and works or drives between them.

    `empty` is a bound on the drives between jobs. By default each job is reached from the nearest delivery.
    """
    jobs = range(len(problem.jobs))
    fleet = min(len(problem.vehicles), len(problem.jobs))
    if empty is None:
        empty = sum(sorted(_shortest_approaches(problem))[: len(jobs) - fleet])
    starts = heapq.nsmallest(fleet, problem.head[::2])
    ends = heapq.nsmallest(fleet, (problem.tail[2 * j + 1] - problem.stops[2 * j + 1].time for j in jobs))
    ready = sorted(vehicle.ready for vehicle in problem.vehicles)
    lost = accumulate(max(start, free) + end for start, free, end in zip(starts, ready, ends, strict=False))
    busy = sum(problem.work) + empty
    return min(-(-(busy + time) // used) for used, time in enumerate(lost, 1))


def places(problem: Problem, offset: int) -> list[list[int]]:
    """The pickups (offset 0) or deliveries (1), grouped by place and type."""
    groups: dict[object, list[int]] = {}
    for j, job in enumerate(problem.jobs):
        groups.setdefault((problem.boxes[2 * j + offset], job.type), []).append(2 * j + offset)
    return list(groups.values())


def may_follow(problem: Problem, delivery: int, pickup: int) -> bool:
    """Whether double cycling lets one AGV make these stops in a row."""
    return not problem.double_cycling or problem.jobs[delivery // 2].type != problem.jobs[pickup // 2].type


def _shortest_approaches(problem: Problem) -> Iterator[int]:
    job_types = [job.type for job in problem.jobs]
    deliveries, pickups = (Counter(zip(problem.boxes[offset::2], job_types, strict=True)) for offset in (1, 0))
    for job_type in (DISCHARGE, LOAD):
        origins = {box for box, before in deliveries if before != job_type or not problem.double_cycling}
        targets = [box for box, after in pickups if after == job_type]
        for box, drive in zip(targets, least_gaps(list(origins), targets), strict=True):
            yield from [drive] * pickups[box, job_type]
