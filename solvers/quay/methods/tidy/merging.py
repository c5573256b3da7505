"""Joins two visits to a bay, in plans of any direction and with any ties. Each try is timed in full."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby, permutations

from solvers.quay.methods.tidy.choice import TidyChoice
from solvers.quay.problem import Piece, Problem


def merge_visits(choice: TidyChoice, stopped: Callable[[], bool]) -> None:
    """Until no two visits of the chosen plan can be joined."""
    chosen = None
    while chosen is not choice.chosen:
        chosen = choice.chosen
        for order in _merged_orders(choice.best.problem, chosen.order):
            if stopped():
                return
            if choice.is_tidier(order):
                choice.offer_pieces(order)
            if choice.chosen is not chosen:
                break


def _merged_orders(problem: Problem, order: Sequence[Piece]) -> Iterator[list[Piece]]:
    """One visit's pieces go to the crane of another, just before or after it. The least work is moved first."""
    visits: dict[int, list[list[int]]] = {}  # by bay; each has its positions in the order
    for k in problem.cranes:
        positions = [index for index, piece in enumerate(order) if piece.crane == k]
        for bay, visit in groupby(positions, key=lambda index: problem.bay[order[index].task]):
            visits.setdefault(bay, []).append(list(visit))
    pairs = [pair for bay_visits in visits.values() for pair in permutations(bay_visits, 2)]
    pairs.sort(key=lambda pair: sum(order[index].units * problem.fastest[order[index].task] for index in pair[0]))
    for given, taking in pairs:
        crane = order[taking[0]].crane
        if any(crane not in problem.allowed[order[index].task] for index in given):
            continue
        at = taking[0] if given[0] < taking[0] else taking[-1] + 1
        others = [(index, piece) for index, piece in enumerate(order) if index not in given]
        yield [
            *(piece for index, piece in others if index < at),
            *(order[index]._replace(crane=crane) for index in given),
            *(piece for index, piece in others if index >= at),
        ]
