"""An instance as the methods see it: all times and distances in ticks, columns and lanes by index.

Jobs are numbered crane by crane. Job j has two *stops*: its pickup 2j and its delivery 2j + 1.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from graphlib import TopologicalSorter
from typing import NamedTuple

from solvers.agv.model import AgvInstance, Layout
from solvers.core.ticks import common_step, exact

DISCHARGE, LOAD, EITHER = 0, 1, 2
NOWHERE = -1
FINEST = Fraction(1, 100_000)  # seconds; well inside the checker's slack


class Stop(NamedTuple):
    left: int
    right: int
    goal: int  # the column that costs no detour
    lanes: range  # from the middle of the terminal outwards
    time: int
    release: int = 0
    after: tuple[int, ...] = ()  # stops that the instance's orders put first


class Job(NamedTuple):
    crane: int
    sort: int
    switch: int
    known: int
    source: int  # its number in the whole instance


class Vehicle(NamedTuple):
    ready: int
    column: int = NOWHERE
    lane: int = NOWHERE
    wants: int = EITHER
    bound_to: int = -1  # the job that it has already set off for
    back: int = 0  # after that job it is out of service until then


class Leg(NamedTuple):
    """A claim on a lane, or on a column (counted on after the lanes). A service has origin and target alike."""

    path: int
    start: int
    end: int
    origin: int
    target: int


@dataclass(frozen=True)
class Problem:
    x: Sequence[int]
    y: Sequence[int]
    jobs: Sequence[Job]
    stops: Sequence[Stop]
    vehicles: Sequence[Vehicle]
    alternate: bool
    reserved: Sequence[Leg] = ()
    ended: int = 0  # the finish of what was planned before

    def quay_stop(self, job: int) -> int:
        return 2 * job + self.jobs[job].sort

    def at_quay(self, stop: int) -> bool:
        return stop % 2 == self.jobs[stop // 2].sort

    @cached_property
    def firsts(self) -> list[int]:
        """Each crane's first job; one more entry ends the last crane's."""
        jobs = self.jobs
        return [j for j, job in enumerate(jobs) if j == 0 or job.crane != jobs[j - 1].crane] + [len(jobs)]

    @cached_property
    def awaited(self) -> set[int]:
        return {earlier for stop in self.stops for earlier in stop.after}

    @cached_property
    def boxes(self) -> list[tuple[int, int, int, int]]:
        """Where each stop may be if AGVs never meet, as ranges of x and y.

        Unless its own time matters, a yard stop is best at the point nearest the crane (Proposition 1).
        """
        x, y, boxes = self.x, self.y, []
        late_news = any(job.known for job in self.jobs)  # then it matters where an AGV waits for them
        for index, stop in enumerate(self.stops):
            inner, outer = y[stop.lanes[0]], y[stop.lanes[-1]]
            timed = stop.after or stop.release or index in self.awaited or (index % 2 and late_news)
            if self.at_quay(index) or timed:
                boxes.append((x[stop.left], x[stop.right], min(inner, outer), max(inner, outer)))
            else:
                boxes.append((x[stop.goal], x[stop.goal], inner, inner))
        return boxes

    def drive(self, origin: int, target: int) -> int:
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
        stops = self.stops
        return [stops[s].time + self.drive(s, s + 1) + stops[s + 1].time for s in range(0, len(stops), 2)]

    @cached_property
    def arcs(self) -> list[tuple[int, int, int]]:
        """Two stops and the least time between their starts. Arcs into a stop come before those out of it."""
        into = [list(self._arcs_into(stop)) for stop in range(len(self.stops))]
        order = TopologicalSorter({stop: [arc[0] for arc in arcs] for stop, arcs in enumerate(into)}).static_order()
        return [arc for stop in order for arc in into[stop]]

    def _arcs_into(self, stop: int) -> Iterator[tuple[int, int, int]]:
        job, stops = stop // 2, self.stops
        if stop % 2:
            yield stop - 1, stop, self.work[job] - stops[stop].time
        if self.at_quay(stop) and job and self.jobs[job - 1].crane == self.jobs[job].crane:
            yield (before := self.quay_stop(job - 1)), stop, stops[before].time + self.jobs[job].switch
        yield from ((earlier, stop, stops[earlier].time) for earlier in stops[stop].after)

    @cached_property
    def head(self) -> list[int]:
        """No stop can start sooner."""
        heads, kinds, arrivals = [stop.release for stop in self.stops], set(self.vehicles), {}
        for j, job in enumerate(self.jobs):
            if (box := self.boxes[2 * j]) not in arrivals:
                arrivals[box] = min(vehicle.ready + self.approach(vehicle, j) for vehicle in kinds)
            heads[2 * j] = max(heads[2 * j], arrivals[box], job.known)
        for first, second, lag in self.arcs:
            heads[second] = max(heads[second], heads[first] + lag)
        return heads

    @cached_property
    def tail(self) -> list[int]:
        """The least time from each stop's start to the finish."""
        tails = [stop.time for stop in self.stops]
        for first, second, lag in reversed(self.arcs):
            tails[first] = max(tails[first], lag + tails[second])
        return tails


