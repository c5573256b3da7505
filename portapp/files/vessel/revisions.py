"""Applies the messages that replace, add to, change, delete from or cancel an earlier one."""

from collections.abc import Sequence
from dataclasses import replace

from portapp.files.notes import Notes
from portapp.files.vessel.cargo import NO_CELL, Box, Stowage, by_unique_id
from portapp.files.vessel.dates import is_before
from portapp.files.vessel.header import ORDERS
from solvers import InputError


def in_order_of_issue(stowages: Sequence[Stowage]) -> list[Stowage]:
    """By the messages' dates if all have one, and otherwise as they were given."""
    dated = [(stowage.issued.replace(tzinfo=None), index) for index, stowage in enumerate(stowages) if stowage.issued]
    if len(dated) < sum(bool(stowage.message) for stowage in stowages):
        return list(stowages)
    return [stowages[index] for _, index in sorted(dated)] + [table for table in stowages if not table.message]


def apply_revisions(stowages: Sequence[Stowage], notes: Notes) -> list[Stowage]:
    """What holds after all the messages. The stowages that were given are not changed."""
    if all(stowage.function == "original" for stowage in stowages):
        return list(stowages)
    current: list[Stowage] = []
    early = []  # given before the message that they revise
    for message in in_order_of_issue(stowages):
        if message.function == "original":
            current.append(message)
        elif _revised_by(message, current):
            current = _applied(message, current, notes)
        else:
            early.append(message)
    for message in early:
        current = _applied(message, current, notes)
    current = [stowage for stowage in current if not stowage.is_empty]
    if not current:
        last = [stowage for stowage in stowages if stowage.function != "original"][-1]
        raise InputError(
            f"{last.name} is a {last.function}, and no container is left to plan. "
            "Give it together with the messages that still hold."
        )
    return current


def loose_amendments(stowages: Sequence[Stowage]) -> list[Stowage]:
    """In their order of issue, the messages that amend or cancel one that is not among the others."""
    whole = [stowage for stowage in stowages if stowage.function in ("original", "replacement")]
    return [
        message
        for message in in_order_of_issue(stowages)
        if message.function not in ("original", "replacement") and not _revised_by(message, whole)
    ]


def _revised_by(message: Stowage, current: Sequence[Stowage]) -> list[Stowage]:
    """Of several messages of its series, a revision means the one that it names, or shares containers with."""
    series = [stowage for stowage in current if _may_revise(message, stowage)]
    numbers = {message.number, message.refers_to} - {""}
    series = [stowage for stowage in series if stowage.number in numbers] or series
    ids = {box.id for box in message.boxes if box.id}
    return [stowage for stowage in series if any(box.id in ids for box in stowage.boxes)] or series


def _may_revise(message: Stowage, earlier: Stowage) -> bool:
    if message.message != earlier.message:
        return False
    if message.issued and earlier.issued and is_before(message.issued, earlier.issued):
        return False
    pairs = (
        (message.vessel.upper(), earlier.vessel.upper()),
        (message.port, earlier.port),
        (message.order, earlier.order),
        (message.operator, earlier.operator),
    )
    return all(new == old for new, old in pairs if new and old)


def _applied(message: Stowage, current: list[Stowage], notes: Notes) -> list[Stowage]:
    revised = _revised_by(message, current)
    others = [stowage for stowage in current if not any(stowage is old for old in revised)]
    if not revised:
        if message.function != "replacement":
            effect = "was skipped" if message.function in ("deletion", "cancellation") else "may not be the whole call"
            notes.say(f"The message revised by {message.name} ({message.function}) is missing, so it {effect}")
        if message.function in ("deletion", "cancellation"):
            return current
        return [*current, replace(message, boxes=_usable(message.boxes, message, notes))]
    if message.function in ("replacement", "cancellation"):
        for old in revised:
            verb = "Replaced" if message.function == "replacement" else "Cancelled"
            notes.say(f"{verb} by a later message, and not planned: {old.name} (containers: {len(old.boxes):,})")
        return [*others, message] if message.function == "replacement" else others
    found: dict[int, Box] = {}
    kept = [_without(old, message.boxes, found) for old in revised]
    if message.function == "deletion":
        for index, box in enumerate(message.boxes):
            what = "Deleted by a later message" if index in found else "To be deleted, but in no earlier message"
            notes.count(what, box.id or str(box.cell))
        return [*others, *kept]
    boxes = [_changed(found[index], box) if index in found else box for index, box in enumerate(message.boxes)]
    for index, box in enumerate(boxes):
        notes.count(f"{'Changed' if index in found else 'Added'} by a later message", box.id or str(box.cell))
    last = kept[-1]
    last.boxes += _usable(boxes, message, notes)
    last.arrivals = last.arrivals | message.arrivals
    last.new_destinations = last.new_destinations + message.new_destinations
    last.not_moved = last.not_moved + message.not_moved
    return [*others, *kept]


def _without(stowage: Stowage, named: Sequence[Box], found: dict[int, Box]) -> Stowage:
    """A copy without the named containers. Those are put into `found`, by their index in `named`."""
    by_id = by_unique_id(stowage.boxes)
    by_cell = {(box.cell, box.action): box for box in stowage.boxes}
    by_move = {(box.id, box.action): box for box in stowage.boxes if box.id}
    gone = set()
    for index, box in enumerate(named):
        in_cell = None if box.cell is NO_CELL else by_cell.get((box.cell, box.action))
        old = by_id.get(box.id)
        if old is None and in_cell and (not box.id or in_cell.id in ("", box.id)):
            old = in_cell
        if old := old or by_move.get((box.id, box.action)):
            found[index] = old
            gone.add(id(old))
    ids = {box.id for box in named}
    boxes = [box for box in stowage.boxes if id(box) not in gone]
    return replace(stowage, boxes=boxes, not_moved=[name for name in stowage.not_moved if name not in ids])


def _changed(old: Box, new: Box) -> Box:
    box = replace(new, cell=old.cell if new.cell is NO_CELL else new.cell)
    box.complete_from(old)
    return box


def _usable(boxes: Sequence[Box], message: Stowage, notes: Notes) -> list[Box]:
    """Only an order may leave a container's cell to a plan."""
    if message.message in ORDERS:
        return list(boxes)
    for box in boxes:
        if box.cell is NO_CELL:
            notes.count("Skipped containers without a readable cell", box.id)
    return [box for box in boxes if box.cell is not NO_CELL]
