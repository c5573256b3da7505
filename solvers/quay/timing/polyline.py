"""Piecewise linear functions of time, as lists of (time, value) over one common span."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise

Polyline = list[tuple[float, float]]
_FLAT = 1e-9


def negated(line: Polyline) -> Polyline:
    """Turned upside down, so that a floor can be handled as a ceiling."""
    return [(time, -value) for time, value in line]


def _sampled(line: Polyline, times: list[float]) -> Iterator[float]:
    index = 0
    for time in times:
        while index + 1 < len(line) and line[index + 1][0] <= time:
            index += 1
        since, value = line[index]
        if since < time and index + 1 < len(line):
            until, target = line[index + 1]
            value += (target - value) * (time - since) / (until - since)
        yield value


def bay_at(path: Sequence[tuple[float, float]], time: float) -> float:
    """A path's position at a time. It stands still before its first point and after its last."""
    after = bisect_right(path, time, key=lambda point: point[0])
    return next(_sampled(list(path[max(0, after - 1) : after + 1]), [time]))


def _aligned(first: Polyline, second: Polyline) -> list[tuple[float, float, float]]:
    times = sorted({time for time, _ in first} | {time for time, _ in second})
    return list(zip(times, _sampled(first, times), _sampled(second, times), strict=True))


def simplified(line: Polyline) -> Polyline:
    """Without the points that lie on the line between their neighbours."""
    kept: Polyline = []
    for time, value in line:
        if kept and time <= kept[-1][0]:
            continue
        if len(kept) > 1:
            (t0, v0), (t1, v1) = kept[-2:]
            if abs(v0 + (value - v0) * (t1 - t0) / (time - t0) - v1) < _FLAT:
                kept.pop()
        kept.append((time, value))
    return kept


def lower_of(first: Polyline, second: Polyline) -> Polyline:
    """The pointwise minimum, with a point added wherever the two cross."""
    rows = _aligned(first, second)
    line = [(rows[0][0], min(rows[0][1:]))]
    for (t0, a0, b0), (t1, a1, b1) in pairwise(rows):
        if (a0 - b0) * (a1 - b1) < 0:
            share = (a0 - b0) / (a0 - b0 - a1 + b1)
            line.append((t0 + share * (t1 - t0), a0 + share * (a1 - a0)))
        line.append((t1, min(a1, b1)))
    return simplified(line)


def _rising_slowly(line: Polyline, speed: float) -> Polyline:
    slow = [line[0]]
    for (t0, v0), (t1, v1) in pairwise(line):
        value = slow[-1][1]
        reached = value + speed * (t1 - t0)
        if reached > v1 and value < v0:
            share = (v0 - value) / (v0 - value + reached - v1)
            slow.append((t0 + share * (t1 - t0), v0 + share * (v1 - v0)))
        slow.append((t1, min(reached, v1)))
    return slow


def slowed(line: Polyline, speed: float) -> Polyline:
    """The highest function under `line` that is nowhere steeper than `speed`."""
    for _ in range(2):
        line = [(-time, value) for time, value in reversed(_rising_slowly(line, speed))]
    return simplified(line)


def resting_between(floor: Polyline, ceiling: Polyline) -> Polyline:
    """Starts on the floor, and moves only when the floor or the ceiling pushes it."""
    rows = _aligned(floor, ceiling)
    line = [rows[0][:2]]
    for (t0, low0, high0), (t1, low1, high1) in pairwise(rows):
        value = line[-1][1]
        if low1 > value + _FLAT:
            wall = (low0, low1)
        elif high1 < value - _FLAT:
            wall = (high0, high1)
        else:
            line.append((t1, value))
            continue
        if min(wall) < value < max(wall):
            line.append((t0 + (t1 - t0) * (value - wall[0]) / (wall[1] - wall[0]), value))
        line.append((t1, wall[1]))
    return simplified(line)
