"""Infers the moves that no report can name: hatch covers, and tasks that list no containers."""

import math
from collections.abc import Callable, Mapping, Sequence
from itertools import groupby, takewhile

from portapp.files.vessel.cargo import Cell
from portapp.kinds.quay.lifts.replay import hatch_actions
from portapp.kinds.quay.progress.made import CallMoves, Key, Made
from solvers.quay.lifts import Lift
from solvers.quay.model import Task
from solvers.quay.rostering import own_breaks
from solvers.quay.ship import Cover

_ROOM = 0.6  # of the covers' planned time: a shorter gap between two moves does not show that they were lifted


def infer_unnamed(call: CallMoves, made: dict[Key, Made], listed: Sequence[Lift], now: float) -> list[Key]:
    """Adds them to `made`, whose moves all have their cranes, and returns them. `listed` is the plan so far."""
    ends: dict[str, list[float]] = {}
    for move in made.values():
        ends.setdefault(move.crane, []).append(move.end)
    known, errands = set(made), _errands(listed)
    for bay in sorted({call.bay(key) for key in made}):
        _Bay(call, bay, made, ends, errands, now).infer()
    return [key for key in made if key not in known]


def _errands(listed: Sequence[Lift]) -> dict[Key, Lift]:
    """The covers for which a crane was to come from another bay, and not to lift on its way out."""
    errands = {}
    in_order = sorted(listed, key=lambda lift: (lift.crane, lift.start))
    for _, visit in groupby(in_order, key=lambda lift: (lift.crane, lift.task.bay)):
        for lift in takewhile(lambda lift: lift.task.type == "hatch", visit):
            errands[Key(lift.task.id, lift.move)] = lift
    return errands


