"""When the ship is done if each crane goes on as it has worked so far."""

from typing import NamedTuple

from portapp.kinds.quay.gangs.retiming import shifts_left_out, timed_around
from portapp.kinds.quay.reports.rates import at_real_rates, real_rates
from portapp.kinds.quay.roster.words import is_late, minute
from portapp.reporting.figures import Figure
from portapp.reporting.wording import duration, in_a_row
from solvers import InputError, PlanError, Result
from solvers.core.steps import per_plan
from solvers.quay.model import QuayInstance, QuayPlan

_TIP = "The finish if each crane goes on at the rate of its reported moves, with the work in the planned order."
_HALF_MINUTE = 30  # seconds


class RealFinish(NamedTuple):
    """In seconds from the start of work."""

    time: float
    delay: float  # against the plan
    staying: tuple[str, ...] = ()  # cranes that would have to stay past the time at which they leave


def finish_at_real_rates(instance: QuayInstance, result: Result[QuayPlan]) -> float | None:
    """None while no crane has a real rate, and once all work is done."""
    finish = real_finish(instance, result.require_plan())
    return finish.time if finish else None


@per_plan
def real_finish(instance: QuayInstance, plan: QuayPlan) -> RealFinish | None:
    """Each crane keeps its work, its order, its breaks and its gangs."""
    planned = max((piece.end for piece in plan.work), default=0)
    if not plan.actual or planned <= plan.actual.until or not any(rate.real for rate in real_rates(instance, plan)):
        return None
    try:
        slowed = at_real_rates(instance, plan)
        if slowed is instance:
            return RealFinish(planned, 0)
        retimed = _retimed(slowed, plan, plan.actual.until)
    except (InputError, PlanError):  # a figure beside the plan must not keep the plan from being shown
        return None
    ends = {piece.crane: piece.end for piece in sorted(retimed.work, key=lambda piece: piece.end)}
    staying = (
        crane.id
        for crane in instance.cranes
        if crane.until and ends.get(crane.id, 0) > max(crane.until, plan.actual.until)
    )
    return RealFinish(max(ends.values()), max(ends.values()) - planned, tuple(staying))


def _retimed(instance: QuayInstance, plan: QuayPlan, since: float) -> QuayPlan:
    unmanned = [[span for span in spans if since < span[1]] for spans in shifts_left_out(instance, plan)]
    cranes = tuple(crane.model_copy(update={"until": None}) for crane in instance.cranes)
    return timed_around(instance.model_copy(update={"cranes": cranes}), plan, since, split=True, unmanned=unmanned)


def real_finish_figures(instance: QuayInstance, plan: QuayPlan) -> list[Figure]:
    """For the headline; empty without real rates."""
    finish = real_finish(instance, plan)
    if finish is None:
        return []
    tip = " ".join([_TIP, *(f"{remark}." for remark in _remarks(instance, finish))])
    return [Figure("At real rates", _when(instance, finish), _against_plan(finish), tip)]


def real_finish_lines(instance: QuayInstance, plan: QuayPlan) -> list[str]:
    """The same for the console."""
    finish = real_finish(instance, plan)
    if finish is None:
        return []
    first = f"finish at real rates: {_when(instance, finish)}, {_against_plan(finish)}"
    return [". ".join([first, *_remarks(instance, finish)])]


def _when(instance: QuayInstance, finish: RealFinish) -> str:
    return minute(instance.clock, finish.time + _HALF_MINUTE) if instance.clock else duration(finish.time)


def _against_plan(finish: RealFinish) -> str:
    if abs(finish.delay) < _HALF_MINUTE:
        return "as planned"
    return f"{duration(60 * round(abs(finish.delay) / 60))} {'later' if finish.delay > 0 else 'sooner'}"


def _remarks(instance: QuayInstance, finish: RealFinish) -> list[str]:
    remarks = []
    if instance.due is not None and is_late(instance.due, finish.time):
        remarks.append(f"That is {duration(finish.time - instance.due)} after the sailing time")
    if finish.staying:
        remarks.append(f"{in_a_row(finish.staying, 4)} would have to stay longer than planned")
    return remarks
