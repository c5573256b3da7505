"""The router (Algorithm 3): the quickest way to a stop among the routes that are already fixed."""

from typing import NamedTuple

from solvers.agv.methods.search.traffic_kernel import depart, reserve, serve
from solvers.core.running.compiled import Ints, part, step

LEFT, RIGHT, GOAL, INNER, OUTER, TIME, RELEASE, SERVED, SLOT = range(9)  # columns of a stop
AGV, FROM_COLUMN, FROM_LANE, TURN, COLUMN, LANE, FIRST, SECOND, THIRD, START = range(10)  # and of a `Route`
NEVER = 2**61


class Roads(NamedTuple):
    x: Ints
    y: Ints
    table: Ints
    tries: int  # the most routes that are timed over each lane, on each side of the first choice


class Wish(NamedTuple):
    leave: int
    ready: int  # when the handover may begin
    style: int  # 1 turns early and not late; from 2 on, style // 2 names a lane to prefer
    routed: bool  # false ignores other AGVs


@step
def _time_route(roads: Roads, heads: Ints, stop: Ints, route: Ints, wish: Wish) -> tuple[int, int, int, int]:
    """The later AGV waits for the earlier."""
    x, y, table, lanes = roads.x, roads.y, roads.table, len(roads.y)
    here, turn, there = x[route[FROM_COLUMN]], x[route[TURN]], x[route[COLUMN]]
    low, high, on = y[route[FROM_LANE]], y[route[LANE]], int(wish.routed)
    first = depart(table, on * heads[route[FROM_LANE]], False, wish.leave, here, turn)
    second = depart(table, on * heads[lanes + route[TURN]], True, first + abs(turn - here), low, high)
    third = depart(table, on * heads[route[LANE]], False, second + abs(high - low), turn, there)
    start, before = max(wish.ready, third + abs(there - turn)), -1
    while on and stop[SERVED] and start != before:
        before = serve(table, heads[route[LANE]], start, stop[TIME], there)
        start = serve(table, heads[lanes + route[COLUMN]], before, stop[TIME], high)
    return first, second, third, start


@part
def find_route(roads: Roads, heads: Ints, stop: Ints, route: Ints, wish: Wish) -> int:
    """Fills in a route from its origin, which is the stop itself if its column is −1. Returns the time lost to others.

    Routes are tried from the shortest on. Their cost is the handover's start, and the way back from an outer place.
    """
    x, y, placed = roads.x, roads.y, route[FROM_COLUMN] >= 0
    origin = route[FROM_COLUMN] if placed else stop[GOAL]
    liked = stop[INNER] + (wish.style // 2 - 1) % (stop[OUTER] - stop[INNER] + 1) if wish.style > 1 else -1
    least, unhindered, best_way, best, times = NEVER, NEVER, NEVER, (0, 0, 0), (0, 0, 0, 0)
    for lane in range(stop[INNER], stop[OUTER] + 1):
        if liked >= 0 and lane != liked:
            continue
        if not placed:
            route[FROM_COLUMN], route[FROM_LANE] = origin, lane
        climb, aside = abs(y[lane] - y[route[FROM_LANE]]), abs(y[lane] - y[stop[INNER]])
        direct = climb + abs(x[stop[GOAL]] - x[origin])
        soonest = max(wish.ready, wish.leave + direct)
        unhindered = min(unhindered, soonest + aside)
        middle = origin if wish.style % 2 and climb else stop[GOAL]
        for way in (-1, 1):
            turn, tries = middle + (way > 0), 0
            while 0 <= turn < len(x) and (soonest + aside < least or (soonest + aside == least and direct < best_way)):
                column = min(max(turn, stop[LEFT]), stop[RIGHT])
                length = abs(x[turn] - x[origin]) + climb + abs(x[column] - x[turn])
                onward = aside + abs(x[column] - x[stop[GOAL]])
                hope = max(wish.ready, wish.leave + length) + onward
                if (not climb and column != turn) or (not placed and length) or tries == roads.tries:
                    break
                if hope < least or (hope == least and length < best_way):
                    route[TURN], route[COLUMN], route[LANE] = turn, column, lane
                    found, tries = _time_route(roads, heads, stop, route, wish), tries + 1
                    if found[3] + onward < least or (found[3] + onward == least and length < best_way):
                        least, best_way, best, times = found[3] + onward, length, (turn, column, lane), found
                elif length + onward > direct + aside:
                    break
                turn += way
    route[TURN], route[COLUMN], route[LANE] = best
    route[FIRST], route[SECOND], route[THIRD], route[START] = times
    if not placed:
        route[FROM_LANE] = best[2]
    if wish.routed:
        _claim(roads, heads, stop, route)
    return max(0, least - unhindered)


@step
def _claim(roads: Roads, heads: Ints, stop: Ints, route: Ints) -> None:
    x, y, lanes, start = roads.x, roads.y, len(roads.y), route[START]
    here, turn, there = x[route[FROM_COLUMN]], x[route[TURN]], x[route[COLUMN]]
    low, high = y[route[FROM_LANE]], y[route[LANE]]
    for path, time, origin, target in (
        (route[FROM_LANE], route[FIRST], here, turn),
        (lanes + route[TURN], route[SECOND], low, high),
        (route[LANE], route[THIRD], turn, there),
    ):
        if origin != target:
            reserve(roads.table, heads, path, time, time + abs(target - origin), origin, target)
    if stop[SERVED]:
        for path, spot in ((route[LANE], there), (lanes + route[COLUMN], high)):
            reserve(roads.table, heads, path, start, start + stop[TIME], spot, spot)
