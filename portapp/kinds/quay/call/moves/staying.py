"""The cargo that is on board throughout a call, as far as the files show it."""

from collections.abc import Sequence

from portapp.files.notes import Notes
from portapp.files.vessel.cargo import Box, by_unique_id
from portapp.kinds.quay.call.moves.completeness import port_before
from portapp.kinds.quay.call.moves.move import Move, spots
from portapp.kinds.quay.call.moves.plans import Plans
from portapp.kinds.quay.call.place import CallPlace

TAKEN = "Cells that are loaded though a container stays in them; the ship's planner must restow it or move the load"


def staying_cargo(
    plans: Plans, marked: Sequence[Box], moves: Sequence[Move], place: CallPlace, notes: Notes
) -> list[Box]:
    """`marked` are the rows of lists that say so. Each picture of the ship adds what the earlier ones leave out."""
    pictures = [_on_arrival(plans, place, notes)]
    pictures += [
        [box for box in plan.boxes if not place.is_origin_of(box)] for plan in (plans.departure, plans.undated) if plan
    ]
    lifted = [move for move in moves if not move.onto_ship]
    seen_cells, seen_numbers = {move.cell for move in lifted}, {move.box.id for move in lifted}
    staying: list[Box] = []
    for index, picture in enumerate([*pictures, marked]):
        boxes = [box for box in picture if box.cell.row >= 0 and box.cell not in seen_cells]
        if not boxes:
            continue
        numbered = by_unique_id(picture)
        boxes = [box for box in boxes if not (box.id in numbered and box.id in seen_numbers)]
        if index > 0:
            boxes = _without_loads(boxes, moves)
        staying += boxes
        seen_cells.update(box.cell for box in boxes)
        seen_numbers.update(box.id for box in boxes)
    loaded = {spot for move in moves if move.onto_ship for spot in spots(move.cell)}
    for box in staying if loaded else ():
        if not loaded.isdisjoint(spots(box.cell)):
            notes.count(TAKEN, str(box.cell))
    return staying


def _on_arrival(plans: Plans, place: CallPlace, notes: Notes) -> list[Box]:
    """Where the ship calls at another port first, that port's cargo has left it."""
    arrival = plans.arrival
    if arrival is None:
        return []
    first_call = port_before(arrival, place)
    if first_call and not plans.departure:
        notes.say(f"The ship calls at {first_call} first, where its stowage may change")
    gone = set(map(id, plans.left_before))
    boxes = [box for box in arrival.boxes if id(box) not in gone]
    if not first_call or first_call in place.ports:
        return boxes
    return [box for box in boxes if first_call not in (box.bound_for, box.transshipped_at)]


def _without_loads(boxes: Sequence[Box], moves: Sequence[Move]) -> list[Box]:
    """A picture of the ship after the call shows what an order loads or restows, whatever ports it gives for that."""
    loaded = {move.cell: move.box.id for move in moves if move.onto_ship}

    def is_loaded(box: Box) -> bool:
        return box.cell in loaded and (loaded[box.cell] in ("", box.id) or not box.id)

    return [box for box in boxes if not is_loaded(box)]
