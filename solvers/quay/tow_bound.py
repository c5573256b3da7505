"""A lower bound on the makespan from the time for which a towed crane stands at its bay. It holds for any plan."""

import math
from bisect import bisect_left
from fractions import Fraction

from solvers.quay.bounds import bay_work
from solvers.quay.problem import Problem


def tow_bound(problem: Problem) -> int:
    """In ticks; 0 without a tow. The problem must not be mirrored."""
    bound = 0
    for tow in problem.clearances if problem.bay else ():
        # Rounded inwards, so that the bound stays valid.
        closes = math.ceil(Fraction(tow.arrives) / problem.tick) + problem.grace
        opens = math.floor(Fraction(tow.repaired) / problem.tick)
        if closes < opens:
            bound = max(bound, _under_it(problem, tow.tow.bay, closes, opens))
            bound = max(bound, _beside_it(problem, tow.crane, tow.tow.bay, closes, opens))
    return bound


def _under_it(problem: Problem, bay: int, closes: int, opens: int) -> int:
    """Within the margin of the crane nothing is done meanwhile, and otherwise one crane at a time works there."""
    work = bay_work(problem)
    bound = 0
    for first in range(bay - problem.spacing + 1, bay + 1):
        bays = [each for each in range(first, first + problem.spacing) if each in work]
        if bays:
            earliest = min(min(problem.releases[each]) for each in bays)
            end = earliest + sum(work[each] for each in bays)
            bound = max(bound, end + max(0, opens - max(closes, earliest)) if end > closes else end)
    return bound


def _beside_it(problem: Problem, towed: int, bay: int, closes: int, opens: int) -> int:
    """Meanwhile the other cranes can do no more than the work on their side."""
    work = bay_work(problem)
    sides = (
        (problem.cranes[:towed], sum(ticks for each, ticks in work.items() if each <= bay - problem.spacing)),
        (problem.cranes[towed + 1 :], sum(ticks for each, ticks in work.items() if each >= bay + problem.spacing)),
    )

    def on_duty(cranes: range, time: int) -> int:
        ends = {k: min(time, problem.until[k]) if problem.until else time for k in cranes}
        return sum(int(problem.stretches(k, end).sum()) for k, end in ends.items())

    def enough(time: int) -> bool:
        room = on_duty(problem.cranes, time)
        for cranes, within_reach in sides:
            meanwhile = on_duty(cranes, min(time, opens)) - on_duty(cranes, min(time, closes))
            room -= max(0, meanwhile - within_reach)
        return room >= sum(work.values())

    return bisect_left(range(problem.horizon + 1), True, key=enough)
