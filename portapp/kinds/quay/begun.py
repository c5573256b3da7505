"""The lifts that a replan keeps, and whether changed data still has them."""

from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import islice, zip_longest

from solvers import InputError, Keep
from solvers.quay.lifts import loads_of
from solvers.quay.model import QuayInstance, QuayPlan, Task
from solvers.quay.replanning.frozen_schedule import freeze
from solvers.quay.replanning.kept_work import moves_begun
from solvers.quay.timing.polyline import bay_at


def begun_moves(keep: Keep[QuayPlan]) -> dict[str, int]:
    """By task: so many of its first moves are history. With real moves out of order, up to the last of them."""
    begun = Counter[str]()
    for crane in {piece.crane for piece in keep.plan.work}:
        left = keep.done.get(crane, moves_begun(keep.plan, crane, keep.until))
        for piece in keep.plan.work_of(crane):
            moves = min(left, int(piece.moves))
            begun[piece.task] += moves
            left -= moves
    for move in keep.plan.actual.moves if keep.plan.actual else ():
        begun[move.task] = max(begun[move.task], move.move + 1)
    return dict(+begun)


def rewritten_tasks(old: Iterable[Task], new: Iterable[Task], begun: Mapping[str, int]) -> list[Task]:
    """The old tasks whose begun lifts the new ones lack, give to other containers, or put after work still to do."""
    before, after = {task.id: task for task in old}, {task.id: task for task in new}

    def waits_for(task: Task, tasks: Mapping[str, Task]) -> set[str]:
        return {name for name in task.after if name in tasks and begun.get(name, 0) < tasks[name].moves}

    return [
        task
        for name, task in before.items()
        if name in begun
        and (
            name not in after
            or _first_lifts(task, begun[name]) != _first_lifts(after[name], begun[name])
            or waits_for(after[name], after) - waits_for(task, before)
        )
    ]


def rewritten_work(base: QuayInstance, keep: Keep[QuayPlan], instance: QuayInstance) -> str:
    """How `instance` changes what was done on `base`. A plan counts moves, so other containers would seem done."""
    places = {task.id: task.bay for task in instance.tasks}
    begun = begun_moves(keep)
    if any(task.id in begun and places.get(task.id, task.bay) != task.bay for task in base.tasks):
        return "bays in which work is begun lie at other places on the rail"
    bays = list(dict.fromkeys(base.bay_name(task.bay) for task in rewritten_tasks(base.tasks, instance.tasks, begun)))
    if bays:
        return f"the lifts that are done in {'bay' if len(bays) == 1 else 'bays'} {', '.join(bays)} are changed"
    return ""


def why_not_kept(base: QuayInstance, keep: Keep[QuayPlan], instance: QuayInstance) -> str:
    """Like `rewritten_work`, but for a call that was made afresh, in which the cranes' past ways may not fit either."""
    if [obstacle.bay for obstacle in base.obstacles] != [obstacle.bay for obstacle in instance.obstacles]:
        return "the deckhouse or the funnel stands at another place on the rail"
    for old, new in zip(base.obstacles, instance.obstacles, strict=True):
        if new.time > old.time and _has_been_passed(old.bay, keep):
            return "a crane has already passed the deckhouse or the funnel in less than the new boom time"
    starts = {crane.id: crane.bay for crane in base.cranes}
    if any(starts.get(crane.id, crane.bay) != crane.bay for crane in instance.cranes):
        return "the cranes start from other places on the rail"
    if reason := rewritten_work(base, keep, instance):
        return reason
    try:
        freeze(instance, keep, split=True)
    except InputError as error:
        return str(error).rstrip(".")
    return ""


def _has_been_passed(position: int, keep: Keep[QuayPlan]) -> bool:
    for path in keep.plan.paths.values():
        places = [*(bay for time, bay in path if time < keep.until), bay_at(path, keep.until)]
        if min(places) < position < max(places):
            return True
    return False


def _first_lifts(task: Task, moves: int) -> list[object]:
    lifts = islice(zip_longest(loads_of(task), task.covers), moves)
    return [([(box.id, box.cell, box.bay, box.type) for box in load], cover and cover.hold) for load, cover in lifts]
