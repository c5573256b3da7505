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

    def across(lift: Lift) -> tuple[bool, int, str]:
        """Cargo out of gauge needs other gear and overhangs its neighbours, so it is first off and last on."""
        seaward = from_quay(lift.cell.row, side)
        return (lift.gear == "OOG") == onto_ship, -seaward if onto_ship else seaward, lift.moves[0].box.id

    in_order: list[Lift] = []
    numbers = sorted(tiers, reverse=not onto_ship)
    for index, number in enumerate(numbers, 1):
        following = tiers[numbers[index]] if index < len(numbers) else {}
        for bay in _gantry_positions(tiers[number], gantry, following):
            in_order += sorted(tiers[number][bay], key=across)
            gantry = bay
    without_cells.sort(key=lambda lift: (lift.category, lift.cell.bay))
    return without_cells + in_order if onto_ship else in_order + without_cells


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
