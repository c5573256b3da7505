"""The moves that stowage plans show: by the ports in one plan, or by the difference between two."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from portapp.files.notes import Notes
from portapp.files.vessel.cargo import Box, Stowage, by_unique_id
from portapp.kinds.quay.call.moves.completeness import port_before
from portapp.kinds.quay.call.moves.move import Handling, spots
from portapp.kinds.quay.call.moves.plans import Plans
from portapp.kinds.quay.call.place import CallPlace
from portapp.kinds.quay.call.ports import is_port

_NO_PORT = "Taken to stay on board, for want of a port of discharge"
_OTHER_PORTS = "Rows that are taken to stay on board, since they name other ports"
_ASK = "ask the ship's planner, and import the MOVINS if they are restows"
_MISSING = f"Discharged though bound for other ports, since they are missing from the departure plan; {_ASK}"
_DISPLACED = f"Discharged though not bound for this port, since the departure plan gives their cells to others; {_ASK}"
_LEFT_BEFORE = "Not planned, and taken to have left at an earlier port or terminal: missing from the departure plan"
_A_FEW = 10


def handlings_by_plan(plans: Plans, place: CallPlace, notes: Notes) -> list[list[Handling]]:
    """A list for the arrival and the departure together, and one for a plan that is neither."""
    groups = []
    if plans.arrival and plans.departure:
        groups.append(list(_between(plans.arrival, plans.departure, plans.left_before, place, notes)))
    elif plans.arrival:
        groups.append(list(_on_arrival(plans.arrival, place, notes)))
    elif plans.departure:
        groups.append(list(_by_ports(plans.departure, place, notes)))
        if discharges := sum(handling.action == "discharge" for handling in groups[0]):
            plans.conclusions.append(f"It also has cargo for this port ({discharges:,}), which is discharged first")
    if plans.undated:
        groups.append(list(_by_ports(plans.undated, place, notes)))
    return groups


def _label(box: Box) -> str:
    return box.id or str(box.cell)


def _on_arrival(plan: Stowage, place: CallPlace, notes: Notes) -> Iterator[Handling]:
    for box in plan.boxes:
        if place.is_target_of(box):
            yield Handling.of(box, "discharge")
        elif place.is_origin_of(box):
            notes.count("Not loaded, since they are on board on arrival, from the last round", _label(box))
        elif not is_port(box.bound_for):
            notes.count(_NO_PORT, _label(box))
        elif not (plan.message or plan.side):
            notes.count(_OTHER_PORTS, _label(box))


def _by_ports(plan: Stowage, place: CallPlace, notes: Notes) -> Iterator[Handling]:
    """For a plan that may show the cargo of both sides of the call."""
    leaves = place.is_named_by(plan.port, plan.terminal)
    for box in plan.boxes:
        discharged, loaded = place.is_target_of(box), place.is_origin_of(box)
        if discharged and loaded and leaves:
            discharged = False
            notes.count("Loaded here for a round trip, so not discharged at this call", _label(box))
        elif discharged and loaded:
            notes.count("Loaded and discharged at this port, so planned as both", _label(box))
        if discharged:
            yield Handling.of(box, "discharge")
        if loaded:
            yield Handling.of(box, "load")
        if not (discharged or loaded or is_port(box.bound_for)):
            notes.count(_NO_PORT, _label(box))
        elif not (discharged or loaded or plan.message or plan.side):
            notes.count(_OTHER_PORTS, _label(box))


def _between(
    arrival: Stowage, departure: Stowage, left_before: list[Box], place: CallPlace, notes: Notes
) -> Iterator[Handling]:
    """Adds to `left_before` what the ship has lost on its way here."""
    staying, gone, new = _match(arrival.boxes, departure.boxes, place)
    # Some plans that leave the port show its discharges too.
    still_shown = sum(place.is_target_of(before) and place.is_target_of(after) for before, after in staying)
    shows_discharges = still_shown > sum(map(place.is_target_of, gone))
    for before, after in staying:
        if place.is_target_of(before) and place.is_origin_of(after):
            yield from (Handling.of(before, "discharge"), Handling.of(after, "load"))
        elif place.is_target_of(before) and shows_discharges and place.is_target_of(after):
            yield Handling.of(before, "discharge")
        elif before.cell != after.cell:
            yield Handling(before, "restow", before.cell, after.cell)
        elif place.is_target_of(before) or place.is_origin_of(before):
            notes.count("Not moved, since they are on board on arrival and on departure", _label(before))
    departure_is_whole = _shows_through_cargo(departure, gone, place, notes)
    taken = {spot for box in departure.boxes for spot in spots(box.cell)}
    calls_elsewhere = bool(port_before(arrival, place))
    for box in gone:
        if place.is_target_of(box) or (departure_is_whole and not is_port(box.bound_for)):
            yield Handling.of(box, "discharge")
        elif departure_is_whole or not taken.isdisjoint(spots(box.cell)):
            if calls_elsewhere or box.bound_for in place.ports:  # the latter is for another terminal
                left_before.append(box)
                notes.count(_LEFT_BEFORE, _label(box))
            else:
                yield Handling.of(box, "discharge")
                notes.count(_MISSING if departure_is_whole else _DISPLACED, _label(box))
        elif not is_port(box.bound_for):
            notes.count(_NO_PORT, _label(box))
    arrival_is_whole = _shows_whole_ship(arrival, new, place)
    for box in new:
        if place.is_origin_of(box):
            yield Handling.of(box, "load")
        elif shows_discharges and place.is_target_of(box):
            yield Handling.of(box, "discharge")
        elif arrival_is_whole:
            yield Handling.of(box, "load")
            if box.loaded_at:
                notes.count("Loaded here though they name another port, since they were not on board", _label(box))
        else:
            notes.count("Taken to stay on board, since the arrival plan shows only part of the ship", _label(box))


def _match(
    arrival: Sequence[Box], departure: Sequence[Box], place: CallPlace
) -> tuple[list[tuple[Box, Box]], list[Box], list[Box]]:
    """The containers in both plans as pairs, those only in the first, and those only in the second."""
    before, after = by_unique_id(arrival), by_unique_id(departure)
    pairs = [(box, after[name]) for name, box in before.items() if name in after]
    gone = [box for box in arrival if not (box.id in before and box.id in after)]
    new = [box for box in departure if not (box.id in before and box.id in after)]
    # Without numbers, a container with the same voyage is the same one: first in its cell, then in any.
    for same_cell in (True, False):
        waiting = defaultdict(list)
        for box in gone:
            if same_cell or (box.id not in before and is_port(box.bound_for) and not place.is_target_of(box)):
                waiting[box.cell if same_cell else box.size, box.loaded_at, box.bound_for].append(box)
        matched = set[int]()
        for box in new:
            candidates = waiting.get((box.cell if same_cell else box.size, box.loaded_at, box.bound_for))
            if candidates and not (box.id in after and candidates[-1].id in before):
                pairs.append((candidates.pop(), box))
                matched.update(map(id, pairs[-1]))
        gone, new = ([box for box in boxes if id(box) not in matched] for boxes in (gone, new))
    return pairs, gone, new


def _shows_through_cargo(departure: Stowage, gone: Sequence[Box], place: CallPlace, notes: Notes) -> bool:
    """Some departure plans list only the loads, or only one line's cargo."""
    shown = sum(not place.is_origin_of(box) for box in departure.boxes)
    if departure.partial or not shown:
        return False
    missing = sum(is_port(box.bound_for) and not place.is_target_of(box) for box in gone)
    if missing >= _A_FEW and missing > shown:
        notes.say(
            f"The departure plan lacks most of the cargo for other ports ({missing:,} containers), so it is taken to "
            "show only part of the ship, and that cargo to stay on board"
        )
        return False
    return True


def _shows_whole_ship(arrival: Stowage, new: Sequence[Box], place: CallPlace) -> bool:
    """Some arrival plans list only the discharge. The through cargo that they leave out comes from their own ports."""
    if arrival.partial:
        return False
    if not all(map(place.is_target_of, arrival.boxes)):
        return True
    earlier_ports = {box.loaded_at for box in arrival.boxes} | {arrival.port}
    from_earlier_ports = sum(box.loaded_at in earlier_ports and not place.is_origin_of(box) for box in new)
    return bool(arrival.message) and from_earlier_ports < _A_FEW
