"""All upward orders of an assignment. There is only one, unless tasks are tied across bays."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

from solvers.quay.methods.sweep_order import upward_order
from solvers.quay.problem import Piece, Problem


def upward_orders(view: Problem, pieces: Sequence[Piece]) -> Iterator[list[Piece]]:
    """For whole tasks. Open choices are an apart pair's order, and that of one crane's tasks in a tied bay.

    An empty order comes after each step that found none, so that the caller can halt.
    """
    crane = {piece.task: piece.crane for piece in pieces}
    in_one_bay = (pair for bay in view.linked_bays for pair in combinations(view.by_bay[bay], 2))
    choices = [*view.apart, *((task, partner) for task, partner in in_one_bay if crane[task] == crane[partner])]
    pending = [(view, 0)]
    while pending:
        problem, decided = pending.pop()
        order = upward_order(problem, pieces)
        yield order if order and decided == len(choices) else []
        if order is None or decided == len(choices):
            continue
        for first, second in (choices[decided][::-1], choices[decided]):
            after = [[*before, first] if task == second else before for task, before in enumerate(problem.after)]
            pending.append((replace(problem, after=after), decided + 1))
