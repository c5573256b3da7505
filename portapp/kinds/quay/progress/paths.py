"""Where the cranes stand after their real moves, and a likely way by which they came there."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from solvers.quay.crane import Crane
from solvers.quay.model import QuayInstance, Work
from solvers.quay.timing.paths import INSTANT, Stay, Stays, crane_paths

Path = tuple[tuple[float, float], ...]


def past_paths(
    instance: QuayInstance, work: Sequence[Work], seen: Mapping[str, tuple[float, int]], now: float
) -> dict[str, Path]:
    """`seen` has when and at which bay each crane was last known to be. The paths end at whole bays.

    They keep the margin, so they leave out a visit that the reports put too close to another crane.
    """
    spacing = instance.margin + 1
    cranes = instance.cranes
    places = _standing_places(instance, seen)
    travel = [crane.travel for crane in cranes]
    stays = Stays([[Stay(now, now, place)] for place in places], travel)
    visits = [(visit, k) for k in range(len(cranes)) for visit in _visits(instance, work, k)]

    def add_near(k: int, wanted: Stay) -> None:
        stay = wanted._replace(place=stays.nearest(k, wanted))
        if not wanted.start or stays.fits(k, stay):
            stays.add(k, stay)

    for k, crane in enumerate(cranes):
        add_near(k, Stay(0, 0, crane.bay - k * spacing))
    for k, crane in enumerate(cranes):
        for tow in crane.tows:
            repaired = next((end for start, end in crane.breaks if start == tow.end), tow.end)
            has_worked = any(other == k and tow.end < visit.start < repaired for visit, other in visits)
            stay = Stay(tow.end, tow.end if has_worked else min(repaired, now), tow.bay - k * spacing)
            if tow.end < now and stays.fits(k, stay):
                stays.add(k, stay)
    for visit, k in sorted(visits):
        quarter = (visit.end - visit.start) / 4
        for cut in (0, min(60, quarter), quarter):
            stay = Stay(visit.start + cut, visit.end - cut, visit.place)
            if stays.fits(k, stay):
                stays.add(k, stay)
                break
    for k, crane in enumerate(cranes):
        for stay in _crossings(instance, crane, k, list(stays.by_crane[k])):
            if stays.fits(k, stay):
                stays.add(k, stay)
    for k, crane in enumerate(cranes):
        for start, end in [(0, crane.ready), *crane.breaks]:
            if start < min(end, now):
                last = max(stay for stay in stays.by_crane[k] if stay.start <= start)
                add_near(k, Stay(max(start, INSTANT), min(end, now), last.place))
    lines = crane_paths(stays.by_crane, travel, INSTANT, [[] for _ in cranes])
    return {
        crane.id: (
            *((time, place + k * spacing) for time, place in lines[k] if time < now),
            (now, places[k] + k * spacing),
        )
        for k, crane in enumerate(cranes)
    }


def _standing_places(instance: QuayInstance, seen: Mapping[str, tuple[float, int]]) -> list[int]:
    """The latest news holds, and other cranes must have made way for it."""
    spacing, count = instance.margin + 1, len(instance.cranes)
    known = [seen.get(crane.id, (0, crane.bay)) for crane in instance.cranes]
    places: dict[int, int] = {}
    for k in sorted(range(count), key=lambda k: -known[k][0]):
        low = [place for other, place in places.items() if other < k]
        high = [place for other, place in places.items() if other > k]
        if instance.rail:
            low.append(instance.rail[0])
            high.append(instance.rail[1] - (count - 1) * spacing)
        places[k] = min([max([known[k][1] - k * spacing, *low]), *high])
    return [places[k] for k in range(count)]


def _visits(instance: QuayInstance, work: Sequence[Work], k: int) -> Iterator[Stay]:
    bays = {task.id: task.bay for task in instance.tasks}
    for piece in work:
        if piece.crane == instance.cranes[k].id:
            yield Stay(piece.start, piece.end, bays[piece.task] - k * (instance.margin + 1))


def _crossings(instance: QuayInstance, crane: Crane, k: int, stays: Sequence[Stay]) -> Iterator[Stay]:
    obstacles = [(obstacle.bay - k * (instance.margin + 1), obstacle.time) for obstacle in instance.obstacles]
    for last, following in pairwise(stays):
        low, high = sorted((last.place, following.place))
        passed = [obstacle for obstacle in obstacles if low < obstacle[0] < high]
        for place, time in sorted(passed, reverse=following.place < last.place):
            start = last.end + abs(place - last.place) * crane.travel
            last = Stay(start, start + time, place)
            yield last
