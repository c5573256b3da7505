"""Puts the work that is left in one bay in order, starting from the bay as the lifts made so far have left it."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from portapp.files.notes import Notes
from portapp.files.vessel.cargo import Box, Cell
from portapp.kinds.quay.call.assembly import OVERSTOWED
from portapp.kinds.quay.call.covers import covers_to_open
from portapp.kinds.quay.call.moves.move import Move
from portapp.kinds.quay.call.moves.overstows import cells_in_the_way
from portapp.kinds.quay.call.moves.putting_back import restows
from portapp.kinds.quay.call.options import ImportOptions
from portapp.kinds.quay.call.ordering.bay import in_working_order
from portapp.kinds.quay.call.rates import Timing
from portapp.kinds.quay.call.tasks import bay_steps, complete_chain
from portapp.kinds.quay.revision.on_board import in_its_cell
from solvers.quay.model import Task
from solvers.quay.ship import Cover, ShipBay, offset_from_centre


class BayWork(NamedTuple):
    """What is to be done in a bay, and the cargo that stays in it."""

    moves: Sequence[Move]
    staying: Sequence[Box]


class History(NamedTuple):
    """What has been done in a bay: its tasks as far as they are, and their containers' moves in time."""

    tasks: Sequence[Task] = ()
    moves: Sequence[Move] = ()


@dataclass(frozen=True)
class BayOrder:
    """Makes a bay's tasks as an import does. `shifted` are the cells of containers that come back in another stack."""

    options: ImportOptions
    timing: Timing
    dual_bays: Collection[str]
    shifted: Collection[Cell]

    def tasks(
        self, bay: ShipBay, position: int, work: BayWork, notes: Notes, history: History | None = None
    ) -> list[Task]:
        """The chain that follows the history: it opens what is closed, and closes all that is open."""
        history, options = history or History(), self.options
        used = [cover for task in history.tasks for cover in task.covers]
        bay = bay.model_copy(update={"covers": _port_first([*bay.covers, *used])})
        moves, aboard = _from_now(work, history.moves)
        in_the_way = cells_in_the_way([box.cell for box in aboard], [move.cell for move in moves], [bay])
        if options.restow_overstows:
            blocking = [box for box in aboard if box.cell in in_the_way]
            moves += restows(blocking, moves, [bay], options.restow_lower, notes)
            aboard = [box for box in aboard if box.cell not in in_the_way]
        else:
            for cell in sorted(in_the_way):
                notes.count(OVERSTOWED, str(cell))
        lifts = in_working_order(moves, options, bay.name in self.dual_bays, self.shifted, notes)
        needed = None
        if lifts.hold and options.hatch_covers:
            needed = covers_to_open(bay, {lift.cell.row for lift in lifts.hold}, [box.cell for box in aboard], notes)
        steps = list(bay_steps(lifts, *_to_open_and_close(needed, _covers_off(history.tasks)), options))
        taken = {task.id for task in history.tasks}
        complete_chain(steps, bay.name, position, self.timing, options.move_energy, taken)
        if steps and history.tasks:
            steps[0].task["after"] = [history.tasks[-1].id]
        return [Task.parse(step.task) for step in steps]


def _from_now(work: BayWork, made: Sequence[Move]) -> tuple[list[Move], list[Box]]:
    """The moves, each from the cell in which its container now stands, and the cargo on board that none lifts."""
    aboard = sorted(work.staying, key=lambda box: box.cell[:3])
    for move in (move for move in made if move.cell.row >= 0):
        if move.onto_ship:
            aboard.append(in_its_cell(move))
        elif move.in_the_way:
            aboard = [box for box in aboard if box.cell != move.cell]
    put_back = {move.box.id: move.cell for move in made if move.in_the_way and move.onto_ship and move.box.id}
    moves = [
        move if move.onto_ship else move._replace(cell=put_back.get(move.box.id, move.cell)) for move in work.moves
    ]
    lifted = {(move.cell, move.box.id) for move in moves if not move.onto_ship}
    return moves, [box for box in aboard if (box.cell, box.id) not in lifted]


def _covers_off(done: Sequence[Task]) -> list[Cover] | None:
    """None if the hatch is closed, and no cover if all of it was opened in one move."""
    off: list[Cover] | None = None
    for task in (task for task in done if task.type == "hatch"):
        if " open hatch" in task.id:
            off = [*(off or ()), *task.covers] if task.covers else []
        else:
            off = [cover for cover in off or () if task.covers and cover not in task.covers] or None
    return off


def _to_open_and_close(
    needed: list[Cover] | None, off: list[Cover] | None
) -> tuple[list[Cover] | None, list[Cover] | None]:
    if off is None:
        return needed, needed
    if not off or needed is None:
        return None, list(_port_first(off))
    return [cover for cover in needed if cover not in off] or None, list(_port_first([*off, *needed]))


def _port_first(covers: Sequence[Cover]) -> tuple[Cover, ...]:
    return tuple(sorted(dict.fromkeys(covers), key=lambda cover: offset_from_centre(cover.hold[0])))
