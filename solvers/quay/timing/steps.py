"""An order of pieces, with the crossings of obstacles that it needs."""

from collections.abc import Sequence
from typing import Generic, NamedTuple

from solvers.quay.obstacles import Time, Zones
from solvers.quay.problem import Piece, Problem
from solvers.quay.times import Times

BREAK, CROSSING = -1, -2  # in place of a task


class Step(NamedTuple, Generic[Time]):
    """A piece or a crossing: a crane stands at a place for `time`."""

    task: int
    crane: int
    units: int
    place: int
    time: Time
    zone: int = 0  # after a crossing


def steps_of(problem: Problem, order: Sequence[Piece], times: Times[Time]) -> list[Step[Time]]:
    """Each crossing stands just before the first piece that needs it."""
    zones = Zones(times.obstacles)
    steps: list[Step[Time]] = []
    for task, k, units in order:
        place = problem.place(k, problem.bay[task])
        if times.obstacles:
            steps += [Step(CROSSING, crane, 1, at, time, zone) for crane, at, time, zone in zones.clear_way(k, place)]
        steps.append(Step(task, k, units, place, units * times.unit[task][k]))
    return steps
