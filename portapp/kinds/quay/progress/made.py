"""A move that has been made, while its crane and its start are still being worked out."""

from collections.abc import Iterator
from dataclasses import dataclass
from graphlib import TopologicalSorter
from typing import NamedTuple

from solvers.quay.cargo import Container
from solvers.quay.lifts import Lift, loads_of
from solvers.quay.model import QuayInstance, QuayPlan, Task

SAME_TIME = 60.0  # seconds; a COARRI has whole minutes


class Key(NamedTuple):
    """One container of a task's move, or the move itself if it lists none."""

    task: str
    move: int
    part: int = 0


@dataclass(slots=True)
class Made:
    """`side` places an inferred move just before (−1) or after (1) the move that ended at `end`."""

    end: float
    crane: str = ""  # empty until it is inferred
    assumed: bool = False
    side: int = 0
    start: float = 0
    cell: str = ""  # of a load, if it is not the planned one


def other_cells(plan: QuayPlan) -> dict[Key, str]:
    """Of the loads that have not gone into their planned cells."""
    moves = plan.actual.moves if plan.actual else ()
    return {Key(move.task, move.move, move.part): move.cell for move in moves if move.cell}


class CallMoves:
    """A call's moves by their keys."""

    def __init__(self, instance: QuayInstance) -> None:
        self.instance = instance
        self.tasks = {task.id: task for task in instance.tasks}
        self.loads = {task.id: list(loads_of(task)) for task in instance.tasks}
        self.crane_numbers = {crane.id: k for k, crane in enumerate(instance.cranes)}
        order = TopologicalSorter({task.id: task.after for task in instance.tasks}).static_order()
        self.turn = {name: number for number, name in enumerate(order)}
        self.by_bay: dict[int, list[Task]] = {}  # in working order
        for name in self.turn:
            self.by_bay.setdefault(self.tasks[name].bay, []).append(self.tasks[name])

    def keys(self, task: Task) -> Iterator[Key]:
        """In working order."""
        for move in range(task.moves):
            yield from self.parts(task.id, move)

    def parts(self, task: str, move: int) -> list[Key]:
        """Two for a twin lift, and else one."""
        return [Key(task, move, part) for part in range(len(self.loads[task][move]) or 1)]

    def keys_of(self, lift: Lift) -> list[Key]:
        """Those of the containers that a lift has, which may be one of a pair of twins."""
        load = self.loads[lift.task.id][lift.move]
        parts = self.parts(lift.task.id, lift.move)
        return [key for key in parts if len(load) <= 1 or any(load[key.part] is each for each in lift.containers)]

    def container(self, key: Key) -> Container | None:
        """None for a cover, and in a task that lists no containers."""
        load = self.loads[key.task][key.move]
        return load[key.part] if load else None

    def onto_ship(self, key: Key) -> bool:
        """Whether its container goes from the quay to the ship."""
        return Lift("", self.tasks[key.task], self.loads[key.task][key.move], 0, 0).onto_ship

    def other_cell(self, key: Key, cell: str) -> str:
        """The cell, if a load has gone into it in place of the planned one."""
        box = self.container(key)
        return cell if box and box.cell not in ("", cell) and self.onto_ship(key) else ""

    def name(self, key: Key) -> str:
        """The container's number, or else its cell or its task."""
        box = self.container(key)
        return (box and (box.id or box.cell)) or key.task

    def bay(self, key: Key) -> int:
        """The position on the rail."""
        return self.tasks[key.task].bay

    def planned_time(self, key: Key, crane: str) -> float:
        """The seconds that the move should take."""
        task = self.tasks[key.task]
        return task.time_on(self.crane_numbers.get(crane, 0)) / task.moves
