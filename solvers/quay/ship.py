"""A ship's structure: its bays, cells and hatch covers. The methods see only the tasks and obstacles made from it."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from solvers.core.schema import Id, Record, Text, Whole

BayNumber = Annotated[Whole, Field(ge=1, le=999)]
Row = Annotated[Whole, Field(ge=0, le=99)]
Tier = Annotated[Whole, Field(ge=0, le=199)]
Side = Literal["port", "starboard"]
Structure = Literal["deckhouse", "funnel"]


def offset_from_centre(row: int) -> int:
    """Rows from the centre line: even rows count to port (below 0), and odd rows to starboard."""
    return (row + 1) // 2 if row % 2 else -row // 2


def row_at(offset: int) -> int:
    """The row that lies so far to starboard of the centre line."""
    return 2 * offset - 1 if offset > 0 else -2 * offset


class Cover(Record):
    """A hatch cover, by the outermost rows under it and on it, each from port to starboard."""

    hold: tuple[Row, Row]
    deck: tuple[Row, Row]
    inferred: bool = False  # from the stowage, so that it may be wider

    @model_validator(mode="after")
    def _port_first(self) -> Self:
        if any(offset_from_centre(port) > offset_from_centre(starboard) for port, starboard in (self.hold, self.deck)):
            raise ValueError("its rows must run from port to starboard, such as 10, 04")
        return self

    @property
    def name(self) -> str:
        """Its hold rows, such as "10 to 04"."""
        return f"{self.hold[0]:02} to {self.hold[1]:02}"

    def closes(self, row: int) -> bool:
        """Whether this row of the hold lies under it."""
        return _within(self.hold, row)

    def carries(self, row: int) -> bool:
        """Whether this row of the deck stands on it."""
        return _within(self.deck, row)


class ShipBay(Record):
    """One crane position: a 40 ft bay with its two 20 ft bays, or a lone 20 ft bay."""

    name: Id
    numbers: tuple[BayNumber, ...] = Field(min_length=1, max_length=8)
    covers: tuple[Cover, ...] = Field((), max_length=12)  # from port to starboard; none if they are not known
    stacks: tuple[tuple[BayNumber, Row, Tier, Tier], ...] = ()  # a 20 ft bay, a row, its bottom and top tier
    followed_by: Structure | None = None  # what stands between it and the next bay aft


class Ship(Record):
    """The bays from the bow to the stern."""

    name: Text = ""
    call_sign: Text = ""
    imo: Text = ""
    ship_class: Text = ""  # as its profile names it
    profile: Text = ""  # where the structure is from; empty if it is all inferred from the stowage
    bays: tuple[ShipBay, ...] = Field(min_length=1, max_length=500)
    as_in_profile: tuple[ShipBay, ...] = Field((), max_length=500)  # the bays changed by hand, without their stacks


def _within(rows: tuple[int, int], row: int) -> bool:
    return offset_from_centre(rows[0]) <= offset_from_centre(row) <= offset_from_centre(rows[1])
