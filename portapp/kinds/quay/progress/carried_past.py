"""Finds the lifts that are done in a call whose work was made afresh."""

from collections.abc import Callable

from portapp.kinds.edit import delay_of_start
from portapp.kinds.quay.progress.made import CallMoves, Made, other_cells
from portapp.kinds.quay.progress.past_plan import past_plan, places_at
from portapp.kinds.quay.progress.same_moves import same_moves
from portapp.reporting.wording import moment
from solvers import Keep, PlanError
from solvers.quay.lifts import Lift, lifts
from solvers.quay.model import QuayInstance, QuayPlan
from solvers.quay.replanning.frozen_schedule import freeze

_SLACK = 1e-4  # seconds


def done_lifts(instance: QuayInstance, keep: Keep[QuayPlan]) -> list[Lift]:
    """Those that have ended by then, reported or as planned. A move under way is not among them."""
    plan, until = keep.plan, keep.until
    if keep.done:
        frozen = freeze(instance, keep, split=True)
        assert frozen
        plan = plan.model_copy(update={"work": tuple(frozen.work)})
    return [
        lift._replace(end=min(lift.end, until))
        for lift in lifts(instance, plan)
        if lift.end <= until + _SLACK or lift.crane in keep.done
    ]


def carried_past(old: QuayInstance, keep: Keep[QuayPlan], new: QuayInstance) -> QuayPlan:
    """A plan for `new` with only the lifts that are done. They keep their clock times if the start has moved."""
    before, after = CallMoves(old), CallMoves(new)
    delay = delay_of_start(old, new)
    done = {key: lift for lift in done_lifts(old, keep) for key in before.keys_of(lift)}
    if keep.until < delay or any(lift.end <= delay for lift in done.values()):
        raise PlanError(f"work was done before the new start, {moment(new.clock, 0)}")
    for crane in sorted({lift.crane for lift in done.values()} - after.crane_numbers.keys()):
        raise PlanError(f"{crane} has made moves already, but is no longer in the call")
    position, cells = _positions(old, new), other_cells(keep.plan)
    made = {}
    for old_key, key in same_moves(before, after, list(done), cells, position).items():
        lift, cell = done[old_key], after.other_cell(key, cells.get(old_key, ""))
        made[key] = Made(lift.end - delay, lift.crane, assumed=not lift.is_reported, cell=cell)
    seen = {crane: (keep.until - delay, position(bay)) for crane, bay in places_at(old, keep.plan, keep.until).items()}
    planned = [
        visit.revised(bay=position(visit.bay), start=max(0, visit.start - delay), end=visit.end - delay)
        for visit in (keep.plan.actual.planned if keep.plan.actual else ())
        if visit.end > delay
    ]
    return past_plan(after, made, keep.until - delay, seen, planned)


def _positions(old: QuayInstance, new: QuayInstance) -> Callable[[int], int]:
    """From an old position to the new one that is as far from the nearest bay of the same name."""
    numbers = {new.bay_name(bay): bay for bay in range(1, new.bays + 1)}
    same = {bay: numbers[old.bay_name(bay)] for bay in range(1, old.bays + 1) if old.bay_name(bay) in numbers}
    if old.bays == new.bays or not same:
        return lambda bay: bay

    def position(bay: int) -> int:
        nearest = min(same, key=lambda known: abs(known - bay))
        return same[nearest] + bay - nearest

    return position
