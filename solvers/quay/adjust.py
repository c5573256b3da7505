"""A planner's manual changes to a plan. Each is retimed and checked at once, or refused with the reason."""

import contextlib
import time
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from solvers.core.errors import PlanError
from solvers.core.replan import Keep
from solvers.core.result import BY_HAND, Result, SettingValues, Status
from solvers.core.rules import Rules
from solvers.quay.actual import ActualMove
from solvers.quay.bounds import lower_bound
from solvers.quay.check import check
from solvers.quay.lifts import loads_of
from solvers.quay.model import QuayInstance, QuayPlan, Task, Work
from solvers.quay.problem import Piece, Problem, prepare
from solvers.quay.reach import cranes_reaching, why_infeasible
from solvers.quay.replanning.frozen_schedule import freeze
from solvers.quay.timing.timetable import build_plan

_BESIDE = 1e-3  # seconds


def reported_until(plan: QuayPlan) -> float:
    """Pieces that start before this time sum up real moves. No rule binds them, so the rest of their tasks is free."""
    return plan.actual.until if plan.actual else 0


def moved(instance: QuayInstance, result: Result[QuayPlan], piece: Work, crane: str, start: float) -> Result[QuayPlan]:
    """The piece goes to a crane, before the first of its pieces whose middle lies after `start`."""
    task = next(task for task in instance.tasks if task.id == piece.task)
    until = result.kept_until
    work = result.require_plan().work
    parts = [piece]
    if not result.settings.get("split"):
        since = reported_until(result.require_plan())
        parts += [part for part in work if part.task == task.id and part.start >= since and part != piece]
    if any(part.start < until for part in parts):
        raise PlanError(f"task {task.id!r} was begun before the replan, and is kept")
    _require_allowed(instance, task, crane)
    unmoved = [part for part in work if part not in parts]
    start = _turn_at(unmoved, crane, start, until)
    new = Work(crane=crane, task=task.id, moves=sum(part.moves for part in parts), start=start, end=start + 1)
    return retimed(instance, result, [*unmoved, new])


def open_work(instance: QuayInstance, result: Result[QuayPlan], bay: int) -> list[Work]:
    """A bay's pieces in working order, but for those that a replan keeps."""
    names = {task.id for task in instance.tasks if task.bay == bay}
    work = sorted((piece for piece in result.require_plan().work if piece.task in names), key=lambda piece: piece.start)
    kept = _kept(result, work)
    return [piece for piece in work if piece not in kept]


def bay_moved(
    instance: QuayInstance, result: Result[QuayPlan], bay: int, crane: str, start: float | None = None
) -> Result[QuayPlan]:
    """All of a bay's open work goes to a crane, as one visit.

    It begins at about `start`. Without that it takes its turn in the sweep, or in a free plan begins when it did.
    """
    pieces = open_work(instance, result, bay)
    if not pieces:
        raise PlanError(f"the work in bay {instance.bay_name(bay)} was begun before the replan, and is kept")
    for task in instance.tasks:
        if any(piece.task == task.id for piece in pieces):
            _require_allowed(instance, task, crane)
    unmoved = [piece for piece in result.require_plan().work if piece not in pieces]
    direction = str(result.settings.get("direction"))
    if start is None:
        work = sorted([*unmoved, *pieces], key=lambda piece: piece.start)
        work = [piece.revised(crane=crane) if piece in pieces else piece for piece in work]
        swept = []
        for sign in {"up": [1], "down": [-1], "one-way": [1, -1]}.get(direction, []):
            with contextlib.suppress(PlanError):  # a tie between bays may forbid this sweep
                swept.append(retimed(instance, result, _in_one_sweep(instance, result, work, sign)))
        if swept:
            return min(swept, key=lambda plan: (plan.settings["direction"] != direction, plan.figures["makespan"]))
    start = _turn_at(unmoved, crane, pieces[0].start if start is None else start, result.kept_until)
    starts = (start + _BESIDE * index / (2 * len(pieces)) for index in range(len(pieces)))
    visit = [piece.revised(crane=crane, start=at, end=at + 1) for piece, at in zip(pieces, starts, strict=True)]
    others = [
        piece.model_copy(update={"start": start + _BESIDE}) if start <= piece.start < start + _BESIDE else piece
        for piece in unmoved
    ]
    return retimed(instance, result, [*others, *visit])


