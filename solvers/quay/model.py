"""A vessel's call: its cranes and tasks, and the plan for them."""

from collections.abc import Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import Annotated, Any, Literal

from pydantic import Discriminator, Field, Tag, model_validator
from typing_extensions import override

from solvers.core.errors import Fault
from solvers.core.schema import Amount, Id, Instance, Number, Plan, Record, Whole, counted, repeated_ids
from solvers.quay.actual import Actual
from solvers.quay.cargo import CallSource, Container
from solvers.quay.crane import MOST_BAYS, Crane, Duration, Obstacle, Position
from solvers.quay.roster import Roster
from solvers.quay.shifts import shift_faults
from solvers.quay.ship import Cover, Ship, Side
from solvers.quay.tow_faults import tow_faults

MOST_CRANES = 30
MOST_TASKS = 5000
MOST_MOVES = 200_000
MOST_OBSTACLES = 8


def _shape(value: object) -> str:
    return "<list>" if isinstance(value, list | tuple) else "<one>"


Durations = Annotated[
    Annotated[Duration, Tag("<one>")] | Annotated[tuple[Duration, ...], Tag("<list>")], Discriminator(_shape)
]
Amounts = Annotated[
    Annotated[Amount, Tag("<one>")] | Annotated[tuple[Amount, ...], Tag("<list>")], Discriminator(_shape)
]


class Task(Record):
    """Moves in one bay. Time and energy are for all of them: one value, or one for each crane."""

    id: Id
    bay: Whole
    moves: Whole = Field(1, ge=1, le=MOST_MOVES)
    time: Durations
    energy: Amounts = 0
    after: tuple[Id, ...] = ()
    type: Literal["discharge", "load", "restow", "hatch", "dual"] | None = None
    level: Literal["deck", "hold"] | None = None
    back_on: bool = False  # the second half of a restow
    crane: Id | None = None
    containers: tuple[Container, ...] = ()  # in working order
    covers: tuple[Cover, ...] = ()  # of a hatch task, one for each move; none stands for all that the bay has

    @property
    def cargo_moves(self) -> int:
        """A hatch cover does not count as a move in a planner's figures."""
        return 0 if self.type == "hatch" else self.moves

    @property
    def onto_ship(self) -> bool:
        """Whether all its containers go from the quay to the ship."""
        return self.type == "load" or self.back_on

    def time_on(self, crane: int) -> float:
        """Seconds for all its moves, on the crane of that index."""
        return self.time[crane] if isinstance(self.time, tuple) else self.time

    def energy_on(self, crane: int) -> float:
        """The kWh for all its moves, on the crane of that index."""
        return self.energy[crane] if isinstance(self.energy, tuple) else self.energy


class QuayInstance(Instance):
    """One vessel's call. The cranes are in rail order, and keep `margin` bays free between them."""

    kind: Literal["quay"] = "quay"
    bays: Whole = Field(ge=1, le=MOST_BAYS)
    bay_names: tuple[Id, ...] = ()
    margin: Whole = Field(1, ge=0, le=20)
    rail: tuple[Position, Position] | None = None
    cranes: tuple[Crane, ...] = Field(max_length=MOST_CRANES)
    tasks: tuple[Task, ...] = Field(max_length=MOST_TASKS)
    apart: tuple[tuple[Id, Id], ...] = ()
    obstacles: tuple[Obstacle, ...] = Field((), max_length=MOST_OBSTACLES)
    shifts: tuple[Amount, ...] = ()  # when they begin, from 0; later ones follow at the last interval
    due: Amount | None = None  # the sailing time
    roster: Roster | None = None  # from which `shifts` and the cranes' `roster_breaks` are laid out
    side: Side | None = None  # the ship's side to the quay
    ship: Ship | None = None
    staying: tuple[Container, ...] = ()  # on board throughout
    source: CallSource | None = None

    @model_validator(mode="before")
    @classmethod
    def _overstows_stay(cls, data: object) -> object:
        """`overstows` lists only the cells of some of the cargo that stays."""
        if not (isinstance(data, dict) and isinstance(data.get("overstows"), list) and "staying" not in data):
            return data
        rest = {name: value for name, value in data.items() if name != "overstows"}
        return rest | {"staying": [{"id": "", "cell": cell} for cell in data["overstows"]]}

    @property
    def plan_type(self) -> type["QuayPlan"]:
        """The class of its plans."""
        return QuayPlan

    @property
    def revision(self) -> int:
        """How many revised files the call has taken in."""
        return self.source.revision if self.source else 0

    @override
    def find_faults(self) -> list[Fault]:
        faults = [*_crane_faults(self), *_task_faults(self), *_relation_faults(self), *_obstacle_faults(self)]
        return [*faults, *shift_faults(self.shifts), *_roster_faults(self), *tow_faults(self)]

    def bay_name(self, bay: int) -> str:
        """The bay's number on the ship. Past its ends, `02-1` is one position before bay 02."""
        if len(self.bay_names) != self.bays:
            return str(bay)
        return name_of_bay(self.bay_names, bay)

    @override
    def summary(self) -> str:
        moves = sum(task.cargo_moves for task in self.tasks)
        bays = self.bays - sum(1 <= obstacle.bay <= self.bays for obstacle in self.obstacles)
        counts = {"move": moves, "task": len(self.tasks), "bay": bays, "crane": len(self.cranes)}
        return counted(counts)

    @override
    def to_dict(self) -> dict[str, Any]:
        return self._with_fields(super().to_dict(), margin=self.margin, rail=self.rail and list(self.rail))


