"""A quay crane that breaks down: its break, its tow, and what it means if it never comes back."""

import math

from portapp.kinds.replanning import Incident, Towing
from solvers import InputError, Keep
from solvers.quay.crane import Crane, Tow
from solvers.quay.model import QuayInstance, QuayPlan
from solvers.quay.rostering import own_breaks, with_breaks
from solvers.quay.timing.polyline import bay_at
from solvers.quay.tow_faults import wrong_bay
from solvers.quay.towing import with_tow, without_tow

_AT_ONCE = 0.001  # seconds; an `until` of 0 is not allowed


def with_break(crane: Crane, start: float, end: float) -> Crane:
    """The new break is joined with those that it touches, but for the roster's."""
    own = own_breaks(crane)
    touched = [pause for pause in own if pause[0] <= end and start <= pause[1]]
    times = [start, end, *(time for pause in touched for time in pause)]
    apart = [pause for pause in own if pause not in touched]
    return with_breaks(crane, [(min(times), max(times)), *apart], crane.roster_breaks)


def without_break(crane: Crane, start: float, end: float) -> Crane:
    """A tow goes with the break that it ends in."""
    breaks = [pause for pause in crane.breaks if pause != (start, end)]
    return crane.revised(breaks=breaks, tows=[tow for tow in crane.tows if tow.end != start])


def tow_bays(instance: QuayInstance, k: int) -> dict[str, int]:
    """Where a crane could be towed to, by name: along the ship, and just clear of either end."""
    spacing = instance.margin + 1
    bays = {*range(1 - spacing, instance.bays + spacing + 1), *(tow.bay for tow in instance.cranes[k].tows)}
    return {instance.bay_name(bay): bay for bay in sorted(bays) if not wrong_bay(instance, k, bay)}


def coming_tow(crane: Crane, now: float) -> Towing | None:
    """The tow in its present outage that has not begun, and so can still be changed."""
    tow = _coming(crane, now)
    return Towing(tow.bay, tow.start) if tow else None


def _coming(crane: Crane, now: float) -> Tow | None:
    outage_ends = next((end for start, end in own_breaks(crane) if start <= now < end), now)
    return next((tow for tow in crane.tows if tow.start == outage_ends), None)


def broken_down(crane: Crane, plan: QuayPlan, now: float, incident: Incident) -> Crane:
    """Without its coming tow, which is laid out anew once all else is known."""
    if tow := _coming(crane, now):
        crane = without_tow(crane, tow)
    if incident.out == math.inf:
        # Its break must outlast any plan, or it would be moved. One crane could do all the work in this time.
        alone = len(plan.paths) * max([now, *(piece.end for piece in plan.work)])
        leaves = min(max(now, _AT_ONCE), crane.until or math.inf)
        return with_break(crane, now, math.ceil(now + alone) + 1).revised(until=leaves)
    return with_break(crane, now, now + incident.out) if incident.out else crane


def towed(instance: QuayInstance, keep: Keep[QuayPlan], crane: str, incident: Incident) -> QuayInstance:
    """With the crane's tow, if it has one. A crane that stays out must leave all open work within the others' reach."""
    if incident.tow:
        instance = with_tow(instance, keep, crane, *incident.tow)
    if incident.out == math.inf:
        k = [each.id for each in instance.cranes].index(crane)
        tows = [tow.bay for tow in instance.cranes[k].tows if tow.end > keep.until]
        stands = tows[-1] if tows else bay_at(keep.plan.paths[crane], keep.until)
        _require_clear(instance, keep, k, stands)
    return instance


def _require_clear(instance: QuayInstance, keep: Keep[QuayPlan], k: int, stands: float) -> None:
    spacing = instance.margin + 1
    manned = [crane.until is None or crane.until > keep.until + _AT_ONCE for crane in instance.cranes]
    open_tasks = {piece.task for piece in keep.plan.work if piece.end > keep.until}
    for bay in sorted({task.bay for task in instance.tasks if task.id in open_tasks}):
        from_below = bay <= stands - spacing and any(manned[:k])
        from_above = bay >= stands + spacing and any(manned[k + 1 :])
        if not (from_below or from_above):
            raise InputError(
                f"{instance.cranes[k].id} would stay at bay {instance.bay_name(round(stands))} for good, "
                f"and no crane could work bay {instance.bay_name(bay)}. Tow it past the end of the ship, "
                "or to bays that are done."
            )
