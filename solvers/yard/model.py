"""One block with its cranes, its containers and its jobs, and the plan for them."""

from collections.abc import Iterable, Iterator
from typing import Literal, Self

from pydantic import Field
from typing_extensions import override

from solvers.core.errors import Fault
from solvers.core.schema import Amount, Id, Instance, Number, Plan, Record, Whole, counted, repeated_ids
from solvers.yard.parts import Block, Container, Crane, Drive, Job
from solvers.yard.waypoints import Waypoints

MOST_JOBS = 20_000
MOST_CRANES = 4


class YardInstance(Instance):
    """Lengths are in metres and times in seconds. x runs from the water to the land, and y across the rows."""

    kind: Literal["yard"] = "yard"
    clearance: Number = Field(15, ge=1, le=500)
    passing_lane: Number = Field(31, ge=-100, le=400)
    grip_time: Number = Field(5, ge=0, le=600)
    gantry: Drive = Drive(speed=3, acceleration=0.5)
    trolley: Drive = Drive(speed=1, acceleration=0.33)
    hoist: Drive = Drive(speed=1.5, acceleration=0.4)
    resize_speed: Number = Field(0.2, ge=0.01, le=100)
    known_jobs: Whole = Field(12, ge=1, le=100)
    notice: Amount = 180
    block: Block = Block()
    cranes: tuple[Crane, ...] = Field(max_length=MOST_CRANES)
    containers: tuple[Container, ...] = ()
    jobs: tuple[Job, ...] = Field(max_length=MOST_JOBS)

    @property
    def plan_type(self) -> type["YardPlan"]:
        """The class of its plans."""
        return YardPlan

    @override
    def find_faults(self) -> Iterator[Fault]:
        for field in ("cranes", "containers", "jobs"):
            yield from repeated_ids(field, getattr(self, field))
        crane_faults = list(_crane_faults(self))
        yield from crane_faults
        yield from _stack_faults(self)
        if not crane_faults:
            yield from _job_faults(self)

    def queue(self) -> list[int]:
        """The jobs by arrival. One that has no arrival time follows the one before it."""
        times = [0.0]
        for job in self.jobs:
            times.append(times[-1] if job.arrival is None else job.arrival)
        return sorted(range(len(self.jobs)), key=lambda index: times[index + 1])

    def reach(self, crane: Crane) -> tuple[float, float]:
        """The least and the greatest x. Cranes on one rail leave room for one another."""
        on_rail = [candidate for candidate in self.cranes if candidate.rail == crane.rail]
        before = on_rail.index(crane)
        return before * self.clearance, self.block.length - (len(on_rail) - 1 - before) * self.clearance

    @override
    def summary(self) -> str:
        return counted({"job": len(self.jobs), "crane": len(self.cranes), "container": len(self.containers)})

    def to_dict(self) -> dict[str, object]:
        """The terminal's figures are written out, so that a file does not change its meaning with a default."""
        return self._with_fields(super().to_dict() | self.model_dump(mode="json", include=_ALWAYS_WRITTEN))


_ALWAYS_WRITTEN = set(YardInstance.model_fields) - set(Instance.model_fields) - {"containers", "jobs"}


class Move(Record, extra="ignore", serialize_by_alias=True):
    """A job or a reshuffle. Of each pair of seconds, the first is for the empty drive and the second for the loaded."""

    job: Id
    crane: Id
    origin: tuple[Number, Number] = Field(alias="from")
    target: tuple[Number, Number] = Field(alias="to")
    pick: Number
    set: Number
    due: Number
    after: tuple[Id, ...] = ()
    begin: Number | None = None
    hindered: tuple[Number, Number] = (0, 0)  # by other cranes
    waited: tuple[Number, Number] = (0, 0)  # for a vehicle, an operator or another move

    @classmethod
    def from_columns(cls, **columns: Iterable[object]) -> Iterator[Self]:
        """From values that have their types already. Validation and `model_construct` are slow for a long run."""
        names = set(columns)
        write = object.__setattr__
        for values in zip(*columns.values(), strict=True):
            move = cls.__new__(cls)
            write(move, "__dict__", dict(zip(columns, values, strict=False)))
            write(move, "__pydantic_fields_set__", names)
            write(move, "__pydantic_extra__", None)
            write(move, "__pydantic_private__", None)
            yield move


class YardPlan(Plan):
    """The moves, reshuffles included, and each crane's path by its id."""

    jobs: tuple[Move, ...]
    paths: dict[str, Waypoints]


def why_infeasible(instance: YardInstance) -> str | None:
    """A message if the containers that stay exceed the block, and else None."""
    block = instance.block
    sizes = {box.id: box.size for box in instance.containers}
    for job in (instance.jobs[index] for index in instance.queue()):
        if job.type == "inbound":
            sizes[job.box] = job.size
        elif job.type == "outbound":
            del sizes[job.box]
    needed = sum(sizes.values()) // 20
    room = block.bays * block.rows * block.tiers
    if needed > room:
        return (
            f"The block is full: it has room for {room:,} TEU, but would hold {needed:,} after job "
            f"{instance.jobs[instance.queue()[-1]].id!r}. Add bays, rows or tiers, or take inbound jobs out."
        )
    return None


