"""Tells when a replay would find what the last one found. An edit of times or rates then needs none."""

from collections import defaultdict
from itertools import groupby

from portapp.kinds.quay.lifts.on_board import twenty_foot_bays
from solvers.quay.model import QuayInstance, QuayPlan


def cargo_of(instance: QuayInstance) -> object:
    """All of a call but its cranes and times."""
    tasks = [
        (task.id, task.bay, task.moves, task.type, task.level, task.back_on, task.containers, task.covers)
        for task in instance.tasks
    ]
    return tasks, instance.bays, instance.bay_names, instance.side, instance.ship, instance.staying, instance.source


def order_of(instance: QuayInstance, plan: QuayPlan) -> object:
    """The order of lifts in each bay. That of different bays counts only where they share stacks or restows."""
    bays = {task.id: task.bay for task in instance.tasks}
    shared = _shared_bays(instance)
    since = plan.actual.until if plan.actual else 0
    by_bay = defaultdict(list)
    ends: dict[int | None, float] = {}
    for piece in sorted((piece for piece in plan.work if piece.start >= since), key=lambda piece: piece.start):
        bay = None if bays[piece.task] in shared else bays[piece.task]
        if piece.start < ends.get(bay, 0) - 1e-4:  # only their times tell the order of their lifts
            return plan
        by_bay[bay].append((piece.task, piece.moves))
        ends[bay] = piece.end
    runs = {
        bay: [(task, sum(moves for _, moves in run)) for task, run in groupby(pieces, key=lambda piece: piece[0])]
        for bay, pieces in by_bay.items()
    }
    return plan.actual and plan.actual.moves, runs


def _shared_bays(instance: QuayInstance) -> set[int]:
    places = defaultdict[str | int, set[int]](set)
    for task in instance.tasks:
        for number in {int(container.cell[:3]) for container in task.containers if container.cell}:
            for odd in twenty_foot_bays(number):
                places[odd].add(task.bay)
        for container in task.containers if task.type in ("restow", "dual") else ():
            if container.id and "restow" in (task.type, container.type):
                places[container.id].add(task.bay)
    return {bay for bays in places.values() if len(bays) > 1 for bay in bays}