class Work(Record, extra="ignore"):
    """Some or all of a task's moves, done by one crane without a pause."""

    crane: Id
    task: Id
    moves: Number
    start: Number
    end: Number


class QuayPlan(Plan):
    """The pieces of work, and each crane's path as waypoints of a time and a bay."""

    work: tuple[Work, ...]
    paths: dict[str, tuple[tuple[Number, Number], ...]]
    actual: Actual | None = None  # the pieces that start before its `until` sum these moves up
    revision: Whole = Field(0, ge=0)  # of the call that it was made for

    @override
    def to_dict(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_defaults=True)

    def work_of(self, crane: str) -> list[Work]:
        """The pieces of the crane with that id, by their start."""
        return sorted((piece for piece in self.work if piece.crane == crane), key=lambda piece: piece.start)


def name_of_bay(names: Sequence[str], bay: int) -> str:
    """A position's name; past the ship's ends, the nearest name and the distance from it."""
    nearest = min(max(bay, 1), len(names))
    if bay == nearest:
        return names[bay - 1]
    return f"{names[nearest - 1]}{bay - nearest:+}"


def _crane_faults(instance: QuayInstance) -> Iterator[Fault]:
    cranes = instance.cranes
    rail = instance.rail
    name = instance.bay_name
    spacing = instance.margin + 1
    if not cranes:
        yield Fault(("cranes",), "at least one crane is needed")
    if rail and rail[0] > rail[1]:
        yield Fault(("rail",), f"begins at {rail[0]}, after its end at {rail[1]}")
    yield from repeated_ids("cranes", cranes)
    for k, crane in enumerate(cranes):
        if rail and not rail[0] <= crane.bay <= rail[1]:
            cause = f"{crane.id} starts at bay {name(crane.bay)}, off the rail ({' to '.join(map(name, rail))})"
            yield Fault(("cranes", k, "bay"), cause)
        if 0 < crane.travel < 0.001:
            yield Fault(("cranes", k, "travel"), "must be 0, or at least 0.001")
        if any(start >= end for start, end in crane.breaks):
            yield Fault(("cranes", k, "breaks"), f"a break of {crane.id} does not end after it begins")
        elif any(first[1] > second[0] for first, second in pairwise(sorted(crane.breaks))):
            yield Fault(("cranes", k, "breaks"), f"two breaks of {crane.id} overlap")
    for k, (low, high) in enumerate(pairwise(cranes), 1):
        if high.bay - low.bay <= instance.margin:
            how = "too close to" if high.bay >= low.bay else "out of rail order with"
            cause = (
                f"{high.id} starts at bay {name(high.bay)}, {how} {low.id} at bay {name(low.bay)}; "
                f"with a margin of {instance.margin} it needs bay {name(low.bay + spacing)} or higher"
            )
            yield Fault(("cranes", k, "bay"), cause)


