"""Finds the lifts that are done in a call whose work was made afresh."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator

from portapp.kinds.quay.lifts.replay import hatch_actions
from portapp.kinds.quay.progress.made import CallMoves, Key, Made
from portapp.kinds.quay.progress.past_plan import past_plan, places_at
from portapp.reporting.wording import moment, seconds_at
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
    delay = _delay(old, new)
    done = {key: lift for lift in done_lifts(old, keep) for key in before.keys_of(lift)}
    if keep.until < delay or any(lift.end <= delay for lift in done.values()):
        raise PlanError(f"work was done before the new start, {moment(new.clock, 0)}")
    for crane in sorted({lift.crane for lift in done.values()} - after.crane_numbers.keys()):
        raise PlanError(f"{crane} has made moves already, but is no longer in the call")
    made = {
        key: Made(done[old_key].end - delay, done[old_key].crane, assumed=not done[old_key].is_reported)
        for old_key, key in _same_moves(before, after, list(done)).items()
    }
    position = _positions(old, new)
    seen = {crane: (keep.until - delay, position(bay)) for crane, bay in places_at(old, keep.plan, keep.until).items()}
    planned = [
        visit.revised(bay=position(visit.bay), start=max(0, visit.start - delay), end=visit.end - delay)
        for visit in (keep.plan.actual.planned if keep.plan.actual else ())
        if visit.end > delay
    ]
    return past_plan(after, made, keep.until - delay, seen, planned)


def _delay(old: QuayInstance, new: QuayInstance) -> float:
    if old.clock is None or new.clock is None:
        return 0
    if (old.clock.tzinfo is None) != (new.clock.tzinfo is None):  # a zone was added or removed, and the clock stays
        return seconds_at(old.clock.replace(tzinfo=None), new.clock.replace(tzinfo=None))
    return seconds_at(old.clock, new.clock)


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


def _same_moves(before: CallMoves, after: CallMoves, done: list[Key]) -> dict[Key, Key]:
    """The surest sign is tried first. A cover that the new work does not lift is left out, as nothing hangs on it."""
    if before.instance.tasks == after.instance.tasks:
        return {key: key for key in done}
    position = _positions(before.instance, after.instance)
    old_signs = dict(_signs(before, position))
    new_signs = list(_signs(after, lambda bay: bay))
    found: dict[Key, Key] = {}
    for level in range(3):
        taken = set(found.values())
        waiting = defaultdict[Hashable, list[Key]](list)
        for key, signs in reversed(new_signs):
            if key not in taken and signs[level]:
                waiting[signs[level]].append(key)
        for key in done:
            if key not in found and (same := waiting.get(old_signs[key][level])):
                levels = before.tasks[key.task].level, after.tasks[same[-1].task].level
                if level < 2 or None in levels:  # a count from the deck does not become one from the hold
                    found[key] = same.pop()
    for key in done:
        task, box = before.tasks[key.task], before.container(key)
        if key not in found and task.type != "hatch":
            what = f"container {box.id}" if box and box.id else f"a move of task {task.id!r}"
            raise PlanError(f"{what} in bay {before.instance.bay_name(task.bay)} is done, but is no longer in the call")
    return found


def _signs(call: CallMoves, position: Callable[[int], int]) -> Iterator[tuple[Key, tuple[Hashable, ...]]]:
    for bay, tasks in call.by_bay.items():
        actions = hatch_actions(tasks)
        place = position(bay)
        for task in tasks:
            for key in call.keys(task):
                box = call.container(key)
                if task.type == "hatch":
                    rows = task.covers[key.move].hold if task.covers else None
                    yield key, ((place, actions[task.id], rows), (place, actions[task.id]), None)
                elif box is None:
                    yield key, ((task.id,), (place, task.type, task.level), None)
                else:
                    way = call.onto_ship(key)
                    counted = None if box.id or box.cell else (place, way)
                    yield key, ((place, way, box.id, box.cell, task.level), (way, box.id) if box.id else None, counted)
