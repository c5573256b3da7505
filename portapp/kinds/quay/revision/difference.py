"""The containers that a revision adds, removes, moves and changes."""

from collections.abc import Callable, Iterable
from typing import Literal, NamedTuple

from portapp.files.vessel.cargo import Box, Cell
from portapp.kinds.quay.call.containers import container_data
from portapp.kinds.quay.call.moves.move import Move
from portapp.reporting.wording import number
from solvers.quay.lifts import Lift

Kind = Literal["added", "removed", "moved", "changed"]
KINDS: tuple[Kind, ...] = ("added", "removed", "moved", "changed")


class Change(NamedTuple):
    """Of one move, so that a restow may have two. A container that is moved may have other data too."""

    kind: Kind
    old: Move | None
    new: Move | None
    details: tuple[str, ...] = ()  # such as "weight 20 t to 24 t"
    lifted: Lift | None = None  # the old move, if it has been made
    real_cell: Cell | None = None  # that a report gave for that load, if it is not the planned one

    @property
    def move(self) -> Move:
        """As the revision has it, unless it is removed."""
        move = self.new or self.old
        assert move
        return move

    @property
    def name(self) -> str:
        """The container's number, or else its place."""
        return self.move.box.id or f"The container in {place_of((self.old or self.move).cell)}"

    @property
    def follows_report(self) -> bool:
        """Whether the revision moves a container to the very cell into which it was loaded."""
        return self.new is not None and self.new.cell == self.real_cell

    @property
    def needs_decision(self) -> bool:
        """Whether the ship is no longer as the revision wants it, and no planned lift puts that right."""
        return self.lifted is not None and self.is_too_late_if_lifted

    @property
    def is_too_late_if_lifted(self) -> bool:
        """Whether the old move, once made, leaves the ship otherwise than the revision wants it."""
        if not self.old or self.follows_report:
            return False
        if self.old.onto_ship:
            return self.kind in ("removed", "moved")
        return self.kind == "removed" and self.old.type == "discharge"


def change_of(
    old: Move | None, new: Move | None, lifted: Lift | None = None, real_cell: Cell | None = None
) -> Change | None:
    """None if the two are the same."""
    if old is None or new is None:
        return Change("added" if new else "removed", old, new, (), lifted, real_cell)
    details = [] if old.type == new.type else [f"{old.type} to {new.type}"]
    if container_data(old.box, old.cell, False) != container_data(new.box, old.cell, False):
        facts = ((title, fact(old.box), fact(new.box)) for title, fact in _FACTS.items())
        details += [f"{title} {was or 'none'} to {now or 'none'}" for title, was, now in facts if was != now]
    if old.cell != new.cell:
        return Change("moved", old, new, tuple(details), lifted, real_cell)
    return Change("changed", old, new, tuple(details), lifted, real_cell) if details else None


def count(changes: Iterable[Change], kind: Kind) -> int:
    """The containers with this kind of change. The halves of a restow are one."""
    return len({id(change.move.box) for change in changes if change.kind == kind})


def move_word(move: Move) -> str:
    """Discharge, load, restow off or restow on."""
    return f"restow {'on' if move.onto_ship else 'off'}" if move.type == "restow" else move.type


def place_of(cell: Cell) -> str:
    """The cell's number, or as much as is known of it."""
    return str(cell) or " ".join(filter(None, (f"bay {cell.bay:02}", cell.level)))


def _reefer(box: Box) -> str:
    if box.temperature is not None:
        return f"{number(round(box.temperature, 2))} °C"
    return "live" if box.reefer else ""


def _dangerous(box: Box) -> str:
    goods = (f"{good.imdg_class} UN {good.un_number}" if good.un_number else good.imdg_class for good in box.hazards)
    return " and ".join(sorted({good.strip() or "yes" for good in goods}))


def _out_of_gauge(box: Box) -> str:
    sides = box.overhang._asdict().items() if box.overhang else ()
    over = " and ".join(f"{side} {round(metres, 3):g} m" for side, metres in sides if metres > 0)
    return over or ("yes" if box.oversize else "")


_FACTS: dict[str, Callable[[Box], str]] = {
    "number": lambda box: box.id,
    "size": lambda box: box.size,
    "weight": lambda box: f"{round(box.kilograms) / 1000:g} t" if box.kilograms else "",
    "status": lambda box: {True: "full", False: "empty", None: ""}[box.full],
    "port of loading": lambda box: box.loaded_at,
    "port of discharge": lambda box: box.bound_for,
    "operator": lambda box: box.operator,
    "reefer": _reefer,
    "dangerous goods": _dangerous,
    "out of gauge": _out_of_gauge,
    "bundle": lambda box: " and ".join(box.bundled),
}
