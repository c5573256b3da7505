"""How much of the ship the plans show, which decides whether a cell that they leave empty is empty."""

from collections import defaultdict
from typing import Literal, NamedTuple

from portapp.files.vessel.cargo import Stowage
from portapp.kinds.quay.call.moves.move import footprint
from portapp.kinds.quay.call.moves.plans import Plans
from portapp.kinds.quay.call.place import CallPlace
from portapp.kinds.quay.call.ports import is_port

_SLIPS = 3  # stacks with gaps that any plan may have
_SHARE_OF_SLIPS = 0.05


class Shown(NamedTuple):
    """Whether the files have every load of the call, and every container that stays on board."""

    all_loads: bool = False
    all_cargo: bool = False


def shown_by(plans: Plans, place: CallPlace) -> Shown:
    """An order may be one of several lines' orders, so only a stowage plan counts."""
    departure, arrival = (plan if plan and _is_whole(plan) else None for plan in (plans.departure, plans.arrival))
    pictures = [departure, arrival if arrival and not port_before(arrival, place) else None]
    # A plan with nothing but this port's cargo may leave out the rest without saying so.
    boxes = (box for plan in pictures if plan for box in plan.boxes)
    return Shown(bool(departure), any(not (place.is_origin_of(box) or place.is_target_of(box)) for box in boxes))


def whole_plans(plans: Plans, place: CallPlace) -> tuple[Literal["arrival", "departure"], ...]:
    """The sides of the call on which a plan shows the cargo for other ports."""
    sides: dict[Literal["arrival", "departure"], Stowage | None] = {
        "arrival": plans.arrival,
        "departure": plans.departure,
    }
    return tuple(side for side, plan in sides.items() if plan and shows_through_cargo(plan, place))


def shows_through_cargo(plan: Stowage, place: CallPlace) -> bool:
    """Whether it has cargo that neither comes from this port nor is bound for it, and does not call itself partial."""
    return not plan.partial and any(not (place.is_origin_of(box) or place.is_target_of(box)) for box in plan.boxes)


def port_before(arrival: Stowage, place: CallPlace) -> str:
    """The port at which the ship calls between this plan and this call, if there is one."""
    comes_here = not is_port(arrival.next_port) or place.is_named_by(arrival.next_port, arrival.next_terminal)
    return "" if comes_here else arrival.next_port


def _is_whole(plan: Stowage) -> bool:
    """Gaps in many stacks show one line's part of the cargo, or a ship whose tier numbers skip."""
    if plan.message != "BAPLIE" or plan.partial:
        return False
    stacks = defaultdict[object, set[int]](set)
    for box in plan.boxes:
        for bay in footprint(box.cell):
            stacks[bay, box.cell.row, box.cell.level].add((box.cell.tier + 1) // 2)
    with_gaps = sum(max(tiers) - min(tiers) >= len(tiers) for tiers in stacks.values())
    return with_gaps <= max(_SLIPS, _SHARE_OF_SLIPS * len(stacks))
