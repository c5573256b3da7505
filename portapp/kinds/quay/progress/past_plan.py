"""Puts made moves together as a plan that has nothing but its past."""

import math
from collections.abc import Mapping, Sequence

from portapp.kinds.quay.progress.made import CallMoves, Key, Made
from portapp.kinds.quay.progress.paths import past_paths
from portapp.kinds.quay.progress.timing import timed
from solvers.quay.actual import Actual, PlannedVisit
from solvers.quay.model import QuayInstance, QuayPlan
from solvers.quay.timing.polyline import bay_at


def past_plan(
    call: CallMoves,
    made: Mapping[Key, Made],
    now: float,
    seen: Mapping[str, tuple[float, int]],
    planned: Sequence[PlannedVisit],
) -> QuayPlan:
    """`seen` has a time and a bay for cranes whose place is known apart from their moves."""
    moves, work = timed(call, made, now)
    latest = dict(seen)
    for move in sorted(moves, key=lambda move: move.start):
        if move.end >= latest.get(move.crane, (0, 0))[0]:
            latest[move.crane] = move.end, call.tasks[move.task].bay
    for crane in call.instance.cranes:
        for tow in crane.tows:  # no report tells of a tow; one that is under way counts as made
            if tow.start < now and min(tow.end, now) >= latest.get(crane.id, (0, 0))[0]:
                latest[crane.id] = min(tow.end, now), tow.bay
    return QuayPlan(
        work=tuple(work),
        paths=past_paths(call.instance, work, latest, now),
        actual=Actual(until=now, start=call.instance.start, moves=tuple(moves), planned=tuple(planned)),
        revision=call.instance.revision,
    )


def places_at(instance: QuayInstance, plan: QuayPlan, time: float) -> dict[str, int]:
    """Each crane's nearest bay. One that is still raising its boom at an obstacle counts as short of it."""
    obstacles = {obstacle.bay for obstacle in instance.obstacles}
    places = {}
    for crane, path in plan.paths.items():
        bay = math.floor(bay_at(path, time) + 0.5)
        came_from = [place for when, place in path if when < time and abs(place - bay) > 0.5]
        if bay in obstacles and came_from:
            bay += 1 if came_from[-1] > bay else -1
        places[crane] = bay
    return places
