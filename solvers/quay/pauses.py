"""The timetable for cranes with breaks. It goes by time, since a crane must stand somewhere when its break begins."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from solvers.quay.paths import Stay, free_places
from solvers.quay.problem import Piece, Problem, Times

_SLACK = 1e-6  # seconds


class Timed(NamedTuple):
    """A piece or a part of one; or a break, with task −1."""

    start: float
    end: float
    place: int
    task: int
    moves: int


class Timetable:
    """Pieces that clash or are tied keep their order. A break cuts a piece between two moves, and the crane stays."""

    def __init__(self, problem: Problem, order: Sequence[Piece], times: Times[float]) -> None:
        self._problem, self._times, self._order = problem, times, order
        cranes, tasks = problem.instance.cranes, problem.instance.tasks
        self.by_crane: list[list[Timed]] = [[] for _ in cranes]
        self._breaks = [sorted(crane.breaks, reverse=True) for crane in cranes]
        self._left = [{problem.place(k, problem.start[k]): times.ready[k]} for k in problem.cranes]
        self._ended = [0.0] * len(tasks)
        self._release = [problem.past.release.get(task.id, 0) if problem.past else 0 for task in tasks]
        self._queues: list[list[int]] = [[] for _ in cranes]
        self._seen: list[dict[int, int]] = [{} for _ in cranes]
        self._of_task: dict[int, list[tuple[int, int]]] = {}
        self._needs = [self._enqueue(index) for index in range(len(order))]
        self._turns = [0] * len(cranes)
        self._moves = [units * tasks[task].moves // problem.units[task] for task, _, units in order]
        # Breaks after the last work get a place too, since cranes may still be making room then.
        while events := [event for k in problem.cranes if (event := self._next_of(k))]:
            time, works, k = min(events)
            if works:
                self._work(k, time)
            else:
                self._rest(k)

    @property
    def finish(self) -> float:
        return max(self._ended, default=0)

    def _place(self, index: int) -> int:
        return self._problem.place(self._order[index].crane, self._problem.bay[self._order[index].task])

    def _enqueue(self, index: int) -> list[int]:
        """Returns how many of each crane's pieces must be over first."""
        (task, crane, _), place = self._order[index], self._place(index)
        needs = [
            max((count for there, count in seen.items() if (there - place) * (crane - other) > 0), default=0)
            for other, seen in enumerate(self._seen)
        ]
        for other, count in (piece for tied in self._problem.ties[task] for piece in self._of_task.get(tied, ())):
            needs[other] = max(needs[other], count)
        self._queues[crane].append(index)
        self._seen[crane][place] = len(self._queues[crane])
        self._of_task.setdefault(task, []).append((crane, len(self._queues[crane])))
        return needs

    def _each(self, index: int) -> float:
        task, crane, _ = self._order[index]
        return self._times.unit[task][crane] * self._problem.units[task] / self._problem.instance.tasks[task].moves

    def _next_of(self, k: int) -> tuple[float, bool, int] | None:
        """When the crane next works or rests, and whether it works."""
        pause = self._breaks[k][-1][0] if self._breaks[k] else math.inf
        for index in self._queues[k][self._turns[k] : self._turns[k] + 1]:
            if all(turn >= need for turn, need in zip(self._turns, self._needs[index], strict=True)):
                task, place = self._order[index].task, self._place(index)
                start = max([self._release[task], *(self._ended[tied] for tied in self._problem.ties[task])])
                for other, slowest in enumerate(self._times.slowest[k]):
                    for there, end in self._left[other].items():
                        if other == k or (there - place) * (k - other) > 0:
                            start = max(start, end + abs(there - place) * slowest)
                if start + self._each(index) <= pause + _SLACK:
                    return start, True, k
        return (pause, False, k) if self._breaks[k] else None

    def _work(self, k: int, start: float) -> None:
        index = self._queues[k][self._turns[k]]
        task, place, each = self._order[index].task, self._place(index), self._each(index)
        while moves := self._moves[index]:
            pause = self._breaks[k][-1] if self._breaks[k] else (math.inf, math.inf)
            fit = math.floor(min(moves, (pause[0] - start + _SLACK) / each))
            if fit > 0:
                self._note(k, Timed(start, start + fit * each, place, task, fit))
                self._moves[index], self._ended[task] = moves - fit, max(self._ended[task], start + fit * each)
            if fit < moves:
                self._note(k, Timed(*self._breaks[k].pop(), place, -1, 0))
                start = pause[1]
        self._turns[k] += 1

    def _rest(self, k: int) -> None:
        """As near to its next piece as it can get, but out of the way of work that goes before that."""
        problem, (start, end), own = self._problem, self._breaks[k].pop(), self._queues[k][self._turns[k] :]
        last = self.by_crane[k][-1].place if self.by_crane[k] else problem.place(k, problem.start[k])
        place: float = self._place(own[0]) if own else last
        for other in problem.cranes:
            time = max(self._left[other].values())
            for index in self._queues[other][self._turns[other] :] if other != k else ():
                if time >= end or (own and index > own[0]):
                    break
                place = (max if other < k else min)(place, self._place(index))
                time += self._moves[index] * self._each(index)
        stays = [[Stay(-math.inf, ended, there) for there, ended in left.items()] for left in self._left]
        low, high = free_places(stays, self._times.travel, k, start, end)
        self._note(k, Timed(start, end, int(min(max(place, low), high)), -1, 0))

    def _note(self, k: int, timed: Timed) -> None:
        self.by_crane[k].append(timed)
        self._left[k][timed.place] = timed.end
