"""When the cranes have stood at obstacles before a replan, and so on which side of each they are."""

import math
from bisect import bisect_left
from collections.abc import Sequence

from solvers.quay.model import QuayInstance, QuayPlan
from solvers.quay.obstacles import Obstacles, limits, within
from solvers.quay.replanning.kept_work import KeptWork
from solvers.quay.timing.breaks import SLACK
from solvers.quay.timing.paths import Stay, Stays
from solvers.quay.timing.stops import stops


class PastCrossings:
    """The old plan's crossings are kept as far as they fit the work that was really done."""

    def __init__(self, instance: QuayInstance, plan: QuayPlan) -> None:
        bays = sorted(obstacle.bay for obstacle in instance.obstacles if obstacle.time)
        self._cranes = instance.cranes
        self._obstacles = Obstacles[float](bays, spacing=instance.margin + 1)
        self._planned = [list(stops(plan.paths.get(crane.id, ()), bays, not crane.travel)) for crane in instance.cranes]
        self._zones = [  # [crane] from when it is in which
            [(-math.inf, planned[0].before if planned and not planned[0].start else bisect_left(bays, crane.bay))]
            for crane, planned in zip(instance.cranes, self._planned, strict=True)
        ]

    def late_arrivals(self) -> list[float]:
        """When cranes without travel time came to an obstacle an instant late, having jumped there."""
        cranes = self._cranes
        breaks_begin = [start for crane in cranes for start, _ in crane.breaks]
        arrivals = (
            stop.start
            for crane, planned in zip(cranes, self._planned, strict=True)
            if not crane.travel
            for stop in planned
        )
        return [time for time in arrivals if time and all(abs(time - start) > SLACK for start in breaks_begin)]

    def keep(self, stays: Stays, by_crane: Sequence[KeptWork], present: Sequence[float]) -> None:
        """Add the crossings that have begun to the stays. A crane that is ahead of the plan has crossed earlier."""
        for k, (planned, kept, now) in enumerate(zip(self._planned, by_crane, present, strict=True)):
            for stop in planned:
                gain = kept.gain_at(stop.end)
                start, end = stop.start - gain, stop.end - gain
                passed = end < now - SLACK
                if start > now or (passed and stop.before == stop.after):
                    continue
                stay = Stay(start, end if passed else now, stop.bay - k * self._obstacles.spacing)
                if not stays.fits(k, stay):
                    break
                stays.add(k, stay)
                if passed:
                    self._zones[k].append((end, stop.after))

    def zone(self, crane: int, time: float) -> int:
        """The crane's zone at a time. An obstacle at which it still stands is not passed yet."""
        return next(zone for since, zone in reversed(self._zones[crane]) if since < time)

    def nearest(self, crane: int, place: float, time: float) -> float:
        """The place nearest to the wanted one that needs no further crossing."""
        zones = [limits(self._obstacles, k, self.zone(k, time)) for k in range(len(self._zones))]
        return within(zones, crane, place)
