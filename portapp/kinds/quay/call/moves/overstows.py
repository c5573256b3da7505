"""Containers that stay on board but stand in the way: above a lift, on a needed cover, or above one of those."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from portapp.files.notes import Notes
from portapp.files.vessel.cargo import LOWEST_DECK_TIER, Box, Cell
from portapp.kinds.quay.call.covers import rows_to_clear
from portapp.kinds.quay.call.moves.move import Move, footprint
from solvers.quay.ship import ShipBay

_ABOVE_ALL = 1000  # tiers
_WITHOUT_SUPPORT = "Restows that go back above an emptied cell, and so need a load under them or another cell"
_Place = tuple[int, int, int]  # a 20 ft bay, a row and a tier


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


def restows(boxes: Sequence[Box], moves: Sequence[Move], lower: bool, notes: Notes) -> list[Move]:
    """The moves off and on for cargo that is in the way of `moves`. With `lower` it goes back as low as it can."""
    emptied, loaded = set[_Place](), set[_Place]()
    for move in moves:
        (loaded if move.onto_ship else emptied).update(_places(move.cell))
    emptied -= loaded
    highest_load = {(bay, row, tier >= LOWEST_DECK_TIER): tier for bay, row, tier in sorted(loaded)}
    found = []
    for box in sorted(boxes, key=lambda box: box.cell.tier):
        cell = box.cell
        stacks = [(bay, cell.row, cell.level == "deck") for bay in footprint(cell)]
        if lower and all(highest_load.get(stack, 0) < cell.tier for stack in stacks):  # else a load needs its support
            while emptied.issuperset(_places(cell, below=True)):
                emptied.update(_places(cell))
                cell = cell._replace(tier=cell.tier - 2)
            emptied.difference_update(_places(cell))
        if cell != box.cell:
            notes.count("Restows that go back into a lower cell", f"{box.cell} to {cell}")
        if not emptied.isdisjoint(_places(cell, below=True)):
            notes.count(_WITHOUT_SUPPORT + ("" if lower else " (--set restow_lower=true chooses one)"), str(cell))
        found += [
            Move(box, box.cell, "restow", False, in_the_way=True),
            Move(box, cell, "restow", True, in_the_way=True),
        ]
    return found


def _places(cell: Cell, below: bool = False) -> list[_Place]:
    return [(bay, cell.row, cell.tier - 2 if below else cell.tier) for bay in footprint(cell)]
