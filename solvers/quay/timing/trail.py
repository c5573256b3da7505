"""Where the cranes have stood so far, kept so that a stay's clashes are found without reading the whole past."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence

from solvers.quay.timing.paths import SAME_PLACE, bays_within

# Stays that no later one passes, towards one end of the rail: how far short of that end each is, and when it ended.
Peaks = tuple[list[float], list[float]]


class Trail:
    """Each crane's stays are added in the order of time. Its start counts as a stay that ends when it is ready."""

    def __init__(self, places: Sequence[float], ready: Sequence[float], slowest: Sequence[Sequence[float]]) -> None:
        self.last = list(zip(places, ready, strict=True))
        self._slowest = slowest
        self._peaks: dict[int, list[Peaks]] = {sign: [([], []) for _ in places] for sign in (1, -1)}
        self._furthest = {sign: [-math.inf] * len(places) for sign in (1, -1)}  # of each crane and those behind it
        for crane, (place, time) in enumerate(self.last):
            self.add(crane, place, time)

    def add(self, crane: int, place: float, end: float) -> None:
        self.last[crane] = place, end
        for sign in (1, -1):
            (depths, ends), furthest, level = self._peaks[sign][crane], self._furthest[sign], sign * place
            while depths and depths[-1] >= -level:
                depths.pop()
                ends.pop()
            depths.append(-level)
            ends.append(end)
            other = crane
            while 0 <= other < len(furthest) and furthest[other] < level:
                furthest[other] = level
                other += sign

    def clashes(self, crane: int, place: float) -> Iterator[tuple[int, float, float]]:
        """Other cranes' stays that are in the way: the crane, the overlap in bays, and the end.

        A stay is left out if a later one of its crane must delay this crane more.
        """
        for sign in (1, -1):
            furthest, level, other = self._furthest[sign], sign * place, crane - sign
            while 0 <= other < len(furthest) and furthest[other] > level + SAME_PLACE:
                (depths, ends), pace = self._peaks[sign][other], self._slowest[crane][other]
                latest = -math.inf
                for index in range(bisect_left(depths, -level - SAME_PLACE) - 1, -1, -1):
                    if ends[index] + (-depths[0] - level) * pace <= latest:
                        break
                    overlap = -depths[index] - level
                    yield other, overlap, ends[index]
                    if pace == self._slowest[other][other]:
                        break
                    latest = max(latest, ends[index] + overlap * pace)
                other -= sign

    def arrival(self, crane: int, place: float) -> float:
        """The earliest that a crane can stand at a place, after all stays so far."""
        (there, end), slowest = self.last[crane], self._slowest[crane]
        time = end + abs(there - place) * slowest[crane]
        for other, overlap, end in self.clashes(crane, place):
            time = max(time, end + overlap * slowest[other])
        return time

    def nearest(self, crane: int, wanted: float, time: float) -> float:
        """The place nearest to the wanted one at which a crane can stand from a time on."""
        (there, end), slowest = self.last[crane], self._slowest[crane]
        way = bays_within(time - end, slowest[crane])
        place = min(max(wanted, there - way), there + way)
        for sign in (1, -1):
            for other in range(crane - sign, -1 if sign > 0 else len(slowest), -sign):
                if self._furthest[sign][other] <= sign * place:
                    break
                for depth, end in zip(*self._peaks[sign][other], strict=True):
                    if -depth <= sign * place:
                        break
                    place = sign * max(sign * place, -depth - bays_within(time - end, slowest[other]))
        return place
