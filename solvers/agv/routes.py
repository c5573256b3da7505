"""A solution as a table with a row for each stop, and the plan that it stands for.

The way to a stop runs along the lane on which the AGV stands, over one column, and along the stop's lane. With the
empty drive to the pickup, that makes the paper's four actions of a job. Any of the three moves may have no length.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from solvers.agv.model import AgvInstance, AgvPlan
from solvers.agv.problem import Leg, Problem, lanes_of
from solvers.core.running.collector import collector_paused


class Route(NamedTuple):
    agv: int
    from_column: int
    from_lane: int
    turn: int  # the column
    column: int
    lane: int
    first: int  # when each move begins
    second: int
    third: int
    start: int  # of the handover


class Kept(NamedTuple):
    """The beginning of a plan, by the numbers of the whole instance."""

    starts: dict[int, tuple[int, float]]  # the AGV and the time of each stop that is made
    paths: dict[int, list[tuple[float, float, float]]]


def moves(problem: Problem, route: Route) -> Iterator[tuple[int, int, tuple[int, int], tuple[int, int]]]:
    """Start, end, and the crossings from and to."""
    _, from_column, from_lane, turn, column, lane, first, second, third, _ = route
    x, y = problem.x, problem.y
    if turn != from_column:
        yield first, first + abs(x[turn] - x[from_column]), (from_column, from_lane), (turn, from_lane)
    if lane != from_lane:
        yield second, second + abs(y[lane] - y[from_lane]), (turn, from_lane), (turn, lane)
    if column != turn:
        yield third, third + abs(x[column] - x[turn]), (turn, lane), (column, lane)


def claims(problem: Problem, start: int, end: int, origin: tuple[int, int], target: tuple[int, int]) -> Iterator[Leg]:
    """What a move takes, or a service if origin and target are one."""
    if origin[1] == target[1]:
        yield Leg(origin[1], start, end, problem.x[origin[0]], problem.x[target[0]])
    if origin[0] == target[0]:
        yield Leg(len(problem.y) + origin[0], start, end, problem.y[origin[1]], problem.y[target[1]])


def makespan(problem: Problem, routes: Sequence[Route]) -> int:
    return max([problem.ended, *(route.start + stop.time for route, stop in zip(routes, problem.stops, strict=True))])


def in_time(routes: Sequence[Route]) -> list[int]:
    """The stops by their start. A delivery of no length goes before the next pickup."""
    return sorted(range(len(routes)), key=lambda stop: (routes[stop].start, routes[stop - stop % 2].start, stop % 2))


@collector_paused()
def build_plan(instance: AgvInstance, problem: Problem, tick: Fraction, kept: Kept, routes: Sequence[Route]) -> AgvPlan:
    layout, lanes, step = instance.layout, lanes_of(instance.layout), float(tick)
    xs = [round(layout.x_of(column + 1), 9) for column in range(layout.columns)]
    paths: list[list[tuple[float, float, float]]] = [[(0.0, *agv.at)] if agv.at else [] for agv in instance.agvs]
    for agv, points in kept.paths.items():
        paths[agv] = list(points)

    def seconds(ticks: int) -> float:
        return round(ticks * step * 1e9) / 1e9

    for stop in in_time(routes):
        route = routes[stop]
        path = paths[route.agv]
        if not path:
            path.append((seconds(route.start), xs[route.from_column], lanes[route.from_lane]))
        for start, end, origin, target in moves(problem, route):
            if (leaves := seconds(start)) > path[-1][0]:
                path.append((leaves, xs[origin[0]], lanes[origin[1]]))
            path.append((seconds(end), xs[target[0]], lanes[target[1]]))
    starts = {2 * problem.jobs[s // 2].source + s % 2: (row.agv, seconds(row.start)) for s, row in enumerate(routes)}
    starts, trips = starts | kept.starts, []
    for j, (job, _) in enumerate(instance.jobs()):
        (agv, pickup), (_, delivery) = starts[2 * j], starts[2 * j + 1]
        quay, yard = (delivery, pickup) if job.type == "load" else (pickup, delivery)
        trips.append({"job": job.id, "agv": instance.agvs[agv].id, "quay_start": quay, "yard_start": yard})
    # The waypoints are floats already, and validating them would take longer than making them.
    used = {agv.id: tuple(path) for agv, path in zip(instance.agvs, paths, strict=True) if path}
    return AgvPlan.parse({"jobs": trips, "paths": {}}).model_copy(update={"paths": used})