class _Bay:
    """A cover that need not have been lifted stays on the list unless the times show it. That error does less harm."""

    def __init__(
        self,
        call: CallMoves,
        bay: int,
        made: dict[Key, Made],
        ends: Mapping[str, Sequence[float]],
        errands: Mapping[Key, Lift],
        now: float,
    ) -> None:
        """`ends` has the times of each crane's moves."""
        self._errands = errands
        self._call, self._made, self._ends, self._now = call, made, ends, now
        self._tasks = call.by_bay[bay]
        self._opens = {name: action == "open" for name, action in hatch_actions(self._tasks).items()}

    def infer(self) -> None:
        for index, task in enumerate(self._tasks):
            if task.containers or self._is_done([task]):
                continue
            if task.type == "hatch":
                self._infer_covers(index)
            elif first := self._first(self._followers(task), lambda key: True):
                self._add(list(self._call.keys(task)), first, -1)

    def _infer_covers(self, index: int) -> None:
        task = self._tasks[index]
        opens = self._opens[task.id]
        later = self._tasks[index + 1 :]
        again = next((n for n, other in enumerate(later) if self._opens.get(other.id) == opens), len(later))
        stage = later[:again] if later[again:] and not self._is_part_of(later[again], task) else later
        # A cover is put back only after it was lifted off.
        since = {key: 0 if opens else self._opened_at(index, key) for key in self._call.keys(task)}
        keys = [key for key, time in since.items() if time < math.inf]
        earlier = [other for other in self._tasks[:index] if other.containers]
        first = self._first(stage, self._needs(None, opens), max(since.values()))
        if first and self._is_done(earlier, first.end):
            lifting = min(self._call.planned_time(Key(other.id, 0), first.crane) for other in stage)
            if self._has_room(task, first, self._end_before(first), first.end - lifting):
                self._add(keys, first, -1)
        for key in keys:
            if first := self._first(stage, self._needs(self._cover(key), opens), since[key]):
                self._add([key], first, -1)
        if not opens and self._is_done([*earlier, *(other for other in later if other.type != "hatch")]):
            self._close_last(task, keys)

    def _cover(self, key: Key) -> Cover | None:
        covers = self._call.tasks[key.task].covers
        return covers[key.move] if covers else None

    def _opened_at(self, index: int, closing: Key) -> float:
        """Infinite while the cover's opening is still to be done; 0 if the call has none."""
        is_opening = self._needs(self._cover(closing), opens=False)
        hatches = (task for task in self._tasks[:index] if task.type == "hatch")
        openings = [key for task in hatches for key in self._call.keys(task) if is_opening(key)]
        return max((self._made[key].end if key in self._made else math.inf for key in openings), default=0)

    def _close_last(self, task: Task, keys: Sequence[Key]) -> None:
        """No move follows in the bay. The crane must have had the time, before its next move or by now."""
        moves = (self._made.get(key) for other in self._tasks for key in self._call.keys(other))
        last = max((move for move in moves if move and not move.side), key=lambda move: move.end, default=None)
        if last is None:
            return
        if errands := {key: self._errands[key] for key in keys if key in self._errands and key not in self._made}:
            if all(last.end <= lift.start and self._was_free_for(lift) for lift in errands.values()):
                self._made |= {key: Made(lift.end, lift.crane, assumed=True) for key, lift in errands.items()}
        elif following := [end for end in self._ends[last.crane] if end > last.end]:
            lifting = min(self._call.planned_time(Key(other.id, 0), last.crane) for other in self._tasks)
            if self._has_room(task, last, last.end, min(following) - lifting):
                self._add(keys, last, 1)
        elif self._has_room(task, last, last.end, self._now, 1):
            self._add(keys, last, 1)

    def _was_free_for(self, lift: Lift) -> bool:
        """Whether its planned time has passed, in which its crane made no other move."""
        busy = any(lift.start < end <= lift.end for end in self._ends.get(lift.crane, ()))
        return lift.end <= self._now and lift.crane in self._call.crane_numbers and not busy

    def _is_part_of(self, other: Task, task: Task) -> bool:
        """Whether both are parts of one hatch task that was split by hand."""
        return task.id in other.after

    def _needs(self, cover: Cover | None, opens: bool) -> Callable[[Key], bool]:
        """Which moves can be made only after this cover was lifted off, or put back."""

        def needs(key: Key) -> bool:
            task, box = self._call.tasks[key.task], self._call.container(key)
            if task.type == "hatch":
                is_same = cover is None or not task.covers or task.covers[key.move].hold == cover.hold
                return is_same and self._opens[task.id] != opens
            cell = Cell.parse(box.cell) if box else None
            if (cell.level if cell else task.level) != ("hold" if opens else "deck"):
                return False
            return not (cover and cell) or (cover.closes if opens else cover.carries)(cell.row)

        return needs

    def _first(self, tasks: Sequence[Task], counts: Callable[[Key], bool], since: float = 0) -> Made | None:
        made = (key for task in tasks for key in self._call.keys(task) if key in self._made)
        keys = (key for key in made if self._made[key].end >= since)
        return min((self._made[key] for key in keys if counts(key)), key=lambda move: move.end, default=None)

    def _followers(self, task: Task) -> list[Task]:
        names = {task.id}
        for other in self._tasks:
            if not names.isdisjoint(other.after):
                names.add(other.id)
        return [other for other in self._tasks if other.id in names and other is not task]

    def _is_done(self, tasks: Sequence[Task], by: float = math.inf) -> bool:
        return all(key in self._made and self._made[key].end <= by for task in tasks for key in self._call.keys(task))

    def _end_before(self, move: Made) -> float:
        return max((end for end in self._ends[move.crane] if end < move.end), default=0)

    def _has_room(self, task: Task, near: Made, start: float, end: float, share: float = _ROOM) -> bool:
        k = self._call.crane_numbers[near.crane]
        crane = self._call.instance.cranes[k]
        pauses = crane.breaks if share == 1 else own_breaks(crane)
        paused = sum(max(0, min(end, until) - max(start, since)) for since, until in pauses)
        return end - start - paused >= share * task.time_on(k)

    def _add(self, keys: Sequence[Key], near: Made, side: int) -> None:
        for key in keys:
            self._made.setdefault(key, Made(near.end, near.crane, assumed=True, side=side))
