"""The way that must be clear for a tow, and by when."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence

from solvers.quay.crane import Crane, Tow
from solvers.quay.timing.breaks import SLACK, Break
from solvers.quay.timing.paths import SAME_PLACE

_LEAST_TRAVEL = 0.001  # seconds for a bay; a crane without travel time still needs an instant


class Clearance:
    """The towed crane comes to `place` at `arrives`, and pushes the cranes on its way ahead of it.

    Each of them has a last moment to leave each place. It travels only between its breaks, and keeps ahead of the
    crane that pushes it. Cranes that keep to those times can always get clear.
    """

    def __init__(self, cranes: Sequence[Crane], k: int, tow: Tow, spacing: int, places: range) -> None:
        """The cranes' breaks must be in order. `places` has all at which a crane may ever stand."""
        self.crane = k
        self.tow = tow
        self.place = tow.bay - k * spacing
        self.arrives, self.repaired = next(pause for pause in cranes[k].breaks if pause[1] > tow.end)
        self._leaves: dict[tuple[int, int], list[float]] = {}  # by the way it is pushed and crane; falling by distance
        for sign, distance in ((1, self.place - places[0]), (-1, places[-1] - self.place)):
            trips = [(math.inf, self.arrives)] * distance
            for pushed in range(k, len(cranes) if sign > 0 else -1, sign):
                trips = _latest_trips(cranes[pushed], trips)
                self._leaves[sign, pushed] = [leaves for leaves, _ in trips]

    def push(self, crane: int, place: float) -> int:
        """Whether a crane at a place is pushed up (1), down (−1) or not at all."""
        if crane >= self.crane and place < self.place - SAME_PLACE:
            return 1
        if crane <= self.crane and place > self.place + SAME_PLACE:
            return -1
        return 0

    def deadline(self, crane: int, place: int) -> float:
        """When work at a place must end, if it goes before the tow; infinite if it is not in the way."""
        sign = self.push(crane, place)
        latest = self._leaves[sign, crane][abs(place - self.place) - 1] if sign else math.inf
        return min(latest, self.tow.start) if crane == self.crane else latest

    def nearest(self, crane: int, place: float, until: float) -> float:
        """The place nearest to the wanted one at which a crane can rest until then, and still get clear."""
        sign = self.push(crane, place)
        if not sign:
            return place
        distance = bisect_right(self._leaves[sign, crane], SLACK - until, key=lambda leaves: -leaves)
        return sign * max(sign * place, sign * self.place - distance)


def _latest_trips(crane: Crane, behind: Sequence[Break]) -> list[Break]:
    """When it leaves each place and comes to the next, the last trip first. `behind` has those of its pusher."""
    travel = max(crane.travel, _LEAST_TRAVEL)
    trips: list[Break] = []
    leaves = math.inf
    for pusher_leaves, pusher_arrives in behind:
        arrives = min(leaves, pusher_arrives, pusher_leaves + travel)
        for start, end in reversed(crane.breaks[: bisect_left(crane.breaks, (arrives - SLACK, 0))]):
            if end <= arrives - travel + SLACK:
                break
            arrives = start
        leaves = arrives - travel
        trips.append((leaves, arrives))
    return trips
