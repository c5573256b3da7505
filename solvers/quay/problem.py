"""An instance as the methods see it: indices for ids, and times in whole ticks, so that proofs are exact.

Crane k at bay b has the *place* b − k × (margin + 1). The safety rule is then that places never fall with k.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from graphlib import TopologicalSorter
from itertools import accumulate, pairwise, product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.core.errors import UnsupportedError
from solvers.quay.crane import Crane
from solvers.quay.model import QuayInstance
from solvers.quay.obstacles import Obstacles, Zones
from solvers.quay.reach import cranes_reaching
from solvers.quay.replanning.frozen_schedule import QuayFrozenSchedule
from solvers.quay.rounding import Step
from solvers.quay.times import Times, breaks_in_ticks, column, in_ticks, obstacles_of, task_table
from solvers.quay.timing.breaks import GRACE, Break
from solvers.quay.timing.clearance import Clearance

NEVER = 2**60


class Piece(NamedTuple):
    """Some units of a task on one crane. A unit is a move when tasks are split, and else the whole task."""

    task: int
    crane: int
    units: int


@dataclass(frozen=True)
class Problem:
    """A call by index and in ticks. A *view* of it is itself or its `mirror`."""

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
    start: Sequence[int]  # each crane's start bay, or the nearest
    offset: Sequence[Fraction]  # how far above that it stands, since a replan may find it between bays
    rail: tuple[int, int] | None
    horizon: int  # no plan without needless waiting ends later
    obstacles: Obstacles[float]  # in seconds, and never mirrored; `times` has them in ticks
    mirrored: bool = False
    frozen: QuayFrozenSchedule | None = None  # if there is one, `instance` is its rest
    breaks: Sequence[Sequence[tuple[int, int]]] = ()  # [crane]; empty unless `frozen` is given
    until: Sequence[int] = ()  # [crane] the end of its work, or NEVER; empty if no crane leaves early
    resumed: frozenset[int] = frozenset()  # whole tasks that were begun before a replan, which the direction exempts
    unmanned: Sequence[Sequence[Break]] = ()  # [crane] its times without a gang; in seconds, and never mirrored

    @property
    def cranes(self) -> range:
        """Their indices, in rail order."""
        return range(len(self.start))

    @property
    def tasks(self) -> range:
        """Their indices, in the instance's order."""
        return range(len(self.bay))

    @cached_property
    def spacing(self) -> int:
        """The least distance between two cranes, in bays."""
        return self.instance.margin + 1

    def place(self, crane: int, bay: int) -> int:
        """A crane's bay, less the room that the cranes below it need."""
        return bay - crane * self.spacing

    def seconds(self, ticks: float) -> float:
        """Convert ticks, with a single rounding."""
        return float(Fraction(ticks) * self.tick)

    @cached_property
    def start_places(self) -> list[float]:
        """Whole numbers wherever they can be, so that ticks stay whole."""
        places = [self.place(k, bay) for k, bay in enumerate(self.start)]
        return [float(place + offset) if offset else place for place, offset in zip(places, self.offset, strict=True)]

    @cached_property
    def in_seconds(self) -> Times[float]:
        """The instance's times, not rounded. The problem must not be mirrored."""
        cranes, tasks = self.instance.cranes, self.instance.tasks
        unit = (task_table([task.time for task in tasks], len(cranes)) / column(self.units)).tolist()
        travel, ready = [float(crane.travel) for crane in cranes], [float(crane.ready) for crane in cranes]
        return Times(unit, travel, ready, self.obstacles)

    @cached_property
    def unit_table(self) -> NDArray[np.int64]:
        """[task, crane] as `times.unit`, but NEVER where the crane may not do the task."""
        cranes = np.arange(len(self.start))
        first, stop = column([k.start for k in self.allowed]), column([k.stop for k in self.allowed])
        unit = np.array(self.times.unit, np.int64).reshape(-1, len(cranes))
        return np.where((first <= cranes) & (cranes < stop), unit, NEVER)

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
        return self.unit_table.min(axis=1).tolist()

    @cached_property
    def unlike_cranes(self) -> bool:
        """Whether some task takes longer on one crane than on another."""
        return any(len(set(row)) > 1 for row in self.times.unit)

    @cached_property
    def ties(self) -> list[list[int]]:
        """For each task, those that it cannot overlap: first its `after`, then its `apart` partners."""
        ties = [list(before) for before in self.after]
        for task, partner in self.apart:
            ties[task].append(partner)
            ties[partner].append(task)
        return ties

    @cached_property
    def linked_bays(self) -> set[int]:
        """Bays with a task that is tied, by order or as an `apart` pair, to a task in another bay."""
        pairs = [(tied, task) for task in self.tasks for tied in self.ties[task]]
        return {self.bay[task] for pair in pairs if self.bay[pair[0]] != self.bay[pair[1]] for task in pair}

    @cached_property
    def clearances(self) -> list[Clearance]:
        """For the tows that are still to come, by time. In seconds, and never mirrored."""
        cranes = self.instance.cranes
        tows = [(k, tow) for k, crane in enumerate(cranes) for tow in crane.tows] if self.frozen else []
        if not tows:
            return []
        bays = [*self.start, *self.obstacles.bays, *(tow.bay for _, tow in tows)]
        places = range(min([1, *bays]) - len(cranes) * self.spacing, max([self.instance.bays, *bays]) + 2)
        return [Clearance(cranes, k, tow, self.spacing, places) for k, tow in sorted(tows, key=lambda row: row[1].end)]

    def paused(self, crane: int, until: int) -> int:
        """The ticks that a crane surely spends in breaks before a time."""
        begun = bisect_left(self.sure_breaks[crane], (until, 0)) if self.breaks else 0
        if not begun:
            return 0
        return self._paused_so_far[crane][begun - 1] - max(0, self.breaks[crane][begun - 1][1] - until)

    def stretches(self, crane: int, until: int) -> NDArray[np.int64]:
        """The lengths of a crane's times on duty up to a time, for bounds."""
        since = self.times.ready[crane]
        lengths = []
        for start, end in self.sure_breaks[crane] if self.breaks else ():
            if start >= until:
                break
            lengths.append(start - since)
            since = max(since, end)
        return np.maximum(np.array([*lengths, until - since], np.int64), 0)

    @property
    def grace(self) -> int:
        """The ticks by which a move may end in a break; none unless they are very fine."""
        return math.floor(GRACE / self.tick)

    @cached_property
    def sure_breaks(self) -> list[list[tuple[int, int]]]:
        """For bounds: the parts of the breaks in which no plan has work."""
        grace = self.grace
        return [[(min(start + grace, end), end) for start, end in breaks] for breaks in self.breaks]

    @cached_property
    def common_breaks(self) -> list[tuple[int, int]]:
        """The parts of those in which all cranes rest."""
        changes = sorted(
            change for breaks in self.sure_breaks for start, end in breaks for change in ((start, 1), (end, -1))
        )
        resting = accumulate(change for _, change in changes)
        spans = zip(pairwise(moment for moment, _ in changes), resting, strict=False)
        return [span for span, count in spans if count == len(self.start)]

    @cached_property
    def _paused_so_far(self) -> list[list[int]]:
        return [list(accumulate(end - start for start, end in breaks)) for breaks in self.sure_breaks]

    def reaches(self, crane: int, bay: int) -> bool:
        """Whether the rail leaves room for all other cranes while this one stands at the bay."""
        if self.rail is None:
            return True
        return self.rail[0] <= self.place(crane, bay) <= self.rail[1] - self.cranes[-1] * self.spacing

    @cached_property
    def ways(self) -> dict[int, list[int]]:
        """For every bay with work, each crane's travel to it from its start."""
        travel = np.array(self.times.travel, np.int64)
        ways = abs((np.array(self.start) - column(list(self.by_bay))) * travel + self._offset_ticks(travel))
        return dict(zip(self.by_bay, ways.tolist(), strict=True))

    @cached_property
    def releases(self) -> dict[int, list[int]]:
        """For every bay with work, when each crane can stand there, once those in its way are ready and have moved."""
        cranes = np.arange(len(self.start))
        slowest = np.array(self.times.slowest, np.int64)
        places = column(list(self.by_bay)) - cranes * self.spacing  # [bay, crane]
        starts = np.array(self.start) - cranes * self.spacing
        releases = np.zeros_like(places)
        shifts = self._offset_ticks(slowest)
        for crane in self.cranes:
            ahead = starts[crane] - places
            in_the_way = ((ahead + float(self.offset[crane])) * (cranes - crane) > 0) | (cranes == crane)
            cleared = self.times.ready[crane] + abs(ahead * slowest[:, crane] + shifts[:, crane])
            releases = np.maximum(releases, np.where(in_the_way, cleared, 0))
        for sign, crane, place, end in self._first_crossings():
            overlap = sign * (places - place)
            behind = (overlap > 0) & (sign * (crane - cranes) >= 0)
            releases = np.maximum(releases, np.where(behind, end + overlap * slowest[:, crane], 0))
        if self.rail:
            on_rail = (self.rail[0] <= places) & (places <= self.rail[1] - self.cranes[-1] * self.spacing)
            releases = np.where(on_rail, releases, NEVER)
        return dict(zip(self.by_bay, releases.tolist(), strict=True))

    def _first_crossings(self) -> Iterator[tuple[int, int, int, int]]:
        """Each crane's soonest crossing of each obstacle from its start: the direction, crane, place and end."""
        times = self.times
        starts = list(zip(self.cranes, self.start_places, times.ready, strict=True))
        for sign, rearmost in ((1, 0), (-1, self.cranes[-1])) if times.obstacles else ():
            crossings = Zones(times.obstacles).clear_way(rearmost, sign * math.inf)
            for crane, place, end in times.crossed(starts, crossings):
                yield sign, crane, int(place), round(end) if self.exact else math.floor(end)

    def _offset_ticks(self, travel: NDArray[np.int64]) -> NDArray[np.int64]:
        return np.rint(travel * np.array(self.offset, float)).astype(np.int64)

    def mirror(self) -> "Problem":
        """The same call seen from the other end, where working down is working up."""
        count = len(self.start)
        return replace(
            self,
            times=self.times.mirror(),
            bay=[-bay for bay in self.bay],
            allowed=[range(count - cranes.stop, count - cranes.start) for cranes in self.allowed],
            start=[-bay for bay in self.start[::-1]],
            offset=[-offset for offset in self.offset[::-1]],
            rail=self.rail and (-self.rail[1], -self.rail[0]),
            mirrored=not self.mirrored,
            breaks=self.breaks[::-1],
            until=self.until[::-1],
        )

    def by_single_units(self) -> tuple["Problem", list[int]]:
        """The same call with each unit a task, and the task that each comes from. `instance` no longer matches."""
        tasks = [task for task in self.tasks for _ in range(self.units[task])]
        first = [0, *accumulate(self.units)]
        units = [range(*pair) for pair in pairwise(first)]
        after = [
            [unit - 1] if unit > first[task] else [units[before][-1] for before in self.after[task]]
            for unit, task in enumerate(tasks)
        ]
        single = replace(
            self,
            times=replace(self.times, unit=[self.times.unit[task] for task in tasks]),
            bay=[self.bay[task] for task in tasks],
            units=[1] * len(tasks),
            allowed=[self.allowed[task] for task in tasks],
            after=after,
            apart=[pair for task, partner in self.apart for pair in product(units[task], units[partner])],
            rank=[self.rank[task] * len(tasks) + unit for unit, task in enumerate(tasks)],
        )
        return single, tasks

    def by_whole_tasks(self) -> "Problem":
        """The same call, in the same ticks, with no task shared."""
        unit = [[ticks * units for ticks in row] for row, units in zip(self.times.unit, self.units, strict=True)]
        return replace(self, split=False, times=replace(self.times, unit=unit), units=[1] * len(unit))

    def sweeps(self, direction: str) -> list["Problem"]:
        """One view of the call for each direction to try; in each the cranes work upward."""
        if direction == "up":
            return [self]
        if direction == "down":
            return [self.mirror()]
        return [self, self.mirror()]


