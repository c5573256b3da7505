"""An instance as the methods see it: indices for ids, and times in whole ticks, so that proofs are exact.

Crane k at bay b has the *place* b − k × (margin + 1). The safety rule is then that places never fall with k.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from graphlib import TopologicalSorter
from typing import Generic, NamedTuple, TypeVar

from solvers.core.errors import UnsupportedError
from solvers.core.ticks import MOST_TICKS, common_step, exact
from solvers.quay.model import QuayInstance
from solvers.quay.past import Past
from solvers.quay.reach import cranes_reaching

NEVER = 2**60
_LONGEST_WITHOUT_TRAVEL = 5e6  # seconds; later, a jump is lost in the rounding of times

Time = TypeVar("Time", int, float)


class Piece(NamedTuple):
    """Some units of a task on one crane. A unit is a move when tasks are split, and else the whole task."""

    task: int
    crane: int
    units: int


@dataclass(frozen=True)
class Times(Generic[Time]):
    unit: Sequence[Sequence[Time]]  # [task][crane]
    travel: Sequence[Time]
    ready: Sequence[Time]

    @cached_property
    def slowest(self) -> list[list[Time]]:
        """[v][w]: the travel time of the slowest crane from v to w, since all of them have to give way."""
        cranes = range(len(self.travel))
        return [[max(self.travel[min(v, w) : max(v, w) + 1]) for w in cranes] for v in cranes]


@dataclass(frozen=True)
class Problem:
    instance: QuayInstance
    split: bool
    tick: Fraction  # seconds
    exact: bool  # whether every time is a whole number of ticks
    times: Times[int]
    bay: Sequence[int]
    units: Sequence[int]
    allowed: Sequence[range]  # the cranes that may do each task
    after: Sequence[Sequence[int]]
    apart: Sequence[tuple[int, int]]  # without the pairs that the safety margin keeps apart anyway
    rank: Sequence[int]  # each task's position in one order that keeps all precedence
    start: Sequence[int]  # each crane's start bay
    rail: tuple[int, int] | None
    horizon: int  # no plan without needless waiting ends later
    mirrored: bool = False
    past: Past | None = None  # if there is one, `instance` is its rest
    breaks: Sequence[Sequence[tuple[int, int]]] = ()  # [crane]; empty without a past

    @property
    def cranes(self) -> range:
        return range(len(self.start))

    @property
    def tasks(self) -> range:
        return range(len(self.bay))

    @cached_property
    def spacing(self) -> int:
        return self.instance.margin + 1

    def place(self, crane: int, bay: int) -> int:
        return bay - crane * self.spacing

    def seconds(self, ticks: int) -> float:
        return float(ticks * self.tick)

    @cached_property
    def by_bay(self) -> dict[int, list[int]]:
        """Tasks in working order, by rising bay."""
        bays: dict[int, list[int]] = {}
        for task in sorted(self.tasks, key=lambda task: (self.bay[task], self.rank[task])):
            bays.setdefault(self.bay[task], []).append(task)
        return bays

    @cached_property
    def fastest(self) -> list[int]:
        """Each task's shortest time for one unit."""
        return [min(self.times.unit[task][k] for k in self.allowed[task]) for task in self.tasks]

    @cached_property
    def ties(self) -> list[list[int]]:
        """For each task, those that it cannot overlap: first its `after`, then its `apart` partners."""
        ties = [list(before) for before in self.after]
        for one, other in self.apart:
            ties[one].append(other)
            ties[other].append(one)
        return ties

    @cached_property
    def linked_bays(self) -> set[int]:
        """Bays with a task that is tied, by order or as an `apart` pair, to a task in another bay."""
        pairs = [(other, task) for task in self.tasks for other in self.ties[task]]
        return {self.bay[task] for pair in pairs if self.bay[pair[0]] != self.bay[pair[1]] for task in pair}

    def paused(self, crane: int, until: int) -> int:
        return sum(max(0, min(end, until) - start) for start, end in self.breaks[crane]) if self.breaks else 0

    def reaches(self, crane: int, bay: int) -> bool:
        if self.rail is None:
            return True
        return self.rail[0] <= self.place(crane, bay) <= self.rail[1] - self.cranes[-1] * self.spacing

    def release(self, crane: int, bay: int) -> int:
        """The earliest that a crane can stand at a bay, once those in its way are ready and have moved."""
        if not self.reaches(crane, bay):
            return NEVER
        earliest, slowest = 0, self.times.slowest[crane]
        for other, start in enumerate(self.start):
            ahead = start - bay - (other - crane) * self.spacing
            if other == crane or (ahead > 0 and other < crane) or (ahead < 0 and other > crane):
                earliest = max(earliest, self.times.ready[other] + abs(ahead) * slowest[other])
        return earliest

    @cached_property
    def releases(self) -> dict[int, list[int]]:
        """`release` of each crane, for every bay with work."""
        return {bay: [self.release(k, bay) for k in self.cranes] for bay in self.by_bay}

    def mirror(self) -> "Problem":
        """The same call seen from the other end, where working down is working up."""
        count, times = len(self.start), self.times
        return replace(
            self,
            times=Times([row[::-1] for row in times.unit], times.travel[::-1], times.ready[::-1]),
            bay=[-bay for bay in self.bay],
            allowed=[range(count - cranes.stop, count - cranes.start) for cranes in self.allowed],
            start=[-bay for bay in self.start[::-1]],
            rail=self.rail and (-self.rail[1], -self.rail[0]),
            mirrored=not self.mirrored,
            breaks=self.breaks[::-1],
        )

    def sweeps(self, direction: str) -> list["Problem"]:
        """One view of the call for each direction to try; in each the cranes work upward."""
        return [self] * (direction != "down") + ([self.mirror()] if direction != "up" else [])


