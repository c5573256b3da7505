"""Judges a loading plan by the rules alone. Nothing here is shared with the methods."""

from collections import defaultdict
from itertools import pairwise

from solvers.core.errors import PlanError
from solvers.core.job_coverage import require_each_once
from solvers.core.result import Figures
from solvers.core.rules import Rules
from solvers.loading.model import LoadingInstance, LoadingPlan

SLACK = 1e-4  # seconds; covers rounding in files


def check(instance: LoadingInstance, plan: LoadingPlan, rules: Rules) -> Figures:
    """The plan's makespan, or a `PlanError` that names the first broken rule."""
    _check_names(instance, plan)
    trips = {trip.job: trip for trip in plan.jobs}
    agvs = {agv.id: agv for agv in instance.agvs}
    ascs = {asc.id: asc for asc in instance.ascs}
    until = rules.kept_until
    taken = defaultdict(list)
    for job, crane in instance.jobs():
        trip = trips[job.id]
        asc = ascs[job.asc]
        # What an ASC holds when it goes out of service is put back, unless its AGV is on the way.
        goes_on = trip.asc_start < until and (trip.dispatch < until or asc.ready <= until)
        # A machine may have worked before a replan, and be ready again only later.
        agv_ready = agvs[trip.agv].ready if trip.dispatch >= until else 0
        crane_ready = crane.ready if trip.lift >= until else 0
        for time, earliest, what in (
            (trip.dispatch, agv_ready, f"is dispatched before {trip.agv} is ready"),
            (trip.asc_start, 0, "is begun before time 0"),
            (trip.asc_start, 0 if goes_on else asc.ready, f"is fetched before {job.asc} is ready"),
            (trip.lift, crane_ready, f"is lifted before {crane.id} is ready"),
            (trip.handover, trip.dispatch + asc.from_point, f"is handed over before {trip.agv} is at {job.asc}"),
            (trip.handover, trip.asc_start + job.asc_time, f"is handed over before {job.asc} has fetched it"),
            (trip.lift, trip.handover + job.drive_time, f"is lifted before {trip.agv} is at {crane.id}"),
        ):
            if time < earliest - SLACK:
                raise PlanError(f"job {job.id!r} {what}")
        taken["ASC", job.asc].append((trip.asc_start, trip.handover, job.id))
        taken["AGV", trip.agv].append((trip.dispatch, trip.lift + crane.to_point, job.id))
    for (kind, machine), spans in taken.items():
        for (_, end, first), (start, _, second) in pairwise(sorted(spans)):
            if start < end - SLACK:
                raise PlanError(f"{kind} {machine} begins job {second!r} before it is free of job {first!r}")
    for crane in instance.quay_cranes:
        for before, job in pairwise(crane.jobs):
            if trips[job.id].lift < trips[before.id].lift + before.qc_time - SLACK:
                raise PlanError(f"{crane.id} lifts job {job.id!r} before it has finished job {before.id!r}")
    return {"makespan": round(max((trips[job.id].lift + job.qc_time for job, _ in instance.jobs()), default=0), 9)}


def _check_names(instance: LoadingInstance, plan: LoadingPlan) -> None:
    require_each_once((job.id for job, _ in instance.jobs()), (trip.job for trip in plan.jobs))
    agvs = {agv.id for agv in instance.agvs}
    for trip in plan.jobs:
        if trip.agv not in agvs:
            raise PlanError(f"job {trip.job!r} is on an unknown AGV {trip.agv!r}")
