"""Which call is this? Tells the ship's arrival from its departure, by the plans' headers and their cargo."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from portapp.files.notes import Notes
from portapp.files.vessel.cargo import Box, Cell, Stowage, by_unique_id
from portapp.files.vessel.revisions import in_order_of_issue
from portapp.kinds.quay.call.place import CallPlace
from portapp.kinds.quay.call.ports import is_port, leaves_known_port

Side = Literal["arrival", "departure", "unknown"]
StatedSide = Literal["auto", "arrival", "departure"]
Identity = str | tuple[Cell, str]


@dataclass
class Plans:
    """The pictures of the ship for one call. Each may be put together from several files."""

    arrival: Stowage | None = None
    departure: Stowage | None = None
    undated: Stowage | None = None  # nothing tells on which side of the call it is
    conclusions: list[str] = field(default_factory=list)
    left_before: list[Box] = field(default_factory=list)  # in the arrival plan, but gone when this call begins


def identities(plan: Stowage) -> list[Identity]:
    """For each box its number, or else its cell and its port of discharge."""
    numbered = by_unique_id(plan.boxes)
    return [box.id if box.id in numbered else (box.cell, box.bound_for) for box in plan.boxes]


def sort_plans(plans: Sequence[Stowage], place: CallPlace, stated: StatedSide, notes: Notes) -> Plans:
    """`stated` is the user's word on which side of the call the plans are, unless their cargo shows both."""
    plans = _without_later_calls(in_order_of_issue(plans), place, notes)
    sides = [side_by_header(plan, place) if stated == "auto" else stated for plan in plans]
    reasons = [
        _reason(plan, side, place) if stated == "auto" else "as chosen" for plan, side in zip(plans, sides, strict=True)
    ]
    if len(plans) > 1:
        by_net_loads = sorted(range(len(plans)), key=lambda index: _net_loads(plans[index], place))
        first, last = by_net_loads[0], by_net_loads[-1]
        if (sides[first], sides[last]) != ("arrival", "departure") and _is_turnover(
            plans[first], plans[last], place, headers_differ=sides[first] != sides[last]
        ):
            pair: tuple[tuple[int, Side], ...] = ((first, "arrival"), (last, "departure"))
            for index, side in pair:
                if sides[index] != side:
                    sides[index], reasons[index] = side, "going by the cargo that changes between the plans"
    conclusions = [
        _conclusion(plan, side, reason, place)
        for plan, side, reason in zip(plans, sides, reasons, strict=True)
        if plan.message or plan.side or (len(plans) > 1 and side != "unknown")
    ]

    def picture(side: Side) -> Stowage | None:
        return _put_together([plan for plan, its in zip(plans, sides, strict=True) if its == side], place, notes)

    return Plans(picture("arrival"), picture("departure"), picture("unknown"), list(dict.fromkeys(conclusions)))


def _without_later_calls(plans: Sequence[Stowage], place: CallPlace, notes: Notes) -> list[Stowage]:
    """A plan that leaves the port after this one, and does not come straight back, is no arrival."""
    following = {plan.next_port for plan in plans if place.is_named_by(plan.port, "")} - {"", *place.ports}
    kept = []
    for plan in plans:
        if plan.port in following and is_port(plan.next_port) and not place.is_named_by(plan.next_port, ""):
            notes.say(f"Skipped {plan.name}, which leaves {plan.port} after this call")
        else:
            kept.append(plan)
    return kept


def side_by_header(plan: Stowage, place: CallPlace) -> Side:
    """On which side of the call a plan says that it is."""
    if plan.side:
        return plan.side
    if place.is_named_by(plan.port, plan.terminal):
        return "departure"
    if place.is_named_by(plan.next_port, plan.next_terminal) or leaves_known_port(plan):
        return "arrival"
    return "unknown"


def _reason(plan: Stowage, side: Side, place: CallPlace) -> str:
    if not plan.message:
        return "going by its title" if plan.side else "going by its title and ports"
    if side == "departure":
        return "since it leaves this port"
    left = f"{plan.port} {plan.terminal}".strip()
    if not is_port(plan.port):
        return "since that is its next port"
    if not is_port(plan.next_port):
        return f"since it leaves {left}"
    if place.is_named_by(plan.next_port, ""):
        return f"since it leaves {left} for {plan.next_port}"
    return f"since it leaves another port, {left}; its next port is {plan.next_port}, where the stowage may change"


def _conclusion(plan: Stowage, side: Side, reason: str, place: CallPlace) -> str:
    name = plan.name[0].upper() + plan.name[1:]
    if side == "unknown":
        return f"{name} does not say which port it leaves, so it is taken to show both discharge and load at {place}"
    return f"{name} is the {side} {'at' if side == 'arrival' else 'from'} {place}, {reason}"


def _net_loads(plan: Stowage, place: CallPlace) -> int:
    return sum(place.is_origin_of(box) - place.is_target_of(box) for box in plan.boxes)


def _is_turnover(earlier: Stowage, later: Stowage, place: CallPlace, headers_differ: bool) -> bool:
    """Whether the call's work lies between two plans. Parts or versions of one plan are no turnover."""
    before, after = identities(earlier), identities(later)
    if not headers_differ and set(before).isdisjoint(after):
        return False

    def those(plan: Stowage, names: list[Identity], test: Callable[[Box], bool]) -> set[Identity]:
        return {name for name, box in zip(names, plan.boxes, strict=True) if test(box)}

    if discharges := those(earlier, before, place.is_target_of):
        return 2 * len(those(later, after, place.is_target_of)) < len(discharges)
    loads = those(later, after, place.is_origin_of)
    return 2 * len(loads.intersection(before)) < len(loads)


def _put_together(plans: Sequence[Stowage], place: CallPlace, notes: Notes) -> Stowage | None:
    """Parts are joined. Of two versions the later holds."""
    if not plans:
        return None
    whole = plans[0]
    for later in plans[1:]:
        names, later_names = identities(whole), set(identities(later))
        shared = later_names.intersection(names)
        are_versions = bool(whole.message and later.message and not later.partial) and (
            2 * len(shared) > len(names) and 2 * len(shared) > len(later_names)
        )
        if is_port(whole.port) and is_port(later.port) and whole.port != later.port and shared:
            keeps_earlier = whole.next_port in place.ports and later.next_port not in place.ports
            whole, skipped = (whole, later) if keeps_earlier else (later, whole)
            notes.say(f"Skipped {skipped.name}, which leaves {skipped.port}: {whole.name} is nearer to this call")
        elif are_versions:
            notes.say(f"Two versions of one plan: {later.name} is taken as the newer, and {whole.name} is skipped")
            whole = later
        else:
            for name in sorted(map(str, shared)):
                notes.count("Containers that stand in more than one plan, each taken once", name)
            kept = [box for name, box in zip(names, whole.boxes, strict=True) if name not in shared]
            whole = replace(whole, boxes=kept + later.boxes, partial=whole.partial and later.partial)
    return whole
