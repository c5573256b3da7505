"""Which cranes can get to which bays, and why a call cannot be planned."""

from solvers.quay.model import QuayInstance


def cranes_reaching(instance: QuayInstance, bay: int) -> range:
    """The others need room on the rail at both sides (Msakni et al. 2018, equation 1)."""
    count = len(instance.cranes)
    spacing = instance.margin + 1
    if instance.rail is None:
        return range(count)
    low, high = instance.rail
    return range(max(0, count - 1 - (high - bay) // spacing), min(count, (bay - low) // spacing + 1))


def why_infeasible(instance: QuayInstance) -> str | None:
    """A message on the first task that no crane can get to, with advice; None if there is none."""
    if instance.rail is None:
        return None
    (low, high) = instance.rail
    count = len(instance.cranes)
    ends = f"{instance.bay_name(low)} to {instance.bay_name(high)}"
    for task in instance.tasks:
        bay = instance.bay_name(task.bay)
        reaching = [instance.cranes[k].id for k in cranes_reaching(instance, task.bay)]
        if not low <= task.bay <= high:
            return f"bay {bay} is out of every crane's reach: the rail runs from {ends}. Extend the rail."
        if not reaching:
            return (
                f"bay {bay} is out of every crane's reach: {count} cranes need {count * (instance.margin + 1)} "
                f"bays, and the rail has {high - low + 1}. Remove a crane, or extend the rail."
            )
        if task.crane and task.crane not in reaching:
            return (
                f"task {task.id!r} is pinned to {task.crane}, which cannot reach bay {bay}. "
                f"Pin it to {' or '.join(reaching)}, or extend the rail."
            )
    return None
