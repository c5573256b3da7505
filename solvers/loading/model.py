"""The equipment on a loop with one common point, the containers to load, and the plan for them."""

from collections.abc import Iterator
from typing import Literal, Self

from pydantic import Field, model_validator

from solvers.core.errors import Fault, InputError
from solvers.core.schema import Amount, Id, Instance, Number, Record, counted, repeated_ids

MOST_JOBS = 20_000
MOST_MACHINES = 500


class Agv(Record):
    id: Id
    ready: Amount = 0


class Asc(Record):
    id: Id
    from_point: Amount


class Job(Record):
    id: Id
    asc: Id
    asc_time: Amount
    drive_time: Amount
    qc_time: Amount


class QuayCrane(Record):
    id: Id
    to_point: Amount
    jobs: tuple[Job, ...] = ()


class LoadingInstance(Instance):
    kind: Literal["loading"] = "loading"
    agvs: tuple[Agv, ...] = Field(max_length=MOST_MACHINES)
    ascs: tuple[Asc, ...] = Field(max_length=MOST_MACHINES)
    quay_cranes: tuple[QuayCrane, ...] = Field(max_length=MOST_MACHINES)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if faults := list(_faults(self)):
            raise InputError(faults)
        return self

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


class LoadingPlan(Record, extra="ignore"):
    jobs: tuple[Trip, ...]


def _faults(instance: LoadingInstance) -> Iterator[Fault]:
    if not instance.agvs:
        yield Fault(("agvs",), "there are no AGVs; at least one is needed")
    for field in ("agvs", "ascs", "quay_cranes"):
        yield from repeated_ids(field, getattr(instance, field))
    ascs, seen = {asc.id for asc in instance.ascs}, set()
    for q, crane in enumerate(instance.quay_cranes):
        for j, job in enumerate(crane.jobs):
            if job.id in seen:
                yield Fault(("quay_cranes", q, "jobs", j, "id"), f"{job.id!r} is used twice")
            if job.asc not in ascs:
                yield Fault(("quay_cranes", q, "jobs", j, "asc"), f"job {job.id!r} is on an unknown ASC {job.asc!r}")
            seen.add(job.id)
    if len(seen) > MOST_JOBS:
        yield Fault(("quay_cranes",), f"{len(seen):,} jobs are more than the limit of {MOST_JOBS:,}")
