"""Reports that end well before the present, which makes all cranes look idle."""

from portapp.reporting.wording import WARNING, duration, minute
from solvers.quay.crane import Crane
from solvers.quay.model import QuayInstance, QuayPlan

_LONG = 30 * 60  # seconds in which a crane could have worked


def last_reported(plan: QuayPlan) -> float | None:
    """When the last reported or ticked move ended."""
    return max((move.end for move in plan.actual.moves if not move.assumed), default=None) if plan.actual else None


def silence_warning(instance: QuayInstance, plan: QuayPlan) -> str:
    """Empty if the reports reach up to the present, if breaks explain why not, or if no cargo is left."""
    last, actual = last_reported(plan), plan.actual
    if last is None or actual is None:
        return ""
    cargo = {task.id: task.moves for task in instance.tasks if task.cargo_moves}
    if len({(move.task, move.move) for move in actual.moves if move.task in cargo}) >= sum(cargo.values()):
        return ""
    since = max(move.end for move in actual.moves)
    if all(_time_to_work(crane, since, actual.until) < _LONG for crane in instance.cranes):
        return ""
    gap = duration(60 * round((actual.until - last) / 60))
    return (
        f"{WARNING}the last reported move ended {minute(instance.clock, last)}, {gap} before now. "
        "All cranes count as idle since then, so a report may be missing."
    )


def _time_to_work(crane: Crane, start: float, end: float) -> float:
    start, end = max(start, crane.ready), end if crane.until is None else min(end, crane.until)
    paused = sum(max(0, min(end, resumes) - max(start, stops)) for stops, resumes in crane.breaks)
    return end - start - paused
