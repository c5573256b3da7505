"""Collision-free crane paths through given stays, with no more travel than is needed."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from solvers.quay.polyline import Polyline, lower_of, negated, resting_between, simplified, slowed


class Stay(NamedTuple):
    start: float
    end: float
    place: int


def free_places(
    stays: Sequence[Sequence[Stay]], travel: Sequence[float], crane: int, start: float, end: float
) -> tuple[float, float]:
    """The lowest and highest place at which a crane can stand for a time, given all cranes' other stays."""
    low, high = -math.inf, math.inf
    for other, own in enumerate(stays):
        slowest = max(travel[min(other, crane) : max(other, crane) + 1])
        for stay in own:
            time = max(0, start - stay.end, stay.start - end)
            way = math.floor(time / slowest + 1e-7) if slowest else math.inf if time > 1e-5 else 0
            low = max(low, stay.place - way) if other <= crane else low
            high = min(high, stay.place + way) if other >= crane else high
    return low, high


def crane_paths(stays: list[list[Stay]], travel: Sequence[float], instant: float) -> list[Polyline]:
    """Paths in places. A crane without travel time crosses the whole quay within `instant`.

    Going down the rail gives each crane its ceiling: the highest it may be and leave room for those above.
    Going up again, each one then rests between that ceiling and the crane below.
    """
    places = [stay.place for own in stays for stay in own]
    lowest, highest = min(places), max(places)
    speeds = [1 / time if time else 2 * (highest - lowest + 1) / instant for time in travel]
    end = max(own[-1].end for own in stays)
    ceilings: list[Polyline] = []
    ceiling: Polyline = [(0, highest), (end, highest)]
    for own, speed in zip(stays[::-1], speeds[::-1], strict=True):
        ceiling = lower_of(_highest_reach(own, speed, highest, end), slowed(ceiling, speed))
        ceilings.insert(0, ceiling)
    paths = []
    path: Polyline = [(0, lowest), (end, lowest)]
    for own, speed, ceiling in zip(stays, speeds, ceilings, strict=True):
        flipped = [stay._replace(place=-stay.place) for stay in own]
        floor = negated(lower_of(_highest_reach(flipped, speed, -lowest, end), slowed(negated(path), speed)))
        path = resting_between(floor, ceiling)
        paths.append([(time, round(place, 9)) for time, place in path])
    return paths


def _highest_reach(stays: list[Stay], speed: float, limit: int, end: float) -> Polyline:
    """How high one crane could stray between its stays, were it alone."""
    line: Polyline = []
    last = stays[-1]
    top = min(limit, last.place + speed * (end - last.end))
    for stay, following in pairwise(stays):
        line += [(stay.start, stay.place), (stay.end, stay.place)]
        peak = min(limit, (stay.place + following.place + speed * (following.start - stay.end)) / 2)
        for time in (stay.end + (peak - stay.place) / speed, following.start - (peak - following.place) / speed):
            if stay.end < time < following.start:
                line.append((time, peak))
    line += [(last.start, last.place), (last.end, last.place)]
    line += [(min(end, last.end + (top - last.place) / speed), top), (end, top)]
    return simplified(line)
