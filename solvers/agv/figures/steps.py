"""What each AGV and quay crane does when, and why it waits. All of it is read from the plan alone."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

from solvers.agv.figures.hindrances import NEAR, Traffic, Use
from solvers.agv.model import AgvInstance, AgvPlan, Point, Waypoint
from solvers.core.steps import Machine, Step, Steps, per_plan

_STANDING = "stands by until needed"


class _Stop(NamedTuple):
    start: float
    end: float
    job: str
    place: str  # a crane or a block
    at_quay: bool
    delivers: bool
    needed_from: float = 0  # an empty AGV is not needed at a crane before the crane's previous job begins


def _uses(plan: AgvPlan, stops: Mapping[str, list[_Stop]]) -> Iterator[Use]:
    for agv, path in plan.paths.items():
        yield from (Use(b[0], a[0], a[1:], b[1:], agv) for a, b in pairwise(path) if a[1:] != b[1:])
        times = [point[0] for point in path]
        for stop in (stop for stop in stops.get(agv, ()) if stop.at_quay):
            spot = path[max(bisect_left(times, stop.start + NEAR) - 1, 0)][1:]
            yield Use(stop.end, stop.start, spot, spot, agv, stop.place)


def machines(instance: AgvInstance) -> list[Machine]:
    """All machines, in the order of the chart."""
    return [("quay crane", crane.id) for crane in instance.quay_cranes] + [("AGV", agv.id) for agv in instance.agvs]


@per_plan
def steps(instance: AgvInstance, plan: AgvPlan) -> Steps:
    """By time. A crane waits while it lacks its next AGV."""
    found: Steps = {machine: [] for machine in machines(instance)}
    trips = {trip.job: trip for trip in plan.jobs}
    stops = defaultdict(list)
    for crane in instance.quay_cranes:
        crane_steps = found["quay crane", crane.id]
        free = previous_start = 0.0
        for job in crane.jobs:
            trip = trips[job.id]
            load = job.type == "load"
            end = trip.quay_start + job.quay_time
            turn = free if job is crane.jobs[0] else free + job.switch_time
            if turn > free:
                crane_steps.append(Step(free, turn, "drive empty", job.id, "moves on to it"))
            if trip.quay_start >= crane.ready:
                turn = max(turn, crane.ready)  # out of service is not waiting
            if trip.quay_start > turn + NEAR:
                crane_steps.append(Step(turn, trip.quay_start, "wait", job.id, f"waits for {trip.agv}"))
            crane_steps.append(Step(trip.quay_start, end, "work", job.id, f"{job.type}s it"))
            quay = _Stop(trip.quay_start, end, job.id, crane.id, True, load, 0.0 if load else previous_start)
            previous_start, free = trip.quay_start, end
            yard = _Stop(trip.yard_start, trip.yard_start + job.yard_time, job.id, job.block, False, not load)
            stops[trip.agv].append((yard, quay) if load else (quay, yard))
    in_turn = {agv: [stop for pair in sorted(pairs) for stop in pair] for agv, pairs in stops.items()}
    traffic = Traffic(_uses(plan, in_turn))
    for agv in instance.agvs:
        if path := plan.paths.get(agv.id):
            found["AGV", agv.id] = list(_agv_steps(agv.id, path, in_turn.get(agv.id, []), traffic))
    return found


def _agv_steps(agv: str, path: tuple[Waypoint, ...], stops: list[_Stop], traffic: Traffic) -> Iterator[Step]:
    legs = [(a[0], b[0], a[1:], b[1:]) for a, b in pairwise(path) if a[1:] != b[1:]][::-1]
    time = min([path[0][0], *(stop.start for stop in stops[:1])])
    here = path[0][1:]
    for stop in [*stops, None]:
        job = stop.job if stop else ""
        loaded = bool(stop and stop.delivers)
        note = f"{'carries it' if stop.delivers else 'drives'} to {stop.place}" if stop else "drives"
        crane = stop.place if stop and stop.at_quay else ""
        while legs and (stop is None or legs[-1][1] <= stop.start + NEAR):
            start, end, origin, here = legs.pop()
            move = Step(start, end, "drive loaded" if loaded else "drive empty", job, note, origin, here, "", loaded)
            hindrance = traffic.hindrance(agv, move, time, crane) if start > time + NEAR else None
            needed = hindrance.since if hindrance else start
            if needed > time + NEAR:
                yield Step(time, needed, "idle", job, _STANDING, origin, origin, "stands by", loaded)
            if hindrance:
                yield Step(
                    needed, start, hindrance.activity, job, hindrance.note, origin, origin, hindrance.cause, loaded
                )
            yield move
            time = end
        if stop:
            if stop.needed_from > time + NEAR:
                yield Step(time, stop.needed_from, "idle", job, _STANDING, here, here, "stands by")
                time = stop.needed_from
            if stop.start > time + NEAR:
                cause = "crane busy" if stop.at_quay else "yard order"
                yield Step(
                    time, stop.start, "wait", job, f"waits for its turn at {stop.place}", here, here, cause, loaded
                )
            note = f"{'hands it over' if stop.delivers else 'takes it'} at {stop.place}"
            yield Step(stop.start, stop.end, "work", job, note, here, here, "", True)
            time = stop.end


@per_plan
def congestion(instance: AgvInstance, plan: AgvPlan) -> tuple[dict[tuple[Point, Point], int], dict[Point, float]]:
    """How often each stretch between two crossings is driven, and the seconds of conflict delay at each crossing."""
    layout = instance.layout
    runs = defaultdict[tuple[Point, Point], int](int)
    delays = defaultdict[Point, float](float)
    by_machine = steps(instance, plan)
    for step in (step for agv in instance.agvs for step in by_machine["AGV", agv.id]):
        if step.origin != step.target:
            runs[min(step.origin, step.target), max(step.origin, step.target)] += 1
        elif step.activity == "conflict":
            delays[step.origin] += step.end - step.start
    xs, ys = [layout.x_of(c + 1) for c in range(layout.columns)], sorted(layout.landside + layout.seaside)
    passes = defaultdict[tuple[Point, Point], int](int)
    for (low, high), count in runs.items():
        if low[1] == high[1]:
            points = [(x, low[1]) for x in xs[bisect_left(xs, low[0] - NEAR) : bisect_left(xs, high[0] + NEAR)]]
        else:
            points = [(low[0], y) for y in ys if low[1] - NEAR <= y <= high[1] + NEAR]
        for stretch in pairwise(points):
            passes[stretch] += count
    return passes, delays
