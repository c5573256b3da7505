"""What every reader produces: boxes in cells."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from datetime import datetime
from typing import Literal, NamedTuple

from solvers import InputError

MOST_CONTAINERS = 100_000
LOWEST_DECK_TIER = 50  # holds reach about 22, and decks start at 72 or above
_PLAIN_ID = re.compile(r"[A-Z]{3}U(?!0{7})[0-9]{7}")
_ISO_ID = re.compile(r"[A-Za-z]{4}[ \d-]{6,11}")
_PLACEHOLDER_ID = re.compile(
    r"(T\W?B\W?[NACD]|N/?A|NIL|NONE|NULL|UNKNOWN|DUMMY|EMPTY|MTY|PENDING|NO\W?(NUMBER|NR|ID)|TO\W?BE\W?[A-Z]+ED)"
    r"[\W_]*\d*|([A-Z]{4})?\W*0+|X{3,}\W*[X0]*|\W+",
    re.IGNORECASE,
)
_SEPARATED_CELL = re.compile(r"(\d{1,3})[ ./-](\d\d)[ ./-](\d\d)", re.ASCII)

Action = Literal["discharge", "load", "restow"]
Level = Literal["deck", "hold"]
Function = Literal["original", "replacement", "addition", "change", "deletion", "cancellation"]


class Cell(NamedTuple):
    """Row and tier are −1 where a list gives only the bay."""

    bay: int
    row: int = -1
    tier: int = -1
    level: Level | None = None

    @classmethod
    def at(cls, bay: int, row: int, tier: int) -> "Cell":
        """A full cell, whose tier says whether it is on deck or in the hold."""
        return cls(bay, row, tier, "deck" if tier >= LOWEST_DECK_TIER else "hold")

    @classmethod
    def parse(cls, text: str) -> "Cell | None":
        """BBBRRTT or BBRRTT, also with its leading zeros lost or with separators between its parts."""
        if 5 <= len(text) <= 7 and text.isascii() and text.isdigit():
            bay, row, tier = int(text[:-4]), int(text[-4:-2]), int(text[-2:])
        elif match := _SEPARATED_CELL.fullmatch(text):
            bay, row, tier = map(int, match.groups())
        else:
            return None
        return cls.at(bay, row, tier) if bay else None

    def __str__(self) -> str:
        return str(self.bay * 10_000 + self.row * 100 + self.tier).zfill(7) if self.row >= 0 else ""


class Hazard(NamedTuple):
    """One dangerous good in a container. Either part is empty where the file has none."""

    imdg_class: str
    un_number: str = ""


class Overhang(NamedTuple):
    """Metres by which the cargo stands out of its container."""

    front: float = 0
    back: float = 0
    left: float = 0
    right: float = 0
    top: float = 0


@dataclass(slots=True)
class Box:
    """One container of a plan or list, with what the file says of it. In an order its cell may be `NO_CELL`."""

    cell: Cell
    id: str = ""
    size: str = ""
    kilograms: float | None = None
    loaded_at: str = ""
    bound_for: str = ""
    oversize: bool = False
    action: Action | None = None  # if the file says so; else its ports decide
    new_cell: Cell | None = None  # of a restow
    full: bool | None = None
    operator: str = ""
    reefer: bool = False  # live: it needs power
    temperature: float | None = None  # the reefer's setting in °C
    hazards: tuple[Hazard, ...] = ()
    overhang: Overhang | None = None
    bundled: tuple[str, ...] = ()  # further flats in the same lift
    transshipped_at: str = ""
    loading_terminal: str = ""
    discharge_terminal: str = ""
    verified: bool = False  # its weight is a VGM

    def complete_from(self, other: "Box") -> None:
        """Take over what another file says of this container where this one says nothing, and a verified weight."""
        if other.verified and not self.verified:
            self.kilograms = other.kilograms
        for name in _CARGO_FIELDS:
            value = getattr(self, name)
            if value is None or value in ("", ()) or (value is False and name != "full"):
                setattr(self, name, getattr(other, name))


_CARGO_FIELDS = [field.name for field in fields(Box) if field.name not in ("cell", "action", "new_cell")]
NO_CELL = Cell(0)


@dataclass
class Stowage:
    """One EDIFACT message, or one table."""

    form: str
    boxes: list[Box] = field(default_factory=list)
    file: str = ""
    message: str = ""  # BAPLIE, MOVINS, COPRAR or COARRI; empty for a table
    vessel: str = ""
    call_sign: str = ""
    imo: str = ""
    voyages: tuple[str, ...] = ()  # a ship may leave under another number than it came with
    port: str = ""  # that a plan leaves, or at which an order is carried out
    terminal: str = ""
    next_port: str = ""
    next_terminal: str = ""
    arrivals: dict[str, datetime] = field(default_factory=dict)  # by port
    listed_bays: set[int] = field(default_factory=set)  # a summary names bays without work too
    order: Action | None = None  # what a COPRAR or COARRI is for
    partial: bool = False  # a plan that says it shows only some of the cargo
    side: Literal["", "arrival", "departure"] = ""  # that a table's title names
    new_destinations: list[Box] = field(default_factory=list)
    not_moved: list[str] = field(default_factory=list)  # containers that remain on board or were short-landed
    staying: list[Box] = field(default_factory=list)  # the rows of a list that remain on board, in their cells
    function: Function = "original"
    issued: datetime | None = None
    operator: str = ""  # the line, where the whole message is for one
    number: str = ""
    refers_to: str = ""  # the number of an earlier message

    @property
    def is_empty(self) -> bool:
        """Whether it says nothing of any container."""
        return not (self.boxes or self.new_destinations or self.not_moved)

    @property
    def name(self) -> str:
        """How a note calls it, such as "the BAPLIE in arrival.edi"."""
        return f"the {self.message or self.form}" + (f" in {self.file}" if self.file else "")


def normalise_id(text: str) -> str:
    """`MSKU 123456-7` and `msku1234567` are one container. `TBN` and the like are none, and become empty."""
    if _PLAIN_ID.fullmatch(text):
        return text
    if _PLACEHOLDER_ID.fullmatch(text):
        return ""
    return text.replace(" ", "").replace("-", "").upper() if _ISO_ID.fullmatch(text) else text


def by_unique_id(boxes: Sequence[Box]) -> dict[str, Box]:
    """A number that is used more than once tells no container from another, and is left out."""
    uses = Counter(box.id for box in boxes)
    return {box.id: box for box in boxes if box.id and uses[box.id] == 1}


def require_container_limit(containers: int) -> None:
    """Raise an `InputError` if a file has more containers than can be imported."""
    if containers > MOST_CONTAINERS:
        raise InputError(f"has more than the limit of {MOST_CONTAINERS:,} containers")
