"""The jobs that are known and not yet planned, and the order in which stages take them."""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import replace

from solvers.agv.methods.search.searches import first_come_beginning, first_come_order
from solvers.agv.problem import DISCHARGE, LOAD, Problem, Vehicle
from solvers.agv.replanning.fleet_state import FleetState

Row = tuple[int, int]  # a job and its AGV
_SHORT = 64  # jobs; a longer order is renewed only once an eighth of it is used


class Backlog:
    """The order is first come, first served among the known jobs, and leaves none of them in a dead end if it can."""

    def __init__(self, problem: Problem, fleet: FleetState, stopped: Callable[[], bool]) -> None:
        self.now = 0  # when the latest stage is planned
        self._problem, self._fleet, self._stopped = problem, fleet, stopped
        self._known_at = _known_with_all_before(problem)
        self._unknown = deque(sorted(range(len(problem.jobs)), key=self._known_at.__getitem__))
        self._known: set[int] = set()
        self._order: deque[Row] = deque()
        self._full_length = 0  # the order's length when it was made
        self._newly_known = False
        self._first_types: dict[int, int] = {}  # by AGV
        self._undecided = [agv for agv, vehicle in enumerate(problem.vehicles) if vehicle.undecided]

    def next_stage(self, size: int) -> list[Row] | None:
        """Planned as the first AGV comes free, or with the next known job if none can be done. None at a dead end."""
        fleet = self._fleet
        first_free = min(vehicle.ready for vehicle in fleet.vehicles)
        self.now = max([self.now, first_free, *(self._known_at[job] for job in fleet.under_way)])
        while True:
            while self._unknown and self._known_at[self._unknown[0]] <= self.now:
                self._known.add(self._unknown.popleft())
                self._newly_known = True
            renewable = len(self._order) <= max(_SHORT, size, self._full_length * 7 // 8)
            if self._known and (not self._order or (self._newly_known and renewable)):
                self._put_in_order()
            rows = self._take(size)
            if rows is not None:
                return rows
            if not self._unknown or self._stopped():
                return None
            self.now = self._known_at[self._unknown[0]]

    def with_first_types(self, vehicles: Sequence[Vehicle]) -> list[Vehicle]:
        """A method that kept to other first types could leave the rest of the order without AGVs."""
        return [
            vehicle._replace(next_type=self._first_types[agv])
            if vehicle.undecided and agv in self._first_types
            else vehicle
            for agv, vehicle in enumerate(vehicles)
        ]

    def next_of_each_crane(self) -> list[int]:
        """The first known job that each crane has left."""
        return sorted({self._problem.jobs[job].crane: job for job in sorted(self._known, reverse=True)}.values())

    def _put_in_order(self) -> None:
        """While other jobs may follow, it is safest if half of the fleet begins with each type."""
        jobs = sorted(self._known)
        free = self._fleet.stage(self._problem, jobs, self.now)
        self._first_types = self._even_first_types() if free.double_cycling else {}
        even = replace(free, vehicles=self.with_first_types(free.vehicles)) if self._first_types else free
        rows = None if even is free else first_come_order(even, self._stopped, 1)
        if rows is None:
            rows = first_come_order(free, self._stopped, 2 if self._unknown else None)
            if rows is not None:
                self._first_types = {}
        if rows is None:  # later jobs may open the way, so it goes as far as it can
            rows = first_come_beginning(even, self._stopped) if self._unknown else []
        for job, agv in rows if free.double_cycling else ():
            if free.vehicles[agv].undecided:
                self._first_types.setdefault(agv, free.jobs[job].type)
        self._order = deque((jobs[job], agv) for job, agv in rows)
        self._full_length = len(rows)
        self._newly_known = False

    def _even_first_types(self) -> dict[int, int]:
        vehicles = self._fleet.vehicles
        half = len(self._undecided) // 2
        begun = list(self._fleet.first_types.values())
        room = [half - begun.count(DISCHARGE), half - begun.count(LOAD)]
        first_types = {}
        for agv in sorted(self._undecided, key=lambda agv: vehicles[agv].ready):
            job_type = DISCHARGE if room[DISCHARGE] >= room[LOAD] else LOAD
            if vehicles[agv].undecided and room[job_type] > 0:
                first_types[agv] = job_type
                room[job_type] -= 1
        return first_types

    def _take(self, size: int) -> list[Row] | None:
        """About `size` rows from the front of the order, such that none of their jobs waits for one that is left."""
        awaits, known = self._problem.awaits, self._known
        given = set(self._fleet.under_way)
        missing = {earlier for job in given for earlier in awaits[job] if earlier in known} - given
        count = 0 if given and not missing else None
        for place, (job, _) in enumerate(self._order, 1):
            if not missing and len(given) >= size:
                break
            given.add(job)
            missing.discard(job)
            missing.update(earlier for earlier in awaits[job] if earlier in known and earlier not in given)
            if not missing:
                count = place
        if count is None:
            self._order.clear()
            return None
        rows = [self._order.popleft() for _ in range(count)]
        known.difference_update(self._fleet.under_way, (job for job, _ in rows))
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
            job = stack.pop()
            if times[job] < 0:
                times[job] = problem.jobs[latest].known
                stack += followers[job]
    return times
