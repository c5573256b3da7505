"""Lower bounds on the makespan of a whole instance, in ticks."""

import heapq
from itertools import accumulate

from solvers.loading.problem import Problem, Time

_SUBSETS = 40  # of the jobs with the longest tails


def lower_bound(problem: Problem) -> int:
    """The best of the bounds by the quay cranes, the ASCs and the fleet."""
    if not problem.asc:
        return 0
    count = len(problem.by_tail)
    sizes = {-(-count * part // _SUBSETS) for part in range(1, _SUBSETS + 1)} if count < 500 else {count}
    fleet = max(fleet_bound(problem, problem.by_tail[:size]) for size in sizes)
    return max(quay_crane_bound(problem), asc_bound(problem), fleet)


def quay_crane_bound(problem: Problem[Time]) -> Time:
    """Each quay crane alone, with every container there as soon as it can be."""
    return max(head + tail for head, tail in zip(problem.head, problem.tail, strict=True))


def asc_bound(problem: Problem) -> int:
    """The bound of the ASC that ends last."""
    return max(bound_by_asc(problem))


def bound_by_asc(problem: Problem[Time]) -> list[Time]:
    """(3), with the job's quay time in its tail: each ASC alone, by longest tail."""
    work = list(problem.soonest_fetch)
    bounds: list[Time] = [0] * problem.ascs
    for job in sorted(problem.open_jobs, key=lambda job: -problem.drive_time[job] - problem.tail[job]):
        asc = problem.asc[job]
        work[asc] += problem.asc_time[job]
        bounds[asc] = max(bounds[asc], work[asc] + problem.drive_time[job] + problem.tail[job])
    return bounds


def fleet_bound(problem: Problem, jobs: list[int]) -> int:
    """Each AGV in use has a first and a last of these jobs, and drives all its loops between them."""
    fleet = min(len(problem.ready), len(jobs))
    way_there = {job: problem.from_point[job] + problem.drive_time[job] for job in jobs}
    loops = sum(way_there[job] + problem.to_point[job] for job in jobs)
    starts = heapq.nsmallest(fleet, (problem.head[job] - way_there[job] for job in jobs))
    ends = heapq.nsmallest(fleet, (problem.tail[job] - problem.to_point[job] for job in jobs))
    ready = list(problem.ready)
    for job, waiting in problem.loaded.items():
        ready[waiting.agv] = max(ready[waiting.agv], problem.head[job] + problem.to_point[job])
    lost = accumulate(max(start, free) + end for start, free, end in zip(starts, sorted(ready), ends, strict=False))
    return min(-(-(loops + time) // used) for used, time in enumerate(lost, 1))
