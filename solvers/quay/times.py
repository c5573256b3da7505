"""A call's durations, in seconds or in whole ticks, and the gaps that they demand between two stays."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Generic, cast

import numpy as np
from numpy.typing import NDArray

from solvers.core.errors import UnsupportedError
from solvers.core.ticks import MOST_TICKS, exact
from solvers.quay.model import QuayInstance
from solvers.quay.obstacles import Crossing, Obstacles, Time
from solvers.quay.replanning.frozen_schedule import QuayFrozenSchedule
from solvers.quay.rounding import Step, largest_step

_SPARE = 1e-5  # seconds that keep the horizon clear of rounding
_LONGEST_WITHOUT_TRAVEL = 5e6  # seconds; later, a jump is lost in the rounding of times


@dataclass(frozen=True)
class Times(Generic[Time]):
    """A call's durations, all in ticks or all in seconds. Travel is for one bay."""

    unit: Sequence[Sequence[Time]]  # [task][crane]
    travel: Sequence[Time]
    ready: Sequence[Time]
    obstacles: Obstacles[Time] = field(default_factory=Obstacles)

    @cached_property
    def slowest(self) -> list[list[Time]]:
        """[v][w]: the travel time of the slowest crane from v to w, since all of them have to give way."""
        cranes = range(len(self.travel))
        return [[max(self.travel[min(v, w) : max(v, w) + 1]) for w in cranes] for v in cranes]

    def mirror(self) -> "Times[Time]":
        """Seen from the other end of the ship."""
        return Times([row[::-1] for row in self.unit], self.travel[::-1], self.ready[::-1], self.obstacles.mirror())

    def gap(self, first: tuple[int, int], second: tuple[int, int]) -> Time:
        """The least time between two stays that clash, in either order. Each is a crane and its place."""
        if not self.obstacles:
            return abs(first[1] - second[1]) * self.slowest[first[0]][second[0]]
        stays: list[tuple[int, float, float]] = [(*first, 0)]
        stays += self.crossed(stays, self.obstacles.between(first, second))
        return cast(Time, self._arrival(stays, *second))

    def crossed(
        self, stays: Sequence[tuple[int, float, float]], crossings: Sequence[Crossing[Time]]
    ) -> list[tuple[int, float, float]]:
        """Crossings in one direction as stays (a crane, its place and the end), each as early as it can be."""
        timed = list(stays)
        for crane, place, time, _ in crossings:
            timed.append((crane, place, self._arrival(timed, crane, place) + time))
        return timed[len(stays) :]

    def _arrival(self, stays: Sequence[tuple[int, float, float]], crane: int, place: int) -> float:
        clashing = (stay for stay in stays if stay[0] == crane or (stay[1] - place) * (crane - stay[0]) > 0)
        return max((end + abs(there - place) * self.slowest[crane][k] for k, there, end in clashing), default=0)


def obstacles_of(instance: QuayInstance, frozen: QuayFrozenSchedule | None) -> Obstacles[float]:
    """In seconds. A crane that starts at an obstacle has its boom up, and may go either way."""
    booms = {obstacle.bay: float(obstacle.time) for obstacle in instance.obstacles if obstacle.time}
    bays = sorted(booms)
    zones = [bisect_left(bays, crane.bay) for crane in instance.cranes]
    stood: Sequence[float | None] = [math.inf if crane.bay in booms else None for crane in instance.cranes]
    if frozen and frozen.zones:
        zones, stood = list(frozen.zones), frozen.stood
    standing = [
        None if seconds is None else (bays.index(crane.bay), max(0, booms[crane.bay] - seconds))
        for crane, seconds in zip(instance.cranes, stood, strict=True)
    ]
    return Obstacles(bays, [booms[bay] for bay in bays], instance.margin + 1, zones, standing)


def task_table(values: Sequence[float | tuple[float, ...]], cranes: int) -> NDArray[np.float64]:
    """[task, crane], from one value for each task or for each of its cranes."""
    if any(isinstance(value, tuple) for value in values):
        return np.array([value if isinstance(value, tuple) else (value,) * cranes for value in values], float)
    return np.array(values, float).reshape(-1, 1).repeat(cranes, axis=1)


def column(values: Sequence[int]) -> NDArray[np.int64]:
    """As a table of one column."""
    return np.array(values, np.int64).reshape(-1, 1)


def breaks_in_ticks(breaks: Sequence[tuple[float, float]], step: Step) -> list[tuple[int, int]]:
    """Rounded inwards, so that bounds stay valid."""
    ticks = step.whole(np.reshape(breaks, (-1, 2))).tolist()
    return [(start, end) if step.exact else (start + 1, max(start + 1, end)) for start, end in ticks]


def in_ticks(
    instance: QuayInstance,
    units: list[int],
    offsets: Sequence[Fraction],
    releases: list[float],
    obstacles: Obstacles[float],
) -> tuple[Step, Times[int], int]:
    """The tick is the largest time that divides all others. If that is too fine, times are rounded down."""
    cranes, tasks = instance.cranes, instance.tasks
    time = task_table([task.time for task in tasks], len(cranes))
    travel = [crane.travel for crane in cranes]
    ready = [crane.ready for crane in cranes]
    until = [crane.until for crane in cranes if crane.until]
    pauses = [moment for crane in cranes for pause in crane.breaks for moment in pause]

    bays = [crane.bay for crane in cranes] + [task.bay for task in tasks]
    longest_trip = (max(bays) - min(bays) + len(cranes) * (instance.margin + 1)) * max(travel)
    longest_trip += len(cranes) * sum(obstacles.boom)
    booms = [*obstacles.boom, *(at[1] for at in obstacles.standing if at)]
    trips = sum(min(count, len(cranes)) for count in units)
    if pauses:
        trips += 1
    longest = max(ready + pauses) + float(time.max(axis=1).sum()) + trips * longest_trip
    parts = [task.moves for task in tasks] if pauses else units  # a break cuts a task between any two moves
    step = largest_step(
        [(time, column(parts)), (travel + ready + pauses + releases + booms + until, 1)],
        [offset * exact(seconds) for offset in offsets if offset for seconds in set(travel)],
        Fraction(longest or 1) / MOST_TICKS,
    )
    unit = step.whole(time, column(units))
    if not unit.all():
        raise UnsupportedError("the shortest move is too short beside the longest tasks to be timed. Check the units.")
    if longest > _LONGEST_WITHOUT_TRAVEL and not min(travel):
        raise UnsupportedError("a travel time of 0 cannot be drawn as a path in a plan of months. Give it a value.")
    standing = [at and (at[0], int(step.whole(at[1]))) for at in obstacles.standing]
    rounded = Obstacles[int](
        obstacles.bays, step.whole(obstacles.boom).tolist(), obstacles.spacing, obstacles.zone, standing
    )
    times = Times(unit.tolist(), step.whole(travel).tolist(), step.whole(ready).tolist(), rounded)
    return step, times, math.ceil(Fraction(longest + _SPARE) / step.size) + sum(units)
