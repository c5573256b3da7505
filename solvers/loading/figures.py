"""What each machine does when, and what holds a plan back."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise

from solvers.core.steps import SAME, Machine, Step, per_plan
from solvers.loading.model import LoadingInstance, LoadingPlan


def machines(instance: LoadingInstance) -> list[Machine]:
    """All machines, in the order of the chart."""
    groups: dict[str, list[str]] = {
        "quay crane": [crane.id for crane in instance.quay_cranes],
        "AGV": [agv.id for agv in instance.agvs],
        "ASC": [asc.id for asc in instance.ascs],
    }
    return [(group, name) for group, names in groups.items() for name in names]


@per_plan
def steps(instance: LoadingInstance, plan: LoadingPlan) -> dict[Machine, list[Step]]:
    """By time. A wait is time in which a machine is blocked by another, or a quay crane lacks its next container."""
    found: dict[Machine, list[Step]] = {machine: [] for machine in machines(instance)}
    for machine, step in _all_steps(instance, plan):
        if step.end > step.start + SAME:
            found[machine].append(step)
    return {machine: sorted(machine_steps) for machine, machine_steps in found.items()}


def _all_steps(instance: LoadingInstance, plan: LoadingPlan) -> Iterator[tuple[Machine, Step]]:
    trips = {trip.job: trip for trip in plan.jobs}
    way_to = {asc.id: asc.from_point for asc in instance.ascs}
    for crane in instance.quay_cranes:
        free = 0.0
        for job in crane.jobs:
            trip = trips[job.id]
            name, agv = trip.job, trip.agv
            at_stack, at_quay = trip.dispatch + way_to[job.asc], trip.handover + job.drive_time
            fetched = trip.asc_start + job.asc_time
            yield ("ASC", job.asc), Step(trip.asc_start, fetched, "work", name, "fetches it")
            yield ("ASC", job.asc), Step(fetched, trip.handover, "wait", name, f"blocked until {agv} comes")
            yield ("AGV", agv), Step(trip.dispatch, at_stack, "drive empty", name, f"drives to {job.asc}")
            yield ("AGV", agv), Step(at_stack, trip.handover, "wait", name, f"waits for {job.asc}")
            yield ("AGV", agv), Step(trip.handover, at_quay, "drive loaded", name, f"takes it to {crane.id}")
            yield ("AGV", agv), Step(at_quay, trip.lift, "wait", name, f"blocked until {crane.id} lifts it")
            yield (
                ("AGV", agv),
                Step(trip.lift, trip.lift + crane.to_point, "drive empty", name, "returns to the common point"),
            )
            if trip.lift >= crane.ready:
                free = max(free, crane.ready)  # out of service is not waiting
            yield ("quay crane", crane.id), Step(free, trip.lift, "wait", name, f"waits for {agv}")
            free = trip.lift + job.qc_time
            yield ("quay crane", crane.id), Step(trip.lift, free, "work", name, "loads it")


def critical_chain(instance: LoadingInstance, plan: LoadingPlan) -> Counter[Machine]:
    """The seconds of each machine on one chain of steps, from time 0 to the finish, with no slack in it."""
    trips = {trip.job: trip for trip in plan.jobs}
    jobs = {job.id: (job, crane) for job, crane in instance.jobs()}
    lines = defaultdict(list)
    for trip in sorted(plan.jobs, key=lambda trip: (trip.dispatch, trip.lift)):
        lines["AGV", trip.agv].append(trip.job)
        lines["ASC", jobs[trip.job][0].asc].append(trip.job)
    lines.update({("quay crane", crane.id): [job.id for job in crane.jobs] for crane in instance.quay_cranes})
    before = {(group, name): earlier for (group, _), line in lines.items() for earlier, name in pairwise(line)}
    seconds: Counter[Machine] = Counter()
    name = max(jobs, key=lambda name: trips[name].lift + jobs[name][0].qc_time, default=None)
    time = trips[name].lift + jobs[name][0].qc_time if name else 0
    at_lift = True
    machine: Machine = ("quay crane", jobs[name][1].id if name else "")
    for _ in range(2 * len(jobs)):
        if name is None:
            break
        (job, crane), trip = jobs[name], trips[name]
        reached = trip.lift if at_lift else trip.handover
        seconds[machine] += round(time - reached)
        time = reached
        if at_lift and trip.lift > trip.handover + job.drive_time + SAME:
            machine, name = ("quay crane", crane.id), before.get(("quay crane", name))
        elif at_lift:
            machine, at_lift = ("AGV", trip.agv), False
        elif trip.handover <= trip.asc_start + job.asc_time + SAME:
            machine, name = ("ASC", job.asc), before.get(("ASC", name))
        else:
            machine, name, at_lift = ("AGV", trip.agv), before.get(("AGV", name)), True
    seconds[machine] += round(time)
    return seconds
