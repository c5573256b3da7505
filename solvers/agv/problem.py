"""An instance as the methods see it: all times and distances in ticks, columns and lanes by index.

Jobs are numbered crane by crane. Job j has two *stops*: its pickup 2j and its delivery 2j + 1.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from typing import NamedTuple

from solvers.agv.model import AgvInstance, Layout
from solvers.core.running.collector import collector_paused
from solvers.core.ticks import common_step, exact, refined

DISCHARGE, LOAD, EITHER = 0, 1, 2
NOWHERE = -1
FINEST = Fraction(1, 100_000)  # seconds; well inside the checker's slack

Box = tuple[int, int, int, int]  # ranges of x and y


class Stop(NamedTuple):
    """A handover: the columns and lanes where it may be, and how long it takes."""

    left: int
    right: int
    goal: int  # the column that costs no detour
    lanes: range  # from the middle of the terminal outwards
    time: int
    release: int = 0
    after: tuple[int, ...] = ()  # stops that the instance's orders put first


class Job(NamedTuple):
    """A container, with its crane's switch time before it and the time from which it is known."""

    crane: int
    type: int  # DISCHARGE or LOAD
    switch: int
    known: int
    source: int  # its number in the whole instance


class Vehicle(NamedTuple):
    """An AGV at the start of the problem. One that is NOWHERE may begin at its first pickup."""

    ready: int
    column: int = NOWHERE
    lane: int = NOWHERE
    next_type: int = EITHER  # what double cycling lets it take next
    current_job: int = -1  # the job that it has already set off for
    back_in_service: int = 0  # after that job it is out of service until then

    @property
    def undecided(self) -> bool:
        """Whether it is free to begin with either type."""
        return self.next_type == EITHER and self.current_job < 0


class Claim(NamedTuple):
    """A claim on a lane, or on a column (counted on after the lanes). A service has origin and target alike."""

    path: int
    start: int
    end: int
    origin: int
    target: int


