"""A solution as a table with a row for each stop, and the plan that it stands for.

The way to a stop runs along the lane on which the AGV stands, over one column, and along the stop's lane. With the
empty drive to the pickup, that makes the paper's four actions of a job. Any of the three moves may have no length.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from solvers.agv.model import AgvInstance, AgvPlan
from solvers.agv.problem import Leg, Problem, lanes_of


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
    corners = [(route.from_column, route.from_lane), (route.turn, route.from_lane), (route.turn, route.lane)]
    for start, origin, target in zip(route[6:9], corners, [*corners[1:], (route.column, route.lane)], strict=True):
        if origin != target:
            length = abs(problem.x[target[0]] - problem.x[origin[0]]) + abs(problem.y[target[1]] - problem.y[origin[1]])
            yield start, start + length, origin, target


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


def build_plan(instance: AgvInstance, problem: Problem, tick: Fraction, kept: Kept, routes: Sequence[Route]) -> AgvPlan:
    layout, lanes, step = instance.layout, lanes_of(instance.layout), float(tick)
    xs = [round(layout.x_of(column + 1), 9) for column in range(layout.columns)]
    paths: list[list[tuple[float, float, float]]] = [[(0, *agv.at)] if agv.at else [] for agv in instance.agvs]
    for agv, points in kept.paths.items():
        paths[agv] = list(points)
    for stop in in_time(routes):
        route = routes[stop]
        path = paths[route.agv]
        if not path:
            path.append((round(route.start * step, 9), xs[route.from_column], lanes[route.from_lane]))
        for start, end, origin, target in moves(problem, route):
            if (leaves := round(start * step, 9)) > path[-1][0]:
                path.append((leaves, xs[origin[0]], lanes[origin[1]]))
            path.append((round(end * step, 9), xs[target[0]], lanes[target[1]]))
    starts = {
        2 * problem.jobs[s // 2].source + s % 2: (own.agv, round(own.start * step, 9)) for s, own in enumerate(routes)
    }
    starts, trips = starts | kept.starts, []
    for j, (job, _) in enumerate(instance.jobs()):
        (agv, pickup), (_, delivery) = starts[2 * j], starts[2 * j + 1]
        quay, yard = (delivery, pickup) if job.type == "load" else (pickup, delivery)
        trips.append({"job": job.id, "agv": instance.agvs[agv].id, "quay_start": quay, "yard_start": yard})
    return AgvPlan.parse(
        {"jobs": trips, "paths": {agv.id: path for agv, path in zip(instance.agvs, paths, strict=True) if path}}
    )
