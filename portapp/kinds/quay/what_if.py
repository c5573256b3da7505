"""What one crane more or less would do to the finish time."""

from collections.abc import Iterator
from dataclasses import replace

import solvers
from portapp.reporting.wording import duration
from solvers import Cancel, InputError, Result, Status, TimeLimit
from solvers.quay.fleet import with_one_less, with_one_more
from solvers.quay.model import QuayInstance

_SECONDS = 2


def other_fleets(instance: QuayInstance, result: Result, cancel: Cancel) -> Iterator[str]:
    """A line for each, planned by the same method and rules, so that only the fleet differs."""
    count = len(instance.cranes)
    settings = {**result.settings, "objective": "makespan"}
    result = replace(result, figures=result.front[0].figures) if result.front else result
    for cranes, change in ((count - 1, with_one_less), (count + 1, with_one_more)):
        if cranes:
            try:
                other = solvers.solve(
                    change(instance), result.method, settings=settings, stop=cancel | TimeLimit(_SECONDS)
                )
                outcome = _compare(result, other, more=cranes > count)
            except InputError as error:
                outcome = error.faults[0].cause
            yield f"With {cranes} crane{'s' * (cranes > 1)}: {outcome}"


def _compare(result: Result, other: Result, more: bool) -> str:
    if other.plan is None:
        return "impossible" if other.status is Status.INFEASIBLE else "no plan found"
    delay = other.figures["makespan"] - result.figures["makespan"]
    about = "" if result.status is other.status is Status.OPTIMAL else "about "
    if more:
        return f"{about}{duration(-delay)} sooner" if delay < 0 else "no sooner"
    return f"{about}{duration(delay)} later" if delay > 0 else "no later"
