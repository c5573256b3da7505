"""The order in which an upward sweep meets given pieces."""

import heapq
import math
from collections.abc import Iterable, Sequence

from solvers.quay.problem import Piece, Problem


def upward_order(problem: Problem, pieces: Iterable[Piece]) -> list[Piece] | None:
    """None if precedence forbids every such order. Tasks that were begun before a replan go first."""

    def turn(piece: Piece) -> tuple[float, int, int]:
        return _place(problem, piece), -piece.crane, problem.rank[piece.task]

    order = sorted(pieces, key=turn)
    return order if keeps_precedence(problem, order) else _held_back(problem, order)


def keeps_precedence(problem: Problem, order: Sequence[Piece]) -> bool:
    """Whether each piece comes after all pieces of the tasks that it waits for."""
    undone = list(problem.units)
    for task, _, units in order:
        for before in problem.after[task]:
            if undone[before]:
                return False
        undone[task] -= units
    return True


def is_upward(problem: Problem, order: Sequence[Piece]) -> bool:
    """Whether no crane has to come back, for its own work or for that of one in front."""
    reached = [-math.inf] * len(problem.start)
    for piece in order:
        place = _place(problem, piece)
        if piece.task not in problem.resumed and max(reached[: piece.crane + 1]) > place:
            return False
        reached[piece.crane] = max(reached[piece.crane], place)
    return True


def _place(problem: Problem, piece: Piece) -> float:
    return -math.inf if piece.task in problem.resumed else problem.place(piece.crane, problem.bay[piece.task])


def _held_back(problem: Problem, pieces: list[Piece]) -> list[Piece] | None:
    """Each piece waits for its tasks, and until neither its crane nor one in front has work at a lower place."""
    places = [_place(problem, piece) for piece in pieces]
    waits = [1 + len(problem.after[piece.task]) for piece in pieces]
    followers: list[list[int]] = [[] for _ in problem.tasks]
    unreached: list[list[int]] = [[] for _ in problem.cranes]
    for index in reversed(range(len(pieces))):
        unreached[pieces[index].crane].append(index)
        for before in problem.after[pieces[index].task]:
            followers[before].append(index)
    undone = list(problem.units)
    order = list[Piece]()
    free = list[int]()
    reached: list[set[int]] = [set() for _ in problem.cranes]  # all at one place
    lowest = [-math.inf] * len(reached)

    def release(index: int) -> None:
        waits[index] -= 1
        if not waits[index]:
            heapq.heappush(free, index)

    def move_on() -> None:
        limit = math.inf
        for k in reversed(problem.cranes):
            if not reached[k]:
                lowest[k] = places[unreached[k][-1]] if unreached[k] else math.inf
                while lowest[k] <= limit and unreached[k] and places[unreached[k][-1]] == lowest[k]:
                    reached[k].add(unreached[k][-1])
                    release(unreached[k].pop())
            limit = min(limit, lowest[k])

    move_on()
    while free:
        index = heapq.heappop(free)
        task, k, units = pieces[index]
        order.append(pieces[index])
        undone[task] -= units
        if not undone[task]:
            for follower in followers[task]:
                release(follower)
        reached[k].remove(index)
        if not reached[k]:
            move_on()
    return order if len(order) == len(pieces) else None
