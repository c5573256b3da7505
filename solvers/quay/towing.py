"""Tows a broken crane clear, and says why a tow cannot be made."""

import math
from bisect import bisect_left
from dataclasses import replace

from solvers.core.errors import InputError
from solvers.core.replan import Keep
from solvers.quay.clock_words import moment
from solvers.quay.crane import Crane, Tow
from solvers.quay.model import QuayInstance, QuayPlan
from solvers.quay.problem import Problem, prepare
from solvers.quay.replanning.frozen_schedule import QuayFrozenSchedule, freeze
from solvers.quay.rostering import laid_out, own_breaks, with_breaks
from solvers.quay.timing.breaks import joined
from solvers.quay.timing.pauses import Timetable
from solvers.quay.tow_faults import wrong_bay


def with_tow(instance: QuayInstance, keep: Keep[QuayPlan], crane: str, bay: int, start: float) -> QuayInstance:
    """The call with a crane towed to a bay from `start` on, in the break that it has at the time of a replan.

    The tow takes as long as that crane and those in its way need, if they share their tasks.
    """
    k = next((k for k, known in enumerate(instance.cranes) if known.id == crane), None)
    if k is None:
        raise InputError(f"there is no crane {crane!r} to tow")
    if cause := wrong_bay(instance, k, bay):
        raise InputError(f"{cause}.")
    repaired = _repair_time(instance, instance.cranes[k], keep.until, start)
    longest = math.floor(repaired - start) - 1  # seconds
    too_late = InputError(
        f"{crane} cannot be towed to bay {instance.bay_name(bay)} before it is repaired at "
        f"{moment(instance.clock, repaired)}. Choose a nearer bay or an earlier time, or leave it where it is."
    )
    if longest < 1:
        raise too_late
    frozen = freeze(_towed(instance, k, Tow(start=start, end=start + longest, bay=bay)), keep, split=True)
    assert frozen

    def arrives_within(seconds: int) -> bool:
        return _arrives(frozen, k, Tow(start=start, end=start + seconds, bay=bay), repaired)

    seconds = bisect_left(range(longest + 1), True, lo=1, key=arrives_within)
    if seconds > longest:
        raise too_late
    # A report of real moves puts each crane at a whole bay, which must not make the tow late.
    spare = math.ceil(max(each.travel for each in instance.cranes))
    if seconds + spare <= longest and arrives_within(seconds + spare):
        seconds += spare
    return laid_out(_towed(instance, k, Tow(start=start, end=start + seconds, bay=bay)))


def without_tow(crane: Crane, tow: Tow) -> Crane:
    """The crane stays out of service where it is."""
    left = crane.revised(tows=[other for other in crane.tows if other != tow])
    own = own_breaks(crane)
    around = [pause for pause in own if pause[1] == tow.start or pause[0] == tow.end]
    others = [pause for pause in own if pause not in around]
    return with_breaks(left, [*others, *joined([*around, (tow.start, tow.end)])], crane.roster_breaks)


def require_towable(problem: Problem) -> None:
    """Refuse a tow that would be late even if no crane did any more work."""
    if problem.clearances and (late := Timetable(problem, []).late_tow):
        raise InputError(late)


def _repair_time(instance: QuayInstance, crane: Crane, now: float, start: float) -> float:
    outages = joined([*own_breaks(crane), *((tow.start, tow.end) for tow in crane.tows)])
    repaired = next((end for begins, end in outages if begins <= now < end), None)
    if repaired is None:
        raise InputError(f"{crane.id} is in service, so it needs no tow. Say for how long it is out of service.")
    earliest = max([now, crane.ready, *(tow.end + 1 for tow in crane.tows if tow.start < repaired)])
    if not earliest <= start < repaired:
        times = f"{moment(instance.clock, earliest)} and its repair at {moment(instance.clock, repaired)}"
        raise InputError(f"the tow of {crane.id} must begin between {times}.")
    return next(end for begins, end in own_breaks(crane) if begins <= start < end)


def _towed(instance: QuayInstance, k: int, tow: Tow) -> QuayInstance:
    crane = instance.cranes[k]
    towed = with_breaks(crane.revised(tows=[*crane.tows, tow]), own_breaks(crane), crane.roster_breaks)
    return instance.model_copy(update={"cranes": (*instance.cranes[:k], towed, *instance.cranes[k + 1 :])})


def _arrives(frozen: QuayFrozenSchedule, k: int, tow: Tow, repaired: float) -> bool:
    """Whether it is in time with this tow in place of its last, if no crane does any more work."""
    cranes = list(frozen.rest.cranes)
    breaks = tuple((tow.end, end) if start < repaired <= end else (start, end) for start, end in cranes[k].breaks)
    cranes[k] = cranes[k].model_copy(update={"breaks": breaks, "tows": (*cranes[k].tows[:-1], tow)})
    rest = frozen.rest.model_copy(update={"cranes": tuple(cranes), "tasks": (), "apart": ()})
    idle = replace(frozen, rest=rest, release={}, resumed=frozenset())
    return not Timetable(prepare(rest, True, idle), []).late_tow
