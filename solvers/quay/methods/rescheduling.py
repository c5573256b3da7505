"""Planning around breaks, and on from kept work.

The call without its later breaks is solved first, which gives a bound and a plan to start from. Unless that settles it,
annealing then evens out what the breaks have upset, and a small call is solved exactly.
"""

import math
import time
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from solvers.core.running import loader
from solvers.core.running.run import Run
from solvers.quay.bounds import lower_bound
from solvers.quay.methods.auto.piece_counts import piece_counts
from solvers.quay.methods.incumbent import Incumbent, flipped
from solvers.quay.methods.sweep_order import keeps_precedence, upward_order
from solvers.quay.model import QuayPlan
from solvers.quay.problem import Piece, Problem, prepare

_RELAXED_SHARE, _RELAXED_MOST = 0.3, 10.0  # of the time, and in seconds
_RESTORING = 0.25  # seconds
_FIRST_TURN, _SMALL_TURN = 0.5, 0.03


def planned_pieces(problem: Problem) -> list[Piece]:
    """What is left of the old plan, in its order. New work goes to the crane that has the nearest bay."""
    assert problem.past
    tasks = {task.id: i for i, task in enumerate(problem.instance.tasks)}
    cranes = {crane.id: k for k, crane in enumerate(problem.instance.cranes)}
    pieces, left = [], list(problem.units)
    for work in problem.past.planned:
        task = tasks.get(work.task)
        if task is not None and cranes.get(work.crane, -1) in problem.allowed[task] and left[task]:
            pieces.append(Piece(task, cranes[work.crane], min(left[task], int(work.moves))))
            left[task] -= pieces[-1].units
    crane_at = {problem.bay[piece.task]: piece.crane for piece in reversed(pieces)}
    bays = sorted(crane_at)
    for task in sorted((task for task in problem.tasks if left[task] and bays), key=problem.rank.__getitem__):
        above, allowed = bisect_left(bays, problem.bay[task]), problem.allowed[task]
        _, nearest = min((abs(bay - problem.bay[task]), bay) for bay in bays[max(0, above - 1) : above + 1])
        pieces.append(Piece(task, min(max(crane_at[nearest], allowed[0]), allowed[-1]), left[task]))
    return pieces


def offer_pieces(best: Incumbent, pieces: list[Piece], on_tie: bool = False) -> None:
    """In each sweep's order, and for free plans in their own, if that keeps the tasks' order."""
    if best.free and keeps_precedence(best.problem, pieces):
        best.offer(best.problem, pieces, on_tie)
    for sweep in best.sweeps:
        if (on_tie or not best.overdue) and (order := upward_order(sweep, flipped(sweep, pieces))) is not None:
            best.offer(sweep, order, on_tie)


def improve(best: Incumbent, run: Run[QuayPlan], plainly: Callable[[Incumbent, Run[QuayPlan]], None]) -> None:
    """`plainly` improves a call that has neither breaks nor a past."""
    if not best.proven and not best.overdue:
        _solve_without_breaks(best, run, plainly)
    if best.problem.resumed and best.order is None and not run.stopped():
        _solve_without_resumed_tasks(best, run, plainly)
    if best.problem.bay and not best.proven and not run.stopped():
        _search_with_breaks(best, run)
    _restore(best, run)


def _solve_without_breaks(
    best: Incumbent, run: Run[QuayPlan], plainly: Callable[[Incumbent, Run[QuayPlan]], None]
) -> None:
    problem = best.problem
    assert problem.past
    differs = any(problem.breaks) or problem.past.release or problem.resumed
    part = run.part(
        min(_RELAXED_SHARE * run.clock.seconds_left, _RELAXED_MOST)
        if differs and (best.order or problem.resumed)
        else math.inf
    )
    relaxed = Incumbent(replace(problem, past=None, breaks=()), best.direction, part, partial(best.offer, problem))
    if best.order:
        relaxed.offer(relaxed.problem, best.order)
    plainly(relaxed, part)
    if problem.resumed and not best.free:
        return  # the searches hold those tasks to the direction, which the rules do not
    # A whole task that a break interrupts leaves a gap for others, which the call without breaks lacks. That gap can
    # pay only in a free plan or across a tie between bays, and only in a plan that outlasts a break.
    interrupted: float = math.inf
    if not problem.split and any(task.moves > 1 for task in problem.instance.tasks):
        interrupted = min((breaks[0][1] for breaks in problem.breaks if breaks), default=math.inf)
    for sweep in best.sweeps:
        bound = _with_common_breaks(problem, relaxed.sweep_bound(sweep))
        if problem.linked_bays and relaxed.sweep_bound(sweep) <= problem.horizon:
            bound = max(_with_common_breaks(problem, relaxed.untied_bound(sweep)), min(bound, interrupted))
        best.raise_sweep_bound(sweep, bound)
    if best.free:
        best.raise_free_bound(min(_with_common_breaks(problem, relaxed.bound), interrupted))
        best.raise_free_bound(_with_common_breaks(problem, lower_bound(relaxed.problem, upward=False)))


