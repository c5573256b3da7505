"""The equipment on a loop with one common point, the containers to load, and the plan for them."""

from collections.abc import Iterator
from typing import Literal

from pydantic import Field

from solvers.core.errors import Fault
from solvers.core.schema import Amount, Id, Instance, Number, Plan, Record, counted, job_list_faults, repeated_ids

MOST_JOBS = 20_000
MOST_MACHINES = 500


class Agv(Record):
    id: Id
    ready: Amount = 0


class Asc(Record):
    id: Id
    from_point: Amount
    ready: Amount = 0


class Job(Record):
    id: Id
    asc: Id
    asc_time: Amount
    drive_time: Amount
    qc_time: Amount


class QuayCrane(Record):
    id: Id
    to_point: Amount
    ready: Amount = 0
    jobs: tuple[Job, ...] = ()


class LoadingInstance(Instance):
    kind: Literal["loading"] = "loading"
    agvs: tuple[Agv, ...] = Field(max_length=MOST_MACHINES)
    ascs: tuple[Asc, ...] = Field(max_length=MOST_MACHINES)
    quay_cranes: tuple[QuayCrane, ...] = Field(max_length=MOST_MACHINES)

    @property
    def plan_type(self) -> type["LoadingPlan"]:
        """The class of its plans."""
        return LoadingPlan

    def find_faults(self) -> Iterator[Fault]:
        if not self.agvs:
            yield Fault(("agvs",), "there are no AGVs; at least one is needed")
        for field in ("agvs", "ascs", "quay_cranes"):
            yield from repeated_ids(field, getattr(self, field))
        yield from job_list_faults(self.quay_cranes, MOST_JOBS)
        ascs = {asc.id for asc in self.ascs}
        for q, crane in enumerate(self.quay_cranes):
            for j, job in enumerate(crane.jobs):
                if job.asc not in ascs:
                    cause = f"job {job.id!r} is on an unknown ASC {job.asc!r}"
                    yield Fault(("quay_cranes", q, "jobs", j, "asc"), cause)

    def jobs(self) -> list[tuple[Job, QuayCrane]]:
        return [(job, crane) for crane in self.quay_cranes for job in crane.jobs]

    def summary(self) -> str:
        counts = {"job": self.jobs(), "quay crane": self.quay_cranes, "ASC": self.ascs, "AGV": self.agvs}
        return counted({thing: len(rows) for thing, rows in counts.items()})


class Trip(Record, extra="ignore"):
    job: Id
    agv: Id
    dispatch: Number
    asc_start: Number
    handover: Number
    lift: Number


class LoadingPlan(Plan):
    jobs: tuple[Trip, ...]
