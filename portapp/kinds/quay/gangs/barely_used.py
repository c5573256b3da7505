"""Gangs that are paid for a whole shift and work a few minutes of it."""

from portapp.kinds.quay.gangs.order import gang_order
from portapp.kinds.quay.gangs.order_tables import shift_title
from portapp.kinds.quay.roster.timeline import ShiftSpan, shift_spans
from portapp.reporting.wording import in_a_row, plural
from solvers import Result
from solvers.quay.gangs import gangs_of
from solvers.quay.model import QuayInstance, QuayPlan

_BARELY = 0.1  # of the paid time
_MOST_NAMED = 3


def barely_used(instance: QuayInstance, result: Result[QuayPlan]) -> str:
    """One sentence, or none. After a replan it leaves out the gangs that have begun, which are paid anyway."""
    plan = result.plan
    if plan is None or not instance.shifts:
        return ""
    worked = gangs_of(instance, plan.work)
    begun = gangs_of(instance, (piece for piece in plan.work if piece.start < result.kept_until))
    parts = []
    for number, span in enumerate(shift_spans(instance, plan, result.figures["makespan"])):
        little = _BARELY * (span.end - span.start + span.before_work)
        cranes = {
            crane.id
            for k, crane in enumerate(instance.cranes)
            if worked.get((k, number), little) < little
            and not ((k, number) in begun and span.start < result.kept_until)
        }
        if cranes:
            theirs = plan.model_copy(update={"work": tuple(piece for piece in plan.work if piece.crane in cranes)})
            moves = sum(shift.moves for shift in gang_order(instance, theirs).shifts[number : number + 1])
            work = plural(moves, "move") if moves else _without_moves(instance, theirs, span)
            parts.append(f"{plural(len(cranes), 'gang')} for {work} in {shift_title(instance, span)}")
    return f"Barely used, but paid in full: {in_a_row(parts, _MOST_NAMED)}." if parts else ""


def _without_moves(instance: QuayInstance, plan: QuayPlan, span: ShiftSpan) -> str:
    """A move counts in the shift in which it ends, and a hatch cover is none."""
    names = {piece.task for piece in plan.work if piece.start < span.end and piece.end > span.start}
    if all(task.type == "hatch" for task in instance.tasks if task.id in names):
        return "hatch covers alone"
    return "less than one move"
