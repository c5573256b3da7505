"""Lays out one sweep's tasks as the arrays that the search over shares takes."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, takewhile
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from solvers.core.running.compiled import Floats, Ints, ints, zeros
from solvers.quay.methods.incumbent import flipped
from solvers.quay.methods.tidy.choice import TidyChoice
from solvers.quay.methods.tidy.closed_times import closed_times
from solvers.quay.methods.tidy.share_timing_kernel import Bays, Routes
from solvers.quay.model import Task
from solvers.quay.problem import NEVER, Piece, Problem
from solvers.quay.visits import belong_together


class _Work(NamedTuple):
    crane: int  # of the view
    task: Task
    moves: int


class Layout:
    """Each bay's tasks stand in the order that the shortest plan gives them.

    Tasks that were begun before a replan are left out, and only make their cranes ready later.
    """

    def __init__(self, view: Problem, choice: TidyChoice) -> None:
        self._view = view
        order = flipped(view, choice.shortest.order)
        self._resumed = [piece for piece in order if piece.task in view.resumed]
        in_order = dict.fromkeys(piece.task for piece in order if piece.task not in view.resumed)
        self._tasks = sorted(in_order, key=view.bay.__getitem__)
        self._rows: dict[int, list[int]] = {}
        for task in self._tasks:
            self._rows.setdefault(view.bay[task], []).append(task)
        self._number = {position: bay for bay, position in enumerate(self._rows)}
        self.bays = self._bays(choice)

    def new_routes(self) -> Routes:
        """Scratch arrays of the right size."""
        cranes, bays, tasks = len(self._view.start), len(self._rows), len(self._tasks)
        by_visit = (zeros(cranes, bays) for _ in range(4))
        timing = np.zeros((cranes, bays)), zeros(cranes), np.zeros(cranes), zeros(tasks), np.zeros(tasks)
        return Routes._make((zeros(cranes), *by_visit, *timing))

    def shares_of(self, pieces: Sequence[Piece]) -> Ints:
        """[bay, crane] the units of these pieces of the view."""
        shares = [[0] * len(self._view.start) for _ in self._rows]
        for task, k, units in pieces:
            if task not in self._view.resumed:
                shares[self._number[self._view.bay[task]]][k] += units
        return ints(shares)

    def pieces_of(self, shares: Ints) -> list[Piece]:
        """In no working order."""
        pieces = list(self._resumed)
        for tasks, left in zip(self._rows.values(), shares.tolist(), strict=True):
            for task in tasks:
                undone = self._view.units[task]
                while undone:
                    while not left[-1]:
                        left.pop()
                    units = min(undone, left[-1])
                    pieces.append(Piece(task, len(left) - 1, units))
                    undone -= units
                    left[-1] -= units
        return pieces

    def _bays(self, choice: TidyChoice) -> Bays:
        view, tasks = self._view, self._tasks
        records = [view.instance.tasks[task] for task in tasks]
        units = ints([view.units[task] for task in tasks])
        first_units = _running(units)
        moves = ints([record.moves for record in records]) // units
        covers = ints([record.type == "hatch" for record in records])
        glued = np.repeat(covers, units)
        begun = self._begun_work(choice)
        last_in_bay = {work.task.bay: work for work in begun}
        last_task = {bay: work.task for bay, work in last_in_bay.items()}
        for record, unit in zip(records, first_units.tolist(), strict=False):
            glued[unit] = record.bay in last_task and belong_together(last_task[record.bay], record)
            last_task[record.bay] = record
        last_crane = [last_in_bay[abs(bay)].crane if abs(bay) in last_in_bay else -1 for bay in self._rows]
        number = {task: index for index, task in enumerate(tasks)}
        ties = [
            [number[i] for i in view.after[task] if i in number and view.bay[i] != view.bay[task]] for task in tasks
        ]
        released = view.frozen.release if view.frozen else {}
        task_release = _floats([released.get(record.id, 0) for record in records]) / float(view.tick)
        releases = self._releases()
        begun_bay, begun_lifts = zip(*(self._begun_visit(begun, k) for k in view.cranes), strict=True)
        breaks = np.full((2, len(view.start), max(map(len, view.breaks), default=0)), math.inf)
        for k, pauses in enumerate(view.breaks):
            breaks[:, k, : len(pauses)] = np.reshape(pauses, (-1, 2)).T
        closes, opens = closed_times(choice.best.problem, view, list(self._rows))
        return Bays(
            position=ints(list(self._rows)),
            first_unit=first_units[[0, *accumulate(map(len, self._rows.values()))]],
            fewest_lifts=ints([choice.counter.fewest_lifts[abs(position)] for position in self._rows]),
            release=np.minimum(_floats([releases[position] for position in self._rows]), view.horizon),
            closes=closes,
            opens=opens,
            last_crane=ints(last_crane),
            task=np.repeat(np.arange(len(tasks), dtype=np.int64), units),
            moves=np.repeat(moves, units),
            lifts=_running(np.repeat(moves * (1 - covers), units)),
            glued=glued,
            time=_floats(_running(np.repeat(ints([view.times.unit[task] for task in tasks]).T, units, axis=1))),
            barred=_running(view.unit_table[tasks].T == NEVER),
            moved=_running(self._moved(choice)),
            units=units,
            stretch_end=first_units[_stretch_ends(ties, task_release.tolist())],
            task_release=task_release,
            ties_from=ints([0, *accumulate(map(len, ties))]),
            tied_task=ints([tied for task_ties in ties for tied in task_ties]),
            start=ints(view.start),
            begun_bay=ints(begun_bay),
            begun_lifts=ints(begun_lifts),
            until=_floats(view.until or [NEVER] * len(view.start)),
            slowest=_floats(view.times.slowest),
            break_start=breaks[0],
            break_end=breaks[1],
            obstacle=ints(view.times.obstacles.bays),
            boom=_floats(view.times.obstacles.boom),
            spacing=view.spacing,
        )

    def _releases(self) -> dict[int, list[int]]:
        view = self._view
        if not self._resumed:
            return view.releases
        ready = list(view.times.ready)
        for task, k, units in self._resumed:
            ready[k] += units * view.times.unit[task][k]
            for start, end in view.breaks[k] if view.breaks else ():
                if start < ready[k]:
                    ready[k] += end - start
        return replace(view, times=replace(view.times, ready=ready)).releases

    def _moved(self, choice: TidyChoice) -> Ints:
        moved = np.full((len(self._view.start), len(self._view.bay)), bool(choice.old_pieces), np.int64)
        for task, k, _ in flipped(self._view, choice.old_pieces):
            moved[k, task] = 0
        return moved[:, self._tasks]

    def _begun_work(self, choice: TidyChoice) -> list[_Work]:
        """The kept work, and then the tasks that go on from it."""
        view = self._view
        cranes, tasks = view.instance.cranes, view.instance.tasks
        number = {crane.id: k for k, crane in enumerate(cranes[::-1] if view.mirrored else cranes)}
        kept = [_Work(number[crane], choice.counter.tasks[name], int(moves)) for crane, name, moves in choice.kept]
        return kept + [_Work(k, tasks[task], tasks[task].moves) for task, k, _ in self._resumed]

    def _begun_visit(self, begun: Sequence[_Work], k: int) -> tuple[int, int]:
        """The bay of a crane's last begun work, and its lifts there."""
        latest_first = [work for work in reversed(begun) if work.crane == k]
        if not latest_first:
            return -1, 0
        bay = latest_first[0].task.bay
        visit = takewhile(lambda work: work.task.bay == bay, latest_first)
        lifts = sum(work.moves for work in visit if work.task.cargo_moves)
        return self._number.get(-bay if self._view.mirrored else bay, -1), lifts


def _stretch_ends(ties: Sequence[Sequence[int]], releases: Sequence[float]) -> list[int]:
    """For each task, the next at which to look again. One that waits or is waited for is a stretch by itself."""
    awaited = {tied for task_ties in ties for tied in task_ties}
    ends = []
    end = len(ties)
    for task in reversed(range(len(ties))):
        alone = ties[task] or releases[task] or task in awaited
        ends.append(task + 1 if alone else end)
        if alone:
            end = task
    return ends[::-1]


def _running(values: Ints) -> Ints:
    sums = zeros(*values.shape[:-1], values.shape[-1] + 1)
    np.cumsum(values, axis=-1, out=sums[..., 1:])
    return sums


def _floats(values: ArrayLike | Sequence[object]) -> Floats:
    return np.array(values, np.float64)