def prepare(
    instance: QuayInstance, split: bool, frozen: QuayFrozenSchedule | None = None, moments: Sequence[float] = ()
) -> Problem:
    """Index a call and put it in ticks. With breaks or kept work, `frozen` is needed: see `freeze`.

    `moments` are further times that should fall on whole ticks. A plan may wait for them, beyond the horizon.
    """
    instance = frozen.rest if frozen else instance
    cranes, tasks = instance.cranes, instance.tasks
    for crane in cranes:
        if crane.breaks and not frozen:
            raise UnsupportedError(f"{crane.id} has breaks, which this method cannot plan around. Use auto.")
        if crane.until and not frozen:
            raise UnsupportedError(f"{crane.id} leaves early, which this method cannot allow for. Use auto.")
    index = {task.id: i for i, task in enumerate(tasks)}
    pins = {crane.id: range(k, k + 1) for k, crane in enumerate(cranes)}
    units = [task.moves if split else 1 for task in tasks]
    after = [sorted({index[name] for name in task.after}) for task in tasks]
    order = {task: rank for rank, task in enumerate(TopologicalSorter(dict(enumerate(after))).static_order())}
    pairs = [(index[task], index[partner]) for task, partner in instance.apart]
    offsets = frozen.offsets if frozen and frozen.offsets else [Fraction(0)] * len(cranes)
    obstacles = obstacles_of(instance, frozen)
    releases = list(frozen.release.values()) if frozen else []
    step, times, horizon = in_ticks(instance, units, offsets, [*releases, *moments], obstacles)
    reaching = {bay: cranes_reaching(instance, bay) for bay in {task.bay for task in tasks}}
    return Problem(
        instance=instance,
        split=split,
        tick=step.size,
        exact=step.exact,
        times=times,
        bay=[task.bay for task in tasks],
        units=units,
        allowed=[pins[task.crane] if task.crane else reaching[task.bay] for task in tasks],
        after=after,
        apart=[(i, j) for i, j in pairs if abs(tasks[i].bay - tasks[j].bay) > instance.margin],
        rank=[order[task] for task in range(len(tasks))],
        start=[crane.bay for crane in cranes],
        offset=offsets,
        rail=instance.rail,
        horizon=horizon,
        obstacles=obstacles,
        frozen=frozen,
        breaks=[breaks_in_ticks(crane.breaks, step) for crane in cranes] if frozen else (),
        until=_until_in_ticks(cranes, step, NEVER if moments else horizon),
        resumed=frozenset(index[name] for name in frozen.resumed) if frozen else frozenset(),
    )


def _until_in_ticks(cranes: Sequence[Crane], step: Step, horizon: int) -> list[int]:
    """Rounded up, so that bounds stay valid."""
    if not any(crane.until for crane in cranes):
        return []
    until = [math.ceil(Fraction(crane.until + GRACE) / step.size) if crane.until else NEVER for crane in cranes]
    return [ticks - step.exact if ticks <= horizon else NEVER for ticks in until]
