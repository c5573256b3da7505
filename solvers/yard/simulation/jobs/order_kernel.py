"""The jobs as they become known, with their vehicles and transfer lanes.

Vehicles get lanes in their order. A lane is promised anew as soon as a crane has its vehicle's job.
"""

from solvers.core.running.compiled import step
from solvers.yard.simulation.cranes.axis_kernel import NEVER
from solvers.yard.simulation.jobs.record_kernel import HOUSEKEEPING, NONE, Scenario


@step
def _next_announcement(scenario: Scenario) -> float:
    progress = scenario.progress[0]
    if progress.announced == len(scenario.coming) or not progress.vacancies:
        return NEVER
    return scenario.orders[scenario.coming[progress.announced]].known_from


@step
def _promise_lane(scenario: Scenario, index: int) -> None:
    """The one that has been free for longest."""
    order, lanes = scenario.orders[index], scenario.lanes
    for lane in range(len(lanes)):
        free = lanes[lane].carrier == order.carrier and lanes[lane].queued != NONE
        if free and (order.lane == NONE or lanes[lane].queued < lanes[order.lane].queued):
            order.lane = lane
    order.follows, lanes[order.lane].queued = lanes[order.lane].follows, NONE
    scenario.free_lanes[order.carrier] -= 1


@step
def announce(scenario: Scenario, now: float) -> None:
    progress, orders = scenario.progress[0], scenario.orders
    while _next_announcement(scenario) <= now:
        index = scenario.open[progress.open] = scenario.coming[progress.announced]
        order = orders[index]
        order.arrival = now + order.approach if order.listed_arrival < 0 else order.listed_arrival
        order.due = order.arrival + order.allowance if order.listed_due < 0 else order.listed_due
        progress.open += 1
        progress.announced += 1
        progress.vacancies -= 1
    for index in scenario.open[: progress.open]:
        if orders[index].lane == NONE and scenario.free_lanes[orders[index].carrier]:
            _promise_lane(scenario, index)
    while _next_housekeeping(scenario) <= now:
        progress.next_housekeeping += 1


@step
def _next_housekeeping(scenario: Scenario) -> float:
    position = scenario.progress[0].next_housekeeping
    if position == len(scenario.housekeeping):
        return NEVER
    return scenario.orders[scenario.housekeeping[position]].listed_arrival


@step
def next_news(scenario: Scenario, now: float, arrivals: bool) -> float:
    soonest = min(_next_announcement(scenario), _next_housekeeping(scenario))
    for index in scenario.open[: scenario.progress[0].open if arrivals else 0]:
        if scenario.orders[index].arrival > now:
            soonest = min(soonest, scenario.orders[index].arrival)
    return soonest


@step
def _close_housekeeping(scenario: Scenario, index: int) -> None:
    """The list closes up from its front, where nearly all are taken."""
    progress, waiting = scenario.progress[0], scenario.housekeeping
    position = progress.first_housekeeping
    carried = waiting[position]
    while carried != index:
        position += 1
        carried, waiting[position] = waiting[position], carried
    progress.first_housekeeping += 1
    progress.next_housekeeping += position >= progress.next_housekeeping


@step
def close(scenario: Scenario, index: int, handover: int) -> None:
    """A crane has got the job."""
    progress, order = scenario.progress[0], scenario.orders[index]
    order.given, progress.left = 1, progress.left - 1
    if order.type == HOUSEKEEPING:
        _close_housekeeping(scenario, index)
        return
    kept = 0
    for other in scenario.open[: progress.open]:
        if other != index:
            scenario.open[kept], kept = other, kept + 1
    progress.open, progress.freed = kept, progress.freed + 1
    scenario.lanes[order.lane].queued, scenario.lanes[order.lane].follows = progress.freed, handover
    scenario.free_lanes[order.carrier] += 1
