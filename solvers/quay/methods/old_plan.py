"""What is left of the old plan, as the start of a replan."""

from bisect import bisect_left

from solvers.quay.methods.incumbent import QuayIncumbent, flipped
from solvers.quay.methods.sweep_order import keeps_precedence, upward_order
from solvers.quay.problem import Piece, Problem


def planned_pieces(problem: Problem) -> list[Piece]:
    """What is left of the old plan, in its order. New work goes to the crane that has the nearest bay."""
    assert problem.frozen
    tasks = {task.id: i for i, task in enumerate(problem.instance.tasks)}
    cranes = {crane.id: k for k, crane in enumerate(problem.instance.cranes)}
    pieces = []
    left = list(problem.units)
    for work in problem.frozen.planned:
        task = tasks.get(work.task)
        if task is not None and cranes.get(work.crane, -1) in problem.allowed[task] and left[task]:
            pieces.append(Piece(task, cranes[work.crane], min(left[task], int(work.moves))))
            left[task] -= pieces[-1].units
    crane_at = {problem.bay[piece.task]: piece.crane for piece in reversed(pieces)}
    bays = sorted(crane_at)
    for task in sorted((task for task in problem.tasks if left[task] and bays), key=problem.rank.__getitem__):
        above = bisect_left(bays, problem.bay[task])
        allowed = problem.allowed[task]
        _, nearest = min((abs(bay - problem.bay[task]), bay) for bay in bays[max(0, above - 1) : above + 1])
        pieces.append(Piece(task, min(max(crane_at[nearest], allowed[0]), allowed[-1]), left[task]))
    return pieces


def offer_pieces(best: QuayIncumbent, pieces: list[Piece], on_tie: bool = False) -> None:
    """In each sweep's order, and for free plans also as they are, if that keeps the tasks' order."""
    if best.free and keeps_precedence(best.problem, pieces):
        best.offer(best.problem, pieces, on_tie)
    for sweep in best.sweeps:
        if not on_tie and best.overdue:
            continue
        order = upward_order(sweep, flipped(sweep, pieces))
        if order is not None:
            best.offer(sweep, order, on_tie)
