"""A quay plan as rows, by crane and time."""

from collections.abc import Iterator, Sequence

from portapp.files.csv_out import Cell
from portapp.wording import clock_time
from solvers.quay.model import QuayInstance, QuayPlan


def by_task(instance: QuayInstance, plan: QuayPlan) -> Iterator[Sequence[Cell]]:
    yield "crane", "sequence", "bay", "task", "move_type", "moves", "start", "end"
    tasks = {task.id: task for task in instance.tasks}
    for crane in instance.cranes:
        for sequence, piece in enumerate(plan.work_of(crane.id), 1):
            task, times = tasks[piece.task], (_time(instance, piece.start), _time(instance, piece.end))
            yield crane.id, sequence, instance.bay_name(task.bay), task.id, task.type or "", piece.moves, *times


def _time(instance: QuayInstance, seconds: float) -> Cell:
    return clock_time(instance.start, seconds) if instance.start else seconds
