"""Changes to AGVs and to quay cranes with lists of jobs, as a loading and a transport both have them."""

from collections.abc import Sequence
from typing import TypeVar, cast

from portapp.kinds.replanning import AGV, Incident, Incidents
from portapp.tables.table import unused_name
from solvers.agv import model as transport
from solvers.loading import model as loading

AgvT = TypeVar("AgvT", loading.Agv, transport.Agv)
CraneT = TypeVar("CraneT", loading.QuayCrane, transport.QuayCrane)
MachineT = TypeVar(
    "MachineT", bound=loading.Agv | loading.Asc | loading.QuayCrane | transport.Agv | transport.QuayCrane
)


def after_outage(machine: MachineT, incident: Incident, now: float) -> MachineT:
    """The machine, ready when its time out of service is over."""
    return cast(MachineT, machine.revised(ready=now + incident.out)) if incident.out else machine


def at_rate(seconds: float, incident: Incident) -> float:
    """A handling time at the machine's new rate."""
    return seconds if incident.rate == 1 else round(seconds / incident.rate, 2)


def agvs_after(agvs: Sequence[AgvT], incidents: Incidents, agv_type: type[AgvT]) -> list[AgvT]:
    """The fleet with its outages, and with the added AGVs, which are ready now."""
    fleet = [after_outage(agv, incidents.of((AGV, agv.id)), incidents.now) for agv in agvs]
    for _ in range(incidents.added):
        fleet.append(agv_type.parse({"id": unused_name([agv.id for agv in fleet], "A"), "ready": incidents.now}))
    return fleet


def resized_fleet(agvs: Sequence[AgvT], count: int) -> list[AgvT]:
    """Further AGVs are like the last one."""
    fleet = list(agvs[:count])
    while len(fleet) < count:
        fleet.append(fleet[-1].revised(id=unused_name([agv.id for agv in fleet], "A")))
    return fleet


def redealt_cranes(cranes: Sequence[CraneT], count: int) -> Sequence[CraneT]:
    """The lists are joined and cut into equal parts. Each crane is like the one whose job it begins with."""
    if count == len(cranes):
        return cranes
    jobs = [(job, crane) for crane in cranes for job in crane.jobs]
    parts = [jobs[q * len(jobs) // count : (q + 1) * len(jobs) // count] for q in range(count)]
    return [
        part[0][1].revised(id=f"QC{number}", jobs=[job for job, _ in part])
        for number, part in enumerate(filter(None, parts), 1)
    ]
