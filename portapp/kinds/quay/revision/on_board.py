"""The ship on arrival and on departure, as an open call shows it. They stand in for files that may be gone."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from portapp.files.vessel.cargo import Box, Stowage, by_unique_id
from portapp.kinds.quay.call.assembly import CallWork
from portapp.kinds.quay.call.moves.move import Move
from portapp.kinds.quay.call.moves.plans import Plans
from portapp.kinds.quay.call.place import CallPlace
from solvers.quay.model import QuayInstance

Side = Literal["arrival", "departure"]


def whole_plans_of(instance: QuayInstance) -> set[Side]:
    """The sides on which the call knows the through cargo. Where it has not recorded them, its files suggest them."""
    source = instance.source
    if source is None or source.whole_plans is not None or not source.all_cargo:
        return set(source.whole_plans or ()) if source else set()
    if not source.all_loads:
        return {"arrival"}
    plans = [file for file in source.files if not (instance.ship and file.name == instance.ship.profile)]
    has_discharge = any(task.type in ("discharge", "dual") for task in instance.tasks)
    return {"arrival", "departure"} if len(plans) > 1 and has_discharge else {"departure"}


def boxes_on(side: Side, work: CallWork) -> list[Box]:
    """Each in the cell that it has then."""
    moved = (move for move in work.moves if move.onto_ship == (side == "departure"))
    return [*work.staying, *(in_its_cell(move) for move in moved)]


def in_its_cell(move: Move) -> Box:
    """A copy of the move's container, as a plan would list it."""
    return replace(move.box, cell=move.cell, action=None, new_cell=None)


def known_plans(work: CallWork, sides: set[Side], place: CallPlace) -> Plans:
    """The call's own plans of these sides."""
    plans = Plans()
    if "arrival" in sides and place.ports:
        boxes = list(work.staying)
        for move in (move for move in work.moves if not move.onto_ship and move.cell.row >= 0):
            boxes.append(in_its_cell(move))
            if move.type == "discharge":  # whatever its ports say; a call does not keep why
                boxes[-1].transshipped_at = place.ports[0]
        plans.arrival = Stowage("call", boxes, message="BAPLIE", side="arrival")
    if "departure" in sides and place.ports:
        boxes = [box for box in boxes_on("departure", work) if box.cell.row >= 0]
        plans.departure = Stowage("call", boxes, message="BAPLIE", side="departure")
    return plans


def without_the_moved(staying: Sequence[Box], moves: Sequence[Move]) -> list[Box]:
    """What stays, less what these moves lift and what stood in a cell that they discharge."""
    numbered = by_unique_id(staying)
    numbers = {move.box.id for move in moves}
    emptied = {move.cell for move in moves if not move.onto_ship}
    loaded = {(move.cell, move.box.id) for move in moves if move.onto_ship}
    return [
        box
        for box in staying
        if not ((box.id in numbered and box.id in numbers) or box.cell in emptied or (box.cell, box.id) in loaded)
    ]