def prepare(instance: QuayInstance, split: bool, past: Past | None = None) -> Problem:
    instance = past.rest if past else instance
    cranes, tasks = instance.cranes, instance.tasks
    for crane in (crane for crane in cranes if crane.breaks and not past):
        raise UnsupportedError(
            f"{crane.id} has breaks. Only auto and balance plan around breaks, for the earliest finish."
        )
    index = {task.id: i for i, task in enumerate(tasks)}
    pins = {crane.id: range(k, k + 1) for k, crane in enumerate(cranes)}
    units = [task.moves if split else 1 for task in tasks]
    after = [sorted({index[name] for name in task.after}) for task in tasks]
    order = {task: rank for rank, task in enumerate(TopologicalSorter(dict(enumerate(after))).static_order())}
    pairs = [(index[one], index[other]) for one, other in instance.apart]
    tick, unrounded, times, horizon = _in_ticks(instance, units, past.finish if past else 0)
    return Problem(
        instance=instance,
        split=split,
        tick=tick,
        exact=unrounded,
        times=times,
        bay=[task.bay for task in tasks],
        units=units,
        allowed=[pins[task.crane] if task.crane else cranes_reaching(instance, task.bay) for task in tasks],
        after=after,
        apart=[(i, j) for i, j in pairs if abs(tasks[i].bay - tasks[j].bay) > instance.margin],
        rank=[order[task] for task in range(len(tasks))],
        start=[crane.bay for crane in cranes],
        rail=instance.rail,
        horizon=horizon,
        past=past,
        breaks=[[(-(-exact(a) // tick), exact(b) // tick) for a, b in crane.breaks] for crane in cranes]
        if past
        else (),
    )


def _in_ticks(instance: QuayInstance, units: list[int], kept_until: float) -> tuple[Fraction, bool, Times[int], int]:
    """The tick is the largest time that divides all others. If that is too fine, times are rounded down."""
    cranes, tasks = instance.cranes, instance.tasks
    unit = [[(task.time_on(k), count) for k in range(len(cranes))] for task, count in zip(tasks, units, strict=True)]
    travel, ready = [(crane.travel, 1) for crane in cranes], [(crane.ready, 1) for crane in cranes]
    pauses = [(time, 1) for crane in cranes for pause in crane.breaks for time in pause]
    moves = [(time, task.moves) for task, row in zip(tasks, unit, strict=True) for time, _ in row] if pauses else []
    values = {key: exact(*key) for key in {key for row in (*unit, travel, ready, pauses, moves) for key in row}}
    step = common_step([*values.values(), exact(kept_until)])

    bays = [thing.bay for thing in cranes] + [thing.bay for thing in tasks]
    longest_trip = (max(bays) - min(bays) + len(cranes) * (instance.margin + 1)) * max(travel)[0]
    trips = sum(min(count, len(cranes)) for count in units)
    longest = (
        max(ready + pauses)[0]
        + (longest_trip if pauses else 0)
        + sum(max(row)[0] for row in unit)
        + trips * longest_trip
    )
    tick = max(step, Fraction(longest) / MOST_TICKS)
    ticks = {key: value // tick for key, value in values.items()}
    if not all(ticks[key] for row in unit for key in row):
        raise UnsupportedError("the shortest move is too short beside the longest tasks to be timed. Check the units.")
    if longest > _LONGEST_WITHOUT_TRAVEL and not min(travel)[0]:
        raise UnsupportedError("a travel time of 0 cannot be drawn as a path in a plan of months. Give it a value.")
    times = Times(
        [[ticks[key] for key in row] for row in unit],
        [ticks[key] for key in travel],
        [ticks[key] for key in ready],
    )
    return tick, tick == step, times, math.ceil(Fraction(longest) / tick) + sum(units)
