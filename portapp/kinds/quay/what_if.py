"""What one crane more or less would do to the finish time."""

from collections.abc import Iterator
from dataclasses import replace

import solvers
from portapp.reporting.wording import duration, plural
from solvers import Cancel, InputError, Result, Status, TimeLimit
from solvers.quay.fleet import with_one_less, with_one_more
from solvers.quay.model import QuayInstance, QuayPlan

_SECONDS = 2


def can_vary(result: Result[QuayPlan]) -> bool:
    """A plan that was made by hand, or from kept work, cannot be made again with other cranes."""
    return not result.is_adjusted and not result.replan


def other_fleets(instance: QuayInstance, result: Result[QuayPlan], cancel: Cancel) -> Iterator[str]:
    """A line for each, planned by the same method and rules, so that only the fleet differs."""
    count = len(instance.cranes)
    settings = {**result.settings, "objective": "makespan"}
    result = replace(result, figures=result.front[0].figures) if result.front else result
    for cranes, change in ((count - 1, with_one_less), (count + 1, with_one_more)):
        if cranes:
            try:
                varied = solvers.solve(
                    change(instance), result.method, settings=settings, stop=cancel | TimeLimit(_SECONDS)
                )
                outcome = _compare(result, varied, more=cranes > count)
            except InputError as error:
                outcome = error.faults[0].cause
            yield f"With {plural(cranes, 'crane')}: {outcome}"


def _compare(result: Result, varied: Result, more: bool) -> str:
    if varied.plan is None:
        return "impossible" if varied.status is Status.INFEASIBLE else "no plan found"
    delay = varied.figures["makespan"] - result.figures["makespan"]
    about = "" if result.status is varied.status is Status.OPTIMAL else "about "
    than = " than the fastest plan" if result.front else ""
    if more:
        return f"{about}{duration(-delay)} sooner{than}" if delay < 0 else f"no sooner{than}"
    return f"{about}{duration(delay)} later{than}" if delay > 0 else f"no later{than}"
