"""A quay plan as rows, by crane and time."""

from collections import defaultdict

from portapp.files.csv_out import Rows, times_for
from solvers.quay.cargo import Container
from solvers.quay.lifts import lifts
from solvers.quay.model import QuayInstance, QuayPlan

_UNKNOWN = (Container(id="", cell=""),)


def by_task(instance: QuayInstance, plan: QuayPlan) -> Rows:
    """A row for each piece of work."""
    yield "crane", "sequence", "bay", "task", "move_type", "moves", "start", "end"
    tasks = {task.id: task for task in instance.tasks}
    for crane in instance.cranes:
        for sequence, piece in enumerate(plan.work_of(crane.id), 1):
            task, times = tasks[piece.task], times_for(instance, piece.start, piece.end)
            yield crane.id, sequence, instance.bay_name(task.bay), task.id, task.type or "", piece.moves, *times


def by_container(instance: QuayInstance, plan: QuayPlan) -> Rows:
    """The two containers of a twin lift share a sequence number. Hatch covers have rows too."""
    yield "crane", "sequence", "bay", "cell", "container", "move_type", "start", "end", "size", "task"
    by_crane = defaultdict(list)
    for lift in lifts(instance, plan):
        by_crane[lift.crane].append(lift)
    for crane in instance.cranes:
        for sequence, (_, task, containers, start, end) in enumerate(by_crane[crane.id], 1):
            bay, times = instance.bay_name(task.bay), times_for(instance, start, end)
            for box in containers or _UNKNOWN:
                yield crane.id, sequence, bay, box.cell, box.id, task.type or "", *times, box.size, task.id


def lists_containers(instance: QuayInstance) -> bool:
    """Whether the call names its containers, as one from a stowage plan does."""
    return any(task.containers for task in instance.tasks)
