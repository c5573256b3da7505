"""Joins a drive for a cancelled job with the next one, where the AGV goes straight on without a stop."""

from solvers.agv.check import check
from solvers.agv.model import AgvInstance, AgvPlan, Waypoint
from solvers.agv.replanning.frozen_schedule import AgvFrozenSchedule
from solvers.core.errors import PlanError
from solvers.core.replan import Replan
from solvers.core.rules import Rules


def with_runs_joined(instance: AgvInstance, frozen: AgvFrozenSchedule, until: float, plan: AgvPlan) -> AgvPlan:
    """One long run takes its lane for longer than two short ones, so they stay apart where that would conflict."""
    paths = dict(plan.paths)
    for agv, points in frozen.paths.items():
        name = instance.agvs[agv].id
        last = len(points) - 1
        if 0 < last < len(paths[name]) - 1 and _goes_straight_on(*paths[name][last - 1 : last + 2]):
            time = paths[name][last][0]
            starts = (start for trip in plan.jobs if trip.agv == name for start in (trip.quay_start, trip.yard_start))
            if all(abs(start - time) > 1e-3 for start in starts):
                paths[name] = paths[name][:last] + paths[name][last + 1 :]
    if paths == plan.paths:
        return plan
    joined = plan.model_copy(update={"paths": paths})
    try:
        check(instance, joined, Rules(replan=Replan(until)))
    except PlanError:
        return plan
    return joined


def _goes_straight_on(*points: Waypoint) -> bool:
    (_, x0, y0), (_, x1, y1), (_, x2, y2) = points
    return (x1 - x0) * (x2 - x1) + (y1 - y0) * (y2 - y1) > 0
