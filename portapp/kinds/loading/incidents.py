"""Breakdowns, other rates and further AGVs in a loading."""

from collections import Counter

from portapp.kinds.fleets import after_outage, agvs_after, at_rate
from portapp.kinds.replanning import AGV, ASC, QUAY_CRANE, Incidents, MachineState, Replanning
from solvers.core.steps import Machine
from solvers.loading.model import Agv, Job, LoadingInstance, LoadingPlan, QuayCrane


def _machines(instance: LoadingInstance, plan: LoadingPlan, now: float) -> dict[Machine, MachineState]:
    lifted = {trip.job for trip in plan.jobs if trip.lift < now}
    states = {}
    for crane in instance.quay_cranes:
        moves = sum(job.id in lifted for job in crane.jobs)
        states[QUAY_CRANE, crane.id] = MachineState(moves_begun=moves, most_moves=moves)
    states |= {(ASC, asc.id): MachineState() for asc in instance.ascs}
    return states | {(AGV, agv.id): MachineState(has_rate=False) for agv in instance.agvs}


def _apply(instance: LoadingInstance, plan: LoadingPlan, incidents: Incidents) -> LoadingInstance:
    now = incidents.now
    lifted = {trip.job for trip in plan.jobs if trip.lift < now}
    fetched = {trip.job for trip in plan.jobs if trip.asc_start < now}

    def job_after(job: Job, crane: QuayCrane) -> Job:
        qc_time = job.qc_time if job.id in lifted else at_rate(job.qc_time, incidents.of((QUAY_CRANE, crane.id)))
        asc_time = job.asc_time if job.id in fetched else at_rate(job.asc_time, incidents.of((ASC, job.asc)))
        return job.revised(qc_time=qc_time, asc_time=asc_time)

    def crane_after(crane: QuayCrane) -> QuayCrane:
        jobs = [job_after(job, crane) for job in crane.jobs]
        return after_outage(crane.revised(jobs=jobs), incidents.of((QUAY_CRANE, crane.id)), now)

    return instance.revised(
        quay_cranes=[crane_after(crane) for crane in instance.quay_cranes],
        ascs=[after_outage(asc, incidents.of((ASC, asc.id)), now) for asc in instance.ascs],
        agvs=agvs_after(instance.agvs, incidents, Agv),
    )


REPLANNING = Replanning(
    machines=_machines,
    apply=_apply,
    addable="AGVs",
    shares=lambda plan: Counter((trip.job, trip.agv) for trip in plan.jobs),
    unit="container",
    machine="AGV",
)
