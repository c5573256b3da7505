"""Which cranes, tasks and bays of changed data are those of the old."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from portapp.kinds.edit import delay_of_start
from solvers.quay.model import QuayInstance, QuayPlan, Task


class Match(NamedTuple):
    """Each goes from the old data to the new."""

    cranes: Mapping[str, str]  # only those that are renamed
    tasks: Mapping[str, str]  # likewise
    bays: Mapping[int, int]  # the positions of all bays that are still there
    delay: float  # seconds by which the work starts later


def match(old: QuayInstance, new: QuayInstance) -> Match:
    """A crane or a task counts as renamed if one that is otherwise like it has taken its row."""
    bays = _same_bays(old, new)
    return Match(_renamed_cranes(old, new), _renamed_tasks(old, new, bays), bays, delay_of_start(old, new))


def with_new_names(old: QuayInstance, plan: QuayPlan, found: Match) -> tuple[QuayInstance, QuayPlan]:
    """The old data and its plan, as if the cranes and tasks had always had their new names."""
    if not (found.cranes or found.tasks):
        return old, plan

    def crane_name(name: str) -> str:
        return found.cranes.get(name, name)

    def task_name(name: str) -> str:
        return found.tasks.get(name, name)

    def renamed(task: Task) -> Task:
        names = {"id": task_name(task.id), "after": tuple(map(task_name, task.after))}
        return task.model_copy(update=names | {"crane": task.crane and crane_name(task.crane)})

    instance = old.revised(
        cranes=[crane.revised(id=crane_name(crane.id)) for crane in old.cranes],
        tasks=[renamed(task) for task in old.tasks],
        apart=[list(map(task_name, pair)) for pair in old.apart],
    )
    work = [piece.revised(crane=crane_name(piece.crane), task=task_name(piece.task)) for piece in plan.work]
    paths = {crane_name(crane): path for crane, path in plan.paths.items()}
    actual = plan.actual and plan.actual.revised(
        moves=[move.revised(crane=crane_name(move.crane), task=task_name(move.task)) for move in plan.actual.moves],
        planned=[visit.revised(crane=crane_name(visit.crane)) for visit in plan.actual.planned],
    )
    return instance, plan.revised(work=work, paths=paths, actual=actual)


def _same_bays(old: QuayInstance, new: QuayInstance) -> dict[int, int]:
    """By name, since a deckhouse or a further bay moves the positions. New names on the same positions move nothing."""
    places = {task.id: task.bay for task in new.tasks}
    stayed = [places[task.id] == task.bay for task in old.tasks if task.id in places]
    if not (old.bay_names and new.bay_names) or (old.bays == new.bays and stayed and all(stayed)):
        return {bay: bay for bay in range(1, min(old.bays, new.bays) + 1)}
    positions = {name: bay for bay, name in enumerate(new.bay_names, 1)}
    bays = {task.bay: places[task.id] for task in old.tasks if task.id in places}
    return bays | {bay: positions[name] for bay, name in enumerate(old.bay_names, 1) if name in positions}


def _renamed_cranes(old: QuayInstance, new: QuayInstance) -> dict[str, str]:
    before, after = [crane.id for crane in old.cranes], [crane.id for crane in new.cranes]
    if len(before) != len(after):
        return {}
    return {was: now for was, now in zip(before, after, strict=True) if was not in after and now not in before}


def _renamed_tasks(old: QuayInstance, new: QuayInstance, bays: Mapping[int, int]) -> dict[str, str]:
    before, after = {task.id for task in old.tasks}, {task.id for task in new.tasks}
    rows = defaultdict[int | None, tuple[list[Task], list[Task]]](lambda: ([], []))
    for task in old.tasks:
        rows[bays.get(task.bay)][0].append(task)
    for task in new.tasks:
        rows[task.bay][1].append(task)
    return {
        was.id: now.id
        for old_rows, new_rows in rows.values()
        for was, now in zip(old_rows, new_rows, strict=False)
        if was.id not in after and now.id not in before and _work_of(was) == _work_of(now)
    }


def _work_of(task: Task) -> tuple[object, ...]:
    return task.moves, task.type, task.level, task.containers
