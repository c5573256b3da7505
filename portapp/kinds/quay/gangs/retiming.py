"""Keeps a plan's gangs when it is changed by hand."""

from dataclasses import replace

from portapp.kinds.quay.gangs.manning import without_gang
from solvers import Keep, PlanError, Result, Status, check
from solvers.quay.model import QuayInstance, QuayPlan
from solvers.quay.problem import Piece, prepare
from solvers.quay.replanning.frozen_schedule import QuayFrozenSchedule, freeze
from solvers.quay.running_shift import waits_for_gangs
from solvers.quay.timing.duty import united
from solvers.quay.timing.timetable import build_plan

Stretches = list[list[tuple[float, float]]]  # [crane]


def waits_in(instance: QuayInstance, result: Result[QuayPlan]) -> Stretches:
    """[crane] its wait for the next shift, in a replan that keeps to the running one's gangs. Empty if none waits."""
    if not (result.replan and result.settings.get("keep_gangs")):
        return []
    return waits_for_gangs(instance, Keep(result.require_plan(), result.kept_until))


def with_gangs_kept(instance: QuayInstance, old: Result[QuayPlan], new: Result[QuayPlan]) -> Result[QuayPlan]:
    """An edit starts all work as early as it can, also in shifts that the old plan left out to save their gangs.

    This times the same order of work without those shifts, if that takes fewer gang shifts. A replan that keeps to the
    gangs of the running shift does so after an edit too.
    """
    return with_shifts_left_out(instance, new, saved_shifts(instance, old), waits_in(instance, old))


def saved_shifts(instance: QuayInstance, result: Result[QuayPlan]) -> Stretches:
    """[crane] the shifts before its last work that the plan leaves out. Empty for one that only sought to be fast."""
    if result.settings.get("objective") != "gangs" and not result.is_adjusted:
        return []
    return shifts_left_out(instance, result.require_plan())


def shifts_left_out(instance: QuayInstance, plan: QuayPlan) -> Stretches:
    """[crane] the shifts before its last work in which it has no gang."""
    ends = {piece.crane: piece.end for piece in sorted(plan.work, key=lambda piece: piece.end)}
    return [
        [(start, end) for start, end in stretches if start < ends.get(crane, 0)]
        for crane, stretches in without_gang(instance, plan).items()
    ]


def with_shifts_left_out(
    instance: QuayInstance, new: Result[QuayPlan], left_out: Stretches, waits: Stretches
) -> Result[QuayPlan]:
    """No crane works during its `waits`; and none in the shifts `left_out`, if that saves gangs."""
    if waits and waits != waits_for_gangs(instance, Keep(new.require_plan(), new.kept_until)):
        new = _without_work_in(instance, new, waits)
    if not any(left_out):
        return new
    try:
        leaner = _without_work_in(instance, new, united(left_out, waits))
    except PlanError:  # such as by a crane that leaves before the later work is done
        return new
    return leaner if leaner.figures["gang_shifts"] < new.figures["gang_shifts"] else new


def _without_work_in(instance: QuayInstance, new: Result[QuayPlan], unmanned: Stretches) -> Result[QuayPlan]:
    until = new.replan.until if new.replan else None
    plan = timed_around(instance, new.require_plan(), until, bool(new.settings.get("split")), unmanned)
    figures = check(instance, plan, new.settings)
    status = new.status if figures["makespan"] <= new.figures["makespan"] else Status.FEASIBLE
    return replace(new, plan=plan, figures=figures, status=status)


def timed_around(
    instance: QuayInstance, plan: QuayPlan, until: float | None, split: bool, unmanned: Stretches
) -> QuayPlan:
    """The plan's order of work from `until` on, with none in the `unmanned` times. It is not checked."""
    frozen = freeze(instance, None if until is None else Keep(plan, until), split)
    frozen = frozen or QuayFrozenSchedule(rest=instance)  # only a plan with one is timed around pauses
    problem = replace(prepare(instance, split, frozen), unmanned=unmanned)
    tasks = {task.id: i for i, task in enumerate(problem.instance.tasks)}
    cranes = {crane.id: k for k, crane in enumerate(instance.cranes)}
    left, order = list(problem.units), []
    for piece in sorted(plan.work if until is None else frozen.planned, key=lambda piece: piece.start):
        task = tasks[piece.task]
        if units := min(left[task], int(piece.moves)):
            order.append(Piece(task, cranes[piece.crane], units))
            left[task] -= units
    return build_plan(problem, order)
