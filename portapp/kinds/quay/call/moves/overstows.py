"""Containers that stay on board but stand in the way: above a lift, on a needed cover, or above one of those."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from portapp.files.vessel.cargo import Cell
from portapp.kinds.quay.call.covers import rows_to_clear
from portapp.kinds.quay.call.moves.move import footprint
from solvers.quay.ship import ShipBay

_ABOVE_ALL = 1000  # tiers


def cells_in_the_way(staying: Collection[Cell], worked: Collection[Cell], bays: Sequence[ShipBay]) -> set[Cell]:
    """Of the cells whose cargo stays, those that must be cleared before the others can be discharged or loaded.

    A container that is restowed in the hold is in the row of the lift under it, and so needs no further cover.
    """
    if not staying:
        return set()
    lowest = defaultdict[tuple[int, int, str | None], int](lambda: _ABOVE_ALL)  # to be reached, by stack
    hold_rows = defaultdict[int, set[int]](set)
    for cell in worked:
        if cell.level == "hold":
            hold_rows[cell.bay].add(cell.row)
        for bay in footprint(cell):
            stack = bay, cell.row, cell.level
            if cell.tier < lowest[stack]:
                lowest[stack] = cell.tier
    for ship_bay in bays:
        rows = set[int]().union(*(hold_rows[number] for number in ship_bay.numbers))
        under = {bay for number in ship_bay.numbers for bay in footprint(Cell(number))}
        lowest.update({(bay, row, "deck"): 0 for row in rows_to_clear(ship_bay, rows) for bay in under})
    found = set()
    # From the bottom up, since a 40 ft container that is in the way in one stack is under the cargo of both.
    for cell in sorted(staying, key=lambda cell: cell.tier):
        stacks = [(bay, cell.row, cell.level) for bay in footprint(cell)]
        if lowest[stacks[0]] < cell.tier or lowest[stacks[-1]] < cell.tier:
            found.add(cell)
            for stack in stacks:
                lowest[stack] = min(lowest[stack], cell.tier)
    return found
