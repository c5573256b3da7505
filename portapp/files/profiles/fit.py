"""Holds a call's cells against a ship's profile."""

from collections import defaultdict
from collections.abc import Iterable

from portapp.files.profiles.outline import level_of
from portapp.files.vessel.cargo import NO_CELL, Cell, Level
from solvers import InputError
from solvers.quay.ship import Ship

_MOST_SHOWN = 3


class CellMap:
    """Which cells a ship has."""

    def __init__(self, ship: Ship) -> None:
        self._numbers = {number for bay in ship.bays for number in bay.numbers}
        self._stacks: dict[tuple[int, Level | None], dict[int, tuple[int, int]]] = defaultdict(dict)
        for bay in ship.bays:
            for number, row, bottom, top in bay.stacks:
                self._stacks[number, level_of(bottom)][row] = bottom, top

    def rows(self, bay: int, level: Level | None) -> set[int]:
        """A 40 ft bay has the rows that both its halves have."""
        return set.intersection(*(set(self._stacks[half, level]) for half in halves(bay)))

    def tiers(self, cell: Cell) -> tuple[int, int]:
        """The bottom and top tier of the stack of a cell whose row the ship has."""
        bottoms, tops = zip(*(self._stacks[half, cell.level][cell.row] for half in halves(cell.bay)), strict=True)
        return max(bottoms), min(tops)

    def why_missing(self, cell: Cell) -> str:
        """Empty if the ship has the cell, or the bay and level of one without a row."""
        if cell.bay not in self._numbers:
            return f"no bay {cell.bay:02}"
        if cell.level is None:
            return ""
        if not any(self._stacks[half, cell.level] for half in halves(cell.bay)):
            return f"no {cell.level} in bay {cell.bay:02}"
        if cell.row < 0:
            return ""
        if not all(cell.row in self._stacks[half, cell.level] for half in halves(cell.bay)):
            return f"no row {cell.row:02} {'on that deck' if cell.level == 'deck' else 'in that hold'}"
        bottom, top = self.tiers(cell)
        # A half-height container has the odd tier below that of its cell.
        return "" if bottom - cell.tier % 2 <= cell.tier <= top else f"that stack has tiers {bottom:02} to {top:02}"


def halves(bay: int) -> tuple[int, ...]:
    """The 20 ft bays that a container in this bay fills."""
    return (bay,) if bay % 2 else (bay - 1, bay + 1)


def misfit(ship: Ship, cells: Iterable[Cell]) -> str:
    """How many cells the ship does not have, and the first of them. Empty if all fit.

    A ship that is not from a profile has only the cells that were seen, so any others fit it too.
    """
    if not ship.profile:
        return ""
    cell_map = CellMap(ship)
    distinct = sorted(set(cells) - {NO_CELL}, key=lambda cell: (*cell[:3], cell.level or ""))
    faults = [(cell, cause) for cell in distinct if (cause := cell_map.why_missing(cell))]
    if not faults:
        return ""
    examples = list(dict.fromkeys(f"{cell} ({cause})" if cell.row >= 0 else cause for cell, cause in faults))
    listed = ", ".join(examples[:_MOST_SHOWN]) + (" and more" if len(examples) > _MOST_SHOWN else "")
    if all(cell.row < 0 for cell in distinct):
        return f"the ship has {listed}"
    return f"the ship lacks {len(faults):,} of the cargo's {len(distinct):,} cells: {listed}"


def require_fit(ship: Ship, cells: Iterable[Cell]) -> None:
    """Raise an `InputError` that names the first cells which the ship's profile does not have."""
    if fault := misfit(ship, cells):
        raise refusal(ship, fault)


def refusal(ship: Ship, fault: str) -> InputError:
    """The error for a fault that `misfit` found."""
    return InputError(
        f"the cargo does not fit the profile {ship.profile}; {fault}. "
        "Use this ship's own profile, correct the cells, or import without a profile."
    )
