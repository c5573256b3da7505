"""One hoist of a crane, before it has a time."""

from typing import Literal, NamedTuple

from portapp.files.vessel.cargo import Action, Box, Cell
from portapp.kinds.quay.call.moves.move import Move

Gear = Literal["", "twin", "OOG"]


class Lift(NamedTuple):
    """A single container, or the two of a twin lift."""

    moves: tuple[Move, ...]
    cell: Cell  # of a twin lift, the 40 ft cell that the pair fills; its bay is where the gantry stands
    gear: Gear
    dual: bool = False  # half of a dual cycle

    @classmethod
    def single(cls, move: Move) -> "Lift":
        """The lift of one container."""
        return cls((move,), move.cell, "OOG" if is_out_of_gauge(move.box) else "")

    @property
    def category(self) -> tuple[Action | Literal["dual"], bool, Gear]:
        """What all lifts of a task have in common: its type, whether they go onto the ship, and the gear."""
        move = self.moves[0]
        return ("dual", False, "") if self.dual else (move.type, move.onto_ship, self.gear)


def is_out_of_gauge(box: Box) -> bool:
    """Whether it is marked as oversize, or stands out by a millimetre or more."""
    return box.oversize or (box.overhang is not None and round(max(box.overhang), 3) > 0)
