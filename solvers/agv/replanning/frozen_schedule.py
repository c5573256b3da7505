"""What earlier stages, or a plan that is kept, have fixed; and the problem that is left after that."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import pairwise

from solvers.agv.model import AgvInstance, AgvPlan
from solvers.agv.problem import EITHER, FINEST, Job, Leg, Problem, Stop, Vehicle, finest_part, place_of
from solvers.agv.routes import Kept, Route, claims, in_time, moves
from solvers.core.errors import InputError
from solvers.core.replan import Keep
from solvers.core.running.collector import collector_paused
from solvers.core.ticks import common_step, exact

_NEAR = 1e-4  # seconds


@dataclass
class Past:
    """The AGVs, the ends of stops and the claims that still lie ahead."""

    vehicles: list[Vehicle]
    ends: dict[int, int] = field(default_factory=dict)
    reserved: list[Leg] = field(default_factory=list)
    first_sorts: dict[int, int] = field(default_factory=dict)  # of the AGVs that a stage has given their first job

    @property
    def under_way(self) -> list[int]:
        return [vehicle.bound_to for vehicle in self.vehicles if vehicle.bound_to >= 0]

    def take_in(self, stage: Problem, jobs: Sequence[int], routes: Sequence[Route]) -> None:
        for stop in in_time(routes):
            route, job, back = routes[stop], stage.jobs[stop // 2], self.vehicles[routes[stop].agv].back
            end = self.ends[2 * jobs[stop // 2] + stop % 2] = route.start + stage.stops[stop].time
            spot = route.column, route.lane
            if self.vehicles[route.agv].undecided:
                self.first_sorts.setdefault(route.agv, job.sort)
            self.vehicles[route.agv] = Vehicle(
                max(end, back), *spot, 1 - job.sort if stage.alternate else EITHER, -1, back
            )
            service = [(route.start, end, spot, spot)] if stage.at_quay(stop) else []
            self.reserved += (leg for use in (*moves(stage, route), *service) for leg in claims(stage, *use))

    def stage(self, problem: Problem, jobs: Sequence[int], now: int) -> Problem:
        """`jobs` hold the beginning of what each crane has left, crane by crane. No AGV sets off before `now`."""
        numbers, cranes = {job: j for j, job in enumerate(jobs)}, dict[int, int]()
        rows, stops, ends, under_way = list[Job](), list[Stop](), self.ends, set(self.under_way)
        for job in jobs:
            row, quay = problem.jobs[job], problem.quay_stop(job)
            crane = -1 - job if quay in ends else row.crane  # a container that is already on its AGV needs no crane
            follows = crane in cranes
            number, known = cranes.setdefault(crane, len(cranes)), 0 if job in under_way else row.known
            rows.append(Job(number, row.sort, row.switch if follows else 0, known, row.source))
            for index in (2 * job, 2 * job + 1):
                stop = problem.stops[index]
                if stop.after:
                    release = max(stop.release, *(ends.get(earlier, 0) for earlier in stop.after))
                    after = tuple(2 * numbers[s // 2] + s % 2 for s in stop.after if s not in ends)
                    stop = stop._replace(release=release, after=after)
                if index == quay and not follows and quay not in ends and job != problem.firsts[row.crane]:
                    stop = stop._replace(release=max(stop.release, ends[problem.quay_stop(job - 1)] + row.switch))
                stops.append(stop)
        vehicles = [
            Vehicle(max(ready, now), column, lane, wants, numbers.get(bound_to, -1), back)
            for ready, column, lane, wants, bound_to, back in self.vehicles
        ]
        self.reserved = [leg for leg in self.reserved if leg.end > now]
        return replace(problem, jobs=rows, stops=stops, vehicles=vehicles, reserved=self.reserved, ended=0)


def tick_with(tick: Fraction, keep: Keep[AgvPlan]) -> Fraction:
    """A step that also fits the kept plan, which may have been made from other times.

    It divides the instance's `tick`, or rounding would add up along the jobs and lift the bound above the old plan.
    """
    finest = finest_part(tick)
    times = {keep.until, *(point[0] for path in keep.plan.paths.values() for point in path)}
    times.update(time for trip in keep.plan.jobs for time in (trip.quay_start, trip.yard_start))
    size = float(tick)
    for time in sorted(times):
        if abs(math.remainder(time, size)) > _NEAR / 1000:
            tick = common_step([tick, exact(time)])
            if tick < FINEST:
                return finest
            size = float(tick)
    return tick


@collector_paused()
def rest_of(instance: AgvInstance, problem: Problem, tick: Fraction, keep: Keep[AgvPlan]) -> tuple[Problem, Kept]:
    """An AGV that has set off drives on to its next handover point, and stays with its job."""
    plan: AgvPlan = keep.plan
    numbers, trips = {job.id: j for j, (job, _) in enumerate(instance.jobs())}, {trip.job: trip for trip in plan.jobs}
    reached = keep.reached(
        {
            crane.id: [trips[job.id].quay_start for job in crane.jobs if job.id in trips]
            for crane in instance.quay_cranes
        }
    )
    begun = [trip for trip in plan.jobs if min(trip.quay_start, trip.yard_start) < reached]
    keep.require_known("job", (trip.job for trip in begun), numbers)
    keep.require_known("AGV", (trip.agv for trip in begun), (agv.id for agv in instance.agvs))
    visits = defaultdict(list)
    for trip in sorted(plan.jobs, key=lambda trip: trip.quay_start + trip.yard_start):
        for offset, start in enumerate(sorted((trip.quay_start, trip.yard_start))):
            visits[trip.agv].append((start, 2 * numbers[trip.job] + offset if trip.job in numbers else -1))
    past, kept, stops = Past(list(problem.vehicles)), Kept({}, {}), list(problem.stops)
    for a, agv in enumerate(instance.agvs):
        if path := plan.paths.get(agv.id):
            _follow(instance, problem, float(tick), (a, path, visits[agv.id]), reached, past, kept, stops)
    left = [job for job in range(len(problem.jobs)) if 2 * job + 1 not in past.ends]
    left.sort(key=lambda job: problem.quay_stop(job) in past.ends)
    _require_in_turn(instance, problem, past, keep)
    rest = past.stage(replace(problem, stops=stops), left, round(keep.until / tick))
    return replace(rest, ended=max(past.ends.values(), default=0)), kept


def _follow(
    instance: AgvInstance,
    problem: Problem,
    tick: float,
    journey: tuple[int, Sequence, list],
    reached: float,
    past: Past,
    kept: Kept,
    stops: list[Stop],
) -> None:
    """Goes along one AGV's path, stop by stop, for as long as it had set off."""
    (agv, path, visits), layout = journey, instance.layout
    legs = [(a, b) for a, b in pairwise(path) if a[1:] != b[1:]][::-1]
    points, vehicle, spot = [path[0]], problem.vehicles[agv], place_of(layout, *path[0][1:])
    vehicle, free = vehicle._replace(back=vehicle.ready), 0
    # The last moves may have been for a job that an earlier replan has cancelled.
    for start, stop in [*visits, (math.inf, -1)]:
        if min([start, *(leg[0][0] for leg in legs[-1:])]) >= reached:
            break
        while legs and legs[-1][1][0] <= start + _NEAR and (stop >= 0 or legs[-1][0][0] < reached):
            origin, target = legs.pop()
            points += [origin] * (origin != points[-1]) + [target]
            here, spot, free = spot, place_of(layout, *target[1:]), round(target[0] / tick)
            past.reserved += claims(problem, round(origin[0] / tick), free, here, spot)
        if stop < 0:  # its job is cancelled, so it stops at the next corner
            vehicle = vehicle._replace(ready=max(free, vehicle.back), column=spot[0], lane=spot[1])
            break
        wants = 1 - problem.jobs[stop // 2].sort if problem.alternate else EITHER
        vehicle = Vehicle(free, *spot, wants, stop // 2, vehicle.back)
        pinned = Stop(spot[0], spot[0], spot[0], range(spot[1], spot[1] + 1), 0)
        if start >= reached:
            stops[stop] = pinned._replace(time=stops[stop].time, release=stops[stop].release, after=stops[stop].after)
            stops[stop - stop % 2] = pinned if stop % 2 else stops[stop]
            break
        free = past.ends[stop] = round(start / tick) + stops[stop].time
        if problem.at_quay(stop):
            past.reserved += claims(problem, round(start / tick), free, spot, spot)
        kept.starts[stop], stops[stop] = (agv, start), pinned
        vehicle = (
            vehicle._replace(ready=max(free, vehicle.back), bound_to=-1) if stop % 2 else vehicle._replace(ready=free)
        )
    past.vehicles[agv] = vehicle
    if vehicle.bound_to >= 0 or free or len(points) > 1:
        kept.paths[agv] = points


def _require_in_turn(instance: AgvInstance, problem: Problem, past: Past, keep: Keep[AgvPlan]) -> None:
    for first, second, _ in problem.arcs:
        if second in past.ends and first not in past.ends:
            one, other = (instance.jobs()[stop // 2][0].id for stop in (first, second))
            raise InputError(f"job {one!r} is to come before job {other!r}, which is begun before {keep.until:g} s")


def planned_choices(instance: AgvInstance, rest: Problem, plan: AgvPlan) -> list[tuple[int, int, int]]:
    """The old plan's order and AGVs. New jobs, and those of an AGV that is out of service, are left to a rule."""
    trips, names, rows, time = {trip.job: trip for trip in plan.jobs}, [job.id for job, _ in instance.jobs()], [], 0.0
    now = min(vehicle.ready for vehicle in rest.vehicles)
    agvs = {agv.id: a for a, agv in enumerate(instance.agvs) if rest.vehicles[a].back <= now}
    under_way, firsts = {vehicle.bound_to for vehicle in rest.vehicles}, set(rest.firsts)
    for j, job in enumerate(rest.jobs):
        trip = trips.get(names[job.source])
        time = max(0 if j in firsts else time, trip.quay_start if trip else 0)
        if j not in under_way:
            rows.append((time, j, agvs.get(trip.agv, -1) if trip else -1))
    return [(job, agv, 0) for _, job, agv in sorted(rows)]
