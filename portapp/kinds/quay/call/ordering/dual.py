"""Dual cycling in a hold: stack by stack in Johnson's order (Goodchild and Daganzo 2006).

A cycle takes a load out and brings a discharge back, and a stack is emptied before it is loaded. That is a flow shop
of two machines, for which Johnson's rule gives the fewest cycles.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from itertools import accumulate, cycle, groupby, islice, permutations
from typing import NamedTuple

from portapp.files.vessel.cargo import Cell
from portapp.files.vessel.sizes import length_in_feet
from portapp.kinds.quay.call.moves.move import footprint
from portapp.kinds.quay.call.ordering.lift import Lift
from portapp.kinds.quay.call.ordering.tiers import by_tiers, from_quay
from solvers.quay.ship import Side

_MOST_ROUNDS_TRIED = 6  # every order of a bay's three gantry positions


class Stack(NamedTuple):
    """The lifts off from the top down, and the lifts on from the bottom up."""

    off: list[Lift]
    on: list[Lift]
    seaward: int = 0


def in_cycles(stacks: Iterable[Stack]) -> list[Lift]:
    """Singles off, dual cycles and singles on, in the fewest cycles. The loads begin as late as they can."""
    ordered = sorted(stacks, key=_johnson_key)
    off = [lift for stack in ordered for lift in stack.off]
    on = [lift for stack in ordered for lift in stack.on]
    emptied = accumulate(len(stack.off) for stack in ordered)
    loaded_before = accumulate((len(stack.on) for stack in ordered), initial=0)
    singles_off = max((done - loads for done, loads in zip(emptied, loaded_before, strict=False)), default=0)
    pairs = list(zip(on, off[singles_off:], strict=False))
    return [*off[:singles_off], *(lift._replace(dual=True) for pair in pairs for lift in pair), *on[len(pairs) :]]


def _johnson_key(stack: Stack) -> tuple[int, int, int]:
    if len(stack.off) <= len(stack.on):
        return 0, len(stack.off), stack.seaward if stack.off else -stack.seaward
    return 1, -len(stack.on), stack.seaward


def dual_order(off: list[Lift], on: list[Lift], side: Side, shifted: Collection[Cell]) -> list[Lift] | None:
    """For lifts with cells. None if no cycle is saved, or if the gantry would shift more often than there are tiers.

    `shifted` are the cells of containers that come back in another stack. They come off before anything is loaded.
    """
    deepest: dict[int, int] = {}
    for lift in off:
        if any(move.cell in shifted for move in lift.moves):
            deepest[lift.cell.row] = min(lift.cell.tier, deepest.get(lift.cell.row, lift.cell.tier))
    first: list[Lift] = []
    rows = defaultdict[int, Stack](lambda: Stack([], []))
    for lift in by_tiers(off, False, side):
        is_first = lift.cell.tier >= deepest.get(lift.cell.row, math.inf)
        (first if is_first else rows[lift.cell.row].off).append(lift)
    for lift in by_tiers(on, True, side):
        rows[lift.cell.row].on.append(lift)
    positions = sorted({lift.cell.bay for lift in off + on}, key=lambda bay: (bay % 2, bay))
    tiers = len({(lift.moves[0].onto_ship, lift.cell.bay, lift.cell.tier) for lift in off + on})
    rounds = islice(permutations(positions), _MOST_ROUNDS_TRIED)
    orders = [first + _in_rounds(dict(rows), order, side) for order in rounds]
    useful = [order for order in orders if _dual_lifts(order) and _stands(order) <= tiers]
    return min(useful, key=lambda order: (-_dual_lifts(order), _stands(order)), default=None)


def _in_rounds(rows: dict[int, Stack], positions: Sequence[int], side: Side) -> list[Lift]:
    """The gantry goes round its positions, and at each does all that can be reached there. Empties `rows`."""
    order: list[Lift] = []
    bays = cycle(positions)
    while any(stack.off or stack.on for stack in rows.values()):
        bay = next(bays)
        # Cargo out of gauge needs other gear, so it is never part of a dual cycle.
        order += _singly(_take(rows, bay, side, oversize=True), side)
        stacks = _take(rows, bay, side, oversize=False)
        cycles = in_cycles(stacks)
        order += cycles if _dual_lifts(cycles) else _singly(stacks, side)
        order += _singly(_take(rows, bay, side, oversize=True), side)
    return order


def _take(rows: dict[int, Stack], bay: int, side: Side, oversize: bool) -> list[Stack]:
    """Takes from each row the lifts at this gantry position that no other lift has to precede."""
    stacks = []
    for row, stack in rows.items():
        taken, left = Stack([], [], from_quay(row, side)), Stack([], [])
        blocked = set[int]()
        for lifts, now, later in ((stack.off, taken.off, left.off), (stack.on, taken.on, left.on)):
            for lift in lifts:
                under = footprint(lift.cell)
                if lift.cell.bay == bay and (lift.gear == "OOG") == oversize and blocked.isdisjoint(under):
                    now.append(lift)
                else:
                    later.append(lift)
                    blocked.update(under)
        rows[row] = left
        stacks.append(taken)
    return stacks


def _singly(stacks: Sequence[Stack], side: Side) -> list[Lift]:
    off = by_tiers((lift for stack in stacks for lift in stack.off), False, side)
    return off + by_tiers((lift for stack in stacks for lift in stack.on), True, side)


def _dual_lifts(order: Iterable[Lift]) -> int:
    return sum(lift.dual for lift in order)


def _stands(order: Iterable[Lift]) -> int:
    """How many times the gantry takes up a position."""
    return sum(1 for _ in groupby(lift.cell.bay for lift in order))


def assumed_dual_order(off: list[Lift], on: list[Lift], height: int, side: Side) -> list[Lift] | None:
    """For lifts without cells. None if no cycle is saved.

    Containers of one length are taken to fill as few stacks of that height as hold them, with the discharge and the
    load spread evenly. Restows and cargo out of gauge are taken to stand on top.
    """
    first: list[Lift] = []
    last: list[Lift] = []
    lengths = {is_short: Stack([], []) for is_short in (False, True)}
    for lift in by_tiers(off, False, side) + by_tiers(on, True, side):
        move = lift.moves[0]
        if lift.gear or move.type == "restow":
            (last if move.onto_ship else first).append(lift)
        else:
            of_length = lengths[(length_in_feet(move.box.size) or 40) <= 20]
            (of_length.on if move.onto_ship else of_length.off).append(lift)
    cycles: list[Lift] = []
    for discharges, loads, _ in lengths.values():
        count = math.ceil(max(len(discharges), len(loads)) / height)
        stacks = map(Stack, _spread(discharges, count), _spread(loads, count))
        # Which container is in which stack is not known, so each keeps its place in the list.
        waiting = {False: iter(discharges), True: iter(loads)}
        order = [next(waiting[lift.moves[0].onto_ship])._replace(dual=lift.dual) for lift in in_cycles(stacks)]
        if _dual_lifts(order):
            cycles += order
        else:
            first += discharges
            last = loads + last
    return first + cycles + last if cycles else None


def _spread(lifts: list[Lift], stacks: int) -> list[list[Lift]]:
    return [lifts[index::stacks] for index in range(stacks)]
