"""An order of pieces, with the crossings of obstacles that it needs."""

import math
from collections.abc import Sequence
from typing import Generic, NamedTuple

from solvers.quay.obstacles import Time, Zones
from solvers.quay.problem import Piece, Problem
from solvers.quay.times import Times
from solvers.quay.timing.clearance import Clearance

BREAK, CROSSING = -1, -2  # in place of a task


class Step(NamedTuple, Generic[Time]):
    """A piece or a crossing: a crane stands at a place for `time`."""

    task: int
    crane: int
    units: int
    place: int
    time: Time
    zone: int = 0  # after a crossing
    for_tow: float = math.inf  # the end of the tow that a crossing makes way for


def steps_of(
    problem: Problem, order: Sequence[Piece], times: Times[Time], tows: Sequence[Clearance] = ()
) -> list[Step[Time]]:
    """Each crossing stands just before the first piece that needs it. Those that a tow needs come before all work."""
    zones = Zones(times.obstacles)
    steps: list[Step[Time]] = []
    for tow in tows:
        crossings = zones.clear_way(tow.crane, tow.place) if times.obstacles else []
        steps += [Step(CROSSING, crane, 1, at, time, zone, tow.arrives) for crane, at, time, zone in crossings]
    for task, k, units in order:
        place = problem.place(k, problem.bay[task])
        if times.obstacles:
            steps += [Step(CROSSING, crane, 1, at, time, zone) for crane, at, time, zone in zones.clear_way(k, place)]
        steps.append(Step(task, k, units, place, units * times.unit[task][k]))
    return steps
