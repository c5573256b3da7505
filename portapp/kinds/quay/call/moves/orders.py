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
    """`assumed` is for containers without an action. A restow that is listed twice is one."""
    halves = _halves_of_restows(order.boxes)
    for box in order.boxes:
        action = box.action or assumed
        pair = halves.get(box.id)
        terminal = box.loading_terminal if action == "load" else box.discharge_terminal
        if action is None:
            notes.count(
                "Not planned, since nothing says whether they are loaded or discharged", box.id or str(box.cell)
            )
        elif port_of_move(box) in place.ports and not place.has_terminal(terminal):
            notes.count("Not planned, since they are for another terminal", box.id or str(box.cell))
        elif pair:
            if box is pair[0]:
                yield Handling(box, "restow", box.cell, pair[1].cell)
        elif action == "restow" and order.order == "load" and not box.new_cell:
            yield Handling(box, action, target=box.cell)  # a load order gives the new cell
        else:
            yield Handling.of(box, action)


def _halves_of_restows(boxes: Sequence[Box]) -> dict[str, list[Box]]:
    """By number, where a restow comes off and where it goes on. One half may be listed as a discharge or a load."""
    restows = {box.id for box in boxes if box.action == "restow" and box.id and not box.new_cell}
    listed = defaultdict(list)
    for box in boxes if restows else ():
        if box.id in restows and box.action:
            listed[box.id].append(box)
    return {
        name: sorted(pair, key=lambda box: (box.action == "load", box.action != "discharge"))
        for name, pair in listed.items()
        if len(pair) == 2
    }


def with_cells_from(order: Stowage, before: Sequence[Box], after: Sequence[Box], notes: Notes) -> Stowage:
    """An order's containers without a cell take that of the same number `before` the call, or for a load `after` it."""
    if all(box.cell is not NO_CELL for box in order.boxes):
        return order
    on_arrival, on_departure = by_unique_id(before), by_unique_id(after)
    boxes = []
    for box in order.boxes:
        placed = box
        if box.cell is NO_CELL:
            placed = (on_departure if "load" in (order.order, box.action) else on_arrival).get(box.id, box)
        if placed.cell is NO_CELL:
            notes.count(f"Skipped, since neither {order.name} nor a plan gives their cells", box.id)
        else:
            boxes.append(replace(box, cell=placed.cell))
    return replace(order, boxes=boxes)


def with_new_destinations(
    plans: Sequence[Stowage], changes: Sequence[Box], place: CallPlace, notes: Notes
) -> list[Stowage]:
    """The plans or orders, in which the containers of a COD section are bound for their new ports."""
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
        boxes = [new_boxes.get(id(box), box) for box in plan.boxes]
        if not plan.new_destinations:  # a message that orders the discharge beside the change means both
            called_off = [box for box in new_boxes.values() if box.action == "discharge"]
            staying = {id(box) for box in called_off if not place.is_target_of(box)}
            boxes = [box for box in boxes if id(box) not in staying]
        changed_plans.append(replace(plan, boxes=boxes))
    for index, change in enumerate(changes):
        label = f"{change.id or change.cell} to {change.bound_for or 'no port'}"
        if index in found:
            notes.count("Destinations changed by MOVINS section COD", label)
        else:
            notes.count("Skipped, since MOVINS section COD holds no moves and no plan has the container", label)
    return changed_plans
