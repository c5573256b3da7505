"""The usual order: tier by tier, and in a tier one gantry position after the other."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from itertools import groupby

from portapp.kinds.quay.call.ordering.lift import Lift
from solvers.quay.ship import Side, offset_from_centre


def from_quay(row: int, side: Side) -> int:
    """A number that rises from the quay side to the sea side."""
    return offset_from_centre(row) if side == "port" else -offset_from_centre(row)


def by_tiers(lifts: Iterable[Lift], onto_ship: bool, side: Side, gantry: int = 0) -> list[Lift]:
    """Discharge from the top down and from the quay to the sea; load the other way. `gantry` is the bay it stands at.

    Lifts without cells keep the order of their list, with like lifts together.
    """
    tiers = defaultdict[int, defaultdict[int, list[Lift]]](lambda: defaultdict(list))
    without_cells = []
    for lift in lifts:
        if lift.cell.row < 0:
            without_cells.append(lift)
        else:
            tiers[lift.cell.tier][lift.cell.bay].append(lift)

    in_order: list[Lift] = []
    numbers = sorted(tiers, reverse=not onto_ship)
    for index, number in enumerate(numbers, 1):
        following = tiers[numbers[index]] if index < len(numbers) else {}
        for bay in _gantry_positions(tiers[number], gantry, following):
            in_order += _across(tiers[number][bay], onto_ship, side)
            gantry = bay
    without_cells.sort(key=lambda lift: (lift.category, lift.cell.bay))
    return without_cells + in_order if onto_ship else in_order + without_cells


def _across(lifts: Iterable[Lift], onto_ship: bool, side: Side) -> list[Lift]:
    """Cargo out of gauge needs other gear and may overhang its neighbours, so it is first off and last on.

    It keeps its turn where it is only too high and stands together, since the gear is then changed no more often.
    """
    sign = -1 if onto_ship else 1
    by_rows = sorted(lifts, key=lambda lift: (sign * from_quay(lift.cell.row, side), lift.moves[0].box.id))
    runs = [list(run) for gear, run in groupby(by_rows, key=lambda lift: lift.gear) if gear == "OOG"]
    if len(runs) == 1 and all(map(_is_only_too_high, runs[0])):
        return by_rows
    return sorted(by_rows, key=lambda lift: (lift.gear == "OOG") == onto_ship)


def _is_only_too_high(lift: Lift) -> bool:
    overhang = lift.moves[0].box.overhang
    return overhang is not None and overhang.top > 0 and not any(overhang._replace(top=0))


def like_together(lifts: Iterable[Lift]) -> list[Lift]:
    """The order with fewer changes of task: each pass across a tier takes one kind of lift, the last one first."""
    in_order: list[Lift] = []
    for _, run in groupby(lifts, key=lambda lift: (lift.moves[0].onto_ship, lift.dual, lift.cell.bay, lift.cell.tier)):
        last = in_order[-1].category if in_order else None
        in_order += sorted(run, key=lambda lift: (lift.category != last, lift.category))
    return in_order


def _gantry_positions(bays: Collection[int], gantry: int, following: Collection[int]) -> list[int]:
    """Begin where the gantry stands, and end where the following tier can begin."""
    return sorted(bays, key=lambda bay: (bay != gantry, bay in following, abs(bay - gantry), bay))
