"""A plan move by move, with the containers of each."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from solvers.quay.actual import ActualMove
from solvers.quay.cargo import Container
from solvers.quay.model import QuayInstance, QuayPlan, Task
from solvers.quay.ship import Cover


class Lift(NamedTuple):
    """One move of a crane, with its times in seconds."""

    crane: str
    task: Task
    containers: tuple[Container, ...]  # two for a twin lift; none for a hatch cover, or if the task lists none
    start: float
    end: float
    cover: Cover | None = None  # that a hatch task lifts, unless it stands for all of the bay's
    move: int = 0  # which of its task's moves it is
    actual: ActualMove | None = None  # if it has been made

    @property
    def is_reported(self) -> bool:
        """Whether a report or a tick says that it has been made."""
        return self.actual is not None and not self.actual.assumed

    @property
    def type(self) -> str | None:
        """Its task's type; among dual cycles, its container's."""
        return self.containers[0].type if self.task.type == "dual" else self.task.type

    @property
    def onto_ship(self) -> bool:
        """Whether its containers go from the quay to the ship."""
        if self.task.type == "dual":
            return self.type == "load" or self.containers[0].back_on
        return self.task.onto_ship


def loads_of(task: Task) -> Iterator[tuple[Container, ...]]:
    """What the spreader holds in each of a task's moves."""
    if not task.containers:
        yield from [()] * task.moves
        return
    firsts = [index for index, container in enumerate(task.containers) if not container.twin]
    for first, following in zip(firsts, [*firsts[1:], len(task.containers)], strict=True):
        yield task.containers[first:following]


def lifts(instance: QuayInstance, plan: QuayPlan, bay: int | None = None) -> Iterator[Lift]:
    """The real moves, and then piece by piece in time.

    Whichever crane comes to a task takes its next containers that have not been lifted, so their order holds.
    """
    tasks = {task.id: task for task in instance.tasks if bay in (None, task.bay)}
    waiting = {name: dict(enumerate(loads_of(task))) for name, task in tasks.items()}
    if plan.actual:
        yield from _actual_lifts(tasks, [move for move in plan.actual.moves if move.task in tasks], waiting)
    since = plan.actual.until if plan.actual else -math.inf
    upcoming = {name: iter(loads.items()) for name, loads in waiting.items()}
    pieces = (piece for piece in plan.work if piece.task in tasks and piece.start >= since)
    for piece in sorted(pieces, key=lambda piece: piece.start):
        task = tasks[piece.task]
        each = (piece.end - piece.start) / piece.moves
        for turn in range(int(piece.moves)):
            start = piece.start + turn * each
            number, load = next(upcoming[piece.task])
            yield Lift(piece.crane, task, load, start, start + each, _cover(task, number), number)


def _actual_lifts(
    tasks: Mapping[str, Task], moves: Sequence[ActualMove], waiting: dict[str, dict[int, tuple[Container, ...]]]
) -> Iterator[Lift]:
    """Takes them out of `waiting`. Twins may have been lifted one by one, or only one of them so far."""
    together = defaultdict[tuple[float, str, str, int], list[ActualMove]](list)
    lifted = defaultdict[tuple[str, int], set[int]](set)
    for move in moves:
        together[move.start, move.crane, move.task, move.move].append(move)
        lifted[move.task, move.move].add(move.part)
    for (start, crane, name, number), parts in sorted(together.items(), key=lambda item: item[0]):
        numbers = {move.part for move in parts}
        load = tuple(container for part, container in enumerate(waiting[name][number]) if part in numbers)
        yield Lift(crane, tasks[name], load, start, parts[0].end, _cover(tasks[name], number), number, parts[0])
    for (name, number), numbers in lifted.items():
        rest = tuple(container for part, container in enumerate(waiting[name][number]) if part not in numbers)
        if rest:
            waiting[name][number] = rest
        else:
            del waiting[name][number]


def _cover(task: Task, move: int) -> Cover | None:
    return task.covers[move] if task.covers else None
