"""Where the cranes have stood so far, kept so that a stay's clashes are found without reading them all."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence

from solvers.quay.timing.paths import SAME_PLACE, bays_within

# Stays that no later one passes, towards one end of the rail: how far short of that end each is, and when it ended.
Peaks = tuple[list[float], list[float]]


class StayHistory:
    """Each crane's stays are added in the order of time. Its start counts as a stay that ends when it is ready."""

    def __init__(self, places: Sequence[float], ready: Sequence[float], slowest: Sequence[Sequence[float]]) -> None:
        self.last = list(zip(places, ready, strict=True))
        self._slowest = slowest
        self._peaks: dict[int, list[Peaks]] = {sign: [([], []) for _ in places] for sign in (1, -1)}
        self._furthest = {sign: [-math.inf] * len(places) for sign in (1, -1)}  # of each crane and those behind it
        for crane, (place, time) in enumerate(self.last):
            self.add(crane, place, time)

    def add(self, crane: int, place: float, end: float) -> None:
        """Note that a crane stands at a place until `end`."""
        self.last[crane] = place, end
        for sign in (1, -1):
            (depths, ends) = self._peaks[sign][crane]
            furthest = self._furthest[sign]
            level = sign * place
            while depths and depths[-1] >= -level:
                depths.pop()
                ends.pop()
            depths.append(-level)
            ends.append(end)
            neighbour = crane
            while 0 <= neighbour < len(furthest) and furthest[neighbour] < level:
                furthest[neighbour] = level
                neighbour += sign

    def clashes(self, crane: int, place: float) -> Iterator[tuple[int, float, float]]:
        """Other cranes' stays that are in the way: the crane, the overlap in bays, and the end.

        A stay is left out if a later one of its crane must delay this crane more.
        """
        for sign in (1, -1):
            furthest = self._furthest[sign]
            level = sign * place
            neighbour = crane - sign
            while 0 <= neighbour < len(furthest) and furthest[neighbour] > level + SAME_PLACE:
                (depths, ends) = self._peaks[sign][neighbour]
                pace = self._slowest[crane][neighbour]
                latest = -math.inf
                for index in range(bisect_left(depths, -level - SAME_PLACE) - 1, -1, -1):
                    if ends[index] + (-depths[0] - level) * pace <= latest:
                        break
                    overlap = -depths[index] - level
                    yield neighbour, overlap, ends[index]
                    if pace == self._slowest[neighbour][neighbour]:
                        break
                    latest = max(latest, ends[index] + overlap * pace)
                neighbour -= sign

    def arrival(self, crane: int, place: float) -> float:
        """The earliest that a crane can stand at a place, after all stays so far."""
        (there, end) = self.last[crane]
        slowest = self._slowest[crane]
        time = end + abs(there - place) * slowest[crane]
        for neighbour, overlap, end in self.clashes(crane, place):
            time = max(time, end + overlap * slowest[neighbour])
        return time

    def nearest(self, crane: int, wanted: float, time: float) -> float:
        """The place nearest to the wanted one at which a crane can stand from a time on."""
        (there, end) = self.last[crane]
        slowest = self._slowest[crane]
        way = bays_within(time - end, slowest[crane])
        place = min(max(wanted, there - way), there + way)
        for sign in (1, -1):
            for neighbour in range(crane - sign, -1 if sign > 0 else len(slowest), -sign):
                if self._furthest[sign][neighbour] <= sign * place:
                    break
                for depth, end in zip(*self._peaks[sign][neighbour], strict=True):
                    if -depth <= sign * place:
                        break
                    place = sign * max(sign * place, -depth - bays_within(time - end, slowest[neighbour]))
        return place
