"""Where a crane's path stands at an obstacle."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from solvers.quay.timing.paths import INSTANT

_AT = 1e-4  # bays


class Stop(NamedTuple):
    """A path stands at an obstacle. Its zone is `before` until then, and `after` from then on."""

    start: float
    end: float
    bay: int
    before: int
    after: int


def stops(path: Sequence[tuple[float, float]], bays: Sequence[int], jumps: bool = False) -> Iterator[Stop]:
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
            start = path[first][0] if first else 0
            end = path[last][0] if leaves else math.inf
            if leaves and jumps:  # a crane without travel time needs a whole instant to get away
                end = max(start, min(end, path[last + 1][0] - INSTANT))
            yield Stop(start, end, bay, sides[0], sides[-1])
        first = last + 1
