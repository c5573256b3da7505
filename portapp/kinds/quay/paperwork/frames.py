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

    bay: int
    numbers: Collection[int]  # the bays whose moves it shows
    ship_bay: ShipBay | None
    rows: Sequence[int]  # from port to starboard
    tiers: Sequence[int]  # from the top down
    cells: Sequence[Cell]  # that the ship has, as far as they are known
    staying: Sequence[Cell]

    @property
    def name(self) -> str:
        """The bay's number."""
        return f"{self.bay:02}"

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
        for rows, tiers in product(_pages(_rows(everything), MOST_ROWS), _pages(_tiers(everything), MOST_TIERS)):
            yield Frame(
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
    stacks = [stack for stack in (ship_bay.stacks if ship_bay else ()) if stack[0] in spanned]
    return sorted({Cell.at(bay, row, tier) for _, row, bottom, top in stacks for tier in range(bottom, top + 1, 2)})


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