@dataclass(frozen=True)
class Problem:
    """The whole call, one stage of it, or what a replan has left. `x` and `y` place the columns and lanes."""

    x: Sequence[int]
    y: Sequence[int]
    jobs: Sequence[Job]
    stops: Sequence[Stop]
    vehicles: Sequence[Vehicle]
    double_cycling: bool
    reserved: Sequence[Claim] = ()
    frozen_finish: int = 0  # the finish of what was planned before

    def quay_stop(self, job: int) -> int:
        """The pickup of a discharge, or the delivery of a load."""
        return 2 * job + self.jobs[job].type

    def at_quay(self, stop: int) -> bool:
        """Whether the stop is under a quay crane, and not at a block."""
        return stop % 2 == self.jobs[stop // 2].type

    @cached_property
    def first_jobs(self) -> list[int]:
        """Each crane's first job; one more entry ends the last crane's."""
        jobs = self.jobs
        return [j for j, job in enumerate(jobs) if j == 0 or job.crane != jobs[j - 1].crane] + [len(jobs)]

    @cached_property
    def awaited(self) -> set[int]:
        """The stops that the instance's orders put before another."""
        return {earlier for stop in self.stops for earlier in stop.after}

    @cached_property
    def awaits(self) -> list[list[int]]:
        """For each job, those with a handover that comes before one of its two."""
        awaits: list[list[int]] = [[] for _ in self.jobs]
        for first, second, _ in self.arcs:
            if first // 2 != second // 2:
                awaits[second // 2].append(first // 2)
        return awaits

    @cached_property
    def boxes(self) -> list[Box]:
        """Where each stop may be if AGVs never meet, as ranges of x and y.

        Unless its time matters, a yard stop is best at the point nearest the crane (Proposition 1).
        """
        x, y = self.x, self.y
        awaited = self.awaited
        boxes = []
        known_late = any(job.known for job in self.jobs)  # then it matters where an AGV waits for its next job
        sides = {lanes: sorted((y[lanes[0]], y[lanes[-1]])) for lanes in {stop.lanes for stop in self.stops}}
        at_quay = [at_quay for job in self.jobs for at_quay in (job.type == DISCHARGE, job.type == LOAD)]
        for index, (left, right, goal, lanes, _, release, after) in enumerate(self.stops):
            if at_quay[index] or after or release or index in awaited or (known_late and index % 2):
                low, high = sides[lanes]
                boxes.append((x[left], x[right], low, high))
            else:
                column, inner = x[goal], y[lanes[0]]
                boxes.append((column, column, inner, inner))
        return boxes

    def drive(self, origin: int, target: int) -> int:
        """The least time between two stops."""
        return _gap(self.boxes[origin], self.boxes[target])

    def approach(self, vehicle: Vehicle, job: int) -> int:
        """From where the vehicle starts to the job's pickup."""
        if vehicle.column == NOWHERE:
            return 0
        x, y = self.x[vehicle.column], self.y[vehicle.lane]
        return _gap((x, x, y, y), self.boxes[2 * job])

    def arrival(self, vehicle: Vehicle, job: int) -> int:
        """At the job's pickup, if it is the vehicle's first."""
        return max(vehicle.ready, self.jobs[job].known) + self.approach(vehicle, job)

    @cached_property
    def work(self) -> list[int]:
        """The least time from each job's pickup to the end of its delivery."""
        drives = map(cache(_gap), self.boxes[::2], self.boxes[1::2])
        return [a.time + drive + b.time for a, drive, b in zip(self.stops[::2], drives, self.stops[1::2], strict=True)]

    @cached_property
    def arcs(self) -> list[tuple[int, int, int]]:
        """Two stops and the least time between their starts. Arcs into a stop come before those out of it."""
        times = [stop.time for stop in self.stops]
        arcs = []
        crane = before = -1  # those of the job before
        for j, (job, work) in enumerate(zip(self.jobs, self.work, strict=True)):
            quay = 2 * j + job.type
            if job.crane == crane:
                arcs.append((before, quay, times[before] + job.switch))
            arcs.append((2 * j, 2 * j + 1, work - times[2 * j + 1]))
            crane, before = job.crane, quay
        if not self.awaited:
            return arcs
        arcs += ((earlier, s, times[earlier]) for s, stop in enumerate(self.stops) for earlier in stop.after)
        return _in_order(arcs, len(times))

    @cached_property
    def head(self) -> list[int]:
        """No stop can start sooner."""
        heads = [stop.release for stop in self.stops]
        pickups = self.boxes[::2]
        arrivals = self._first_arrivals(list(set(pickups)))
        heads[::2] = map(max, heads[::2], map(arrivals.__getitem__, pickups), [job.known for job in self.jobs])
        for first, second, lag in self.arcs:
            if heads[first] + lag > heads[second]:
                heads[second] = heads[first] + lag
        return heads

    def _first_arrivals(self, boxes: list[Box]) -> dict[Box, int]:
        from solvers.agv.distances import least_gaps  # here, since commands that solve nothing go without numpy

        anywhere = self.x[0], self.x[-1], min(self.y), max(self.y)
        places = [
            anywhere if column == NOWHERE else (self.x[column], self.x[column], self.y[lane], self.y[lane])
            for _, column, lane, *_ in self.vehicles
        ]
        return dict(zip(boxes, least_gaps(places, boxes, [vehicle.ready for vehicle in self.vehicles]), strict=True))

    @cached_property
    def tail(self) -> list[int]:
        """The least time from each stop's start to the finish."""
        tails = [stop.time for stop in self.stops]
        for first, second, lag in reversed(self.arcs):
            if lag + tails[second] > tails[first]:
                tails[first] = lag + tails[second]
        return tails


def _in_order(arcs: list[tuple[int, int, int]], stops: int) -> list[tuple[int, int, int]]:
    onward: list[list[tuple[int, int, int]]] = [[] for _ in range(stops)]
    missing = [0] * stops
    for arc in arcs:
        onward[arc[0]].append(arc)
        missing[arc[1]] += 1
    ordered = [arc for stop in range(stops) if not missing[stop] for arc in onward[stop]]
    for _, second, _ in ordered:  # it grows meanwhile
        missing[second] -= 1
        if not missing[second]:
            ordered += onward[second]
    return ordered


def _gap(origin: Box, target: Box) -> int:
    return max(0, origin[0] - target[1], target[0] - origin[1]) + max(0, origin[2] - target[3], target[2] - origin[3])


def lanes_of(layout: Layout) -> list[float]:
    """Landside and then seaside, each from the middle outwards."""
    land, sea = layout.landside, layout.seaside
    return sorted(land, key=lambda y: abs(y - sea[0])) + sorted(sea, key=lambda y: abs(y - land[0]))


def tick_of(instance: AgvInstance) -> Fraction:
    """The common step of all times. If that is too fine they are rounded, but lengths, whose errors add up, last."""
    layout = instance.layout
    lengths: set[float] = set()
    moments = {agv.ready for agv in instance.agvs}
    for crane in instance.quay_cranes:
        lengths.update(*((job.quay_time, job.yard_time, job.switch_time) for job in crane.jobs))
        moments.update([crane.ready], (job.known for job in crane.jobs))
    drives = [exact(way) / exact(layout.speed) for way in (layout.column_spacing, *lanes_of(layout))]
    step = refined(common_step(drives), lengths, FINEST) or FINEST
    return refined(step, moments, FINEST) or finest_part(step)


def finest_part(step: Fraction) -> Fraction:
    """The smallest tick that divides this step."""
    return step / (step // FINEST)


@collector_paused()
def in_ticks(instance: AgvInstance, tick: Fraction) -> Problem:
    """The whole instance, with each time rounded to a multiple of `tick` seconds."""
    layout = instance.layout
    lanes = lanes_of(layout)
    per_second = float(1 / tick)
    land, sea = range(len(layout.landside)), range(len(layout.landside), len(lanes))
    blocks = {block.id: (block.columns[0] - 1, block.columns[1] - 1) for block in instance.blocks}
    jobs: list[Job] = []
    stops: list[Stop] = []
    quay_stops = {}  # by job id
    for q, crane in enumerate(crane for crane in instance.quay_cranes if crane.jobs):
        ready = round(crane.ready * per_second)
        for job in crane.jobs:
            job_type = LOAD if job.type == "load" else DISCHARGE
            column = job.column - 1
            left, right = blocks[job.block]
            goal = left if column < left else right if column > right else column
            quay = Stop(column, column, column, sea, round(job.quay_time * per_second), ready)
            yard = Stop(left, right, goal, land, round(job.yard_time * per_second))
            quay_stops[job.id] = len(stops) + job_type
            stops += (yard, quay) if job_type == LOAD else (quay, yard)
            switch = 0 if job is crane.jobs[0] else round(job.switch_time * per_second)
            jobs.append(Job(q, job_type, switch, round(job.known * per_second), len(jobs)))
    after: dict[int, list[int]] = {}
    for at_yard, pairs in enumerate((instance.quay_order, instance.yard_order)):
        for earlier, later in dict.fromkeys(pairs):
            after.setdefault(quay_stops[later] ^ at_yard, []).append(quay_stops[earlier] ^ at_yard)
    for stop, earlier_stops in after.items():
        stops[stop] = stops[stop]._replace(after=tuple(earlier_stops))
    vehicles = [
        Vehicle(round(agv.ready * per_second), *(place_of(layout, *agv.at) if agv.at else ())) for agv in instance.agvs
    ]
    per_metre = 1 / exact(layout.speed) / tick
    spacing = exact(layout.column_spacing) * per_metre
    x = [round(column * spacing) for column in range(layout.columns)]
    return Problem(x, [round(exact(y) * per_metre) for y in lanes], jobs, stops, vehicles, instance.double_cycling)


def place_of(layout: Layout, x: float, y: float) -> tuple[int, int]:
    """The indices of a crossing's column and lane."""
    return (layout.column_at(x) or 1) - 1, lanes_of(layout).index(layout.lane_at(y) or 0)