def _kept(result: Result[QuayPlan], work: Sequence[Work]) -> list[Work]:
    """What was begun before a replan. A task that may not be shared stays whole."""
    begun = [piece for piece in work if piece.start < result.kept_until]
    if result.settings.get("split"):
        return begun
    since = reported_until(result.require_plan())
    names = {piece.task for piece in begun if piece.start >= since}
    return [piece for piece in work if piece.start < since or piece.task in names]


def _in_one_sweep(instance: QuayInstance, result: Result[QuayPlan], work: Sequence[Work], sign: int) -> list[Work]:
    """The open work gets starts that only give its order, which within a visit stays as it is."""
    bays = {task.id: task.bay for task in instance.tasks}
    numbers = {crane.id: k for k, crane in enumerate(instance.cranes)}

    def turn(piece: Work) -> tuple[int, int]:
        k = numbers[piece.crane]
        return sign * (bays[piece.task] - k * (instance.margin + 1)), -sign * k

    kept = _kept(result, work)
    first = max(result.kept_until, result.figures["makespan"])
    swept = enumerate(sorted((piece for piece in work if piece not in kept), key=turn))
    return [*kept, *(piece.model_copy(update={"start": first + n, "end": first + n + 1}) for n, piece in swept)]


def _require_allowed(instance: QuayInstance, task: Task, crane: str) -> None:
    if task.crane not in (None, crane):
        raise PlanError(f"task {task.id!r} is pinned to {task.crane}")
    if [known.id for known in instance.cranes].index(crane) not in cranes_reaching(instance, task.bay):
        raise PlanError(
            f"{crane} cannot reach bay {instance.bay_name(task.bay)}: the other cranes need room on the rail"
        )


def _turn_at(work: Sequence[Work], crane: str, start: float, until: float) -> float:
    """A start that comes before the first of the crane's pieces whose middle lies after the given one."""
    crane_work = [part for part in work if part.crane == crane]
    passed = [part.start for part in crane_work if (part.start + part.end) / 2 <= start]
    following = [part.start for part in crane_work if (part.start + part.end) / 2 > start]
    return max(min([start, *(time - _BESIDE for time in following)]), *(time + _BESIDE for time in passed), until)


def retimed(instance: QuayInstance, result: Result[QuayPlan], work: Sequence[Work]) -> Result[QuayPlan]:
    """Only the order of `work` counts. A plan that no longer sweeps one way becomes a free one."""
    began = time.perf_counter()
    split = bool(result.settings.get("split"))
    replan = result.replan
    plan = result.require_plan().model_copy(update={"work": tuple(work)})
    if why := why_infeasible(instance):
        raise PlanError(why)
    frozen = freeze(instance, Keep(plan, replan.until) if replan else None, split)
    problem = prepare(instance, split, frozen)
    plan = build_plan(problem, _in_order(problem, frozen.planned if frozen and replan else plan.work))
    return replace(judged(instance, problem, plan, result.settings), seconds=time.perf_counter() - began)


def judged(instance: QuayInstance, problem: Problem, plan: QuayPlan, rules: SettingValues) -> Result[QuayPlan]:
    """The checked result for a plan that no search has made. Its bound holds for all plans, in any direction."""
    settings = {**rules, "objective": "makespan"}
    try:
        figures = check(instance, plan, Rules.from_settings(settings))
    except PlanError:
        settings["direction"] = "free"
        figures = check(instance, plan, Rules.from_settings(settings))
    bound = max(problem.seconds(lower_bound(problem, upward=False)), problem.frozen.finish if problem.frozen else 0)
    if figures["makespan"] - bound <= 1e-5:
        return Result(Status.OPTIMAL, BY_HAND, settings, figures, figures["makespan"], plan=plan)
    return Result(Status.FEASIBLE, BY_HAND, settings, figures, bound, plan=plan)


def _in_order(problem: Problem, work: Sequence[Work]) -> list[Piece]:
    """Each crane's pieces by their start. Between cranes the earlier goes first, unless it waits for a task."""
    tasks, cranes = problem.instance.tasks, problem.instance.cranes
    numbers = {task.id: i for i, task in enumerate(tasks)}
    left = list(problem.units)
    order = list[Piece]()
    queues = [
        sorted((piece for piece in work if piece.crane == crane.id), key=lambda piece: -piece.start) for crane in cranes
    ]
    while any(queues):
        heads = sorted((queue[-1].start, k, numbers[queue[-1].task]) for k, queue in enumerate(queues) if queue)
        free = next((head for head in heads if not any(left[before] for before in problem.after[head[2]])), None)
        if free is None:
            task = heads[0][2]
            before = tasks[next(earlier for earlier in problem.after[task] if left[earlier])].id
            crane = next(piece.crane for piece in work if piece.task == before)
            raise PlanError(f"task {tasks[task].id!r} must come after task {before!r}, which {crane} would do later")
        _, k, task = free
        units = min(left[task], int(queues[k].pop().moves))
        if units:
            order.append(Piece(task, k, units))
            left[task] -= units
    return order


