"""Lower bounds on the makespan, in ticks. docs/methods.md has the proofs."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations_with_replacement, product
from typing import NamedTuple

from solvers.quay.problem import NEVER, Problem

_RELAY_WINDOWS = 3  # only the heaviest can decide


class Pace(NamedTuple):
    """Work is counted in grains of the fastest crane's time; crane k does at most `rate[k]` grains a tick."""

    grain: int
    rate: list[Fraction]


def lower_bound(problem: Problem, upward: bool) -> int:
    if not problem.bay:
        return 0
    bound = workload_bound(problem, upward, at_least=max(window_bound(problem), chain_bound(problem)))
    return relay_bound(problem, at_least=bound) if upward else bound


def pace(problem: Problem) -> Pace:
    grain, unit = math.gcd(*problem.fastest), problem.times.unit
    rates = []
    for k in problem.cranes:
        pairs = {(problem.fastest[task], unit[task][k]) for task in problem.tasks if k in problem.allowed[task]}
        rates.append(max((Fraction(fastest, own * grain) for fastest, own in pairs), default=Fraction(0)))
    return Pace(grain, rates)


def bay_work(problem: Problem) -> dict[int, int]:
    return {bay: sum(problem.fastest[i] * problem.units[i] for i in tasks) for bay, tasks in problem.by_bay.items()}


def window_bound(problem: Problem) -> int:
    """Within `margin + 1` bays only one crane works at a time, and each change of bay costs a bay's travel."""
    work, step, bound = bay_work(problem), min(problem.times.travel), 0
    for first in work:
        total, earliest = -step, NEVER
        for bay in range(first, first + problem.spacing):
            if bay in work:
                total += work[bay] + step
                earliest = min(earliest, *problem.releases[bay])
                bound = max(bound, earliest + total)
    return bound


def relay_bound(problem: Problem, at_least: int = 0) -> int:
    """In an upward sweep a window passes from crane to crane, and that decides who is free for either side of it."""
    work = bay_work(problem)
    windows = [[bay for bay in range(first, first + problem.spacing) if bay in work] for first in work]
    windows.sort(key=lambda window: -sum(work[bay] for bay in window))
    for window in windows[:_RELAY_WINDOWS]:
        shortest = NEVER
        for time in _relay_times(problem, work, window):
            shortest = min(shortest, time)
            if shortest <= at_least:
                break
        at_least = max(at_least, shortest)
    return at_least


def _relay_times(problem: Problem, work: dict[int, int], window: list[int]) -> Iterator[int]:
    """A bound for each choice of the crane and bay that open the window, and of those that close it."""
    count, step = len(problem.start), min(problem.times.travel)
    total = sum(work[bay] for bay in window)
    below = sum(load for bay, load in work.items() if bay < window[0])
    above = sum(work.values()) - below - total
    for first, last in product(window, window):
        not_by_opener = sum(work[bay] for bay in window if bay < first)
        not_by_closer = sum(work[bay] for bay in window if bay > last)
        for closer, opener in combinations_with_replacement(problem.cranes, 2):
            if not problem.reaches(closer, last) or (opener == closer and not_by_opener + not_by_closer):
                continue
            span = total + step * (problem.place(closer, last) - problem.place(opener, first))
            end = problem.releases[first][opener] + span
            # The closer and those behind it get to the bays above only after the window; likewise below.
            for_above = above + not_by_closer + (closer + 1) * end
            for_below = below + not_by_opener + (count - opener) * span
            yield max(end, -(-max(for_above, for_below) // count))


def chain_bound(problem: Problem) -> int:
    """The longest chain of tasks that wait for one another."""
    ends: dict[int, int] = {}
    for task in sorted(problem.tasks, key=problem.rank.__getitem__):
        earliest = min(problem.releases[problem.bay[task]][k] for k in problem.allowed[task])
        start = max([earliest, *(ends[before] for before in problem.after[task])])
        ends[task] = start + problem.fastest[task] * problem.units[task]
    return max(ends.values())


def workload_bound(problem: Problem, upward: bool, at_least: int = 0) -> int:
    """The first time by which cranes that never hinder one another could cover the ship, zone by zone."""
    grain, rates = pace(problem)
    work = [(bay, total // grain) for bay, total in bay_work(problem).items()]
    travel, start, ready = problem.times.travel, problem.start, problem.times.ready

    def not_working(k: int, first: int, last: int) -> int:
        if upward:
            return ready[k] + travel[k] * (abs(first - start[k]) + last - first)
        return ready[k] + travel[k] * (min(abs(first - start[k]), abs(last - start[k])) + last - first)

    def enough(time: int) -> bool:
        k, first, load = 0, work[0][0], 0
        for bay, left in work:
            while True:
                if k == len(rates):
                    return False
                first = first if load else bay
                at_work = time - not_working(k, first, bay) - problem.paused(k, time)
                room = at_work * rates[k].numerator // rates[k].denominator - load
                room = max(room, 0) if problem.reaches(k, bay) else 0
                if room >= left:
                    load += left
                    break
                k, load, left = k + 1, 0, left - room
        return True

    return at_least if enough(at_least) else bisect_left(range(problem.horizon + 1), True, lo=at_least, key=enough)
