"""A plan move by move, with the containers of each."""

from collections.abc import Iterator
from typing import NamedTuple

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
    """Piece by piece in time. Whichever crane comes to a task takes its next containers, so their order holds."""
    tasks = {task.id: task for task in instance.tasks if bay in (None, task.bay)}
    waiting = {name: loads_of(task) for name, task in tasks.items()}
    covers = {name: iter(task.covers) for name, task in tasks.items()}
    for piece in sorted((piece for piece in plan.work if piece.task in tasks), key=lambda piece: piece.start):
        each = (piece.end - piece.start) / piece.moves
        for move in range(int(piece.moves)):
            start = piece.start + move * each
            load, cover = next(waiting[piece.task]), next(covers[piece.task], None)
            yield Lift(piece.crane, tasks[piece.task], load, start, start + each, cover)
