"""The grid of rows and tiers on which a bay plan is drawn."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Literal

from portapp.files.vessel.cargo import LOWEST_DECK_TIER, Cell
from solvers.quay.ship import ShipBay, offset_from_centre, row_at

MOST_ROWS, MOST_TIERS = 26, 24  # on one page, with numbers that can still be read

Part = Literal["fore", "whole", "aft"]


@dataclass(frozen=True, kw_only=True)
class Frame:
    """A 40 ft bay with its two 20 ft bays, or a lone 20 ft bay; or as much of it as fits a page."""

    name: str  # the bay's number, and which of its rows and tiers if not all fit
    bay: int
    numbers: Collection[int]  # the bays whose moves it shows
    ship_bay: ShipBay | None
    rows: Sequence[int]  # from port to starboard
    tiers: Sequence[int]  # from the top down
    cells: Sequence[Cell]  # that the ship has, as far as they are known
    staying: Sequence[Cell]

    def moves(self, cell: Cell) -> bool:
        """Whether a move in this cell is drawn here."""
        return cell.bay in self.numbers and cell.row in self.rows and cell.tier in self.tiers

    def part(self, cell: Cell) -> Part:
        """Which half of a cell a container takes. Bay numbers rise towards the stern."""
        if cell.bay == self.bay:
            return "whole"
        return "fore" if cell.bay < self.bay else "aft"


def frames_of(moved: Sequence[Cell], staying: Sequence[Cell], ship_bays: Mapping[int, ShipBay]) -> Iterator[Frame]:
    """For the cells moved at one crane position. That is one frame, unless 40 ft bays overlap or a page is full."""
    in_use = {cell.bay for cell in moved}
    groups = defaultdict[int, set[int]](set)
    for number in in_use:
        groups[_middle(number, in_use, ship_bays.get(number))].add(number)
    for bay, numbers in sorted(groups.items()):
        ship_bay = ship_bays.get(min(numbers))
        spanned = (bay,) if bay % 2 else (bay - 1, bay, bay + 1)
        aboard = [cell for cell in staying if cell.bay in spanned]
        taken = [*aboard, *(cell for cell in moved if cell.bay in numbers)]
        # Empty tiers high above the cargo would only make the cells smaller.
        top = max(cell.tier for cell in taken)
        known = _cells(ship_bay, bay, spanned)
        top = max(top, min((cell.tier for cell in known if cell.level == "deck"), default=top))
        known = [cell for cell in known if cell.tier <= top]
        everything = [*taken, *known]
        parts = list(product(_pages(_rows(everything), MOST_ROWS), _pages(_tiers(everything), MOST_TIERS)))
        for rows, tiers in parts:
            extent = f" (rows {rows[0]:02} to {rows[-1]:02}, tiers {tiers[-1]:02} to {tiers[0]:02})"
            yield Frame(
                name=f"{bay:02}{extent if len(parts) > 1 else ''}",
                bay=bay,
                numbers=numbers,
                ship_bay=ship_bay,
                rows=rows,
                tiers=tiers,
                cells=[cell for cell in known if cell.row in rows and cell.tier in tiers],
                staying=[cell for cell in aboard if cell.row in rows and cell.tier in tiers],
            )


def _middle(number: int, in_use: Collection[int], ship_bay: ShipBay | None) -> int:
    """The 40 ft bay to which a bay belongs, or a lone 20 ft bay itself."""
    if number % 2 == 0:
        return number
    known = ship_bay.numbers if ship_bay else in_use
    for step in (1, -1, 2, -2):
        if number + step in known:
            return number + (1 if step > 0 else -1)
    return number


def _cells(ship_bay: ShipBay | None, bay: int, spanned: Collection[int]) -> list[Cell]:
    """A cell that both 20 ft bays have is given once, in the 40 ft bay."""
    bays = defaultdict[tuple[int, int], set[int]](set)
    for number, row, bottom, top in ship_bay.stacks if ship_bay else ():
        for tier in range(bottom, top + 1, 2) if number in spanned else ():
            bays[row, tier].add(number)
    return [Cell.at(bay if len(numbers) > 1 else min(numbers), *place) for place, numbers in bays.items()]


def _rows(cells: Sequence[Cell]) -> list[int]:
    widest = max(abs(offset_from_centre(cell.row)) for cell in cells)
    has_centre_row = any(cell.row == 0 for cell in cells)
    return [row_at(offset) for offset in range(-widest, widest + 1) if offset or has_centre_row]


def _tiers(cells: Sequence[Cell]) -> list[int]:
    """With the tiers between those in use, so that a gap in a stack shows."""
    tiers = {cell.tier for cell in cells}
    deck = {tier for tier in tiers if tier >= LOWEST_DECK_TIER}
    for level in filter(None, (deck, tiers - deck)):
        tiers.update(tier for tier in range(min(level), max(level)) if tier % 2 == 0)
    return sorted(tiers, reverse=True)


def _pages(numbers: list[int], most: int) -> list[list[int]]:
    return [numbers[first : first + most] for first in range(0, len(numbers), most)]