def _solve_without_resumed_tasks(
    best: Incumbent, run: Run[QuayPlan], plainly: Callable[[Incumbent, Run[QuayPlan]], None]
) -> None:
    """Those can always go first, so the others decide whether there is a one-way plan."""
    problem, past = best.problem, best.problem.past
    assert past
    others = [task for task in problem.tasks if task not in problem.resumed]
    first = [Piece(task, problem.allowed[task][0], 1) for task in problem.resumed]
    tasks = [problem.instance.tasks[task] for task in others]
    rest = problem.instance.model_copy(
        update={
            "tasks": tuple(task.model_copy(update={"after": tuple({*task.after} - past.resumed)}) for task in tasks),
            "apart": (),
        }
    )

    def pass_on(order: Sequence[Piece]) -> None:
        best.offer(problem, [*first, *(piece._replace(task=others[piece.task]) for piece in order)])

    smaller = prepare(rest, problem.split, replace(past, rest=rest, resumed=frozenset()))
    part = run.part(until=lambda: best.order is not None)
    found = Incumbent(replace(smaller, past=None, breaks=()), best.direction, part, pass_on)
    plainly(found, part)
    for sweep in best.sweeps if part.findings.infeasible else ():
        best.raise_sweep_bound(sweep, problem.horizon + 1)


def _search_with_breaks(best: Incumbent, run: Run[QuayPlan]) -> None:
    views, helpers, turn = best.open_views(), list[Any](), _FIRST_TURN
    if piece_counts(best.problem, best.finish):
        if not (exact := loader.module_for("solvers.quay.methods.auto.piece_search", run)):
            return
        helpers += [exact.PieceSearch(view, best, run.seed) for view in views]
        turn = _SMALL_TURN
    if not (anneal := loader.module_for("solvers.quay.methods.auto.anneal", run)):
        return
    for number, view in enumerate(views * max(1, run.pool.size // (len(views) or 1))):
        if not run.stopped():
            helpers.append(anneal.Annealing(view, best, not best.free, run.seed + number))
    run.pool.take_turns(lambda: [one.run for one in helpers if not one.finished], lambda: best.proven, turn)


def _with_common_breaks(problem: Problem, bound: float) -> float:
    """Time in which all cranes rest could be cut out of any plan."""
    changes = sorted(
        change for breaks in problem.sure_breaks for start, end in breaks for change in ((start, 1), (end, -1))
    )
    resting, since = 0, 0
    for moment, change in changes:
        if resting == len(problem.start) and since < bound <= problem.horizon:
            bound += max(0, moment - since)
        resting, since = resting + change, max(moment, *problem.times.ready)
    return bound


def _restore(best: Incumbent, run: Run[QuayPlan]) -> None:
    """Gives tasks back to the cranes that had them, wherever that costs no time."""
    by_task, now_by_task = defaultdict(list), defaultdict(list)
    for piece in planned_pieces(best.problem):
        by_task[piece.task].append(piece)
    for piece in best.order or []:
        now_by_task[piece.task].append(piece)
    deadline = time.perf_counter() + _RESTORING - run.clock.reserved
    for task, old in by_task.items():
        if best.order and time.perf_counter() < deadline and sorted(old) != sorted(now_by_task[task]):
            order = best.order
            at = next(index for index, piece in enumerate(order) if piece.task == task)
            offer_pieces(best, [*order[:at], *old, *(piece for piece in order[at:] if piece.task != task)], on_tie=True)
