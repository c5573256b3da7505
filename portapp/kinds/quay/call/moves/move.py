"""What is done with a container at this call, and the lifts that it takes."""

from dataclasses import dataclass
from typing import NamedTuple

from portapp.files.vessel.cargo import Action, Box, Cell


class Move(NamedTuple):
    """A restow is two moves of one `Box` object: off the ship, and onto it again."""

    box: Box
    cell: Cell
    type: Action
    onto_ship: bool
    in_the_way: bool = False  # a restow that no order asks for


@dataclass(slots=True)
class Handling:
    """A discharge has only an origin and a load only a target. A restow lacks one where no file gives it."""

    box: Box
    action: Action
    origin: Cell | None = None
    target: Cell | None = None

    @classmethod
    def of(cls, box: Box, action: Action) -> "Handling":
        """For a container in the cell in which it is listed."""
        if action == "load":
            return cls(box, action, target=box.cell)
        return cls(box, action, box.cell, box.new_cell if action == "restow" else None)

    @property
    def directions(self) -> tuple[bool, ...]:
        """For each of its moves, whether it goes onto the ship."""
        return (False, True) if self.action == "restow" else (self.action == "load",)

    def known_cell(self, onto_ship: bool) -> Cell | None:
        """The cell of one of its moves, if a file gives it."""
        return self.target if onto_ship else self.origin

    def moves(self) -> list[Move]:
        """A restow with one known cell goes back into it."""
        fallback = self.origin or self.target or self.box.cell
        return [Move(self.box, self.known_cell(onto) or fallback, self.action, onto) for onto in self.directions]


def footprint(cell: Cell) -> tuple[int, ...]:
    """The 20 ft bays in which a container stands."""
    return (cell.bay,) if cell.bay % 2 else (cell.bay - 1, cell.bay + 1)


def spots(cell: Cell) -> list[Cell]:
    """The 20 ft cells that a container fills; none if its row is not known."""
    return [cell._replace(bay=bay) for bay in footprint(cell) if cell.row >= 0]
