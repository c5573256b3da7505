"""From all the files to the moves of this call."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from portapp.files.notes import Notes
from portapp.files.vessel.cargo import NO_CELL, Action, Box, Cell, Stowage, by_unique_id
from portapp.kinds.quay.call.moves.completeness import Shown, shown_by
from portapp.kinds.quay.call.moves.from_plans import handlings_by_plan
from portapp.kinds.quay.call.moves.merging import merged
from portapp.kinds.quay.call.moves.move import Handling, Move
from portapp.kinds.quay.call.moves.orders import other_place, stated_handlings, with_cells_from, with_new_destinations
from portapp.kinds.quay.call.moves.plans import Plans, sort_plans
from portapp.kinds.quay.call.moves.staying import staying_cargo
from portapp.kinds.quay.call.options import ImportOptions
from portapp.kinds.quay.call.place import CallPlace
from solvers import InputError


class Selection(NamedTuple):
    """The moves, and in sentences what each file was taken to be."""

    moves: list[Move]
    conclusions: list[str]
    staying: list[Box]  # on board, in cells, and not lifted
    shown: Shown
    plans: Plans  # as the files show them


def lacks_move_types(stowage: Stowage) -> bool:
    """Whether no container has an action or a port from which to tell load from discharge."""
    boxes = [box for box in stowage.boxes if box.action != "restow" or stowage.form != "bay summary"]
    return bool(boxes) and not any(box.action or box.loaded_at or box.bound_for for box in boxes)


def select_moves(
    stowages: Sequence[Stowage], place: CallPlace, options: ImportOptions, notes: Notes, known: Plans | None = None
) -> Selection:
    """Plans show the moves by their ports, and orders and lists state them.

    A plan of one side of the call is compared with the `known` plan of the other.
    """
    pictures, orders = _pictures_and_orders(stowages, options, notes)
    conclusions = []
    orders_here = []
    for order in orders:
        if elsewhere := other_place(order, place):
            conclusions.append(f"Skipped {order.name}, which is for {elsewhere}")
            notes.say(conclusions[-1])
            continue
        if order.message == "COARRI":
            notes.say("A COARRI reports moves that were already made; they are planned as if they were still to do")
        if order.message and place.ports:
            conclusions.append(f"{order.name[0].upper()}{order.name[1:]} states the moves at {place}")
        orders_here.append(order)
    changes = [change for order in orders_here for change in order.new_destinations]
    changed = with_new_destinations([*pictures, *orders_here], changes, place, notes)
    plans = given = sort_plans(changed[: len(pictures)], place, options.plan, notes)
    if known and (given.arrival or given.departure):
        plans = replace(given, arrival=given.arrival or known.arrival, departure=given.departure or known.departure)
    groups = _handlings_by_order(changed[len(pictures) :], plans, place, options, notes)
    if not (plans.arrival and plans.departure):
        for plan in filter(lacks_move_types, pictures):
            raise _no_move_types(plan)
    handlings = merged([*handlings_by_plan(plans, place, notes), *groups], notes)
    not_moved = {name for order in orders_here for name in order.not_moved}
    handlings = [each for each in handlings if each.box.id not in not_moved or each.action == "restow"]
    if plans.arrival and groups:
        _complete_from_arrival(handlings, plans.arrival)
    moves = [move for handling in handlings for move in handling.moves()]
    staying = staying_cargo(plans, [box for stowage in stowages for box in stowage.staying], moves, place, notes)
    conclusions = [*plans.conclusions, *dict.fromkeys(conclusions)]
    return Selection(moves, conclusions, staying, shown_by(given, place), given)


def _handlings_by_order(
    orders: Sequence[Stowage], plans: Plans, place: CallPlace, options: ImportOptions, notes: Notes
) -> list[list[Handling]]:
    """A list for each order. One without cells, as most COPRARs are, takes them from the plans and other orders."""

    def shown(plan: Stowage | None, onto_ship: bool) -> list[Box]:
        placed = [box for order in orders for box in order.boxes if box.cell is not NO_CELL]
        stated = [box for box in placed if (box.action == "load") == onto_ship]
        boxes = plan.boxes if plan else []
        numbers = {box.id for box in boxes} if stated else ()
        return [*boxes, *(box for box in stated if box.id not in numbers)]

    if not orders:
        return []
    before = shown(plans.arrival or plans.undated or plans.departure, onto_ship=False)
    after = shown(plans.departure or plans.undated, onto_ship=True)
    with_cells = [with_cells_from(order, before, after, notes) for order in orders]
    return [list(stated_handlings(each, _assumed_action(each, options, notes), place, notes)) for each in with_cells]


def _pictures_and_orders(
    stowages: Sequence[Stowage], options: ImportOptions, notes: Notes
) -> tuple[list[Stowage], list[Stowage]]:
    """A table may be both: its rows that state no move go by their ports."""
    pictures, orders = [], []
    for stowage in stowages:
        boxes = _without_repeats(stowage, notes)
        unstated = [box for box in boxes if box.action is None]
        stated = [box for box in boxes if box.action]
        has_ports = any(box.loaded_at or box.bound_for for box in unstated)
        if has_ports or (stowage.message == "BAPLIE" and options.move_type == "stated"):
            pictures.append(replace(stowage, boxes=unstated))
        else:
            stated = boxes
        if stated or stowage.new_destinations or stowage.not_moved:
            orders.append(replace(stowage, boxes=stated))
    return pictures, orders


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


def _assumed_action(order: Stowage, options: ImportOptions, notes: Notes) -> Action | None:
    if options.move_type != "stated":
        return options.move_type
    if not lacks_move_types(order):
        return None
    if order.form != "bay summary":
        raise _no_move_types(order)
    notes.say("The table does not tell loads from discharges, so all its moves are shown as discharges")
    return "discharge"


def _no_move_types(stowage: Stowage) -> InputError:
    if stowage.message:
        return InputError(
            f"{stowage.name} gives no container a port of loading or discharge (LOC+9, LOC+11), so it cannot be told "
            "what is moved. Ask for a file with ports, or say what all its containers are (--set move_type=discharge)."
        )
    return InputError(
        f"{stowage.name} has neither ports nor a column that says load or discharge. "
        "Choose that column (--column move=TITLE), or say what all its rows are (--set move_type=load)."
    )


def _complete_from_arrival(handlings: Sequence[Handling], arrival: Stowage) -> None:
    """An order says little of a restow's cargo, and a load order does not say where it stands."""
    by_id = by_unique_id(arrival.boxes)
    by_cell = {box.cell: box for box in arrival.boxes}
    for handling in handlings:
        if handling.action == "load":
            continue
        on_board = by_id.get(handling.box.id)
        if not handling.box.id and handling.origin:
            on_board = by_cell.get(handling.origin)
        if on_board and on_board is not handling.box:
            handling.origin = handling.origin or on_board.cell
            handling.box = replace(handling.box)
            handling.box.complete_from(on_board)
