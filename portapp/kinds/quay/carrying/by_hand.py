"""The changes by hand in a plan: which tasks have them after an edit, and which of them a solve may give up."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import partial

from portapp.kinds.edit import AtRisk, HandChanges
from portapp.kinds.quay.carrying.matching import match
from portapp.kinds.quay.edits import QuayEdit
from portapp.reporting.wording import in_a_row, plural
from solvers import Result
from solvers.quay.adjust import reported_until
from solvers.quay.model import QuayInstance, QuayPlan

_MOST_NAMED = 6


def same_tasks(old: QuayInstance, new: QuayInstance, names: Sequence[str]) -> tuple[str, ...]:
    """A new task counts as one of them if it lies in one of their bays."""
    found = match(old, new)
    wanted = {found.tasks.get(name, name) for name in names}
    bays = {found.bays.get(task.bay) for task in old.tasks if task.id in names}
    known = {found.tasks.get(task.id, task.id) for task in old.tasks}
    return tuple(task.id for task in new.tasks if task.id in wanted or (task.id not in known and task.bay in bays))


def at_risk(
    instance: QuayInstance, result: Result[QuayPlan], changes: HandChanges
) -> AtRisk[QuayInstance, QuayPlan] | None:
    """None if all that was changed is pinned or done. A pin keeps a task on one crane, and does not keep its turn."""
    plan = result.require_plan()
    upcoming = {piece.task for piece in plan.work if piece.end > result.kept_until}
    cranes = defaultdict[str, list[str]](list)
    for piece in plan.work:
        if piece.start >= reported_until(plan) and piece.crane not in cranes[piece.task]:
            cranes[piece.task].append(piece.crane)
    tasks = [task for task in instance.tasks if task.id in upcoming]
    moved = [task for task in tasks if task.id in changes.moved and not task.crane]
    reordered = [task for task in tasks if task.id in changes.reordered]
    pins = {task.id: cranes[task.id][0] for task in moved if len(cranes[task.id]) == 1}
    parts = [f"the work in bay {instance.bay_name(task.bay)} on {pins[task.id]}" for task in moved if task.id in pins]
    others = [f"the sharing of bay {instance.bay_name(task.bay)}" for task in moved if task.id not in pins]
    others += [f"the turn of the work in bay {instance.bay_name(task.bay)}" for task in reordered]
    if not (parts or others):
        return None
    words = f"{in_a_row(list(dict.fromkeys([*parts, *others])), _MOST_NAMED)}."
    if pins and others:
        words += " A pin keeps a whole task on its crane, but not its turn."
    return AtRisk(words, partial(_pinned, instance, result, pins) if pins else None)


def _pinned(instance: QuayInstance, result: Result[QuayPlan], pins: Mapping[str, str]) -> QuayEdit:
    """The plan keeps these pins already, and a pin makes no plan shorter, so the bound holds too."""
    tasks = [task.revised(crane=pins[task.id]) if task.id in pins else task for task in instance.tasks]
    return QuayEdit(instance.revised(tasks=tasks), result, f"{plural(len(pins), 'task')} pinned.", tuple(pins))
