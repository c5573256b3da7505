"""The same call with one crane more or less."""

from collections.abc import Sequence

from solvers.core.errors import InputError
from solvers.quay.crane import Crane
from solvers.quay.model import QuayInstance
from solvers.quay.rostering import laid_out


def with_one_more(instance: QuayInstance) -> QuayInstance:
    """The new crane is like the last one and stands beside it; the others move down if the rail ends there."""
    spacing = instance.margin + 1
    names = {crane.id for crane in instance.cranes}
    name = next(f"QC{n}" for n in range(len(names) + 1, 2 * len(names) + 2) if f"QC{n}" not in names)
    last = instance.cranes[-1]
    cranes = [*instance.cranes, last.revised(id=name, breaks=(), roster_breaks=(), group=None, until=None, tows=())]
    bays = [*(crane.bay for crane in instance.cranes), last.bay + spacing]
    if instance.rail:
        rail_start, rail_end = instance.rail
        bays = [min(bay, rail_end - (len(bays) - 1 - index) * spacing) for index, bay in enumerate(bays)]
        if bays[0] < rail_start:
            raise InputError("there is no room on the rail")
    return _with_cranes(instance, [crane.revised(bay=bay) for crane, bay in zip(cranes, bays, strict=True)])


def with_one_less(instance: QuayInstance) -> QuayInstance:
    """The last crane goes, and any task that was pinned to it is freed."""
    return _with_cranes(instance, instance.cranes[:-1])


def _with_cranes(instance: QuayInstance, cranes: Sequence[Crane]) -> QuayInstance:
    """The instance, with its tasks' pins, times and energies fitted to a changed list of cranes."""
    names = {crane.id for crane in cranes}

    def fitted(value: float | tuple[float, ...]) -> float | tuple[float, ...]:
        return (value + value[-1:])[: len(cranes)] if isinstance(value, tuple) else value

    tasks = [
        task.revised(
            crane=task.crane if task.crane in names else None,
            time=fitted(task.time),
            energy=fitted(task.energy),
        )
        for task in instance.tasks
    ]
    return laid_out(instance.revised(cranes=cranes, tasks=tasks))
