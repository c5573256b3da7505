"""Containers that stay on board but stand in the way."""

from collections.abc import Sequence

from portapp.files.vessel.cargo import Box, Cell
from portapp.kinds.quay.call.moves.move import Move


def overstows(staying: Sequence[Box], moves: Sequence[Move]) -> list[Box]:
    """Those of the containers that stay on board which stand on one that is lifted off."""
    lifted = {move.cell for move in moves if not move.onto_ship}
    lowest: dict[tuple[int, int, str | None], int] = {}
    for cell in lifted if staying else ():
        for bay in _footprint(cell):
            lowest[bay, cell.row, cell.level] = min(cell.tier, lowest.get((bay, cell.row, cell.level), 99))

    def on_top(cell: Cell) -> bool:
        return any(lowest.get((bay, cell.row, cell.level), 99) < cell.tier for bay in _footprint(cell))

    return [box for box in staying if on_top(box.cell)]


def _footprint(cell: Cell) -> tuple[int, ...]:
    return (cell.bay,) if cell.bay % 2 else (cell.bay - 1, cell.bay + 1)
