"""Signs that a profile is a larger ship's, although every cell fits it."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence

from portapp.files.profiles.fit import CellMap, halves
from portapp.files.vessel.cargo import Cell, Level, Stowage
from solvers.quay.ship import Ship, offset_from_centre

_ENOUGH_CELLS = 50
_ENOUGH_STACKS = 20  # fewer tell nothing of a ship's shape


def doubts_about(ship: Ship, stowages: Sequence[Stowage], is_named: bool) -> list[str]:
    """For cargo that fits the ship. `is_named` says that the profile is already held to be this ship's."""
    listed = {box.cell for stowage in stowages for box in stowage.boxes if box.cell.row >= 0}
    doubts = _signs(ship, stowages)
    if not (doubts or is_named) and 0 < len(listed) < _ENOUGH_CELLS:
        doubts.append(f"it does not name this ship, and so few cells ({len(listed)}) would fit many")
    return doubts


def _signs(ship: Ship, stowages: Sequence[Stowage]) -> list[str]:
    """Only a whole stowage plan shows where containers stand and where none do."""
    plans = [stowage for stowage in stowages if stowage.message == "BAPLIE" and not stowage.partial]
    cells = {box.cell for plan in plans for box in plan.boxes if box.cell.row >= 0}
    lowest: dict[tuple[int, int, Level | None], Cell] = {}
    for cell in sorted(cells, key=lambda cell: (-cell.tier, cell.bay)):
        for half in halves(cell.bay):
            lowest[half, cell.row, cell.level] = cell
    feet = set(lowest.values())
    if len(feet) < _ENOUGH_STACKS:
        return []
    cell_map = CellMap(ship)
    return [*_in_the_air(cell_map, feet), *_empty_centre(cell_map, feet), *_too_large(ship, cells)]


def _in_the_air(cell_map: CellMap, feet: Collection[Cell]) -> Iterator[str]:
    floating = sorted(cell for cell in feet if cell.tier > cell_map.tiers(cell)[0])
    if len(floating) > len(feet) / 4:
        first = ", ".join(map(str, floating[:3]))
        yield f"{len(floating):,} of {len(feet):,} stacks begin above its lowest tier, on nothing ({first})"


def _empty_centre(cell_map: CellMap, feet: Collection[Cell]) -> Iterator[str]:
    rows = defaultdict(set)
    for cell in feet:
        rows[cell.bay, cell.level].add(cell.row)
    flanked = [used for (bay, level), used in rows.items() if {1, 2} <= used and 0 in cell_map.rows(bay, level)]
    if len(flanked) >= 5 and not any(0 in used for used in flanked):
        yield "it has a row 00, which the cargo leaves empty between rows 01 and 02"


def _too_large(ship: Ship, cells: Collection[Cell]) -> Iterator[str]:
    """A part cargo may keep to the fore bays or to the middle rows, but seldom to both."""
    last_bay, widest = max(cell.bay for cell in cells), max(cell.row for cell in cells)
    widest_stack = max(row for bay in ship.bays for _, row, _, _ in bay.stacks)
    empty_bays = sum(bay.numbers[0] > last_bay for bay in ship.bays)
    if empty_bays >= len(ship.bays) / 5 and abs(offset_from_centre(widest)) < abs(offset_from_centre(widest_stack)):
        yield (
            f"the cargo ends at bay {last_bay:02} and row {widest:02}, "
            f"and the profile at bay {ship.bays[-1].name} and row {widest_stack:02}"
        )
