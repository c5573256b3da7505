"""The equipment on a loop with one common point, the containers to load, and the plan for them."""

from collections.abc import Iterator
from typing import Literal

from pydantic import Field
from typing_extensions import override

from solvers.core.errors import Fault
from solvers.core.schema import Amount, Id, Instance, Number, Plan, Record, counted, job_list_faults, repeated_ids

MOST_JOBS = 20_000
MOST_MACHINES = 500


class Agv(Record):
    """A vehicle that first passes the common point at `ready`."""

    id: Id
    ready: Amount = 0


class Asc(Record):
    """A stack's automated stacking crane, `from_point` seconds of driving after the common point."""

    id: Id
    from_point: Amount
    ready: Amount = 0


class Job(Record):
    """A container to load, with the seconds that its ASC, the loaded drive and its quay crane take."""

    id: Id
    asc: Id
    asc_time: Amount
    drive_time: Amount
    qc_time: Amount


class QuayCrane(Record):
    """It loads its jobs in the order listed, `to_point` seconds of driving before the common point."""

    id: Id
    to_point: Amount
    ready: Amount = 0
    jobs: tuple[Job, ...] = ()


class LoadingInstance(Instance):
    """One vessel's loading, with the machines that serve it."""

    kind: Literal["loading"] = "loading"
    agvs: tuple[Agv, ...] = Field(max_length=MOST_MACHINES)
    ascs: tuple[Asc, ...] = Field(max_length=MOST_MACHINES)
    quay_cranes: tuple[QuayCrane, ...] = Field(max_length=MOST_MACHINES)

    @property
    def plan_type(self) -> type["LoadingPlan"]:
        """The class of its plans."""
        return LoadingPlan

    @override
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
        """Each job with its quay crane, crane by crane."""
        return [(job, crane) for crane in self.quay_cranes for job in crane.jobs]

    @override
    def summary(self) -> str:
        counts = {"job": self.jobs(), "quay crane": self.quay_cranes, "ASC": self.ascs, "AGV": self.agvs}
        return counted({thing: len(rows) for thing, rows in counts.items()})


class Trip(Record, extra="ignore"):
    """A job's AGV, and when the AGV is sent, the ASC begins, the two meet and the quay crane lifts."""

    job: Id
    agv: Id
    dispatch: Number
    asc_start: Number
    handover: Number
    lift: Number


class LoadingPlan(Plan):
    """A trip for each job."""

    jobs: tuple[Trip, ...]
