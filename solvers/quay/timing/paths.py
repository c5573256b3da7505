"""Collision-free crane paths through given stays, with no more travel than is needed."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from solvers.quay.timing.polyline import Polyline, lower_of, negated, resting_between, simplified, slowed

# A path has one position at a time, so a crane that travels in no time borrows this much from a piece of work.
INSTANT = 4e-5  # seconds
SAME_PLACE = 1e-7  # bays


class Stay(NamedTuple):
    """A crane stands at a place from `start` to `end`, in seconds."""

    start: float
    end: float
    place: float


def bays_within(seconds: float, travel: float) -> float:
    """How far a crane gets in the time between two stays."""
    if travel:
        return max(0, seconds) / travel
    return math.inf if seconds > 0.6 * INSTANT else 0


class Stays:
    """All cranes' stays, each crane's in the order of time, for fitting others in between."""

    def __init__(self, by_crane: Sequence[Sequence[Stay]], travel: Sequence[float]) -> None:
        self.by_crane = [sorted(stays) for stays in by_crane]
        self._travel = travel
        self._furthest = {
            sign: [max(sign * stay.place for stay in stays) for stays in self.by_crane] for sign in (1, -1)
        }

    def add(self, crane: int, stay: Stay) -> None:
        """It is joined with the stays at its place that it touches."""
        stays = self.by_crane[crane]
        first = last = bisect_left(stays, stay)
        while first and stays[first - 1].place == stay.place and stays[first - 1].end >= stay.start:
            first -= 1
        while last < len(stays) and stays[last].place == stay.place and stays[last].start <= stay.end:
            last += 1
        joined = [stay, *stays[first:last]]
        stays[first:last] = [Stay(min(joined).start, max(part.end for part in joined), stay.place)]
        for sign, furthest in self._furthest.items():
            furthest[crane] = max(furthest[crane], sign * stay.place)

    def nearest(self, crane: int, wanted: Stay) -> float:
        """The place nearest to the wanted one at which a crane can stand for that time, if there is any."""
        place = wanted.place
        for sign in (1, -1):
            place = sign * self._pushed(crane, crane, wanted, sign, sign * place)
        return place

    def fits(self, crane: int, stay: Stay) -> bool:
        """Whether the crane can make this stay, given all stays so far."""
        levels = {sign: sign * stay.place + SAME_PLACE for sign in (1, -1)}
        return all(self._pushed(crane, crane, stay, sign, level) == level for sign, level in levels.items())

    def overlap_with_lower(self, crane: int, stay: Stay) -> float:
        """By how many bays the cranes below are in the way of a stay."""
        return self._pushed(crane, crane - 1, stay, 1, stay.place) - stay.place

    def _pushed(self, crane: int, first: int, wanted: Stay, sign: int, level: float) -> float:
        """How far up (1) or down (−1) the stays of the cranes from `first` on, on the other side, push a crane."""
        slowest = self._travel[crane]
        for neighbour in range(first, -1 if sign > 0 else len(self._travel), -sign):
            slowest = max(slowest, self._travel[neighbour])
            stays = self.by_crane[neighbour]
            furthest = self._furthest[sign][neighbour]
            if furthest <= level:
                continue
            middle = bisect_left(stays, wanted)
            for outwards in (range(middle - 1, -1, -1), range(middle, len(stays))):
                for index in outwards:
                    start, end, place = stays[index]
                    way = bays_within(max(wanted.start - end, start - wanted.end), slowest)
                    if furthest - way <= level:
                        break
                    level = max(level, sign * place - way)
        return level


def crane_paths(
    stays: list[list[Stay]], travel: Sequence[float], instant: float, late: Sequence[Sequence[Stay]]
) -> list[Polyline]:
    """Paths in places. A crane without travel time crosses the whole quay within `instant`.

    `late` has the stays, as they were meant, that begin an instant late for that. Slower cranes make room on time.

    Going down the rail gives each crane its ceiling: the highest it may be and leave room for those above.
    Going up again, each one then rests between that ceiling and the crane below.
    """
    stays = [_joined(crane_stays) for crane_stays in stays]
    places = [stay.place for crane_stays in stays for stay in crane_stays]
    lowest, highest = min(places), max(places)
    speeds = [1 / time if time else 2 * (highest - lowest + 1) / instant for time in travel]
    end = max(crane_stays[-1].end for crane_stays in stays)
    ceilings: list[Polyline] = []
    ceiling: Polyline = [(0, highest), (end, highest)]
    for k in reversed(range(len(stays))):
        if travel[k]:
            ceiling = _below_late_stays(ceiling, late[k + 1 :], 1, highest, instant)
        ceiling = lower_of(_highest_reach(stays[k], speeds[k], highest, end), slowed(ceiling, speeds[k]))
        ceilings.insert(0, ceiling)
    paths = []
    path: Polyline = [(0, lowest), (end, lowest)]
    for k, (speed, ceiling) in enumerate(zip(speeds, ceilings, strict=True)):
        flipped = [Stay(stay.start, stay.end, -stay.place) for stay in stays[k]]
        below = _below_late_stays(negated(path), late[:k], -1, -lowest, instant) if travel[k] else negated(path)
        floor = negated(lower_of(_highest_reach(flipped, speed, -lowest, end), slowed(below, speed)))
        path = resting_between(floor, ceiling)
        paths.append([(time, round(place, 9)) for time, place in path])
    return paths


def _below_late_stays(
    ceiling: Polyline, late: Sequence[Sequence[Stay]], sign: int, limit: float, instant: float
) -> Polyline:
    """No higher than any of the stays at its start."""
    lows: dict[float, float] = {}
    for stay in (stay for stays in late for stay in stays if stay.start > instant):
        lows[stay.start] = min(lows.get(stay.start, limit), sign * stay.place)
    if not lows:
        return ceiling
    sides = {time + side * instant / 4: limit for time in lows for side in (-1, 1)}
    return lower_of(ceiling, sorted(({0.0: limit, ceiling[-1][0]: limit} | sides | lows).items()))


def _joined(stays: list[Stay]) -> list[Stay]:
    """Most pieces follow one another in one bay, and fewer stays make the paths quicker to find."""
    joined = stays[:1]
    for stay in stays[1:]:
        if abs(stay.place - joined[-1].place) <= SAME_PLACE and stay.start <= joined[-1].end + 1e-8:
            joined[-1] = Stay(joined[-1].start, max(stay.end, joined[-1].end), joined[-1].place)
        else:
            joined.append(stay)
    return joined


def _highest_reach(stays: list[Stay], speed: float, limit: float, end: float) -> Polyline:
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
