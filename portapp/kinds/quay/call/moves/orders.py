"""The moves that an order or a list states, and the destinations that a MOVINS changes."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from portapp.files.notes import Notes
from portapp.files.vessel.cargo import NO_CELL, Action, Box, Stowage, by_unique_id
from portapp.kinds.quay.call.moves.move import Handling
from portapp.kinds.quay.call.place import CallPlace
from portapp.kinds.quay.call.ports import port_of_move, port_of_order


def other_place(order: Stowage, place: CallPlace) -> str:
    """The port or terminal that an order is for, if that is not this call's. A table names none."""
    if not order.message or not place.ports:
        return ""
    if port := port_of_order(order):
        return "" if place.is_named_by(port, order.terminal) else f"{port} {order.terminal}".strip()
    named = sorted({port_of_move(box) for box in order.boxes} - {""})
    is_here = not named or place.is_named_by(order.port, order.terminal) or not set(named).isdisjoint(place.ports)
    return "" if is_here else named[0]


def stated_handlings(order: Stowage, assumed: Action | None, place: CallPlace, notes: Notes) -> Iterator[Handling]:
    """`assumed` is for containers without an action. A restow listed twice goes from the first cell to the second."""
    listed = defaultdict(list)
    for box in order.boxes:
        if box.action == "restow" and box.id and not box.new_cell:
            listed[box.id].append(box)
    for box in order.boxes:
        action = box.action or assumed
        pair = listed.get(box.id, []) if action == "restow" else []
        terminal = box.loading_terminal if action == "load" else box.discharge_terminal
        if action is None:
            notes.count(
                "Not planned, since nothing says whether they are loaded or discharged", box.id or str(box.cell)
            )
        elif port_of_move(box) in place.ports and not place.has_terminal(terminal):
            notes.count("Not planned, since they are for another terminal", box.id or str(box.cell))
        elif len(pair) == 2:
            if box is pair[0]:
                yield Handling(box, action, box.cell, pair[1].cell)
        elif action == "restow" and order.order == "load" and not box.new_cell:
            yield Handling(box, action, target=box.cell)  # a load order gives the new cell
        else:
            yield Handling.of(box, action)


def with_new_destinations(plans: Sequence[Stowage], changes: Sequence[Box], notes: Notes) -> list[Stowage]:
    """The plans, in which the containers of a COD section are bound for their new ports."""
    found = set()
    changed_plans = []
    for plan in plans:
        by_id = by_unique_id(plan.boxes) if changes else {}
        by_cell = {box.cell: box for box in plan.boxes} if changes else {}
        new_boxes = {}
        for index, change in enumerate(changes):
            box = by_id.get(change.id)
            if box is None and change.cell is not NO_CELL:
                in_cell = by_cell.get(change.cell)
                box = in_cell if in_cell and not (in_cell.id and change.id) else None
            if box and change.bound_for:
                found.add(index)
                new_boxes[id(box)] = replace(
                    box,
                    bound_for=change.bound_for,
                    discharge_terminal=change.discharge_terminal,
                    transshipped_at=change.transshipped_at,
                )
        changed_plans.append(replace(plan, boxes=[new_boxes.get(id(box), box) for box in plan.boxes]))
    for index, change in enumerate(changes):
        label = f"{change.id or change.cell} to {change.bound_for or 'no port'}"
        if index in found:
            notes.count("Destinations changed by MOVINS section COD", label)
        else:
            notes.count("Skipped, since MOVINS section COD holds no moves and no plan has the container", label)
    return changed_plans
