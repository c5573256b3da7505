"""Breakdowns, other rates and further AGVs in a transport."""

from collections import Counter

from portapp.kinds.fleets import after_outage, agvs_after, at_rate
from portapp.kinds.replanning import AGV, QUAY_CRANE, Incidents, MachineState, Replanning
from solvers.agv.model import Agv, AgvInstance, AgvPlan, QuayCrane
from solvers.core.steps import Machine


def _lifted(plan: AgvPlan, now: float) -> set[str]:
    return {trip.job for trip in plan.jobs if trip.quay_start < now}


def _machines(instance: AgvInstance, plan: AgvPlan, now: float) -> dict[Machine, MachineState]:
    lifted = _lifted(plan, now)
    moves = {crane.id: sum(job.id in lifted for job in crane.jobs) for crane in instance.quay_cranes}
    cranes = {(QUAY_CRANE, name): MachineState(moves_begun=count, most_moves=count) for name, count in moves.items()}
    return cranes | {(AGV, agv.id): MachineState(has_rate=False) for agv in instance.agvs}


def _apply(instance: AgvInstance, plan: AgvPlan, incidents: Incidents) -> AgvInstance:
    lifted = _lifted(plan, incidents.now)

    def crane_after(crane: QuayCrane) -> QuayCrane:
        incident = incidents.of((QUAY_CRANE, crane.id))
        jobs = [
            job if job.id in lifted else job.revised(quay_time=at_rate(job.quay_time, incident)) for job in crane.jobs
        ]
        return after_outage(crane.revised(jobs=jobs), incident, incidents.now)

    return instance.revised(
        quay_cranes=[crane_after(crane) for crane in instance.quay_cranes],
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
