"""One crane's breaks."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Sequence

from solvers.quay.timing.paths import bays_within

Break = tuple[float, float]
SLACK = 1e-7  # seconds; covers the rounding of sums, and of times in a plan
GRACE = 5e-6  # seconds by which a move may end in a break; a rounded position must not cost a whole break


def joined(breaks: Iterable[Break]) -> list[Break]:
    """In order. Breaks with no instant between them are one."""
    result: list[Break] = []
    for start, end in sorted(breaks):
        if result and not bays_within(start - result[-1][1], 0):
            result[-1] = result[-1][0], end
        else:
            result.append((start, end))
    return result


def ending_after(breaks: Sequence[Break], time: float) -> Sequence[Break]:
    """The breaks that are under way at that time or still to come. They must be in order."""
    return breaks[bisect_right(breaks, time + SLACK, key=lambda pause: pause[1]) :]


def moves_that_fit(seconds: float, each: float, most: int) -> int:
    """How many whole moves of `each` seconds can be made in that time, up to `most`."""
    return max(0, math.floor(min(most, (seconds + GRACE) / each)))


def around_breaks(breaks: Sequence[Break], time: float, moves: int, each: float) -> list[tuple[float, int]]:
    """The start and the moves of each piece, if the crane works whenever a move fits."""
    pieces = []
    for start, end in [*ending_after(breaks, time), (math.inf, math.inf)]:
        fit = moves_that_fit(start - time, each, moves)
        if fit:
            pieces.append((time, fit))
        moves -= fit
        if not moves:
            break
        time = end
    return pieces