def _crane_faults(instance: YardInstance) -> Iterator[Fault]:
    block = instance.block
    outer = [k for k, crane in enumerate(instance.cranes) if crane.rail == "outer"]
    inner = len(instance.cranes) - len(outer)
    if not instance.cranes:
        yield Fault(("cranes",), "at least one crane is needed")
    for k in outer[1:]:
        yield Fault(("cranes", k, "rail"), "only one crane can be on the outer rail")
    needed = instance.clearance * (inner + 1 if outer and inner else inner - 1)
    if needed > block.length:
        yield Fault(("clearance",), f"these cranes need {needed:g} m of rail, but the block has {block.length:g} m")
    if outer and inner and 0 <= instance.passing_lane <= block.width:
        yield Fault(("passing_lane",), f"must lie beside the stacks, which take 0 to {block.width:g} m")


def _off_the_block(block: Block, bay: int, row: int, size: int) -> tuple[str, str] | None:
    """The field and the cause."""
    if not 1 <= bay <= block.bays:
        return "bay", f"no crane can reach bay {bay}: the block has bays 1 to {block.bays}"
    if not 1 <= row <= block.rows:
        return "row", f"no crane can reach row {row}: the block has rows 1 to {block.rows}"
    if size == 40 and (bay % 2 == 0 or bay == block.bays):
        return "bay", f"a 40 ft container needs an odd bay and the next, which bay {bay} is not"
    return None


def _stack_faults(instance: YardInstance) -> Iterator[Fault]:
    taken: dict[tuple[int, int, int], Container] = {}
    for i, box in enumerate(instance.containers):
        if fault := _off_the_block(instance.block, box.bay, box.row, box.size):
            field, cause = fault
            yield Fault(("containers", i, field), f"container {box.id!r}: {cause}")
        if not 1 <= box.tier <= instance.block.tiers:
            cause = f"container {box.id!r} is on tier {box.tier}, but the block has tiers 1 to {instance.block.tiers}"
            yield Fault(("containers", i, "tier"), cause)
        occupants = {taken.setdefault((box.bay + half, box.row, box.tier), box) for half in range(box.size // 20)}
        for occupant in occupants - {box}:
            yield Fault(("containers", i, "tier"), f"container {box.id!r} is in the place of {occupant.id!r}")
    for i, box in enumerate(instance.containers):
        below = taken.get((box.bay, box.row, box.tier - 1))
        if 1 < box.tier <= instance.block.tiers and (below is None or below.size != box.size):
            cause = f"stands on {below.id!r}, which has another size" if below else "has nothing under it"
            yield Fault(("containers", i, "tier"), f"container {box.id!r} {cause}")


def _job_faults(instance: YardInstance) -> Iterator[Fault]:
    """Follows each container through the queue, as far as the instance says where it is."""
    block = instance.block
    reaches = [instance.reach(crane) for crane in instance.cranes]
    present: dict[str, tuple[int, int | None]] = {box.id: (box.size, box.bay) for box in instance.containers}
    for i in instance.queue():
        job = instance.jobs[i]
        if (job.type == "inbound") == (job.box in present):
            cause = "is already in the block" if job.type == "inbound" else "is not in the block by then"
            yield Fault(("jobs", i, "container"), f"job {job.id!r}: container {job.box!r} {cause}")
            continue
        size, bay = present.pop(job.box, (job.size, None))
        if job.type != "outbound":
            present[job.box] = size, job.bay
        if fault := _job_fault(block, job, size):
            field, cause = fault
            yield Fault(("jobs", i, field), f"job {job.id!r}: {cause}")
            continue
        ends = {f"bay {number}": block.place_of(number, 1, size)[0] for number in (bay, job.bay) if number}
        if job.type != "housekeeping":
            ends[f"the {job.carrier} lanes"] = 0 if job.carrier == "vessel" else block.length
        if not any(all(low <= x <= high for x in ends.values()) for low, high in reaches):
            cause = f"job {job.id!r}: no crane can reach both {' and '.join(ends)} with this clearance"
            yield Fault(("jobs", i, "container"), cause)


def _job_fault(block: Block, job: Job, size: int) -> tuple[str, str] | None:
    if job.type != "housekeeping" and not getattr(block, f"{job.carrier}_lanes"):
        return "carrier", f"the block has no {job.carrier} lanes"
    if job.type == "outbound" and (job.bay, job.row) != (None, None):
        return "bay", "an outbound container is taken from where it stands; leave bay and row empty"
    if job.bay is None:
        return None if job.row is None else ("bay", "a row needs a bay")
    return _off_the_block(block, job.bay, 1 if job.row is None else job.row, size)
