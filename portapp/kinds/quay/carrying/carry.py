"""Carries a plan over to changed data, with each bay on its crane and in its order."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import replace

from portapp.kinds.quay.begun import why_not_kept
from portapp.kinds.quay.carrying.differences import what_changed
from portapp.kinds.quay.carrying.matching import Match, match, with_new_names
from portapp.kinds.quay.carrying.queues import Queues, sweep_of
from portapp.kinds.quay.edits import QuayEdit, edit_cost
from portapp.kinds.quay.gangs.retiming import Stretches, saved_shifts, waits_in, with_shifts_left_out
from portapp.kinds.quay.progress.carried_past import carried_past
from portapp.kinds.quay.roster.words import minute
from solvers import InputError, Keep, PlanError, Result, Status, UnsupportedError
from solvers.core.replan import Replan
from solvers.core.result import BY_HAND, RETIMED, SettingValues
from solvers.quay.adjust import judged
from solvers.quay.check import SLACK
from solvers.quay.model import QuayInstance, QuayPlan, Work
from solvers.quay.problem import prepare
from solvers.quay.reach import why_infeasible
from solvers.quay.replanning.frozen_schedule import freeze
from solvers.quay.timing.timetable import build_plan


def carry(
    old: QuayInstance,
    result: Result[QuayPlan],
    new: QuayInstance,
    until: float | None = None,
    done: Mapping[str, int] | None = None,
) -> QuayEdit:
    """The plan retimed and checked for the new data, or a `PlanError` with the reason why that is impossible.

    A replan keeps its past, and the work before `until` becomes history too. `done` is as in a `Keep`.
    """
    began = time.perf_counter()
    found = match(old, new)
    old, plan = with_new_names(old, result.require_plan(), found)
    result = replace(result, plan=plan)
    times = [until, result.replan and result.kept_until, plan.actual and plan.actual.until]
    present = max((time for time in times if isinstance(time, int | float)), default=None)
    keep = None if present is None else Keep(plan, present, done or {})
    try:
        if why := why_infeasible(new):
            raise PlanError(why.rstrip("."))
        if _binds_alike(old, new) and _has_same_past(old, result, new, keep, found):
            carried = _as_it_is(result, new)
        else:
            carried = _with_past(old, result, new, keep, found)
    except (InputError, UnsupportedError) as error:
        raise PlanError(str(error).rstrip(".")) from error
    method = BY_HAND if result.method == BY_HAND else RETIMED
    carried = replace(carried, method=method, seconds=time.perf_counter() - began)
    on_new_clock = replace(result, figures={**result.figures, "makespan": result.figures["makespan"] - found.delay})
    note = f"{what_changed(old, new, found)}: the plan {edit_cost(on_new_clock, carried)}."
    if result.settings.get("direction", "free") != carried.settings.get("direction", "free"):
        note += " Cranes now turn back."
    return QuayEdit(new, carried, note)


def _binds_alike(old: QuayInstance, new: QuayInstance) -> bool:
    """Whether both have the same plans with the same figures, so that a bound for one holds for the other."""

    def rules(call: QuayInstance) -> tuple[object, ...]:
        tasks = [(task.id, task.bay, task.moves, task.time, task.energy, task.after, task.crane) for task in call.tasks]
        return call.margin, call.rail, call.obstacles, call.apart, call.shifts, call.cranes, tasks

    return rules(old) == rules(new)


def _has_same_past(
    old: QuayInstance, result: Result[QuayPlan], new: QuayInstance, keep: Keep[QuayPlan] | None, found: Match
) -> bool:
    if keep is None:
        return True
    return result.replan == Replan(keep.until) and not keep.done and _can_be_frozen(old, keep, new, found)


def _as_it_is(result: Result[QuayPlan], new: QuayInstance) -> Result[QuayPlan]:
    """Of a front, only the chosen plan goes on."""
    plan = result.require_plan().model_copy(update={"revision": new.revision})
    if not result.front:
        return replace(result, plan=plan)
    is_proven = result.bound is not None and result.figures["makespan"] <= result.bound
    status = Status.OPTIMAL if is_proven else Status.FEASIBLE
    return replace(result, plan=plan, front=(), status=status, settings={**result.settings, "objective": "makespan"})


def _can_be_frozen(old: QuayInstance, keep: Keep[QuayPlan], new: QuayInstance, found: Match) -> bool:
    """Real moves stay at their clock times, so a new start changes their seconds."""
    return not (found.delay and keep.plan.actual) and not why_not_kept(old, keep, new)


def _with_past(
    old: QuayInstance, result: Result[QuayPlan], new: QuayInstance, keep: Keep[QuayPlan] | None, found: Match
) -> Result[QuayPlan]:
    """Kept work that does not fit the new data as it was planned becomes real moves, which no rule binds."""
    if keep is None:
        work = sorted(result.require_plan().work, key=lambda piece: piece.start)
        return _retimed(old, result, new, None, work, found)
    if _can_be_frozen(old, keep, new, found):
        try:
            return _retimed(old, result, new, keep, None, found)
        except (PlanError, InputError):
            pass  # if the past is not the cause, the same error comes again
    past = carried_past(old, keep, new)
    assert past.actual
    return _retimed(old, result, new, Keep(past, past.actual.until), _not_ended(keep), found)


def _not_ended(keep: Keep[QuayPlan]) -> list[Work]:
    """A move under way is made again."""
    pieces = []
    for piece in sorted(keep.plan.work, key=lambda piece: piece.start):
        if piece.end > keep.until + SLACK:
            ended = max(0, int(piece.moves * (keep.until + SLACK - piece.start) / (piece.end - piece.start)))
            pieces.append(piece.model_copy(update={"moves": piece.moves - ended}))
    return pieces


def _retimed(
    old: QuayInstance,
    result: Result[QuayPlan],
    new: QuayInstance,
    keep: Keep[QuayPlan] | None,
    upcoming: Sequence[Work] | None,
    found: Match,
) -> Result[QuayPlan]:
    """Without `upcoming`, it is what the kept plan has still to do."""
    split = bool(result.settings.get("split"))
    frozen = freeze(new, keep, split)
    if upcoming is None:
        upcoming = frozen.planned if frozen else ()
    problem = prepare(new, split, frozen)
    sweep = sweep_of(old, upcoming, str(result.settings.get("direction")))
    plan = build_plan(problem, Queues(problem, old, upcoming, found.bays, sweep).in_order())
    _require_in_time(new, plan, keep.until if keep else 0)
    carried = judged(new, problem, plan, _with_present(result, keep))
    if not (old.shifts and new.shifts):
        return carried
    left_out = _for_new_cranes(old, saved_shifts(old, result), new, found.delay)
    waits = _for_new_cranes(
        old, waits_in(old, replace(result, settings=_with_present(result, keep, found.delay))), new, found.delay
    )
    return with_shifts_left_out(new, carried, left_out, waits)


def _with_present(result: Result[QuayPlan], keep: Keep[QuayPlan] | None, delay: float = 0) -> SettingValues:
    return {**result.settings, **Replan(keep.until + delay).to_settings()} if keep else result.settings


def _require_in_time(call: QuayInstance, plan: QuayPlan, present: float) -> None:
    for crane in call.cranes:
        end = max((piece.end for piece in plan.work if piece.crane == crane.id), default=0)
        if crane.until and end > max(crane.until, present) + SLACK:
            leaves, ends = minute(call.clock, crane.until), minute(call.clock, end)
            raise PlanError(f"{crane.id} leaves {leaves}, but its work would last until {ends}")


def _for_new_cranes(old: QuayInstance, stretches: Stretches, new: QuayInstance, delay: float) -> Stretches:
    """Gangs are ordered by the clock. A shift in which a crane could not have worked was not left out to save one."""
    moved = {
        crane.id: [
            (max(0, start - delay) if start else 0, end - delay)
            for start, end in spans
            if end > max(delay, crane.ready)
            and not any(begins <= start and end <= ends for begins, ends in crane.breaks)
        ]
        for crane, spans in zip(old.cranes, stretches, strict=False)
    }
    return [moved.get(crane.id, []) for crane in new.cranes] if any(moved.values()) else []
