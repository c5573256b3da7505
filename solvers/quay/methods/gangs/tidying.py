"""Makes each point of the gang front tidy, with the gangs that it has."""

import math

from solvers.core.running.run import Run
from solvers.quay.methods.gangs.front import NO_GAP, GangFront, Point
from solvers.quay.methods.gangs.manned import MannedIncumbent
from solvers.quay.methods.tidy.search import shorten_and_tidy
from solvers.quay.model import QuayPlan

_LIMIT_FOR_SECOND = 2.5  # tidying takes only a part of the time limit that it is given


def tidy_front(front: GangFront, direction: str, allowance: float, run: Run[QuayPlan], seconds: float) -> None:
    """Gives the run its answer. A point may end `allowance` later, but not after `due` if it can meet that."""
    deadline = run.clock.seconds + seconds
    on_time = [point for point in front.points if point.finish <= front.due][-1:]
    waiting = [*on_time, *(point for point in front.points if point not in on_time)]
    tidied = []
    while waiting:
        share = max(0, deadline - run.clock.seconds) / len(waiting)
        point = waiting.pop(0)
        if share and (other := _tidied(front, point, direction, _latest(front, point, allowance), run, share)):
            front.add(other)
            tidied.append(other)
    shortest = front.points
    chosen = [_choose(point, _latest(front, point, allowance), [*shortest, *tidied]) for point in shortest]
    front.answer_with(chosen)


def _latest(front: GangFront, point: Point, allowance: float) -> float:
    return min(point.finish + allowance, front.due if point.finish <= front.due else math.inf)


def _tidied(
    front: GangFront, point: Point, direction: str, latest: float, run: Run[QuayPlan], seconds: float
) -> Point | None:
    part = run.part(_LIMIT_FOR_SECOND * seconds)
    part.keep = run.keep
    best = MannedIncumbent(front, point.manning, direction, part)
    best.offer(best.problem, point.order)
    finish = part.findings.value
    if finish is None or finish > latest + NO_GAP:  # the timetable does not find every plan of the exact model
        return None
    allowance = latest - finish if latest > finish + NO_GAP else 0
    shorten_and_tidy(front.instance, best, allowance, part, lambda best, run: None)
    plan = part.findings.plan()
    return front.point_of(plan) if plan else None


def _choose(point: Point, latest: float, candidates: list[Point]) -> Point:
    """A plan with fewer gangs takes a point's place only if that saves ordering one for a few minutes' work."""
    fewest = point.gangs - point.faults.thin_gangs
    fitting = [other for other in candidates if fewest <= other.gangs <= point.gangs and other.finish <= latest]
    return min([point, *fitting], key=lambda other: (other.gangs, other.faults.untidiness, other.finish))
