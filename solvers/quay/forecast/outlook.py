"""What a plan has still to do at the time from which it is forecast, and when its cranes can work."""

import math
from collections import defaultdict
from collections.abc import Iterator
from graphlib import TopologicalSorter
from typing import NamedTuple

from solvers.quay.gangs import gangs_of
from solvers.quay.model import QuayInstance, QuayPlan, Work
from solvers.quay.shifts import shift_at, shift_start
from solvers.quay.timing.breaks import Break
from solvers.quay.timing.duty import merged

_SLACK = 1e-4  # seconds, as in the checker
_USUAL_SHIFT = 8 * 3600
_MOST_CHANGES = 60
_LATE = 3  # changes of shift are listed for runs that take this many times as long as planned


class OpenWork(NamedTuple):
    """The lifts of a piece that have not begun."""

    start: float
    crane: int
    task: str
    lifts: int
    each: float


class Parking(NamedTuple):
    """A towed crane stands at a bay until it is repaired."""

    start: float
    end: float
    crane: int
    bay: int


class Outlook:
    """Lifts that have begun before `now` end as the plan has them."""

    def __init__(self, instance: QuayInstance, plan: QuayPlan, kept_until: float) -> None:
        self.instance, self.plan = instance, plan
        self.now = max(kept_until, plan.actual.until if plan.actual else 0)
        self.finish = max((piece.end for piece in plan.work), default=0.0)
        self.work: list[OpenWork] = []  # by their start
        at_work = {move.crane for move in plan.actual.moves} if plan.actual else set()  # ready, whatever was planned
        self.free = [self.now if crane.id in at_work else max(self.now, crane.ready) for crane in instance.cranes]
        self.ended: dict[str, float] = {}  # [task] its last lift that has begun
        number = {crane.id: k for k, crane in enumerate(instance.cranes)}
        for piece in plan.work:
            self._cut(piece, number[piece.crane])
        self.work.sort(key=lambda piece: piece.start)
        self.parkings = [  # those to come while the plan lasts
            Parking(start, end, k, tow.bay)
            for k, crane in enumerate(instance.cranes)
            for tow in crane.tows
            for start, end in crane.breaks
            if start == tow.end and self.free[k] < start < self.finish
        ]
        self.predecessors = self._predecessors()
        self._manned = defaultdict[int, list[int]](list)
        for k, shift in sorted(gangs_of(instance, plan.work)) if instance.shifts else ():
            self._manned[k].append(shift)

    def _cut(self, piece: Work, k: int) -> None:
        moves = int(piece.moves)
        each = (piece.end - piece.start) / moves
        if piece.start >= self.now:
            begun = 0
        elif piece.end <= self.now:
            begun = moves
        else:
            begun = min(moves, math.ceil((self.now - _SLACK - piece.start) / each))
        resumes = piece.end if begun == moves else piece.start + begun * each
        if begun:
            self.free[k] = max(self.free[k], resumes)
            self.ended[piece.task] = max(self.ended.get(piece.task, 0), resumes)
        if begun < moves:
            self.work.append(OpenWork(resumes, k, piece.task, moves - begun, each))

    def _predecessors(self) -> dict[str, set[str]]:
        """For each task. One that was really finished out of turn passes on what it should have waited for."""
        unfinished = {piece.task for piece in self.work}
        after = {task.id: set(task.after) for task in self.instance.tasks}
        for name in list(TopologicalSorter(after).static_order()):
            for finished in after[name] - unfinished:
                after[name] |= after[finished] & unfinished
        return after

    def holders(self) -> dict[str, int]:
        """For each task that is begun and can go on at once, the crane that does."""
        cranes = {piece.task: piece.crane for piece in reversed(self.work)}
        begun = (name for name in cranes if name in self.ended)
        return {name: cranes[name] for name in begun if self.predecessors[name].isdisjoint(cranes)}

    def standing_still(self, k: int) -> list[Break]:
        """A crane's breaks. A tow that is held up goes on into the break after it, so that one is left out."""
        parked = {(each.start, each.end) for each in self.parkings if each.crane == k}
        return merged(pause for pause in self.instance.cranes[k].breaks if pause not in parked)

    def without_work(self, k: int) -> list[Break]:
        """A crane's breaks, its tows, and its shifts without a gang."""
        crane = self.instance.cranes[k]
        return merged([*crane.breaks, *((tow.start, tow.end) for tow in crane.tows), *self._unmanned(k)])

    def _unmanned(self, k: int) -> Iterator[Break]:
        """The shifts before a crane's last in which the plan orders no gang for it."""
        shifts, following = self.instance.shifts, 0
        for shift in self._manned[k]:
            if shift > following:
                yield shift_start(shifts, following), shift_start(shifts, shift)
            following = shift + 1

    def last_gang_leaves(self, k: int) -> float:
        """The end of a crane's last shift in the plan. Infinite for a call without shifts."""
        shifts = self.instance.shifts
        if not shifts:
            return math.inf
        return shift_start(shifts, max(self._manned[k], default=-1) + 1)

    def leaves(self, k: int) -> float:
        """From when a replan has no use of a crane. The gangs of the plan's last shift are relieved if need be."""
        gang_leaves = self.last_gang_leaves(k)
        if gang_leaves >= self.finish - _SLACK:
            gang_leaves = math.inf
        return min(self.instance.cranes[k].until or math.inf, gang_leaves)

    def changes_of_shift(self) -> list[float]:
        """Those that are to come. Of very many, every second, third and so on."""
        shifts = self.instance.shifts or (0, _USUAL_SHIFT)
        latest = self.now + _LATE * max(0, self.finish - self.now) + _USUAL_SHIFT
        numbers = range(shift_at(shifts, self.now) + 1, shift_at(shifts, latest) + 1)
        return [shift_start(shifts, number) for number in numbers[:: len(numbers) // _MOST_CHANGES + 1]]
