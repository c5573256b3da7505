"""Carries what a planner changed by hand over to a call that was put in order again, and says what cannot be."""

from collections.abc import Callable, Collection, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter

from portapp.files.notes import Notes
from portapp.kinds.quay.call.rates import Mix, Timing
from portapp.kinds.quay.call.reworking.recovery import is_by_hand
from solvers.quay.model import QuayInstance, Task

_LOST_ORDER = "Orders set by hand that are lost, since a task is gone or the new order contradicts them"


def note_lost_edits(
    instance: QuayInstance,
    as_built: Sequence[Task] | None,
    timing: Timing,
    move_energy: float,
    kept: Collection[int],
    notes: Notes,
) -> None:
    """`as_built` are the tasks that the call would have without any edit, if that is known. `kept` bays lose none."""
    built = {task.id: task for task in as_built or () if task.bay not in kept}
    present = {task.id for task in instance.tasks}
    cranes = range(len(instance.cranes))
    for task in (task for task in instance.tasks if not is_by_hand(task) and task.bay not in kept):
        expected = [timing.on_crane(Mix.of(task), crane.rates) for crane in instance.cranes]
        if any(abs(task.time_on(k) - expected[k]) > 1e-3 for k in cranes):
            notes.count("Tasks whose time was changed by hand, and now follows the rates again", task.id)
        if any(abs(task.energy_on(k) - task.moves * move_energy) > 1e-3 for k in cranes):
            notes.count("Tasks whose energy was changed by hand, and now follows the options again", task.id)
        original = built.get(task.id)
        if as_built is not None and (original is None or _work(original) != _work(task)):
            notes.count("Tasks that were split, renamed or moved by hand, and are now made afresh", task.id)
        elif original and not present.intersection(original.after) <= _all_before(instance, task):
            notes.count("Tasks whose order was loosened by hand, and now follow their bay's order again", task.id)
    for task in built.values():
        if task.type == "hatch" and task.id not in present:
            notes.count("Hatch tasks that were removed by hand, and are planned again where needed", task.id)


def with_hand_edits(
    instance: QuayInstance,
    as_built: Sequence[Task] | None,
    new_tasks: Sequence[Task],
    new_position: Callable[[int], int | None],
    notes: Notes,
) -> tuple[list[Task], list[tuple[str, str]]]:
    """The new tasks with the old pins, orders between tasks and tasks added by hand; and the pairs kept apart."""
    tasks = {task.id: task for task in new_tasks}
    names = {task.id: task.id for task in instance.tasks if task.id in tasks and not is_by_hand(task)}  # old to new
    for task in filter(is_by_hand, instance.tasks):
        bay = new_position(task.bay)
        if bay is None:
            notes.count("Tasks added by hand that are dropped, since the ship no longer has their bay", task.id)
            continue
        names[task.id] = f"{task.id[:190]} by hand" if task.id in tasks else task.id
        tasks[names[task.id]] = task.revised(id=names[task.id], bay=bay, after=())
        notes.count("Tasks added by hand, which are kept as they are", names[task.id])
    for task in instance.tasks:
        if task.crane and task.id in names:
            tasks[names[task.id]] = tasks[names[task.id]].revised(crane=task.crane)
        elif task.crane:
            notes.count("Pins that are lost, since their task is gone", f"{task.id} to {task.crane}")
    for before, name in _orders_by_hand(instance, as_built):
        if not (before in names and name in names and put_after(tasks, names[before], names[name])):
            notes.count(_LOST_ORDER, f"{before} before {name}")
    apart = []
    for first, second in instance.apart:
        if first in names and second in names:
            apart.append((names[first], names[second]))
        else:
            notes.count("Pairs that are no longer kept apart, since a task is gone", f"{first} and {second}")
    return list(tasks.values()), apart


def _work(task: Task) -> tuple[object, ...]:
    return task.bay, task.moves, task.type, task.level


def _all_before(instance: QuayInstance, task: Task) -> set[str]:
    """What it comes after, directly or by way of tasks that were put in between by hand."""
    between = {other.id: other.after for other in instance.tasks if is_by_hand(other)}
    found = list(task.after)
    for name in found:
        found += [before for before in between.get(name, ()) if before not in found]
    return set(found)


def _orders_by_hand(instance: QuayInstance, as_built: Sequence[Task] | None) -> list[tuple[str, str]]:
    """Pairs of an earlier and a later task, other than a bay's chain and a restow's halves."""
    old = {task.id: task for task in instance.tasks}
    built = {(before, task.id) for task in as_built or () for before in task.after}

    def is_built(before: Task, task: Task) -> bool:
        if is_by_hand(before) or is_by_hand(task):
            return False
        is_restow = as_built is None and before.type == "restow" and task.back_on
        return before.bay == task.bay or is_restow or (before.id, task.id) in built

    return [(name, task.id) for task in instance.tasks for name in task.after if not is_built(old[name], task)]


def put_after(tasks: dict[str, Task], before: str, name: str) -> bool:
    """False, and nothing is changed, if that would make a cycle."""
    after = tuple(dict.fromkeys((*tasks[name].after, before)))
    order: Mapping[str, Sequence[str]] = {task.id: task.after for task in tasks.values()} | {name: after}
    try:
        TopologicalSorter(order).prepare()
    except CycleError:
        return False
    tasks[name] = tasks[name].revised(after=after)
    return True
