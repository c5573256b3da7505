"""A solution as a table with a row for each stop, and the plan that it stands for.

The way to a stop runs along the lane on which the AGV stands, over one column, and along the stop's lane. With the
empty drive to the pickup, that makes the paper's four actions of a job. Any of the three moves may have no length.
"""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from solvers.agv.model import AgvInstance, AgvPlan, Waypoint
from solvers.agv.problem import Claim, Problem, lanes_of
from solvers.core.running.collector import collector_paused

# A job's style has two digits: how to route to its pickup, and in the higher place how to its delivery.
STYLE_BASE = 64
TURN_STYLES = (0, 1, STYLE_BASE, STYLE_BASE + 1)  # turn late or early on each way, and prefer no lane


class Route(NamedTuple):
    """An AGV's way to one stop, in ticks and by the indices of columns and lanes."""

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


class Choice(NamedTuple):
    """One step of the dispatcher. A rule fills in a job or an AGV that is −1."""

    job: int = -1
    agv: int = -1
    style: int = 0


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


def claims(problem: Problem, start: int, end: int, origin: tuple[int, int], target: tuple[int, int]) -> Iterator[Claim]:
    """What a move takes, or a service if origin and target are one."""
    if origin[1] == target[1]:
        yield Claim(origin[1], start, end, problem.x[origin[0]], problem.x[target[0]])
    if origin[0] == target[0]:
        yield Claim(len(problem.y) + origin[0], start, end, problem.y[origin[1]], problem.y[target[1]])


def makespan(problem: Problem, routes: Sequence[Route]) -> int:
    """The end of the last handover, frozen ones included."""
    return max(
        [problem.frozen_finish, *(route.start + stop.time for route, stop in zip(routes, problem.stops, strict=True))]
    )


def in_time(routes: Sequence[Route]) -> list[int]:
    """The stops by their start. A delivery of no length goes before the next pickup."""
    return sorted(range(len(routes)), key=lambda stop: (routes[stop].start, routes[stop - stop % 2].start, stop % 2))


@collector_paused()
def build_plan(
    instance: AgvInstance,
    problem: Problem,
    tick: Fraction,
    routes: Sequence[Route],
    frozen_starts: Mapping[int, tuple[int, float]],
    frozen_paths: Mapping[int, Sequence[Waypoint]],
) -> AgvPlan:
    """The plan in seconds and metres, which goes on from the starts and paths of a frozen schedule."""
    layout = instance.layout
    lanes = lanes_of(layout)
    step = float(tick)
    xs = [round(layout.x_of(column + 1), 9) for column in range(layout.columns)]
    paths: list[list[Waypoint]] = [[(0.0, *agv.at)] if agv.at else [] for agv in instance.agvs]
    for agv, points in frozen_paths.items():
        paths[agv] = list(points)

    def seconds(ticks: int) -> float:
        return round(ticks * step * 1e9) / 1e9

    for stop in in_time(routes):
        route = routes[stop]
        path = paths[route.agv]
        if not path:
            path.append((seconds(route.start), xs[route.from_column], lanes[route.from_lane]))
        for start, end, origin, target in moves(problem, route):
            leaves = seconds(start)
            if leaves > path[-1][0]:
                path.append((leaves, xs[origin[0]], lanes[origin[1]]))
            path.append((seconds(end), xs[target[0]], lanes[target[1]]))
    starts = {2 * problem.jobs[s // 2].source + s % 2: (row.agv, seconds(row.start)) for s, row in enumerate(routes)}
    starts.update(frozen_starts)
    trips = []
    for j, (job, _) in enumerate(instance.jobs()):
        (agv, pickup), (_, delivery) = starts[2 * j], starts[2 * j + 1]
        quay, yard = (delivery, pickup) if job.type == "load" else (pickup, delivery)
        trips.append({"job": job.id, "agv": instance.agvs[agv].id, "quay_start": quay, "yard_start": yard})
    # The waypoints are floats already, and validating them would take longer than making them.
    used = {agv.id: tuple(path) for agv, path in zip(instance.agvs, paths, strict=True) if path}
    return AgvPlan.parse({"jobs": trips, "paths": {}}).model_copy(update={"paths": used})
