"""When the cranes have stood at obstacles before a replan, and so on which side of each they are."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from solvers.quay.model import QuayInstance, QuayPlan
from solvers.quay.obstacles import Obstacles, limits, within
from solvers.quay.replanning.kept_work import KeptWork
from solvers.quay.timing.paths import Stay, Stays

_AT = 1e-4  # bays


class Halt(NamedTuple):
    """A path stands at an obstacle. Its zone is `before` until then, and `after` from then on."""

    start: float
    end: float
    bay: int
    before: int
    after: int


def halts(path: Sequence[tuple[float, float]], bays: Sequence[int]) -> Iterator[Halt]:
    """In order. A path that begins at an obstacle is from the first in the zone to which it goes."""
    places = [next((bay for bay in bays if abs(bay - position) <= _AT), None) for _, position in path]
    first = 0
    for last, bay in enumerate(places):
        if bay is not None and places[last + 1 : last + 2] == [bay]:
            continue
        if bay is not None:
            index = bays.index(bay)
            leaves = last + 1 < len(path)
            sides = [index + (path[point][1] > bay) for point in (first - 1, last + 1) if 0 <= point < len(path)]
            sides = sides or [index]
            yield Halt(path[first][0] if first else 0, path[last][0] if leaves else math.inf, bay, sides[0], sides[-1])
        first = last + 1


class PastCrossings:
    """The old plan's crossings are kept as far as they fit the work that was really done."""

    def __init__(self, instance: QuayInstance, plan: QuayPlan) -> None:
        bays = sorted(obstacle.bay for obstacle in instance.obstacles if obstacle.time)
        self._obstacles = Obstacles[float](bays, spacing=instance.margin + 1)
        self._planned = [list(halts(plan.paths.get(crane.id, ()), bays)) if bays else [] for crane in instance.cranes]
        self._zones = [  # [crane] from when it is in which
            [(-math.inf, planned[0].before if planned and not planned[0].start else bisect_left(bays, crane.bay))]
            for crane, planned in zip(instance.cranes, self._planned, strict=True)
        ]

    def keep(self, stays: Stays, by_crane: Sequence[KeptWork], now: float) -> None:
        """Add the crossings that have begun to the stays. A crane that is ahead of the plan has crossed earlier."""
        for k, (planned, kept) in enumerate(zip(self._planned, by_crane, strict=True)):
            for halt in planned:
                gain = kept.gain_at(halt.end)
                start, end = halt.start - gain, halt.end - gain
                if start > now or (end < now and halt.before == halt.after):
                    continue
                stay = Stay(start, min(end, now), halt.bay - k * self._obstacles.spacing)
                if not stays.fits(k, stay):
                    break
                stays.add(k, stay)
                if end < now:
                    self._zones[k].append((end, halt.after))

    def zone(self, crane: int, time: float) -> int:
        """The crane's zone at a time. An obstacle at which it still stands is not passed yet."""
        return next(zone for since, zone in reversed(self._zones[crane]) if since < time)

    def nearest(self, crane: int, place: float, time: float) -> float:
        """The place nearest to the wanted one that needs no further crossing."""
        zones = [limits(self._obstacles, k, self.zone(k, time)) for k in range(len(self._zones))]
        return within(zones, crane, place)
