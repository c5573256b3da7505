"""What a call's files say of its containers, and which files those were. No plan depends on any of it."""

import hashlib
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field

from solvers.core.schema import Amount, Id, Number, Record, Text, Whole
from solvers.quay.ship import Cover

CellNumber = Annotated[str, Field(pattern=r"^\s*([0-9]{7})?\s*$"), AfterValidator(str.strip)]  # BBBRRTT
MoveType = Literal["discharge", "load", "restow"]


class DangerousGood(Record):
    """Either part is empty where the source had none."""

    imdg_class: Text = ""
    un_number: Text = ""


class Overhang(Record):
    """Metres by which the cargo stands out of its container."""

    front: Amount = 0
    back: Amount = 0
    left: Amount = 0
    right: Amount = 0
    top: Amount = 0


class Container(Record):
    """Texts are empty, and other values None, where the source did not give them."""

    id: Text
    cell: CellNumber
    bay: int | None = Field(None, ge=1, le=999)  # its 20 ft bay, if that is known and its cell is not
    size: Text = ""
    twin: bool = False  # lifted together with the one before it
    weight: Amount | None = None  # tonnes
    full: bool | None = None
    loaded_at: Text = ""
    bound_for: Text = ""
    operator: Text = ""
    reefer: bool = False  # live: it needs power
    temperature: Number | None = None  # the reefer's setting in °C
    dangerous: tuple[DangerousGood, ...] = ()
    oversize: bool = False
    overhang: Overhang | None = None
    bundled: tuple[Text, ...] = ()  # the ids of further flats that travel in this lift
    type: MoveType | None = None  # in a task of dual cycles, where it differs from lift to lift
    back_on: bool = False  # likewise
    in_the_way: bool = False  # restowed only to clear the way, and not by any order

    @property
    def is_reefer(self) -> bool:
        """Whether it needs power. A set temperature says so too."""
        return self.reefer or self.temperature is not None

    @property
    def is_out_of_gauge(self) -> bool:
        """Whether it is marked as oversize, or has an overhang on some side."""
        return self.oversize or (self.overhang is not None and any(metres for _, metres in self.overhang))

    @property
    def classes(self) -> list[str]:
        """The known classes of its dangerous goods, each once."""
        return list(dict.fromkeys(good.imdg_class for good in self.dangerous if good.imdg_class))


class SourceFile(Record):
    """A file's name without its folder, and the SHA-256 of its content."""

    name: str = Field(min_length=1, max_length=1000)
    sha256: str = Field(pattern="^[0-9a-f]{64}$")

    @classmethod
    def of(cls, name: str, content: bytes) -> Self:
        """The record of a file with this name and content."""
        printable = name.encode(errors="replace").decode()  # a name on disk need not be Unicode
        return cls(name=printable, sha256=hashlib.sha256(content).hexdigest())


class ColumnChoice(Record):
    """What a table's column was read as. The column is given by its title or number."""

    role: str
    column: str
    sheet: str = ""  # empty for every sheet


class EarlierTask(Record):
    """A task as it was before a revision. Containers that the revision left alone lack their cargo data."""

    id: Id
    bay: Id  # by its name
    moves: Whole = Field(1, ge=1)
    time: Amount | tuple[Amount, ...]
    energy: Amount | tuple[Amount, ...] = 0
    after: tuple[Id, ...] = ()
    type: MoveType | Literal["hatch", "dual"] | None = None
    level: Literal["deck", "hold"] | None = None
    back_on: bool = False
    containers: tuple[Container, ...] = ()
    covers: tuple[Cover, ...] = ()


class CallRevision(Record):
    """The files of one revision, and what it replaced. A plan that was made before it counts the old tasks' moves."""

    files: tuple[SourceFile, ...] = ()
    bays: tuple[Id, ...] = ()  # whose lifts it changed
    tasks: tuple[EarlierTask, ...] = ()  # all that those bays had
    bay_names: tuple[Id, ...] = ()  # the positions before it, if it changed them
    crane_bays: dict[Id, Whole] = {}  # noqa: RUF012  (and where the cranes then started)
    cells: tuple[CellNumber, ...] = ()  # whose staying cargo it changed
    staying: tuple[Container, ...] = ()  # all that those cells had
    options: dict[str, bool | int | float | str] | None = None  # the call's before it, if it changed them


class Dispute(Record):
    """A lift that has been made, and that the revised files have in another way."""

    container: Text = ""
    cell: CellNumber = ""  # as the call has it
    onto_ship: bool = False
    called_off: bool = False
    wanted: CellNumber = ""  # else the cell that the files give
    stays: Container | None = None  # as the files have it on board, in place of lifting it off
    words: Text = ""  # what is to be decided with the ship; empty if nothing is


class CallSource(Record):
    """The files from which a call was imported, and all that was chosen at the import."""

    files: tuple[SourceFile, ...] = ()
    ports: tuple[str, ...] = ()
    options: dict[str, bool | int | float | str] = {}  # noqa: RUF012  (pydantic copies defaults)
    columns: tuple[ColumnChoice, ...] = ()
    all_loads: bool = False  # the files show every load of the call
    all_cargo: bool = False  # and every container that stays on board
    revision: int = Field(0, ge=0)  # how many revised files have been taken in
    revisions: tuple[CallRevision, ...] = ()  # the latest last
    disputes: tuple[Dispute, ...] = ()
    vessel: Text = ""
    call_sign: Text = ""
    imo: Text = ""
    voyages_in: tuple[Text, ...] = ()  # as the files on the arrival and the discharge give them
    voyages_out: tuple[Text, ...] = ()
    whole_plans: tuple[Literal["arrival", "departure"], ...] | None = None  # that showed the through cargo, if known
