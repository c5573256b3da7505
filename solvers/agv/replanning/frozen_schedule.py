"""What a plan that is kept has fixed, and the problem that is left after that."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import pairwise

from solvers.agv.model import AgvInstance, AgvPlan, Layout, Waypoint
from solvers.agv.problem import EITHER, FINEST, Problem, Stop, Vehicle, finest_part, place_of
from solvers.agv.replanning.fleet_state import FleetState
from solvers.agv.routes import Choice, claims
from solvers.core.errors import InputError
from solvers.core.replan import FrozenSchedule, Keep
from solvers.core.running.collector import collector_paused
from solvers.core.ticks import common_step, exact

_NEAR = 1e-4  # seconds


@dataclass(frozen=True, kw_only=True)
class AgvFrozenSchedule(FrozenSchedule[Problem]):
    """The beginning of a plan, by the numbers of the whole instance."""

    starts: Mapping[int, tuple[int, float]] = field(default_factory=dict)  # the AGV and time of each stop that is made
    paths: Mapping[int, Sequence[Waypoint]] = field(default_factory=dict)  # by AGV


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
def freeze(instance: AgvInstance, problem: Problem, tick: Fraction, keep: Keep[AgvPlan]) -> AgvFrozenSchedule:
    """An AGV that has set off drives on to its next handover point, and stays with its job."""
    plan = keep.plan
    numbers = {job.id: j for j, (job, _) in enumerate(instance.jobs())}
    trips = {trip.job: trip for trip in plan.jobs}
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
    replay = _Replay(instance.layout, problem, float(tick), reached)
    for a, agv in enumerate(instance.agvs):
        if path := plan.paths.get(agv.id):
            replay.follow(a, path, visits[agv.id])
    fleet = replay.fleet
    left = [job for job in range(len(problem.jobs)) if 2 * job + 1 not in fleet.ends]
    left.sort(key=lambda job: problem.quay_stop(job) in fleet.ends)
    _require_in_turn(instance, problem, fleet, keep)
    rest = fleet.stage(replace(problem, stops=replay.stops), left, round(keep.until / tick))
    finish = max(fleet.ends.values(), default=0)
    return AgvFrozenSchedule(
        rest=replace(rest, frozen_finish=finish), finish=float(finish * tick), starts=replay.starts, paths=replay.paths
    )


class _Replay:
    """Plays the old plan up to the time that it has `reached`, and collects what that fixes."""

    def __init__(self, layout: Layout, problem: Problem, tick: float, reached: float) -> None:
        self._layout, self._problem, self._tick, self._reached = layout, problem, tick, reached
        self.fleet = FleetState(list(problem.vehicles))
        self.stops = list(problem.stops)  # those that an AGV has set off for are pinned to their place
        self.starts: dict[int, tuple[int, float]] = {}
        self.paths: dict[int, list[Waypoint]] = {}

    def follow(self, agv: int, path: Sequence[Waypoint], visits: Sequence[tuple[float, int]]) -> None:
        """Go along one AGV's path for as long as it had set off. A visit is a start and a stop, or −1 if cancelled."""
        problem, tick, reached = self._problem, self._tick, self._reached
        fleet, stops = self.fleet, self.stops
        legs = [(a, b) for a, b in pairwise(path) if a[1:] != b[1:]][::-1]
        points = [path[0]]
        spot = place_of(self._layout, *path[0][1:])
        back = problem.vehicles[agv].ready
        vehicle = problem.vehicles[agv]._replace(back_in_service=back)
        free = 0
        # The last moves may have been for a job that an earlier replan has cancelled.
        for start, stop in [*visits, (math.inf, -1)]:
            if min([start, *(leg[0][0] for leg in legs[-1:])]) >= reached:
                break
            while legs and legs[-1][1][0] <= start + _NEAR and (stop >= 0 or legs[-1][0][0] < reached):
                origin, target = legs.pop()
                if origin != points[-1]:
                    points.append(origin)
                points.append(target)
                here, spot = spot, place_of(self._layout, *target[1:])
                free = round(target[0] / tick)
                fleet.reserved += claims(problem, round(origin[0] / tick), free, here, spot)
            column, lane = spot
            if stop < 0:  # its job is cancelled, so it stops at the next corner
                vehicle = vehicle._replace(ready=max(free, back), column=column, lane=lane)
                break
            next_type = 1 - problem.jobs[stop // 2].type if problem.double_cycling else EITHER
            vehicle = Vehicle(free, column, lane, next_type, stop // 2, back)
            pinned = Stop(column, column, column, range(lane, lane + 1), 0)
            if start >= reached:
                stops[stop] = pinned._replace(
                    time=stops[stop].time, release=stops[stop].release, after=stops[stop].after
                )
                if stop % 2:
                    stops[stop - 1] = pinned
                break
            free = fleet.ends[stop] = round(start / tick) + stops[stop].time
            if problem.at_quay(stop):
                fleet.reserved += claims(problem, round(start / tick), free, spot, spot)
            self.starts[stop] = agv, start
            stops[stop] = pinned
            vehicle = (
                vehicle._replace(ready=max(free, back), current_job=-1) if stop % 2 else vehicle._replace(ready=free)
            )
        fleet.vehicles[agv] = vehicle
        if vehicle.current_job >= 0 or free or len(points) > 1:
            self.paths[agv] = points


def _require_in_turn(instance: AgvInstance, problem: Problem, fleet: FleetState, keep: Keep[AgvPlan]) -> None:
    for first, second, _ in problem.arcs:
        if second in fleet.ends and first not in fleet.ends:
            earlier, later = (instance.jobs()[stop // 2][0].id for stop in (first, second))
            raise InputError(f"job {earlier!r} is to come before job {later!r}, which is begun before {keep.until:g} s")


def planned_choices(instance: AgvInstance, rest: Problem, plan: AgvPlan) -> list[Choice]:
    """The old plan's order and AGVs. New jobs, and those of an AGV that is out of service, are left to a rule."""
    trips = {trip.job: trip for trip in plan.jobs}
    names = [job.id for job, _ in instance.jobs()]
    now = min(vehicle.ready for vehicle in rest.vehicles)
    agvs = {agv.id: a for a, agv in enumerate(instance.agvs) if rest.vehicles[a].back_in_service <= now}
    under_way = {vehicle.current_job for vehicle in rest.vehicles}
    first_jobs = set(rest.first_jobs)
    rows = []
    time = 0.0
    for j, job in enumerate(rest.jobs):
        trip = trips.get(names[job.source])
        time = max(0 if j in first_jobs else time, trip.quay_start if trip else 0)
        if j not in under_way:
            rows.append((time, j, agvs.get(trip.agv, -1) if trip else -1))
    return [Choice(job, agv) for _, job, agv in sorted(rows)]
