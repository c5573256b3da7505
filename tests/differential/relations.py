"""What must hold between results, whatever the kind. None of it depends on how far a search got in its time."""

from math import inf

from solvers import Status

TOLERANCE = 1e-3  # seconds


def enclosure(result, scale=1):
    """The least and the most that the optimum can be, by this result. Both are infinite if there is no plan at all."""
    if result.status is Status.INFEASIBLE:
        return inf, inf
    return (result.bound or 0) / scale, result.figures.get("makespan", inf) / scale


def require_true(result, optimum, tally):
    """The bound, the plan and the status agree with the brute force. `optimum` is infinite if no plan exists."""
    low, high = enclosure(result)
    assert low <= optimum + TOLERANCE, f"{result.method} proves {low}, but a plan ends at {optimum}"
    assert high >= optimum - TOLERANCE, f"{result.method} ends at {high}, but the brute force needs {optimum}"
    tally["results against brute force"] += 1
    tally["of them proven"] += result.status in (Status.OPTIMAL, Status.INFEASIBLE)


def require_no_worse(easier, harder, tally, relation):
    """`easier` solved a call that has every plan of `harder`'s, or a shorter one."""
    low, high = enclosure(easier)[0], enclosure(harder)[1]
    assert low <= high + TOLERANCE, f"{relation}: {easier.method} proves {low}, but {harder.method} reaches {high}"
    tally[relation] += 1


def require_same_optimum(result, twin, tally, relation, scale=1):
    """`twin` solved the same call in another guise, with its times multiplied by `scale`."""
    one, other = enclosure(result), enclosure(twin, scale)
    assert max(one[0], other[0]) <= min(one[1], other[1]) + TOLERANCE, f"{relation}: {one} against {other}"
    tally[relation] += 1


def require_methods_agree(results, tally):
    """No method's plan beats another's bound, and `auto` has a plan if any method has."""
    for first in results:
        for second in results:
            if first is not second:
                require_no_worse(first, second, tally, "one method's bound against another's plan")
    if planners := [result.method for result in results if result.plan is not None]:
        assert "auto" in planners, f"auto has no plan, but {planners[0]} has"
