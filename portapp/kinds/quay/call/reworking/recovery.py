"""Reads the work back from an open call: its moves, the cargo that stays, and its ship."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import NamedTuple

from portapp.files.vessel.cargo import Cell
from portapp.kinds.quay.call.assembly import CallWork, positions_of
from portapp.kinds.quay.call.containers import box_of
from portapp.kinds.quay.call.moves.move import Move
from solvers import InputError
from solvers.quay.cargo import Container
from solvers.quay.model import QuayInstance, Task
from solvers.quay.ship import Ship, ShipBay

_HATCH_TASK = re.compile(r".+ (open|close) hatch( [0-9]+)?(/[0-9]+)*")  # it may be a further one, or be split


class Listed(NamedTuple):
    """A move, the task that lists it, and its container there."""

    move: Move
    task: Task
    container: Container


def is_by_hand(task: Task) -> bool:
    """Whether a task is none of those that are made from a call's containers and covers."""
    if task.type == "hatch":
        return not _HATCH_TASK.fullmatch(task.id)
    return not (task.type and task.containers)


def work_of(instance: QuayInstance) -> CallWork:
    """What the tasks do, before it was put in order. Tasks that were added by hand are no part of it."""
    ship = ship_of(instance)
    listed = list(listed_moves(instance, ship))
    in_the_way = []
    loaded = set()  # after a revision, even what was put on board at this call may be in the way
    for move, _, _ in listed:
        if move.onto_ship:
            loaded.add(move.cell)
        elif move.in_the_way and move.cell not in loaded:
            in_the_way.append(move.box)
    cells = ((container, Cell.parse(container.cell)) for container in instance.staying)
    staying = [box_of(container, cell) for container, cell in cells if cell]
    return CallWork(
        _with_restows_paired([each for each in listed if not each.move.in_the_way]), staying + in_the_way, ship
    )


def ship_of(instance: QuayInstance) -> Ship:
    """The call's ship. An imported call that has none shows it by its bays' names and its containers' cells."""
    if instance.ship:
        return instance.ship
    names = instance.bay_names
    has_containers = any(task.containers for task in instance.tasks)
    if not (has_containers and names and all(re.fullmatch(r"0*[1-9][0-9]{0,2}(/[0-9]{1,3})*", name) for name in names)):
        raise InputError(
            "this call describes no ship, so its lifts cannot be put in order again. "
            "Import it from the vessel's files, or enter it as a table of bays."
        )
    named = [{int(part) for part in name.split("/")} for name in names]
    are_positions = list(names) == [str(position) for position in range(1, len(names) + 1)]
    taken = set[int]().union(*named)
    bays = []
    for name, numbers in zip(names, named, strict=True):
        beside = {number + step for number in numbers if number % 2 == 0 for step in (-1, 1)} - taken
        taken |= beside
        bays.append({"name": name, "numbers": sorted(numbers if are_positions else numbers | beside)})
    return Ship.parse({"bays": bays})


def bays_by_position(instance: QuayInstance, ship: Ship) -> dict[int, ShipBay]:
    """Which of the ship's bays each of the call's positions is, even if it was given another name by hand."""
    names = positions_of(ship, 0)[0]
    by_name = {bay.name: bay for bay in ship.bays}
    if len(names) != instance.bays:
        names = list(instance.bay_names)
    return {position: by_name[name] for position, name in enumerate(names, 1) if name in by_name}


def listed_moves(instance: QuayInstance, ship: Ship) -> Iterator[Listed]:
    """In the order of the tasks. Each half of a restow has a box of its own."""
    bays = bays_by_position(instance, ship)
    for task in instance.tasks:
        if task.type is None or task.type == "hatch":
            continue
        for container in task.containers:
            cell = Cell.parse(container.cell) or _without_row(instance, task, bays.get(task.bay), container.bay)
            if task.type == "dual":
                move_type, back_on = container.type or "discharge", container.back_on
            else:
                move_type, back_on = task.type, task.back_on
            in_the_way = container.in_the_way and move_type == "restow" and cell.row >= 0
            move = Move(box_of(container, cell), cell, move_type, move_type == "load" or back_on, in_the_way)
            yield Listed(move, task, container)


def _without_row(instance: QuayInstance, task: Task, bay: ShipBay | None, number: int | None) -> Cell:
    if bay is None:
        raise InputError(f"task {task.id!r} is in bay {instance.bay_name(task.bay)}, which the ship does not have")
    if number is not None and number in bay.numbers:
        return Cell(number, level=task.level)
    return Cell(min(bay.numbers, key=lambda number: (number % 2, number)), level=task.level)


def _with_restows_paired(listed: Sequence[Listed]) -> list[Move]:
    """A restow's second half gets the box of its first: the likeliest of those with the same number and cargo."""
    moves = [each.move for each in listed]
    off = [i for i, move in enumerate(moves) if move.type == "restow" and not move.onto_ship]
    on = [i for i, move in enumerate(moves) if move.type == "restow" and move.onto_ship]

    def pair(place_off: Callable[[Listed], Hashable], places_on: Callable[[Listed], Sequence[Hashable]]) -> None:
        waiting = defaultdict[Hashable, list[int]](list)
        for i in off:
            waiting[_cargo(moves[i]), place_off(listed[i])].append(i)
        paired = set()
        for i in on:
            candidates = (waiting.get((_cargo(moves[i]), place)) for place in places_on(listed[i]))
            if found := next(filter(None, candidates), None):
                first = found.pop()
                paired |= {first, i}
                moves[i] = moves[i]._replace(box=moves[first].box)
        off[:], on[:] = ([i for i in half if i not in paired] for half in (off, on))

    pair(lambda each: each.move.cell, lambda each: [each.move.cell])
    pair(lambda each: each.task.id, lambda each: each.task.after[::-1])
    pair(lambda each: each.task.bay, lambda each: [each.task.bay])
    pair(lambda each: None, lambda each: [None])
    return moves


def _cargo(move: Move) -> Hashable:
    box = move.box
    return box.id, box.size, box.kilograms, box.loaded_at, box.bound_for
