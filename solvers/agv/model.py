"""The paths, the fleet and the containers to carry between quay and yard, and the plan for them."""

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import Annotated, Literal

from pydantic import Field
from typing_extensions import override

from solvers.core.errors import Fault
from solvers.core.schema import (
    Amount,
    Id,
    Instance,
    Number,
    Plan,
    Record,
    Whole,
    counted,
    job_list_faults,
    repeated_ids,
)

MOST_JOBS = 20_000
MOST_MACHINES = 500
_NEAR = 1e-4  # metres

Metres = Annotated[Number, Field(ge=-1e5, le=1e5)]
Seconds = Annotated[Number, Field(ge=0, le=1e6)]
Point = tuple[float, float]
Waypoint = tuple[float, float, float]  # time, x and y


class Layout(Record):
    """A grid of two-way paths: lanes along the quay at the given y, and evenly spaced columns across them."""

    columns: Whole = Field(ge=1, le=500)
    column_spacing: Number = Field(ge=0.1, le=1000)
    landside: tuple[Metres, ...] = Field(max_length=20)
    seaside: tuple[Metres, ...] = Field(max_length=20)
    speed: Number = Field(ge=0.1, le=50)

    def x_of(self, column: int) -> float:
        """The metres along the quay of a column, counted from 1."""
        return (column - 1) * self.column_spacing

    def column_at(self, x: float) -> int | None:
        """The column at this x, give or take rounding; None between columns."""
        column = round(x / self.column_spacing) + 1
        return column if 1 <= column <= self.columns and abs(self.x_of(column) - x) <= _NEAR else None

    def lane_at(self, y: float) -> float | None:
        """The exact y of the lane at this y, give or take rounding; None between lanes."""
        return next((lane for lane in self.landside + self.seaside if abs(lane - y) <= _NEAR), None)


class Block(Record):
    """A yard block, served on the landside lanes from its first to its last column."""

    id: Id
    columns: tuple[Whole, Whole]


class Agv(Record):
    """A vehicle. Without a place to start `at`, it begins at its first pickup."""

    id: Id
    ready: Amount = 0
    at: tuple[Metres, Metres] | None = None


class Job(Record):
    """A container to carry between a column at the quay and a block. No AGV sets off for it before it is `known`."""

    id: Id
    type: Literal["discharge", "load"]
    column: Whole
    block: Id
    quay_time: Seconds
    yard_time: Seconds
    switch_time: Seconds = 0
    known: Amount = 0


class QuayCrane(Record):
    """It hands over its jobs in the order listed."""

    id: Id
    ready: Amount = 0
    jobs: tuple[Job, ...] = ()


class AgvInstance(Instance):
    """One call's transport. The two orders hold pairs of jobs whose handovers on that side must come in turn."""

    kind: Literal["agv"] = "agv"
    double_cycling: bool = False
    layout: Layout
    blocks: tuple[Block, ...] = Field(max_length=MOST_MACHINES)
    agvs: tuple[Agv, ...] = Field(max_length=MOST_MACHINES)
    quay_cranes: tuple[QuayCrane, ...] = Field(max_length=MOST_MACHINES)
    quay_order: tuple[tuple[Id, Id], ...] = Field((), max_length=MOST_JOBS)
    yard_order: tuple[tuple[Id, Id], ...] = Field((), max_length=MOST_JOBS)

    @property
    def plan_type(self) -> type["AgvPlan"]:
        """The class of its plans."""
        return AgvPlan

    @override
    def find_faults(self) -> list[Fault]:
        faults = [*_layout_faults(self), *_fleet_faults(self), *_job_faults(self)]
        return faults or list(_order_faults(self))

    def jobs(self) -> list[tuple[Job, QuayCrane]]:
        """Each job with its quay crane, crane by crane."""
        return [(job, crane) for crane in self.quay_cranes for job in crane.jobs]

    @override
    def summary(self) -> str:
        counts = {"job": self.jobs(), "quay crane": self.quay_cranes, "block": self.blocks, "AGV": self.agvs}
        return counted({thing: len(rows) for thing, rows in counts.items()})


class Trip(Record, extra="ignore"):
    """A job's AGV, and when its two handovers begin."""

    job: Id
    agv: Id
    quay_start: Number
    yard_start: Number


