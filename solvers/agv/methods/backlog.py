"""The jobs that are known and not yet planned, and the order in which stages take them."""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from solvers.agv.problem import DISCHARGE, LOAD, Problem, Vehicle
from solvers.agv.replanning.frozen_schedule import Past

Row = tuple[int, int]  # a job and its AGV
_SHORT = 64  # jobs; a longer order is renewed only once an eighth of it is used


class Backlog:
    """The order is first come, first served among the known jobs, and leaves none of them in a dead end if it can."""

    def __init__(self, problem: Problem, past: Past, searches: Any, stopped: Callable[[], bool]) -> None:
        self.now = 0  # when the latest stage is planned
        self._problem, self._past, self._searches, self._stopped = problem, past, searches, stopped
        self._known_at = _known_with_all_before(problem)
        self._unknown = deque(sorted(range(len(problem.jobs)), key=self._known_at.__getitem__))
        self._known: set[int] = set()
        self._order: deque[Row] = deque()
        self._ordered = 0  # the order's length when it was made
        self._news = False
        self._first_sorts: dict[int, int] = {}  # by AGV
        self._undecided = [agv for agv, vehicle in enumerate(problem.vehicles) if vehicle.undecided]

    def next_stage(self, size: int) -> list[Row] | None:
        """It is planned as the first AGV comes free, or at the next news if nothing can be done. None at a dead end."""
        past = self._past
        first_free = min(vehicle.ready for vehicle in past.vehicles)
        self.now = max([self.now, first_free, *(self._known_at[job] for job in past.under_way)])
        while True:
            while self._unknown and self._known_at[self._unknown[0]] <= self.now:
                self._known.add(self._unknown.popleft())
                self._news = True
            worn = len(self._order) <= max(_SHORT, size, self._ordered * 7 // 8)
            if self._known and (not self._order or (self._news and worn)):
                self._put_in_order()
            if (rows := self._take(size)) is not None:
                return rows
            if not self._unknown or self._stopped():
                return None
            self.now = self._known_at[self._unknown[0]]

    def with_first_sorts(self, vehicles: Sequence[Vehicle]) -> list[Vehicle]:
        """A method that kept to other first sorts could leave the rest of the order without AGVs."""
        return [
            vehicle._replace(wants=self._first_sorts[agv])
            if vehicle.undecided and agv in self._first_sorts
            else vehicle
            for agv, vehicle in enumerate(vehicles)
        ]

    def next_of_each_crane(self) -> list[int]:
        return sorted({self._problem.jobs[job].crane: job for job in sorted(self._known, reverse=True)}.values())

    def _put_in_order(self) -> None:
        """While other jobs may follow, it is safest if half of the fleet begins with each sort."""
        jobs = sorted(self._known)
        free = self._past.stage(self._problem, jobs, self.now)
        self._first_sorts = self._even_first_sorts() if free.alternate else {}
        even = replace(free, vehicles=self.with_first_sorts(free.vehicles)) if self._first_sorts else free
        rows = None if even is free else self._searches.first_come_order(even, self._stopped, 1)
        if rows is None:
            rows = self._searches.first_come_order(free, self._stopped, 2 if self._unknown else None)
            if rows is not None:
                self._first_sorts = {}
        if rows is None:  # later jobs may open the way, so it goes as far as it can
            rows = self._searches.first_come_beginning(even, self._stopped) if self._unknown else []
        for job, agv in rows if free.alternate else ():
            if free.vehicles[agv].undecided:
                self._first_sorts.setdefault(agv, free.jobs[job].sort)
        self._order = deque((jobs[job], agv) for job, agv in rows)
        self._ordered, self._news = len(rows), False

    def _even_first_sorts(self) -> dict[int, int]:
        vehicles, half = self._past.vehicles, len(self._undecided) // 2
        begun = list(self._past.first_sorts.values())
        room, sorts = [half - begun.count(DISCHARGE), half - begun.count(LOAD)], {}
        for agv in sorted(self._undecided, key=lambda agv: vehicles[agv].ready):
            sort = DISCHARGE if room[DISCHARGE] >= room[LOAD] else LOAD
            if vehicles[agv].undecided and room[sort] > 0:
                sorts[agv] = sort
                room[sort] -= 1
        return sorts

    def _take(self, size: int) -> list[Row] | None:
        """About `size` rows from the front of the order, such that none of their jobs waits for one that is left."""
        awaits, known = self._problem.awaits, self._known
        given = set(self._past.under_way)
        owed = {earlier for job in given for earlier in awaits[job] if earlier in known} - given
        count = 0 if given and not owed else None
        for place, (job, _) in enumerate(self._order, 1):
            if not owed and len(given) >= size:
                break
            given.add(job)
            owed.discard(job)
            owed.update(earlier for earlier in awaits[job] if earlier in known and earlier not in given)
            if not owed:
                count = place
        if count is None:
            self._order.clear()
            return None
        rows = [self._order.popleft() for _ in range(count)]
        known.difference_update(self._past.under_way, (job for job, _ in rows))
        return rows


def _known_with_all_before(problem: Problem) -> list[int]:
    """When each job is known, and all those that it waits for."""
    followers: list[list[int]] = [[] for _ in problem.jobs]
    for job, earlier_jobs in enumerate(problem.awaits):
        for earlier in earlier_jobs:
            followers[earlier].append(job)
    times = [-1] * len(problem.jobs)
    for latest in sorted(range(len(times)), key=lambda job: -problem.jobs[job].known):
        stack = [latest]
        while stack:
            if times[job := stack.pop()] < 0:
                times[job] = problem.jobs[latest].known
                stack += followers[job]
    return times
