"""Who kept an AGV from setting off, and since when, as far as a plan shows it."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from solvers.agv.model import Point
from solvers.core.steps import Activity, Step

NEAR = 1e-4  # seconds


class Use(NamedTuple):
    """A move, or a service under `crane`."""

    end: float
    start: float
    origin: Point
    target: Point
    agv: str
    crane: str = ""


class Hindrance(NamedTuple):
    """A wait before a move, with the words that the chart shows for it."""

    since: float
    activity: Activity
    note: str
    cause: str


class Traffic:
    """All of a plan's moves and services, by lane and column."""

    def __init__(self, uses: Iterable[Use]) -> None:
        self._paths: dict[tuple[int, float], list[Use]] = defaultdict(list)  # by the axis and the other coordinate
        for use in uses:
            if use.origin[1] == use.target[1]:
                self._paths[0, use.origin[1]].append(use)
            if use.origin[0] == use.target[0]:
                self._paths[1, use.origin[0]].append(use)
        for on_path in self._paths.values():
            on_path.sort()
        self._longest = {path: max(use.end - use.start for use in on_path) for path, on_path in self._paths.items()}
        self._ends = {path: [use.end for use in on_path] for path, on_path in self._paths.items()}

    def hindrance(self, agv: str, move: Step | Use, free: float, crane: str) -> Hindrance | None:
        """What barred this move without a pause until its start, for an AGV that is bound for `crane`."""
        since = move.start
        last = None
        while since > free + NEAR:
            found = self._blocking_use(agv, move, since if last else since - 2 * NEAR)
            if found is None:
                break
            since, use = found
            last = last or use
        if last is None:
            return None
        if since <= free + NEAR:
            since = free
        if last.crane and last.crane == crane:
            return Hindrance(since, "wait", f"queues behind {last.agv} for {crane}", "queue")
        if last.crane:
            return Hindrance(since, "conflict", f"waits for {last.agv} to be served by {last.crane}", "way blocked")
        if move.origin[1] != move.target[1]:
            return Hindrance(since, "conflict", f"waits for {last.agv} to leave the column", "column taken")
        return Hindrance(since, "conflict", f"gives way to oncoming {last.agv}", "oncoming")

    def _blocking_use(self, agv: str, move: Step | Use, time: float) -> tuple[float, Use] | None:
        """A use that bars a start at `time`, and the first start that it bars."""
        axis = 0 if move.origin[1] == move.target[1] else 1
        length = move.end - move.start
        path = axis, move.origin[1 - axis]
        origin, target = move.origin[axis], move.target[axis]
        if path not in self._ends:
            return None
        uses, ends = self._paths[path], self._ends[path]
        for use in uses[bisect_left(ends, time) : bisect_left(ends, time + length + self._longest[path])]:
            if use.start >= time + length:
                continue
            here, there = use.origin[axis], use.target[axis]
            if use.crane:
                share = (here - origin) / (target - origin)
                meets = 0 < share <= 1
                first, until = use.start - share * length, use.end - share * length
            else:
                shared = min(max(origin, target), max(here, there)) > max(min(origin, target), min(here, there))
                meets = bool(axis) or (shared and (target > origin) != (there > here))
                first, until = use.start - length, use.end
            if meets and use.agv != agv and first + NEAR < time < until - NEAR:
                return first, use
        return None