def _gap(one: tuple[int, int, int, int], other: tuple[int, int, int, int]) -> int:
    return max(0, one[0] - other[1], other[0] - one[1]) + max(0, one[2] - other[3], other[2] - one[3])


def lanes_of(layout: Layout) -> list[float]:
    """Landside and then seaside, each from the middle outwards."""
    land, sea = layout.landside, layout.seaside
    return sorted(land, key=lambda y: abs(y - sea[0])) + sorted(sea, key=lambda y: abs(y - land[0]))


def tick_of(instance: AgvInstance, *moments: float) -> Fraction:
    """The common step of all times. If that is too fine, they are rounded."""
    layout, times = instance.layout, {*moments, *(agv.ready for agv in instance.agvs)}
    times.update(crane.ready for crane in instance.quay_cranes)
    times.update(
        time for job, _ in instance.jobs() for time in (job.quay_time, job.yard_time, job.switch_time, job.known)
    )
    drives = [exact(way) / exact(layout.speed) for way in (layout.column_spacing, *lanes_of(layout))]
    return max(common_step([*map(exact, times), *drives]), FINEST)


def in_ticks(instance: AgvInstance, tick: Fraction) -> Problem:
    layout, lanes, ticks = instance.layout, lanes_of(instance.layout), dict[float, int]()

    def count(seconds: float) -> int:
        return ticks[seconds] if seconds in ticks else ticks.setdefault(seconds, round(exact(seconds) / tick))

    land, sea = range(len(layout.landside)), range(len(layout.landside), len(lanes))
    blocks = {block.id: (block.columns[0] - 1, block.columns[1] - 1) for block in instance.blocks}
    jobs, stops, numbers = list[Job](), list[Stop](), {}
    for q, crane in enumerate(crane for crane in instance.quay_cranes if crane.jobs):
        for job in crane.jobs:
            sort, column, (left, right) = int(job.type == "load"), job.column - 1, blocks[job.block]
            quay = Stop(column, column, column, sea, count(job.quay_time), count(crane.ready))
            yard = Stop(left, right, min(max(column, left), right), land, count(job.yard_time))
            numbers[job.id] = {"quay": len(stops) + sort, "yard": len(stops) + 1 - sort}
            stops += (yard, quay) if sort == LOAD else (quay, yard)
            switch = 0 if job is crane.jobs[0] else count(job.switch_time)
            jobs.append(Job(q, sort, switch, count(job.known), len(jobs)))
    for side, pairs in (("quay", instance.quay_order), ("yard", instance.yard_order)):
        for first, second in dict.fromkeys(pairs):
            stop = stops[numbers[second][side]]
            stops[numbers[second][side]] = stop._replace(after=(*stop.after, numbers[first][side]))
    vehicles = [Vehicle(count(agv.ready), *(place_of(layout, *agv.at) if agv.at else ())) for agv in instance.agvs]
    per_metre = 1 / exact(layout.speed) / tick
    x = [round(column * exact(layout.column_spacing) * per_metre) for column in range(layout.columns)]
    return Problem(x, [round(exact(y) * per_metre) for y in lanes], jobs, stops, vehicles, instance.double_cycling)


def place_of(layout: Layout, x: float, y: float) -> tuple[int, int]:
    """The indices of a crossing's column and lane."""
    return (layout.column_at(x) or 1) - 1, lanes_of(layout).index(layout.lane_at(y) or 0)
