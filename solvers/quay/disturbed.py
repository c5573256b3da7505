"""Planning around breaks, and on from kept work.

The call without its later breaks is solved first, which gives a bound and a plan to start from. Unless that settles it,
annealing then evens out what the breaks have upset.
"""

import time
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from solvers.core.run import Run
from solvers.quay.incumbent import Incumbent, flipped
from solvers.quay.problem import Piece, Problem
from solvers.quay.timetable import upward_order

_RELAXED_SHARE, _RELAXED_MOST = 0.3, 10.0  # of the time, and in seconds
_RESTORING = 0.3  # seconds
_FIRST_TURN = 0.5


def planned_pieces(problem: Problem) -> list[Piece]:
    """What is left of the old plan, in its order. New work goes to the crane that has the nearest bay."""
    assert problem.past
    tasks = {task.id: i for i, task in enumerate(problem.instance.tasks)}
    cranes = {crane.id: k for k, crane in enumerate(problem.instance.cranes)}
    pieces, left = [], list(problem.units)
    for work in problem.past.planned:
        if (
            work.task in tasks
            and cranes.get(work.crane, -1) in problem.allowed[task := tasks[work.task]]
            and left[task]
        ):
            pieces.append(Piece(task, cranes[work.crane], min(left[task], int(work.moves))))
            left[task] -= pieces[-1].units
    for task in sorted((task for task in problem.tasks if left[task] and pieces), key=problem.rank.__getitem__):
        crane, allowed = (
            min(pieces, key=lambda piece: abs(problem.bay[piece.task] - problem.bay[task])).crane,
            problem.allowed[task],
        )
        pieces.append(Piece(task, min(max(crane, allowed[0]), allowed[-1]), left[task]))
    return pieces


def offer_pieces(best: Incumbent, pieces: list[Piece], on_tie: bool = False) -> None:
    """In each sweep's order, and for free plans in their own, if that keeps the tasks' order."""
    problem, done = best.problem, Counter[int]()
    in_order = best.free
    for task, _, units in pieces:
        in_order &= all(done[before] == problem.units[before] for before in problem.after[task])
        done[task] += units
    if in_order:
        best.offer(problem, pieces, on_tie)
    for sweep in best.sweeps:
        if (order := upward_order(sweep, flipped(sweep, pieces))) is not None:
            best.offer(sweep, order, on_tie)


def improve(best: Incumbent, run: Run, plainly: Callable[[Incumbent, Run], None]) -> None:
    """`plainly` improves a call that has neither breaks nor a past."""
    problem, pauses = best.problem, any(best.problem.breaks)
    if not best.proven:
        part = run.part(min(_RELAXED_SHARE * run.seconds_left, _RELAXED_MOST) if pauses else run.seconds_left)
        relaxed = Incumbent(replace(problem, past=None, breaks=()), best.direction, part, partial(best.offer, problem))
        if best.order:
            relaxed.offer(relaxed.problem, best.order)
        plainly(relaxed, part)
        for sweep in best.sweeps:
            best.raise_sweep_bound(sweep, _with_common_breaks(problem, relaxed.sweep_bound(sweep)))
        if best.free:
            best.raise_free_bound(_with_common_breaks(problem, relaxed.bound))
    if problem.bay and not best.proven and not run.stopped() and (anneal := run.load("solvers.quay.auto.anneal")):
        views = [problem] if best.free else best.open_sweeps()
        count = max(1, run.workers // (len(views) or 1))
        helpers: list[Any] = [
            anneal.Annealing(view, best, not best.free, run.seed + i) for i, view in enumerate(views * count)
        ]
        run.take_turns(lambda: [own.run for own in helpers if not own.finished], lambda: best.proven, _FIRST_TURN)
    _restore(best)


def _with_common_breaks(problem: Problem, bound: int) -> int:
    """Time in which all cranes rest could be cut out of any plan."""
    common = [(max(problem.times.ready), problem.horizon)]
    for own in problem.breaks:
        common = [(max(a, c), min(b, d)) for a, b in common for c, d in own if max(a, c) < min(b, d)]
    for start, end in sorted(common):
        bound += (end - start) * (start < bound <= problem.horizon)
    return bound


def _restore(best: Incumbent) -> None:
    """Gives tasks back to the cranes that had them, wherever that costs no time."""
    by_task, deadline = defaultdict(list), time.perf_counter() + _RESTORING
    for piece in planned_pieces(best.problem):
        by_task[piece.task].append(piece)
    for task, old in by_task.items():
        order = best.order or []
        if time.perf_counter() < deadline and order and sorted(old) != sorted(own for own in order if own.task == task):
            at = next(index for index, own in enumerate(order) if own.task == task)
            offer_pieces(best, [*order[:at], *old, *(own for own in order[at:] if own.task != task)], on_tie=True)
