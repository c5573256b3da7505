"""The checker's reading of the traffic rules. AGVs are points, so crossing, following and standing do not conflict."""

from collections import defaultdict
from collections.abc import Iterable
from operator import attrgetter
from typing import NamedTuple

from solvers.agv.model import Layout, Point

_SLACK = 1e-4


class Use(NamedTuple):
    """A straight move, or a service under a quay crane if origin and target are one."""

    start: float
    end: float
    origin: Point
    target: Point
    agv: str


def first_conflict(uses: Iterable[Use], layout: Layout) -> str:
    """In words; empty if there is none."""
    running: dict[tuple[bool, float], list[Use]] = defaultdict(list)
    for use in sorted(uses, key=attrgetter("start")):
        start, _, (x, y), (_, to_y), agv = use
        on_column = y != to_y
        path = (True, x) if on_column else (False, y)
        still_running = []
        for earlier in running[path]:
            if earlier.end <= start + _SLACK:
                continue
            still_running.append(earlier)
            if earlier.agv == agv:
                continue
            if on_column:
                return f"{earlier.agv} and {agv} share column {layout.column_at(x)} at time {start:g}"
            words = _on_one_lane(earlier, use)
            if words:
                return f"{words} on the lane at y = {y:g} at time {start:g}"
        still_running.append(use)
        running[path] = still_running
    return ""


def _on_one_lane(first: Use, second: Use) -> str:
    (a, b), (c, d) = (first.origin[0], first.target[0]), (second.origin[0], second.target[0])
    if (b - a) * (d - c) > 0:  # one follows the other
        return ""
    short, long = first, second
    if abs(b - a) > abs(d - c):
        short, long, a, b, c, d = second, first, c, d, a, b
    if a != b:
        opposed = (b - a) * (d - c) < 0 and min(max(a, b), max(c, d)) > max(min(a, b), min(c, d))
        return f"{first.agv} and {second.agv} meet head-on" if opposed else ""
    if a != c and min(c, d) <= a <= max(c, d):
        reached = long.start + (long.end - long.start) * (a - c) / (d - c)
        if short.start + _SLACK < reached < short.end - _SLACK:
            return f"{long.agv} drives into {short.agv} under a quay crane"
    return ""
