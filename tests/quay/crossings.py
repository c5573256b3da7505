"""The crossings of obstacles that the exhaustive searches put before a stay. It shares no code with the solvers."""

from math import inf
from typing import NamedTuple

SAME = 1e-6


class Rail(NamedTuple):
    booms: dict  # seconds by bay
    spacing: int
    travel: list

    def slowest(self, v, w):
        return max(self.travel[min(v, w) : max(v, w) + 1])


def sides_at_the_start(rail, bays):
    """By crane and obstacle: 1 above it, −1 below, and 0 for a crane that has stood at it from the first."""
    return {(k, at): (bay > at) - (bay < at) for k, bay in enumerate(bays) for at in rail.booms}


def clear_the_way(rail, stays, sides, crane, place):
    """The further stays, and the new sides. A stay begins with its crane, place, start and end."""
    needed = []
    sides = dict(sides)
    for (k, at), side in sides.items():
        there = at - k * rail.spacing
        wanted = 1 if k >= crane and place > there + SAME else -1 if k <= crane and place < there - SAME else side
        sides[k, at] = wanted
        if wanted * side < 0:
            needed.append((wanted * there, k, there, rail.booms[at]))
    new = []
    for _, k, there, boom in sorted(needed):
        before = [stay[:4] for stay in (*stays, *new) if stay[0] == k or (stay[1] - there) * (k - stay[0]) > SAME]
        away = [end + abs(at - there) * rail.slowest(k, v) for v, at, _, end in before if abs(at - there) > SAME]
        arrival = max(away, default=-inf)
        # It has stood there since the first of its stays after which nothing took it away.
        since = min(
            (start for v, at, start, _ in before if abs(at - there) <= SAME and start >= arrival - SAME),
            default=arrival,
        )
        new.append((k, there, since, max(since + boom, *(end for v, _, _, end in before if v == k))))
    return new, sides
