"""A first one-way plan where ties between bays defeat equal shares."""

from collections.abc import Callable

from solvers.quay.methods.sweep_order import upward_order
from solvers.quay.problem import Piece, Problem

Rise = Callable[[int], int]  # from the bays between a task and its successor to how many cranes higher that may be


def tied_shares(view: Problem, shares: list[Piece]) -> list[Piece] | None:
    """Moves whole tasks away from their shares until every tie runs with the sweep.

    The sweep goes to higher places, and from the crane in front to those behind. Ties that all do the one, or all
    do the other, cannot close a cycle with it.
    """
    wanted = {piece.task: piece.crane for piece in shares}
    rises: list[Rise] = [lambda bays: bays // view.spacing, lambda bays: -1 if bays < 0 else 0]
    attempts = [_within_rise(view, wanted, rise) for rise in rises]
    options = [cranes for cranes in attempts if cranes]
    if not options:
        return None
    cranes = min(options, key=lambda cranes: sum(abs(cranes[task] - wanted[task]) for task in view.tasks))
    return upward_order(view, [Piece(task, cranes[task], view.units[task]) for task in view.tasks])


def _within_rise(view: Problem, wanted: dict[int, int], rise: Rise) -> list[int] | None:
    tasks = sorted(view.tasks, key=view.rank.__getitem__)
    cranes = [allowed[0] for allowed in view.allowed]
    for task in reversed(tasks):  # the lowest crane that leaves one for every successor
        for before in view.after[task]:
            cranes[before] = max(cranes[before], cranes[task] - rise(view.bay[task] - view.bay[before]))
    for task in tasks:
        limits = (cranes[before] + rise(view.bay[task] - view.bay[before]) for before in view.after[task])
        highest = min([view.allowed[task][-1], *limits])
        if highest < cranes[task]:
            return None
        cranes[task] = min(max(wanted[task], cranes[task]), highest)
    return cranes
