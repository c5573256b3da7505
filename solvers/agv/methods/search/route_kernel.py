"""The router (Algorithm 3): the quickest way to a stop among the routes that are already fixed."""

from typing import NamedTuple

import numpy as np

from solvers.agv.methods.search.traffic_kernel import Table, depart, reserve, serve
from solvers.agv.routes import Route
from solvers.core.running.compiled import Ints, part, step

NEVER = 2**61

STOP = np.dtype(
    [
        ("left", "i8"),  # the range of columns
        ("right", "i8"),
        ("goal", "i8"),  # the column that costs no detour
        ("inner_lane", "i8"),
        ("outer_lane", "i8"),
        ("time", "i8"),
        ("release", "i8"),
        ("at_quay", "i8"),
        ("slot", "i8"),  # its place among the stops that others wait for, or −1
    ],
    align=True,
)
ROUTE = np.dtype([(name, "i8") for name in Route._fields], align=True)


class Roads(NamedTuple):
    """The columns and lanes, and the claims on them."""

    x: Ints
    y: Ints
    table: Table
    tries: int  # the most routes that are timed over each lane, on each side of the first choice


class Request(NamedTuple):
    """What an AGV asks of the router, besides its stop."""

    leave: int
    ready: int  # when the handover may begin
    style: int  # 1 turns early and not late; from 2 on, style // 2 names a lane to prefer
    routed: bool  # false ignores other AGVs


@step
def _time_route(
    roads: Roads, heads: Ints, stop: np.void, route: np.void, request: Request
) -> tuple[int, int, int, int]:
    """The later AGV waits for the earlier."""
    x, y, table = roads.x, roads.y, roads.table
    lanes = len(y)
    here, turn, there = x[route["from_column"]], x[route["turn"]], x[route["column"]]
    low, high = y[route["from_lane"]], y[route["lane"]]
    mask = int(request.routed)  # a head of 0 is an empty list
    first = depart(table, mask * heads[route["from_lane"]], False, request.leave, here, turn)
    second = depart(table, mask * heads[lanes + route["turn"]], True, first + abs(turn - here), low, high)
    third = depart(table, mask * heads[route["lane"]], False, second + abs(high - low), turn, there)
    start = max(request.ready, third + abs(there - turn))
    before = -1
    while request.routed and stop["at_quay"] and start != before:
        before = serve(table, heads[route["lane"]], start, stop["time"], there)
        start = serve(table, heads[lanes + route["column"]], before, stop["time"], high)
    return first, second, third, start


@step
def _beats(cost: int, length: int, best_cost: int, best_length: int) -> bool:
    return cost < best_cost or (cost == best_cost and length < best_length)


@part
def find_route(roads: Roads, heads: Ints, stop: np.void, route: np.void, request: Request) -> int:
    """Fills in a route from its origin, which is the stop itself if its column is −1. Returns the time lost to others.

    Routes are tried from the shortest on. Their cost is the handover's start, and the way back from an outer place.
    """
    x, y = roads.x, roads.y
    placed = route["from_column"] >= 0
    origin = route["from_column"] if placed else stop["goal"]
    inner, outer = stop["inner_lane"], stop["outer_lane"]
    preferred_lane = inner + (request.style // 2 - 1) % (outer - inner + 1) if request.style > 1 else -1
    best_cost = unhindered = best_length = NEVER
    best = (0, 0, 0)  # turn, column and lane
    times = (0, 0, 0, 0)
    for lane in range(inner, outer + 1):
        if preferred_lane >= 0 and lane != preferred_lane:
            continue
        if not placed:
            route["from_column"], route["from_lane"] = origin, lane
        across, outward = abs(y[lane] - y[route["from_lane"]]), abs(y[lane] - y[inner])
        direct = across + abs(x[stop["goal"]] - x[origin])
        soonest = max(request.ready, request.leave + direct)
        unhindered = min(unhindered, soonest + outward)
        middle = origin if request.style % 2 and across else stop["goal"]
        for direction in (-1, 1):
            turn = middle + 1 if direction > 0 else middle
            tries = 0
            while 0 <= turn < len(x) and _beats(soonest + outward, direct, best_cost, best_length):
                column = min(max(turn, stop["left"]), stop["right"])
                length = abs(x[turn] - x[origin]) + across + abs(x[column] - x[turn])
                onward = outward + abs(x[column] - x[stop["goal"]])
                cost_bound = max(request.ready, request.leave + length) + onward
                if (not across and column != turn) or (not placed and length) or tries == roads.tries:
                    break
                if _beats(cost_bound, length, best_cost, best_length):
                    route["turn"], route["column"], route["lane"] = turn, column, lane
                    tries += 1
                    found = _time_route(roads, heads, stop, route, request)
                    cost = found[3] + onward
                    if _beats(cost, length, best_cost, best_length):
                        best_cost, best_length = cost, length
                        best, times = (turn, column, lane), found
                elif length + onward > direct + outward:
                    break
                turn += direction
    route["turn"], route["column"], route["lane"] = best
    route["first"], route["second"], route["third"], route["start"] = times
    if not placed:
        route["from_lane"] = best[2]
    if request.routed:
        _reserve_route(roads, heads, stop, route)
    return max(0, best_cost - unhindered)


@step
def _reserve_route(roads: Roads, heads: Ints, stop: np.void, route: np.void) -> None:
    x, y = roads.x, roads.y
    lanes = len(y)
    start = route["start"]
    here, turn, there = x[route["from_column"]], x[route["turn"]], x[route["column"]]
    low, high = y[route["from_lane"]], y[route["lane"]]
    for path, time, origin, target in (
        (route["from_lane"], route["first"], here, turn),
        (lanes + route["turn"], route["second"], low, high),
        (route["lane"], route["third"], turn, there),
    ):
        if origin != target:
            reserve(roads.table, heads, path, time, time + abs(target - origin), origin, target)
    if stop["at_quay"]:
        for path, spot in ((route["lane"], there), (lanes + route["column"], high)):
            reserve(roads.table, heads, path, start, start + stop["time"], spot, spot)
