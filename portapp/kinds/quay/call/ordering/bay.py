"""All the lifts of a bay: discharge deck, discharge hold, load hold, load deck."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

from portapp.files.notes import Notes
from portapp.files.vessel.cargo import Cell, Level
from portapp.kinds.quay.call.moves.move import Move
from portapp.kinds.quay.call.options import ImportOptions, listed
from portapp.kinds.quay.call.ordering.dual import assumed_dual_order, dual_order
from portapp.kinds.quay.call.ordering.lift import Lift
from portapp.kinds.quay.call.ordering.tiers import by_tiers
from portapp.kinds.quay.call.ordering.twins import lifts_of
from solvers import InputError
from solvers.quay.ship import Ship


class BayLifts(NamedTuple):
    """In working order. Lifts of which a table does not tell deck from hold count with those on deck."""

    before_hatch: list[Lift]
    hold: list[Lift]
    after_hatch: list[Lift]


def dual_cycling_bays(ship: Ship, options: ImportOptions) -> set[str]:
    """The names of the bays that may have dual cycles. A 20 ft bay's number stands for its whole position."""
    if not listed(options.dual_bays):
        return {bay.name for bay in ship.bays if options.dual_cycling}
    names = {number: bay.name for bay in ship.bays for number in bay.numbers}
    numbers = [int(number) for part in listed(options.dual_bays) for number in part.split("/")]
    for number in numbers:
        if number not in names:
            known = ", ".join(bay.name for bay in ship.bays[:40])
            raise InputError(f"dual_bays names bay {number:02}, which this ship does not have; its bays are {known}")
    return {names[number] for number in numbers}


def in_working_order(
    moves: Sequence[Move], options: ImportOptions, dual: bool, shifted: Collection[Cell], notes: Notes
) -> BayLifts:
    """`shifted` are the cells of containers that come back on board in another stack."""
    stages = defaultdict[tuple[bool, Level | None], list[Move]](list)
    for move in moves:
        stages[move.onto_ship, move.cell.level].append(move)
    gantry = 0

    def stage(onto_ship: bool, level: Level | None) -> list[Lift]:
        nonlocal gantry
        lifts = by_tiers(lifts_of(stages[onto_ship, level], options, notes), onto_ship, options.side, gantry)
        gantry = next((lift.cell.bay for lift in reversed(lifts) if lift.cell.row >= 0), gantry)
        return lifts

    before_hatch = stage(False, "deck") + stage(False, None)
    off, on = stage(False, "hold"), stage(True, "hold")
    hold = off + on
    if dual and off and on and (cycles := _with_dual_cycles(off, on, options, shifted, notes)):
        hold = cycles
        gantry = hold[-1].cell.bay if hold[-1].cell.row >= 0 else gantry
    if dual and stages[False, None] and stages[True, None]:
        notes.say("Where a table does not tell deck from hold, no dual cycles are planned")
    return BayLifts(before_hatch, hold, stage(True, None) + stage(True, "deck"))


def _with_dual_cycles(
    off: list[Lift], on: list[Lift], options: ImportOptions, shifted: Collection[Cell], notes: Notes
) -> list[Lift] | None:
    with_cells = sum(lift.cell.row >= 0 for lift in off + on)
    if with_cells == len(off) + len(on):
        return dual_order(off, on, options.side, shifted)
    if with_cells:
        notes.count(
            "Holds without dual cycles, since only some of their containers have cells", f"{off[0].cell.bay:02}"
        )
        return None
    notes.say(
        f"Without cells, dual cycles assume stacks of up to {options.stack_height} containers of one length "
        "(--set stack_height), with the discharge and the load spread evenly over them"
    )
    return assumed_dual_order(off, on, options.stack_height, options.side)