class AgvPlan(Plan):
    """A trip for each job, and each AGV's waypoints of time, x and y."""

    jobs: tuple[Trip, ...]
    paths: dict[str, tuple[tuple[Number, Number, Number], ...]]


def _layout_faults(instance: AgvInstance) -> Iterator[Fault]:
    layout = instance.layout
    for side, lanes in (("landside", layout.landside), ("seaside", layout.seaside)):
        if not lanes:
            yield Fault(("layout", side), "needs at least one lane")
        for low, high in pairwise(sorted(lanes)):
            if high - low < 0.1:
                yield Fault(("layout", side), f"the lanes at {low:g} and {high:g} m are less than 0.1 m apart")
    land, sea = layout.landside, layout.seaside
    if land and sea and max(min(sea) - max(land), min(land) - max(sea)) < 0.1:
        yield Fault(("layout", "seaside"), "every seaside lane must lie beyond all landside lanes")
    yield from repeated_ids("blocks", instance.blocks)
    for b, block in enumerate(instance.blocks):
        first, last = block.columns
        if not 1 <= first <= last <= layout.columns:
            cause = f"block {block.id!r} has columns {first} to {last}, but the layout has 1 to {layout.columns}"
            yield Fault(("blocks", b, "columns"), cause)


def _fleet_faults(instance: AgvInstance) -> Iterator[Fault]:
    if not instance.agvs:
        yield Fault(("agvs",), "there are no AGVs; at least one is needed")
    yield from repeated_ids("agvs", instance.agvs)
    for a, agv in enumerate(instance.agvs):
        if agv.at and (instance.layout.column_at(agv.at[0]) is None or instance.layout.lane_at(agv.at[1]) is None):
            cause = f"{agv.id} starts at x = {agv.at[0]:g}, y = {agv.at[1]:g}, where no column meets a lane"
            yield Fault(("agvs", a, "at"), cause)


def _job_faults(instance: AgvInstance) -> Iterator[Fault]:
    yield from repeated_ids("quay_cranes", instance.quay_cranes)
    yield from job_list_faults(instance.quay_cranes, MOST_JOBS)
    blocks, columns = {block.id for block in instance.blocks}, instance.layout.columns
    for q, crane in enumerate(instance.quay_cranes):
        for j, job in enumerate(crane.jobs):
            if not 1 <= job.column <= columns:
                cause = f"job {job.id!r} is at column {job.column}, but the layout has columns 1 to {columns}"
                yield Fault(("quay_cranes", q, "jobs", j, "column"), cause)
            if job.block not in blocks:
                cause = f"job {job.id!r} is for an unknown block {job.block!r}"
                yield Fault(("quay_cranes", q, "jobs", j, "block"), cause)


def _order_faults(instance: AgvInstance) -> Iterator[Fault]:
    """A handover is a job's id and a side."""
    if not instance.quay_order and not instance.yard_order:
        return
    rows = {}
    types = {job.id: job.type for job, _ in instance.jobs()}
    order = TopologicalSorter[tuple[str, str]]()
    for side, pairs in (("quay", instance.quay_order), ("yard", instance.yard_order)):
        for i, (first, second) in enumerate(pairs):
            for place, name in enumerate((first, second)):
                if name not in types:
                    yield Fault((f"{side}_order", i, place), f"unknown job {name!r}")
            order.add((second, side), (first, side))
            rows[(first, side), (second, side)] = f"{side}_order", i, 1
    for name, job_type in types.items():
        pickup, delivery = ("yard", "quay") if job_type == "load" else ("quay", "yard")
        order.add((name, delivery), (name, pickup))
    for crane in instance.quay_cranes:
        for before, job in pairwise(crane.jobs):
            order.add((job.id, "quay"), (before.id, "quay"))
    try:
        order.prepare()
    except CycleError as error:
        cycle = error.args[1]
        steps = [f"{name} at the {side}" for name, side in cycle]
        chain = " before ".join(steps if len(steps) <= 9 else [*steps[:4], "...", *steps[-4:]])
        yield Fault(next(rows[pair] for pair in pairwise(cycle) if pair in rows), f"the orders form a cycle: {chain}")
