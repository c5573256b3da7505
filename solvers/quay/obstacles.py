"""The deckhouse and the funnel as the methods see them. docs/methods.md has the reasoning.

They cut the rail into *zones*. A crane leaves its zone by a *crossing*: a stay at the obstacle, for the boom's time.
"""

import math
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Generic, NamedTuple, TypeVar

Time = TypeVar("Time", int, float)


class Crossing(NamedTuple, Generic[Time]):
    """A crane stands at an obstacle's place for `time`, and is then in `zone`."""

    crane: int
    place: int
    time: Time
    zone: int


@dataclass(frozen=True)
class Obstacles(Generic[Time]):
    """Zone z lies above z obstacles, and includes the positions of those at its ends."""

    bays: Sequence[int] = ()  # rising
    boom: Sequence[Time] = ()  # [obstacle] the time of a crossing
    spacing: int = 1
    zone: Sequence[int] = ()  # [crane] at its start
    standing: Sequence[tuple[int, Time] | None] = ()  # [crane] the obstacle at its start, and what is left of its time

    def __bool__(self) -> bool:
        return bool(self.bays)

    def mirror(self) -> "Obstacles[Time]":
        """Seen from the other end of the ship."""
        count = len(self.bays)
        return replace(
            self,
            bays=[-bay for bay in self.bays[::-1]],
            boom=self.boom[::-1],
            zone=[count - zone for zone in self.zone[::-1]],
            standing=[at and (count - 1 - at[0], at[1]) for at in self.standing[::-1]],
        )

    def below(self, bay: float) -> Time:
        """The time of crossing all obstacles below a bay."""
        return sum(self.boom[: bisect_left(self.bays, bay)])

    def from_start(self, crane: int, bay: int) -> Time:
        """The time of one crane's crossings between its start and a bay with work."""
        if not self:
            return 0
        low, high = sorted((self.zone[crane], bisect_left(self.bays, bay)))
        at = self.standing[crane]
        return sum(at[1] if at and at[0] == index else self.boom[index] for index in range(low, high))

    def between(self, first: tuple[int, int], second: tuple[int, int]) -> list[Crossing[Time]]:
        """What must be crossed between two stays that clash, in order. Each stay is a crane and its place."""
        (v, origin), (w, target) = first, second
        sign = 1 if target > origin else -1
        crossings = [
            Crossing(k, place, boom, index + (sign > 0))
            for k in range(min(v, w), max(v, w) + 1)
            for index, (bay, boom) in enumerate(zip(self.bays, self.boom, strict=True))
            if sign * origin < sign * (place := bay - k * self.spacing) < sign * target
        ]
        return _in_order(crossings, sign)


class Zones(Generic[Time]):
    """The zone of each crane as the stays of a plan are taken in order. A crane crosses only when it has to."""

    def __init__(self, obstacles: Obstacles[Time]) -> None:
        self._obstacles: Obstacles[Time] = obstacles
        self._zone = list(obstacles.zone)
        self._standing: list[tuple[int, Time] | None] = list(obstacles.standing)

    def clear_way(self, crane: int, place: float) -> list[Crossing[Time]]:
        """The crossings, in order, that let a crane stand at a place: its own, and of those that it pushes."""
        up = [crossing for k in range(crane, len(self._zone)) for crossing in self._push(k, place, 1)]
        down = [crossing for k in range(crane + 1) for crossing in self._push(k, place, -1)]
        return _in_order(up, 1) + _in_order(down, -1)

    def _push(self, k: int, place: float, sign: int) -> Iterable[Crossing[Time]]:
        obstacles = self._obstacles
        shift = k * obstacles.spacing
        at = self._standing[k]
        if at and sign * place > sign * (obstacles.bays[at[0]] - shift):
            self._standing[k] = None
        while 0 <= (index := self._zone[k] - (sign < 0)) < len(obstacles.bays):
            if sign * place <= sign * (obstacles.bays[index] - shift):
                break
            self._zone[k] += sign
            time = at[1] if at and at[0] == index else obstacles.boom[index]
            yield Crossing(k, obstacles.bays[index] - shift, time, self._zone[k])


def limits(obstacles: Obstacles[Time], crane: int, zone: int) -> tuple[float, float]:
    """The lowest and the highest place of a crane in a zone."""
    ends = [-math.inf, *obstacles.bays, math.inf]
    shift = crane * obstacles.spacing
    return ends[zone] - shift, ends[zone + 1] - shift


def within(zones: Sequence[tuple[float, float]], crane: int, place: float) -> float:
    """The nearest place at which a crane neither leaves its own limits nor pushes another crane out of its."""
    return min([max([place, *(low for low, _ in zones[: crane + 1])]), *(high for _, high in zones[crane:])])


def _in_order(crossings: list[Crossing[Time]], sign: int) -> list[Crossing[Time]]:
    return sorted(crossings, key=lambda crossing: sign * crossing.place)
