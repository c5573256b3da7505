"""Where cargo that was in the way goes back on board: into its own cell, or as low in its stack as it can."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from portapp.files.notes import Notes
from portapp.files.vessel.cargo import Box, Cell
from portapp.kinds.quay.call.moves.move import Move, footprint
from solvers.quay.ship import ShipBay

_WITHOUT_SUPPORT = "Restows that go back above an emptied cell, and so need a load under them or another cell"
_ON_A_FORTY = "Restows of 20 ft that go back onto a 40 ft load, and so need another cell"
_Place = tuple[int, int]  # a 20 ft bay and a tier


def restows(
    boxes: Sequence[Box], moves: Sequence[Move], bays: Sequence[ShipBay], lower: bool, notes: Notes
) -> list[Move]:
    """The moves off and on for cargo that is in the way of `moves`."""
    position = {number: bay.name for bay in bays for number in bay.numbers}
    rows = defaultdict[object, tuple[list[Box], list[Move]]](lambda: ([], []))
    for box in sorted(boxes, key=lambda box: box.cell.tier):
        rows[position.get(box.cell.bay), box.cell.row, box.cell.level][0].append(box)
    for move in moves:
        if (key := (position.get(move.cell.bay), move.cell.row, move.cell.level)) in rows:
            rows[key][1].append(move)
    found = []
    for in_row, moves_in_row in rows.values():
        row = _Row([box.cell for box in in_row], moves_in_row)
        cells = row.lowered() if lower else row.own
        for box, cell in zip(in_row, cells, strict=True):
            if cell != box.cell:
                notes.count("Restows that go back into a lower cell", f"{box.cell} to {cell}")
            if fault := row.fault(cell, cells):
                hint = " (--set restow_lower=true chooses one)" if fault == _WITHOUT_SUPPORT and not lower else ""
                notes.count(fault + hint, str(cell))
            found += [
                Move(box, box.cell, "restow", False, in_the_way=True),
                Move(box, cell, "restow", True, in_the_way=True),
            ]
    return found


class _Row:
    """One row of a crane position, on deck or in the hold. Only cells that are vacated are known to exist."""

    def __init__(self, own: list[Cell], moves: Sequence[Move]) -> None:
        """`own` are the cells of the restows, from the bottom up."""
        self.own = own
        self._loads = [move.cell for move in moves if move.onto_ship]
        self._lifted = {*own, *(move.cell for move in moves if not move.onto_ship)}
        self._free = _places(self._lifted) - _places(self._loads)
        pairs = [(cell.bay - 1, cell.bay + 1) for cell in (*own, *self._loads) if cell.bay % 2 == 0]
        self._other_half = dict(pairs + [pair[::-1] for pair in pairs])

    def lowered(self) -> list[Cell]:
        """The cells that leave the fewest containers without support. Of equally good ones, the plainest."""
        under_loads = {cell for cell in self.own if any(_is_above(load, cell) for load in self._loads)}
        ways = [self._stacked(kept, level) for level in (False, True) for kept in (under_loads, set())]
        return min(ways, key=lambda cells: sum(bool(self.fault(cell, cells)) for cell in (*cells, *self._loads)))

    def fault(self, cell: Cell, cells: Collection[Cell]) -> str:
        """Why a container cannot stand here once the restows are in `cells`."""
        below = cell._replace(tier=cell.tier - 2)
        if not _places([below]).isdisjoint(self._free - _places(cells)):
            return _WITHOUT_SUPPORT
        forties = [other for other in (*cells, *self._loads) if other.bay % 2 == 0 and other.tier == below.tier]
        return _ON_A_FORTY if cell.bay % 2 and any(_is_above(cell, forty) for forty in forties) else ""

    def _stacked(self, kept: Collection[Cell], level: bool) -> list[Cell]:
        """The `kept` go back where they were. With `level`, a 20 ft one may change ends to even a 40 ft one's bed."""
        free = self._free - _places(kept)
        cells = []
        for own in self.own:
            choices = [own._replace(tier=tier) for tier in range(own.tier % 2, own.tier + 1, 2)]
            if level and own.bay in self._other_half:
                beside = (cell._replace(bay=self._other_half[own.bay]) for cell in choices[:-1])
                choices += [cell for cell in beside if cell in self._lifted]
            fitting = [cell for cell in choices if own not in kept and _places([cell]) <= free]
            cells.append(min(fitting, key=lambda cell: cell.tier, default=own))
            free -= _places(cells[-1:])
        return cells


def _places(cells: Collection[Cell]) -> set[_Place]:
    return {(bay, cell.tier) for cell in cells for bay in footprint(cell)}


def _is_above(upper: Cell, lower: Cell) -> bool:
    return upper.tier > lower.tier and not set(footprint(upper)).isdisjoint(footprint(lower))
