"""Which containers are lifted at this call."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from portapp.files.notes import Notes
from portapp.files.vessel.cargo import Action, Box, Cell, Stowage
from portapp.kinds.quay.call.ports import is_port, ports_of

_OVERSTOWED = "Not planned, unless overstows are restowed: containers that stay on board but stand on ones to be lifted"


class Move(NamedTuple):
    """A restow is two moves of one `Box` object: off the ship, and onto it again."""

    box: Box
    cell: Cell
    type: Action
    onto_ship: bool


def _moves(box: Box, action: Action, new_cell: Cell | None = None) -> list[Move]:
    if action == "restow":
        return [Move(box, box.cell, action, False), Move(box, new_cell or box.new_cell or box.cell, action, True)]
    return [Move(box, box.cell, action, action == "load")]


def select_moves(
    stowages: Sequence[Stowage], ports: Collection[str], assumed: Action | None, notes: Notes, restow_overstows: bool
) -> list[Move]:
    """`assumed` is for containers of which a file says neither what is done nor the ports."""
    stowages = [replace(stowage, boxes=_without_repeats(stowage, notes)) for stowage in stowages]
    plans = []  # in which the containers' ports say what is moved
    groups = []
    for stowage in stowages:
        if any(box.action is None and (box.loaded_at or box.bound_for) for box in stowage.boxes):
            plans.append(stowage)
            continue
        named_ports = ports_of([stowage])
        if named_ports and not any(port.code in ports for port in named_ports):
            notes.say(f"Skipped the {stowage.form}, which is for {named_ports[0].code}")
        else:
            groups.append(list(_stated_moves(stowage, assumed)))
    plans.sort(key=lambda plan: _net_loads(plan, ports))
    moves = _merged([*_moves_by_port(plans, ports, notes), *groups], notes)
    for box in _overstows(plans[0], moves, ports) if plans else ():
        if restow_overstows:
            moves += _moves(box, "restow")
        else:
            notes.count(_OVERSTOWED, str(box.cell))
    for (cell, _), count in Counter((move.cell, move.onto_ship) for move in moves if move.cell.row >= 0).items():
        if count > 1:
            notes.count("Cells that hold several units, each planned as a move", str(cell))
    return moves


def _without_repeats(stowage: Stowage, notes: Notes) -> list[Box]:
    seen = set()
    cells: dict[tuple[str, Action | None, str], Cell] = {}
    kept = []
    for box in stowage.boxes:
        key = box.id, box.action, box.bound_for
        if box.id and (key, box.cell) in seen and box.action != "restow":
            notes.count("Skipped containers that are listed twice in one place", box.id)
            continue
        if box.id and cells.setdefault(key, box.cell) != box.cell and box.action != "restow":
            notes.count("Container numbers used in several cells, each planned as a move", box.id)
        seen.add((key, box.cell))
        kept.append(box)
    return kept


def _stated_moves(stowage: Stowage, assumed: Action | None) -> Iterator[Move]:
    """A restow that is listed twice goes from the first cell to the second."""
    listed = defaultdict(list)
    for box in stowage.boxes:
        if box.action == "restow" and box.id:
            listed[box.id].append(box)
    for box in stowage.boxes:
        pair = listed.get(box.id, []) if box.action == "restow" else []
        if len(pair) != 2:
            if action := box.action or assumed:
                yield from _moves(box, action)
        elif box is pair[0]:
            yield from _moves(box, "restow", pair[1].cell)


def _net_loads(plan: Stowage, ports: Collection[str]) -> int:
    """Below 0 for an arrival plan, and above it for a departure plan."""
    loads = sum(box.loaded_at in ports for box in plan.boxes)
    discharges = sum(box.bound_for in ports for box in plan.boxes)
    return loads - discharges


def _by_unique_id(plan: Stowage) -> dict[str, Box]:
    uses = Counter(box.id for box in plan.boxes)
    return {box.id: box for box in plan.boxes if box.id and uses[box.id] == 1}


def _moves_by_port(plans: Sequence[Stowage], ports: Collection[str], notes: Notes) -> Iterator[list[Move]]:
    """The moves that each plan shows. The first is taken as the arrival and the last as the departure."""
    has_two_plans = len(plans) > 1
    arrival, departure = (_by_unique_id(plans[0]), _by_unique_id(plans[-1])) if has_two_plans else ({}, {})
    before_and_after = has_two_plans and _net_loads(plans[0], ports) <= 0 <= _net_loads(plans[-1], ports)
    has_through_cargo = any(box.loaded_at not in ports for box in departure.values())
    for plan in plans:
        moves = []
        is_arrival = plan is plans[0]
        for box in plan.boxes:
            discharged, loaded = box.bound_for in ports, box.loaded_at in ports
            on_arrival, on_departure = arrival.get(box.id), departure.get(box.id)
            stays = (
                on_arrival and on_departure and not (on_arrival.bound_for in ports and on_departure.loaded_at in ports)
            )
            if before_and_after and stays and (discharged or loaded):
                discharged = loaded = False
                if is_arrival:
                    notes.count("Not moved, since they are on board on arrival and on departure", box.id)
            elif before_and_after and discharged and loaded:
                # A round trip, which ends on arrival or begins on departure.
                discharged, loaded = is_arrival, not is_arrival
            if discharged and loaded:
                notes.count("Loaded and discharged at this port, so planned as both", box.id or str(box.cell))
            if discharged:
                moves += _moves(box, "discharge")
            if loaded:
                moves += _moves(box, "load")
            if discharged or loaded or not is_arrival:
                continue
            if stays and on_arrival and on_departure and on_arrival.cell != on_departure.cell:
                moves += _moves(box, "restow", on_departure.cell)
            elif on_arrival and not on_departure and has_through_cargo and before_and_after:
                notes.count(
                    "Not planned, though missing from the departure plan: they are bound for other ports", box.id
                )
            elif not is_port(box.bound_for):
                notes.count("Taken to stay on board, for want of a port of discharge", box.id or str(box.cell))
        yield moves


def _merged(groups: Sequence[list[Move]], notes: Notes) -> list[Move]:
    """A move that several files show is made once."""
    if len(groups) == 1:
        return groups[0]
    moves: list[Move] = []
    for group in groups:
        ids = {(move.box.id, move.onto_ship) for move in moves if move.box.id}
        cells = {(move.cell, move.onto_ship) for move in moves if move.cell.row >= 0}
        for move in group:
            if (move.box.id, move.onto_ship) in ids or (move.cell, move.onto_ship) in cells:
                notes.count("Moves that stand in more than one plan, each made once", move.box.id or str(move.cell))
            else:
                moves.append(move)
    return moves


def _overstows(arrival: Stowage, moves: Sequence[Move], ports: Collection[str]) -> list[Box]:
    """The containers that stay on board but stand on one that is lifted off."""
    lifted = {move.cell for move in moves if not move.onto_ship}
    staying = [box for box in arrival.boxes if box.loaded_at not in ports and box.cell not in lifted]
    lowest: dict[tuple[int, int, str | None], int] = {}
    for cell in lifted if staying else ():
        for bay in _footprint(cell):
            lowest[bay, cell.row, cell.level] = min(cell.tier, lowest.get((bay, cell.row, cell.level), 99))

    def on_top(cell: Cell) -> bool:
        return any(lowest.get((bay, cell.row, cell.level), 99) < cell.tier for bay in _footprint(cell))

    return [box for box in staying if on_top(box.cell)]


def _footprint(cell: Cell) -> tuple[int, ...]:
    return (cell.bay,) if cell.bay % 2 else (cell.bay - 1, cell.bay + 1)
