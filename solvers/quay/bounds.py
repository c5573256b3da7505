"""Lower bounds on the makespan, in ticks. docs/methods.md has the proofs."""

from bisect import bisect_left

import numpy as np

from solvers.quay.pace import pace
from solvers.quay.problem import NEVER, Problem

_RELAY_WINDOWS = 3  # only the heaviest can decide


def lower_bound(problem: Problem, upward: bool) -> int:
    """The best of all bounds here, for upward sweeps or for any plan. It holds however tasks are interrupted."""
    if not problem.bay:
        return 0
    upward = upward and not problem.resumed
    bound = workload_bound(problem, upward, at_least=max(window_bound(problem), chain_bound(problem)))
    return relay_bound(problem, at_least=bound) if upward else bound


def bay_work(problem: Problem) -> dict[int, int]:
    """For each bay with work, its ticks on the fastest cranes."""
    return {bay: sum(problem.fastest[i] * problem.units[i] for i in tasks) for bay, tasks in problem.by_bay.items()}


def window_bound(problem: Problem) -> int:
    """Within `margin + 1` bays only one crane works at a time, and each change of bay costs a bay's travel."""
    work = bay_work(problem)
    step = min(problem.times.travel)
    bound = 0
    soonest = {bay: min(releases) for bay, releases in problem.releases.items()}
    for first in work:
        total = -step
        earliest = NEVER
        for bay in range(first, first + problem.spacing):
            if bay in work:
                total += work[bay] + step
                earliest = min(earliest, soonest[bay])
                bound = max(bound, earliest + total)
    return bound


def relay_bound(problem: Problem, at_least: int = 0) -> int:
    """In an upward sweep a window passes from crane to crane, and that decides who is free for either side of it."""
    work = bay_work(problem)
    windows = [[bay for bay in range(first, first + problem.spacing) if bay in work] for first in work]
    windows.sort(key=lambda window: -sum(work[bay] for bay in window))
    return max(at_least, *(_relay_time(problem, work, window) for window in windows[:_RELAY_WINDOWS]))


def _relay_time(problem: Problem, work: dict[int, int], window: list[int]) -> int:
    """The least bound over all choices of the crane and bay that open the window, and of those that close it."""
    count = len(problem.start)
    step = min(problem.times.travel)
    bays = np.array(window)
    loads = np.array([work[bay] for bay in window], np.int64)
    releases = np.array([problem.releases[bay] for bay in window], np.int64)
    total = int(loads.sum())
    below = sum(load for bay, load in work.items() if bay < window[0])
    above = sum(work.values()) - below - total
    first, last, opener, closer = np.ix_(*[range(len(window))] * 2, *[problem.cranes] * 2)
    not_by_opener = (loads.cumsum() - loads)[first]
    not_by_closer = (total - loads.cumsum())[last]
    possible = (releases[first, opener] < NEVER) & (releases[last, closer] < NEVER)
    possible &= (closer < opener) | ((closer == opener) & (not_by_opener + not_by_closer == 0))
    span = total + step * (bays[last] - bays[first] + (opener - closer) * problem.spacing)
    end = (releases % NEVER)[first, opener] + span
    # The closer and those behind it get to the bays above only after the window; likewise below.
    for_above = above + not_by_closer + (closer + 1) * end
    for_below = below + not_by_opener + (count - opener) * span
    return int(np.maximum(end, -(-np.maximum(for_above, for_below) // count)).min(where=possible, initial=NEVER))


def chain_bound(problem: Problem) -> int:
    """The longest chain of tasks that wait for one another."""
    ends: dict[int, int] = {}
    for task in sorted(problem.tasks, key=problem.rank.__getitem__):
        allowed = problem.allowed[task]
        earliest = min(problem.releases[problem.bay[task]][allowed.start : allowed.stop])
        start = max([earliest, *(ends[before] for before in problem.after[task])])
        ends[task] = start + problem.fastest[task] * problem.units[task]
    return max(ends.values())


def workload_bound(problem: Problem, upward: bool, at_least: int = 0) -> int:
    """The first time by which cranes that never hinder one another could cover the ship, zone by zone."""
    _, grains, rates = pace(problem)
    work = [(bay, sum(grains[task] * problem.units[task] for task in tasks)) for bay, tasks in problem.by_bay.items()]
    travel = problem.times.travel
    ways = problem.ways
    ready = problem.times.ready
    obstacles = problem.times.obstacles
    # By the rules, a crane that spends a break at an obstacle has passed it at no cost.
    counts_booms = [bool(obstacles) and not (problem.breaks and problem.breaks[k]) for k in problem.cranes]

    def not_working(k: int, first: int, last: int) -> int:
        to_first, to_last, across = ways[first][k], ways[last][k], travel[k] * (last - first)
        if counts_booms[k]:
            to_first += obstacles.from_start(k, first)
            to_last += obstacles.from_start(k, last)
            across += obstacles.below(last) - obstacles.below(first)
        return ready[k] + (to_first if upward else min(to_first, to_last)) + across

    def enough(time: int) -> bool:
        k = 0
        first = work[0][0]
        load = 0
        ends = [min(time, until) for until in problem.until] or [time] * len(rates)
        on_duty = [end - problem.paused(crane, end) for crane, end in enumerate(ends)]
        for bay, left in work:
            while True:
                if k == len(rates):
                    return False
                first = first if load else bay
                # A crane that has left may be pushed through its zone afterwards.
                at_work = on_duty[k] - (not_working(k, first, bay) if ends[k] == time else ready[k])
                room = at_work * rates[k].numerator // rates[k].denominator - load
                room = max(room, 0) if problem.reaches(k, bay) else 0
                if room >= left:
                    load += left
                    break
                k = k + 1
                load = 0
                left = left - room
        return True

    return at_least if enough(at_least) else bisect_left(range(problem.horizon + 1), True, lo=at_least, key=enough)
