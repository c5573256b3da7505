"""Holds a revision against the lifts that have been made. Those stay as they were, and none is made twice."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from portapp.files.vessel.cargo import Box, Cell, by_unique_id
from portapp.kinds.quay.call.assembly import CallWork
from portapp.kinds.quay.call.moves.move import Move
from portapp.kinds.quay.call.reworking.recovery import Listed, listed_moves
from portapp.kinds.quay.progress.made import Key
from portapp.kinds.quay.revision.difference import Change, change_of
from portapp.kinds.quay.revision.matching import matched
from portapp.kinds.quay.revision.on_board import without_the_moved
from solvers.quay.lifts import Lift, loads_of
from solvers.quay.model import QuayInstance


class Made(NamedTuple):
    """A move that has been made, with what the revision now knows of its cargo, and where the old call lists it."""

    move: Move
    listed: Listed

    @property
    def is_elsewhere(self) -> bool:
        """Whether it takes the cell that a report gave, in place of the one that the old call has."""
        return self.move.cell != self.listed.move.cell


class Reconciled(NamedTuple):
    """The revised work, parted into what is done and what is left."""

    made: list[Made]  # in the order in which they were made
    left: list[Move]
    staying: list[Box]
    changes: list[Change]


def reconcile(
    instance: QuayInstance, old: CallWork, new: CallWork, done: Sequence[Lift], real_cells: Mapping[Key, str]
) -> Reconciled:
    """`old` is the instance's work, and `done` are lifts of its tasks. Some loads went into `real_cells`."""
    lift_of = {(lift.task.id, id(container)): lift for lift in done for container in lift.containers}

    loads = {task.id: list(loads_of(task)) for task in instance.tasks} if real_cells else {}
    real = {id(loads[key.task][key.move][key.part]): Cell.parse(cell) for key, cell in real_cells.items()}

    def lift(each: Listed) -> Lift | None:
        return lift_of.get((each.task.id, id(each.container)))

    listed = list(listed_moves(instance, old.ship))
    ordered = [each for each in listed if not each.move.in_the_way]
    ordered = [each._replace(move=move) for each, move in zip(ordered, old.moves, strict=True)]
    in_the_way = [each for each in listed if each.move.in_the_way]
    ashore = _ashore([each for each in in_the_way if lift(each)], [each for each in in_the_way if not lift(each)])
    # A container that stands on the quay only because it was in the way may now be a discharge or a restow.
    before = [*ordered, *(off for off, _ in ashore)]
    moves = [*new.moves, *_put_back([each.move for each in ordered if lift(each)], old, new)]
    pairs = matched([each.move for each in before], moves)
    made = [Made(each.move, each) for each in in_the_way if lift(each)]
    changes, used = [], set()
    for index, each in enumerate(before):
        revised = moves[pairs[index]] if index in pairs else None
        change = change_of(each.move, revised, lift(each), real.get(id(each.container)))
        if revised or not each.move.in_the_way:
            changes.append(change)
        if lift(each) and revised:
            used.add(pairs[index])
        if lift(each) and not each.move.in_the_way:
            box = replace(revised.box, id=each.move.box.id) if revised else each.move.box
            cell = change.move.cell if change and change.follows_report else each.move.cell
            made.append(Made(each.move._replace(box=box, cell=cell), each))
    found = set(pairs.values())
    changes += [change_of(None, move) for index, move in enumerate(moves) if index not in found]
    left = [move for index, move in enumerate(moves) if index not in used]
    left += [on for index, (_, on) in enumerate(ashore, len(ordered)) if index not in pairs]
    made.sort(key=lambda each: lift_of[each.listed.task.id, id(each.listed.container)].start)
    staying = without_the_moved(new.staying, [each.move for each in made if not each.move.in_the_way])
    return Reconciled(made, left, staying, [change for change in changes if change])


def _ashore(made: Sequence[Listed], left: Sequence[Listed]) -> list[tuple[Listed, Move]]:
    """The containers that were lifted out of the way and are not back yet, each with the move that puts it back."""
    off = [each for each in reversed(made) if not each.move.onto_ship]
    still_to_lift = [each.move._replace(onto_ship=True) for each in left if not each.move.onto_ship]
    on = [each.move for each in left if each.move.onto_ship]
    paired = set(_same_containers(still_to_lift, on).values())
    on = [move for index, move in enumerate(on) if index not in paired]
    pairs = _same_containers([each.move._replace(onto_ship=True) for each in off], on)
    return [(off[first], on[second]) for first, second in pairs.items()]


def _same_containers(first: Sequence[Move], second: Sequence[Move]) -> dict[int, int]:
    """As `matched`, and then within their rows, since a container without a number may go back lower."""
    pairs = matched(first, second)
    free = [index for index in range(len(second)) if index not in set(pairs.values())]
    for index, move in enumerate(first):
        same_row = (other for other in free if _stack(second[other]) == _stack(move))
        if index not in pairs and (other := next(same_row, None)) is not None:
            pairs[index] = other
            free.remove(other)
    return pairs


def _stack(move: Move) -> tuple[object, ...]:
    return move.box.id, move.box.size, move.box.kilograms, move.cell.row, move.cell.level


def _put_back(made: Sequence[Move], old: CallWork, new: CallWork) -> list[Move]:
    """A restow that is called off while it stands on the quay must still go back on board. One that is back stays."""
    pairs = matched(old.moves, new.moves)
    still_wanted = {id(old.moves[index].box) for index in pairs}
    was_to_return = {id(move.box) for move in old.moves if move.onto_ship}
    staying = by_unique_id(new.staying)
    is_back = (move for move in made if move.onto_ship and move.box.id)
    unwanted = {id(move.box) for move in is_back if staying and move.box.id not in staying}
    return [
        move._replace(onto_ship=True, cell=staying[move.box.id].cell if move.box.id in staying else move.cell)
        for move in made
        if move.type == "restow" and not move.onto_ship and id(move.box) in was_to_return - still_wanted - unwanted
    ]
