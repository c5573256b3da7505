"""Takes a plan's real moves out of a call, so that the rest can be replanned like any other."""

from collections import Counter
from collections.abc import Mapping

from solvers.core.errors import InputError
from solvers.core.replan import Keep
from solvers.quay.model import QuayInstance, QuayPlan, Task
from solvers.quay.timing.breaks import SLACK
from solvers.quay.timing.polyline import bay_at


def after_actual(instance: QuayInstance, keep: Keep[QuayPlan]) -> tuple[QuayInstance, Keep[QuayPlan]]:
    """The call as if it began at the last report, with each crane where it then stood, and the plan from there on."""
    plan = keep.plan
    assert plan.actual
    since = plan.actual.until
    if keep.until < since:
        raise InputError(f"until: the plan has real moves up to {since:g} s, so a replan cannot begin before that")
    keep.require_known("crane", (move.crane for move in plan.actual.moves), (crane.id for crane in instance.cranes))
    keep.require_known("task", (move.task for move in plan.actual.moves), (task.id for task in instance.tasks))
    by_task, by_crane = Counter[str](), Counter[str]()
    for piece in plan.work:
        if piece.start < since:
            by_task[piece.task] += int(piece.moves)
            by_crane[piece.crane] += int(piece.moves)
    for name, moves in keep.done.items():
        if moves < by_crane[name]:
            raise InputError(f"done: {by_crane[name]} moves of {name} have been reported already")
    at_work = {move.crane for move in plan.actual.moves}
    cranes, paths = [], {}
    for crane in instance.cranes:
        path = plan.paths.get(crane.id) or [(0, crane.bay)]
        bay = round(bay_at(path, since))
        ready = since if crane.id in at_work else max(since, crane.ready)
        breaks = tuple(pause for pause in crane.breaks if pause[1] > since)
        cranes.append(crane.model_copy(update={"bay": bay, "ready": ready, "breaks": breaks}))
        paths[crane.id] = (0, bay), (since, bay), *(point for point in path if point[0] > since)
    tasks = _tasks_left(instance, by_task)
    apart = tuple(pair for pair in instance.apart if all(name in tasks for name in pair))
    rest = instance.model_copy(update={"cranes": tuple(cranes), "tasks": tuple(tasks.values()), "apart": apart})
    upcoming = QuayPlan(work=tuple(piece for piece in plan.work if piece.start >= since), paths=paths)
    return rest, Keep(upcoming, keep.until, {crane: moves - by_crane[crane] for crane, moves in keep.done.items()})


def with_actual(plan: QuayPlan, old: QuayPlan) -> QuayPlan:
    """A plan for the rest of a call, with the real moves and the past paths of the old plan."""
    assert old.actual
    since = old.actual.until
    paths = {
        crane: (
            *(point for point in old.paths.get(crane) or path[:1] if point[0] < since),
            (since, bay_at(path, since)),
            *(point for point in path if point[0] > since),
        )
        for crane, path in plan.paths.items()
    }
    # Rounding may start a piece a hair too soon, which would make it one of the real moves.
    work = tuple(
        piece.model_copy(update={"start": since}) if since - SLACK < piece.start < since < piece.end else piece
        for piece in plan.work
    )
    return plan.model_copy(update={"work": work, "paths": paths, "actual": old.actual})


def _tasks_left(instance: QuayInstance, done: Mapping[str, int]) -> dict[str, Task]:
    tasks = {task.id: task for task in instance.tasks}
    left = {}
    for task in instance.tasks:
        moves = task.moves - done.get(task.id, 0)
        if moves <= 0:
            continue
        # Work may have been finished out of turn, and what it should have waited for still comes first.
        earlier = dict.fromkeys(task.after)
        unseen = list(earlier)
        while unseen:
            before = tasks[unseen.pop()]
            if done.get(before.id, 0) >= before.moves:
                unseen += [name for name in before.after if name not in earlier]
                earlier |= dict.fromkeys(before.after)
        changes: dict[str, object] = {"after": tuple(name for name in earlier if done.get(name, 0) < tasks[name].moves)}
        if moves < task.moves:
            times = tuple(task.time_on(k) * moves / task.moves for k in range(len(instance.cranes)))
            changes |= {"moves": moves, "time": times if isinstance(task.time, tuple) else times[0], "containers": ()}
        left[task.id] = task.model_copy(update=changes)
    return left
