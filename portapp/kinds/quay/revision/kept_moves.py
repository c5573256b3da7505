"""The moves of a call that outlast a revised file, and the cargo data that the file does not repeat."""

from collections.abc import Sequence
from dataclasses import replace

from portapp.files.notes import Notes
from portapp.files.vessel.cargo import Box, Cell, Stowage, by_unique_id
from portapp.kinds.quay.call.assembly import CallWork
from portapp.kinds.quay.call.moves.completeness import shows_through_cargo
from portapp.kinds.quay.call.moves.move import Move, spots
from portapp.kinds.quay.call.moves.selection import Selection
from portapp.kinds.quay.call.place import CallPlace
from portapp.kinds.quay.revision.coverage import Coverage
from portapp.kinds.quay.revision.matching import matched
from portapp.kinds.quay.revision.on_board import Side, boxes_on

_SHARED_CELL = "Cells that the file gives to one container while the call still has another in them"
_ALWAYS_KNOWN = ("id", "size", "kilograms", "loaded_at", "bound_for", "full", "operator")
_SPECIAL_CARGO = (("reefer", "temperature"), ("hazards",), ("oversize", "overhang"), ("bundled",))


def kept_moves(
    old: Sequence[Move],
    listed: Sequence[Move],
    selection: Selection,
    coverage: Coverage,
    place: CallPlace,
    notes: Notes,
) -> list[Move]:
    """Those of the old moves that the listed ones neither replace nor call off."""
    plans = selection.plans
    replaced = {id(old[index].box) for index in matched(old, listed)}  # both halves of a restow go together
    given_away = {(spot, move.onto_ship) for move in listed for spot in spots(move.cell)}
    pictures = {False: plans.arrival or plans.undated, True: plans.departure or plans.undated}
    shown = {onto_ship: _Shown(plan, selection.staying, place) for onto_ship, plan in pictures.items()}
    units: dict[int, list[Move]] = {}
    for move in old:
        if id(move.box) not in replaced:
            units.setdefault(id(move.box), []).append(move)
    kept = []
    for moves in units.values():
        if moves[0].type == "restow":
            kept += _kept_restow(moves, shown, coverage)
            continue
        for move in moves:
            is_displaced = any((spot, move.onto_ship) in given_away for spot in spots(move.cell))
            if coverage.includes(move):
                kept += _still_ordered(move, shown[move.onto_ship], place)
            elif shown[not move.onto_ship].staying(move) and not plans.undated:
                continue  # the other side's plan has it on board
            elif not (pictures[move.onto_ship] and (is_displaced or shown[move.onto_ship].has_other_ports(move))):
                kept.append(move)
                if is_displaced:
                    notes.count(_SHARED_CELL, str(move.cell))
    return kept


class _Shown:
    """The cargo that one side's plan shows to stay on board."""

    def __init__(self, plan: Stowage | None, staying: Sequence[Box], place: CallPlace) -> None:
        numbers, cells = {box.id for box in staying if box.id}, {box.cell for box in staying if not box.id}
        boxes = [box for box in (plan.boxes if plan else ()) if box.id in numbers or box.cell in cells]
        self.is_whole = plan is not None and shows_through_cargo(plan, place)
        self._by_number = by_unique_id(boxes)
        self._by_cell = {(box.cell, box.id, box.bound_for): box for box in boxes}

    def staying(self, move: Move) -> Box | None:
        return self._by_number.get(move.box.id) or self._by_cell.get((move.cell, move.box.id, move.box.bound_for))

    def has_other_ports(self, move: Move) -> bool:
        box = self.staying(move)
        return box is not None and (box.loaded_at, box.bound_for) != (move.box.loaded_at, move.box.bound_for)


def _still_ordered(move: Move, shown: _Shown, place: CallPlace) -> list[Move]:
    """A move that the container's ports never explained came from an order, which a plan does not undo."""
    box = shown.staying(move)
    by_ports = place.is_origin_of(move.box) if move.onto_ship else move.box.bound_for in place.ports
    if box is None or by_ports or shown.has_other_ports(move):
        return []
    return [move._replace(box=replace(box), cell=box.cell)]


def _kept_restow(halves: list[Move], shown: dict[bool, _Shown], coverage: Coverage) -> list[Move]:
    """A plan cannot show a restow that goes back into its cell, but it does show where a restow stands."""
    is_by_plans = any(each.is_whole for each in shown.values())
    goes_back = len({half.cell for half in halves}) == 1
    if coverage.includes(halves[0]) and not (is_by_plans and goes_back):
        return []
    cells: dict[bool, Cell] = {}
    for half in halves:
        if box := shown[half.onto_ship].staying(half):
            cells[half.onto_ship] = box.cell
        elif shown[half.onto_ship].is_whole and half.cell.row >= 0:
            return []
    if goes_back and False in cells:
        cells.setdefault(True, cells[False])
    return [half._replace(cell=cells.get(half.onto_ship, half.cell)) for half in halves]


def with_known_cargo(listed: Sequence[Move], work: CallWork, stowages: Sequence[Stowage]) -> list[Move]:
    """A list or an order says little of the cargo. What no container in it has, such as dangerous goods, is kept."""
    if all(stowage.message == "BAPLIE" for stowage in stowages):
        return list(listed)
    unsaid: list[str] = []
    if not any(stowage.message in ("BAPLIE", "MOVINS") for stowage in stowages):
        for names in _SPECIAL_CARGO:
            if not any(getattr(move.box, name) for move in listed for name in names):
                unsaid += names
    known = {False: by_unique_id(boxes_on("arrival", work)), True: by_unique_id(boxes_on("departure", work))}
    by_cell = {}
    if not any(move.box.id for move in listed):
        by_cell = {(move.cell, move.onto_ship): move.box for move in work.moves if move.cell.row >= 0}
    completed: dict[int, Box] = {}
    for move in listed:
        old = known[move.onto_ship].get(move.box.id) or by_cell.get((move.cell, move.onto_ship))
        if old and id(move.box) not in completed:
            lacking = [name for name in _ALWAYS_KNOWN if getattr(move.box, name) in (None, "")]
            completed[id(move.box)] = replace(move.box, **{name: getattr(old, name) for name in (*lacking, *unsaid)})
    return [move._replace(box=completed.get(id(move.box), move.box)) for move in listed]


def without_containers(
    work: CallWork, named: Sequence[tuple[Box, Sequence[Side]]], from_the_ship: bool, notes: Notes
) -> tuple[list[Move], list[Box]]:
    """The moves and the staying cargo after a deletion. Each container is named with the sides that it is meant on."""
    candidates = [*work.moves]
    if from_the_ship:
        candidates += [Move(box, box.cell, "restow", onto) for box in work.staying for onto in (False, True)]
    wanted = [Move(box, box.cell, "restow", side == "departure") for box, sides in named for side in sides]
    pairs = matched(wanted, candidates)
    found = {id(wanted[index].box) for index in pairs}
    for box, _ in named:
        if id(box) not in found:
            notes.count("To be deleted, but not in the call", box.id or str(box.cell))
    gone = {id(candidates[index].box) for index in pairs.values()}
    moves = [move for move in work.moves if id(move.box) not in gone]
    return moves, [box for box in work.staying if id(box) not in gone]