def _roster_faults(instance: QuayInstance) -> Iterator[Fault]:
    if instance.roster and instance.start is None:
        yield Fault(("start",), "is needed, since the call follows a roster")
    groups = instance.roster.groups if instance.roster else 1
    for k, crane in enumerate(instance.cranes):
        if crane.group and crane.group > groups:
            yield Fault(
                ("cranes", k, "group"), f"{crane.id} is in group {crane.group}, but the roster has only {groups}"
            )


def _task_faults(instance: QuayInstance) -> Iterator[Fault]:
    cranes = {crane.id for crane in instance.cranes}
    yield from repeated_ids("tasks", instance.tasks)
    moves = sum(task.moves for task in instance.tasks)
    if moves > MOST_MOVES:
        yield Fault(("tasks",), f"{moves:,} moves are more than the limit of {MOST_MOVES:,}")
    names = instance.bay_names
    if names and not len(names) == len(set(names)) == instance.bays:
        yield Fault(("bay_names",), f"must give each of the {instance.bays} bays a name of its own")
    for i, task in enumerate(instance.tasks):
        lifts = sum(not container.twin for container in task.containers)
        if task.containers and (lifts != task.moves or task.containers[0].twin):
            cause = f"the containers of task {task.id!r} make {lifts} moves; add another task for further moves"
            yield Fault(("tasks", i, "moves"), cause)
        if task.covers and (task.type != "hatch" or len(task.covers) != task.moves):
            cause = f"task {task.id!r} lists {len(task.covers)} covers, so it must be a hatch task of as many moves"
            yield Fault(("tasks", i, "moves" if task.type == "hatch" else "type"), cause)
        if task.type == "dual" and not (task.containers and all(container.type for container in task.containers)):
            cause = f"task {task.id!r} has dual cycles, so it must list its containers, each with its type"
            yield Fault(("tasks", i, "type"), cause)
        if not 1 <= task.bay <= instance.bays:
            cause = f"task {task.id!r} is in bay {task.bay}, but the vessel has bays 1 to {instance.bays}"
            yield Fault(("tasks", i, "bay"), cause)
        for name, value in (("time", task.time), ("energy", task.energy)):
            if isinstance(value, tuple) and len(value) != len(instance.cranes):
                cause = f"task {task.id!r} lists {len(value)} values for {len(instance.cranes)} cranes"
                yield Fault(("tasks", i, name), cause)
        if task.crane is not None and task.crane not in cranes:
            yield Fault(("tasks", i, "crane"), f"task {task.id!r} is pinned to an unknown crane {task.crane!r}")


def _obstacle_faults(instance: QuayInstance) -> Iterator[Fault]:
    worked = {task.bay: task.id for task in reversed(instance.tasks)} if instance.obstacles else {}
    seen = set()
    for i, obstacle in enumerate(instance.obstacles):
        bay = instance.bay_name(obstacle.bay)
        if obstacle.bay in worked:
            cause = f"task {worked[obstacle.bay]!r} is in bay {bay}, but an obstacle's position has no work"
            yield Fault(("obstacles", i, "bay"), cause)
        if obstacle.bay in seen:
            yield Fault(("obstacles", i, "bay"), f"bay {bay} has two obstacles")
        if 0 < obstacle.time < 0.001:
            yield Fault(("obstacles", i, "time"), "must be 0, or at least 0.001")
        seen.add(obstacle.bay)


def _relation_faults(instance: QuayInstance) -> Iterator[Fault]:
    index = {task.id: i for i, task in enumerate(instance.tasks)}
    for i, task in enumerate(instance.tasks):
        for name in task.after:
            if name not in index:
                yield Fault(("tasks", i, "after"), f"task {task.id!r} comes after an unknown task {name!r}")
    for i, pair in enumerate(instance.apart):
        if pair[0] == pair[1]:
            yield Fault(("apart", i, 1), f"task {pair[0]!r} cannot be kept apart from itself")
        yield from (
            Fault(("apart", i, side), f"unknown task {name!r}") for side, name in enumerate(pair) if name not in index
        )
    try:
        TopologicalSorter({task.id: task.after for task in instance.tasks}).prepare()
    except CycleError as error:
        cycle = error.args[1]
        yield Fault(("tasks", index[cycle[0]], "after"), f"the order is a cycle: {' before '.join(cycle[:12])}")
