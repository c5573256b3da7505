"""A planner's own changes to a plan. Each is retimed and checked at once, or refused with the reason."""

import time
from collections.abc import Sequence
from typing import Any

from solvers.core.errors import PlanError
from solvers.core.replan import Keep
from solvers.core.result import BY_HAND, Result, Status
from solvers.core.rules import Rules
from solvers.quay.bounds import lower_bound
from solvers.quay.check import check
from solvers.quay.lifts import loads_of
from solvers.quay.model import QuayInstance, QuayPlan, Work
from solvers.quay.problem import Piece, Problem, prepare
from solvers.quay.reach import cranes_reaching, why_infeasible
from solvers.quay.replanning.frozen_schedule import past_of
from solvers.quay.timing.timetable import build_plan


def moved(instance: QuayInstance, result: Result, piece: Work, crane: str, start: float) -> Result:
    """The piece goes to a crane, before the first of its pieces whose middle lies after `start`."""
    task, until = next(task for task in instance.tasks if task.id == piece.task), result.kept_until
    parts = [
        part
        for part in result.plan.work
        if part is piece or (part.task == task.id and not result.settings.get("split"))
    ]
    if any(part.start < until for part in parts):
        raise PlanError(f"task {task.id!r} was begun before the replan, and is kept")
    if task.crane not in (None, crane):
        raise PlanError(f"task {task.id!r} is pinned to {task.crane}")
    if [own.id for own in instance.cranes].index(crane) not in cranes_reaching(instance, task.bay):
        raise PlanError(
            f"{crane} cannot reach bay {instance.bay_name(task.bay)}: the other cranes need room on the rail"
        )
    others = [own for own in result.plan.work if own not in parts]
    passed = [own.start for own in others if own.crane == crane and (own.start + own.end) / 2 <= start]
    following = [own.start for own in others if own.crane == crane and (own.start + own.end) / 2 > start]
    start = max(min([start, *(time - 1e-3 for time in following)]), *(time + 1e-3 for time in passed), until)
    new = Work(crane=crane, task=task.id, moves=sum(own.moves for own in parts), start=start, end=start + 1)
    return retimed(instance, result, [*others, new])


def retimed(instance: QuayInstance, result: Result, work: Sequence[Work]) -> Result:
    """Only the order of `work` counts. A plan that no longer sweeps one way becomes a free one."""
    began, settings = time.perf_counter(), {**result.settings, "objective": "makespan"}
    split, until = bool(settings.get("split")), result.kept_until if result.replan else None
    plan = QuayPlan(work=tuple(work), paths=result.plan.paths)
    if why := why_infeasible(instance):
        raise PlanError(why)
    past = past_of(instance, None if until is None else Keep(plan, until), split)
    problem = prepare(instance, split, past)
    plan = build_plan(problem, _in_order(problem, past.planned if past and until is not None else plan.work))
    try:
        figures = check(instance, plan, Rules(settings, result.replan))
    except PlanError:
        settings["direction"] = "free"
        figures = check(instance, plan, Rules(settings, result.replan))
    bound = max(problem.seconds(lower_bound(problem, upward=False)), past.finish if past else 0)
    proven = figures["makespan"] - bound <= 1e-5
    status, seconds = Status.OPTIMAL if proven else Status.FEASIBLE, time.perf_counter() - began
    return Result(status, BY_HAND, settings, figures, figures["makespan"] if proven else bound, seconds, plan=plan)


def _in_order(problem: Problem, work: Sequence[Work]) -> list[Piece]:
    """Each crane's pieces by their start. Between cranes the earlier goes first, unless it waits for a task."""
    tasks, cranes = problem.instance.tasks, problem.instance.cranes
    numbers, left, order = {task.id: i for i, task in enumerate(tasks)}, list(problem.units), list[Piece]()
    queues = [sorted((own for own in work if own.crane == crane.id), key=lambda own: -own.start) for crane in cranes]
    while heads := sorted((queue[-1].start, k, numbers[queue[-1].task]) for k, queue in enumerate(queues) if queue):
        free = next((head for head in heads if not any(left[before] for before in problem.after[head[2]])), None)
        if free is None:
            task = heads[0][2]
            before = tasks[next(other for other in problem.after[task] if left[other])].id
            crane = next(own.crane for own in work if own.task == before)
            raise PlanError(f"task {tasks[task].id!r} must come after task {before!r}, which {crane} would do later")
        _, k, task = free
        if units := min(left[task], int(queues[k].pop().moves)):
            order.append(Piece(task, k, units))
            left[task] -= units
    return order


def with_task_split(instance: QuayInstance, plan: QuayPlan, name: str, moves: int) -> tuple[dict[str, Any], list[Work]]:
    """The instance's data with the task cut after so many moves, and the plan's work to match."""
    data, task = instance.to_dict(), next(task for task in instance.tasks if task.id == name)
    if not 0 < moves < task.moves:
        raise PlanError(
            f"task {name!r} has only one move" if task.moves == 1 else "a task is split between two of its moves"
        )
    taken, index = {task.id for task in instance.tasks}, instance.tasks.index(task)
    second = next(own for number in range(2, len(taken) + 3) if (own := f"{name[:190]}/{number}") not in taken)
    old, boxes = data["tasks"][index], sum(map(len, list(loads_of(task))[:moves]))

    def part(count: int, containers: slice) -> dict[str, Any]:
        shares = {key: _share(old[key], count / task.moves) for key in ("time", "energy") if key in old}
        return (
            old | shares | {"moves": count} | ({"containers": old["containers"][containers]} if task.containers else {})
        )

    for other in (other for other in data["tasks"] if name in other.get("after", ())):
        other["after"] = [second if own == name else own for own in other["after"]]
    data["tasks"][index : index + 1] = (
        part(moves, slice(boxes)),
        part(task.moves - moves, slice(boxes, None)) | {"id": second, "after": [name]},
    )
    if twins := [[second if own == name else own for own in pair] for pair in instance.apart if name in pair]:
        data["apart"] = data["apart"] + twins
    work, left = [own for own in plan.work if own.task != name], moves
    for piece in sorted((own for own in plan.work if own.task == name), key=lambda own: own.start):
        first = min(left, int(piece.moves))
        left -= first
        cut = piece.start + (piece.end - piece.start) * first / piece.moves
        halves = {"moves": first, "end": cut}, {"task": second, "moves": piece.moves - first, "start": cut}
        work += [piece.model_copy(update=half) for half in halves if half["moves"]]
    return data, work


def _share(value: Any, share: float) -> Any:
    return [_share(own, share) for own in value] if isinstance(value, list) else round(value * share, 9)
