"""Choosing among the points of a front. Points are (makespan, energy), by rising makespan."""

from collections.abc import Sequence
from typing import Literal

Points = Sequence[tuple[float, float]]
Preference = Literal["time", "energy"]
_TIE = 1e-12
# The shares of the fastest plan's energy and time below which a difference is not worth a choice.
_LEAST_SAVING = 0.005
_LEAST_DELAY = 0.001


def _normalised(points: Points) -> list[tuple[float, float]]:
    (soonest, most), (latest, least) = points[0], points[-1]
    return [((time - soonest) / (latest - soonest), (energy - least) / (most - least)) for time, energy in points]


def hardly_differs(points: Points) -> Preference | None:
    """The objective in which several points are all much the same. There is then nothing to trade."""
    if len(points) < 2:
        return None
    (soonest, most), (latest, least) = points[0], points[-1]
    if most - least < _LEAST_SAVING * most:
        return "energy"
    return "time" if latest - soonest < _LEAST_DELAY * soonest else None


def knee(points: Points) -> int | None:
    """The point furthest inside the line from the fastest to the leanest, if any lies inside it."""
    if len(points) < 3 or hardly_differs(points):
        return None
    sums = [time + energy for time, energy in _normalised(points)]
    return sums.index(min(sums)) if min(sums) < 1 - _TIE else None


def preferred(points: Points, first: Preference) -> list[int]:
    """The non-numerical ranking preferences method: the points that are best for some weights in this order.

    The method draws such weights at random. With two objectives each point's range of weights follows exactly.
    """
    if len(points) < 2:
        return list(range(len(points)))
    scaled = [point if first == "time" else point[::-1] for point in _normalised(points)]
    chosen = []
    for index, (major, minor) in enumerate(scaled):
        low, high = 0.5, 1.0  # the weight of the objective that comes first
        for rival_major, rival_minor in scaled[:index] + scaled[index + 1 :]:
            break_even = (minor - rival_minor) / (minor - rival_minor + rival_major - major)
            low, high = (max(low, break_even), high) if rival_major > major else (low, min(high, break_even))
        if low < high - _TIE:
            chosen.append(index)
    return chosen


def marks(points: Points) -> list[str]:
    """For each point: fastest, knee, leanest, or nothing."""
    names = {"fastest": 0, "knee": knee(points), "leanest": len(points) - 1}
    return [" and ".join(name for name, at in names.items() if at == index) for index in range(len(points))]
