"""A checked plan's figures. They are the sums of its steps, found without making the steps, which takes far longer."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Mapping
from itertools import pairwise

from solvers.agv.check import check
from solvers.agv.figures.hindrances import NEAR, Traffic, Use
from solvers.agv.model import AgvInstance, AgvPlan
from solvers.core.result import Figures
from solvers.core.rules import Rules
from solvers.core.running.collector import collector_paused

Handover = tuple[float, float, str]  # start, end, and the quay crane if it is at one


def check_with_figures(instance: AgvInstance, plan: AgvPlan, rules: Rules) -> Figures:
    """The checker's verdict, with the waiting, distances and delay of a valid plan."""
    with collector_paused():
        figures = check(instance, plan, rules)
        waiting, handovers = _at_the_cranes(instance, plan)
        empty, loaded, delay = _on_the_paths(instance, plan, handovers)
    return {
        **figures,
        "crane_waiting": round(waiting, 3),
        "empty_distance": round(instance.layout.speed * empty, 3),
        "loaded_distance": round(instance.layout.speed * loaded, 3),
        "conflict_delay": round(delay, 3),
    }


def _at_the_cranes(instance: AgvInstance, plan: AgvPlan) -> tuple[float, dict[str, list[Handover]]]:
    """The cranes' waiting, and each AGV's pickups and deliveries in turn."""
    trips = {trip.job: trip for trip in plan.jobs}
    pairs = defaultdict(list)
    waiting = 0.0
    for crane in instance.quay_cranes:
        free = -crane.jobs[0].switch_time if crane.jobs else 0
        for job in crane.jobs:
            trip = trips[job.id]
            turn = max(free + job.switch_time, crane.ready if trip.quay_start >= crane.ready else 0)
            if trip.quay_start > turn + NEAR:
                waiting += trip.quay_start - turn
            free = trip.quay_start + job.quay_time
            quay, yard = (trip.quay_start, free, crane.id), (trip.yard_start, trip.yard_start + job.yard_time, "")
            pairs[trip.agv].append((yard, quay) if job.type == "load" else (quay, yard))
    return waiting, {agv: [handover for pair in sorted(jobs) for handover in pair] for agv, jobs in pairs.items()}


def _on_the_paths(
    instance: AgvInstance, plan: AgvPlan, handovers: Mapping[str, list[Handover]]
) -> tuple[float, float, float]:
    """The seconds of driving empty, of driving loaded, and of waiting in conflicts."""
    uses: list[Use] = []
    late: list[tuple[Use, float, str]] = []  # a move, since when its AGV was free, and the crane that it is bound for
    driving = [0.0, 0.0]  # empty and loaded
    for agv in (agv.id for agv in instance.agvs if plan.paths.get(agv.id)):
        path, stops = plan.paths[agv], handovers.get(agv, [])
        times = [point[0] for point in path]
        made = 0
        for start, end, crane in stops:
            if crane:
                spot = path[max(bisect_left(times, start + NEAR) - 1, 0)][1:]
                uses.append(Use(end, start, spot, spot, agv, crane))
        free = min([times[0], *(stop[0] for stop in stops[:1])])
        for (start, origin), (end, target) in pairwise(zip(times, [point[1:] for point in path], strict=True)):
            if origin == target:
                continue
            while made < len(stops) and end > stops[made][0] + NEAR:
                free = stops[made][1]
                made += 1
            uses.append(Use(end, start, origin, target, agv))
            if start > free + NEAR:
                late.append((uses[-1], free, stops[made][2] if made < len(stops) else ""))
            driving[made % 2] += end - start
            free = end
    traffic = Traffic(uses)
    delay = 0.0
    for move, free, crane in late:
        hindrance = traffic.hindrance(move.agv, move, free, crane)
        if hindrance and hindrance.activity == "conflict":
            delay += move.start - hindrance.since
    return driving[0], driving[1], delay