def with_task_split(instance: QuayInstance, plan: QuayPlan, name: str, moves: int) -> tuple[QuayInstance, QuayPlan]:
    """The instance with the task cut after so many moves, and the plan to match."""
    task = next(task for task in instance.tasks if task.id == name)
    if not 0 < moves < task.moves:
        raise PlanError(
            f"task {name!r} has only one move" if task.moves == 1 else "a task is split between two of its moves"
        )
    taken = {task.id for task in instance.tasks}
    candidates = (f"{name[:190]}/{number}" for number in range(2, len(taken) + 3))
    second = next(candidate for candidate in candidates if candidate not in taken)

    def renamed(names: Sequence[str]) -> list[str]:
        return [second if task_id == name else task_id for task_id in names]

    tasks = [other.revised(after=renamed(other.after)) if name in other.after else other for other in instance.tasks]
    index = instance.tasks.index(task)
    container_count = sum(map(len, list(loads_of(task))[:moves]))
    tasks[index : index + 1] = (
        _part_of(task, moves, slice(container_count), slice(moves)),
        _part_of(task, task.moves - moves, slice(container_count, None), slice(moves, None)).revised(
            id=second, after=[name]
        ),
    )
    apart = [*instance.apart, *(renamed(pair) for pair in instance.apart if name in pair)]
    return instance.revised(tasks=tasks, apart=apart), _plan_with_task_split(plan, task, moves, second)


def _part_of(task: Task, moves: int, containers: slice, covers: slice) -> Task:
    def share(value: float | tuple[float, ...]) -> float | list[float]:
        if isinstance(value, tuple):
            return [round(crane_value * (moves / task.moves), 9) for crane_value in value]
        return round(value * (moves / task.moves), 9)

    return task.revised(
        moves=moves,
        time=share(task.time),
        energy=share(task.energy),
        containers=task.containers[containers],
        covers=task.covers[covers],
    )


def _plan_with_task_split(plan: QuayPlan, task: Task, moves: int, second: str) -> QuayPlan:
    def renumbered(move: ActualMove) -> ActualMove:
        if move.task != task.id or move.move < moves:
            return move
        return move.model_copy(update={"task": second, "move": move.move - moves})

    made = [renumbered(move) for move in _moves_made(plan, task)]
    left = moves - sum(move.task == task.id for move in made)
    work = [piece for piece in plan.work if piece.task != task.id]
    for piece in sorted((piece for piece in plan.work if piece.task == task.id), key=lambda piece: piece.start):
        if piece.start < reported_until(plan):
            in_piece = [move for move in made if move.crane == piece.crane][: int(piece.moves)]
            made = [move for move in made if move not in in_piece]
            for name, group in groupby(in_piece, key=lambda move: move.task):
                run = list(group)
                work.append(piece.revised(task=name, moves=len(run), start=run[0].start, end=run[-1].end))
            continue
        first = min(left, int(piece.moves))
        left -= first
        cut = piece.start + (piece.end - piece.start) * first / piece.moves
        halves = {"moves": first, "end": cut}, {"task": second, "moves": piece.moves - first, "start": cut}
        work += [piece.model_copy(update=half) for half in halves if half["moves"]]
    actual = plan.actual and plan.actual.model_copy(update={"moves": tuple(map(renumbered, plan.actual.moves))})
    return plan.model_copy(update={"work": tuple(work), "actual": actual})


def _moves_made(plan: QuayPlan, task: Task) -> list[ActualMove]:
    """The last container of each move of which all are lifted, by their start."""
    loads = list(loads_of(task))
    lifted = Counter[int]()
    made = []
    of_task = (move for move in plan.actual.moves if move.task == task.id) if plan.actual else ()
    for move in sorted(of_task, key=lambda move: (move.start, move.part)):
        lifted[move.move] += 1
        if lifted[move.move] >= len(loads[move.move]):
            made.append(move)
    return made
