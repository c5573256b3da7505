"""Which move of a revised call is which of the old one."""

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Hashable, Sequence

from portapp.kinds.quay.call.moves.move import Move


def matched(old: Sequence[Move], new: Sequence[Move]) -> dict[int, int]:
    """From indices of `old` to those of `new`: by number and cell, by number alone, and else by the cell.

    The cell alone counts only where one of the two has no number. A move off the ship never matches one onto it.
    """
    pairs: dict[int, int] = {}
    repeated = repeated_numbers(old) | repeated_numbers(new)

    def match(old_key: Callable[[Move], Hashable], new_key: Callable[[Move], Hashable] | None = None) -> None:
        """A move whose key is None is passed over."""
        waiting = defaultdict[Hashable, deque[int]](deque)
        used = set(pairs.values())
        for index, move in enumerate(new):
            if index not in used and (key := (new_key or old_key)(move)) is not None:
                waiting[move.onto_ship, key].append(index)
        for index, move in enumerate(old):
            if index not in pairs and (found := waiting.get((move.onto_ship, old_key(move)))):
                pairs[index] = found.popleft()

    def cell_if_unnumbered(move: Move) -> Hashable:
        return None if move.box.id else move.cell

    match(lambda move: (move.box.id, move.cell, move.type, move.box.size, move.box.bound_for))
    match(lambda move: (move.box.id, move.cell))
    match(lambda move: move.box.id if move.box.id and move.box.id not in repeated else None)
    match(cell_if_unnumbered, lambda move: move.cell)
    match(lambda move: move.cell, cell_if_unnumbered)
    return pairs


def repeated_numbers(moves: Sequence[Move]) -> set[str]:
    """Those that are used more than once in one direction, and so tell no container from another."""
    uses = Counter((move.box.id, move.onto_ship) for move in moves)
    return {number for (number, _), count in uses.items() if count > 1}
